"""Diagnostics, hover and goals, as an editor gets them."""

import asyncio
import os
import unicodedata

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities


def span(range_):
    return range_.start.line, range_.start.character, range_.end.line, range_.end.character


async def test_an_error_comes_and_goes_as_one_types(editor):
    uri = editor.open("definition l : list nat ≝ cons ? O (cons ? true (nil ?)).\ndefinition m ≝ l.")
    assert await editor.settled(uri) == ["type-mismatch"]
    [found] = editor.diagnostics(uri)
    assert span(found.range) == (1, 43, 1, 47)
    assert [each.location.uri for each in found.related_information] == [uri]
    editor.change(uri, (1, 43), (1, 47), "O")
    result = await editor.wait(uri)
    assert (result.rechecked, result.reused, editor.codes(uri)) == (["l"], 1, [])
    assert [each.version for each in editor.published][-1] == 2
    assert editor.progress[0].processing and editor.progress[-1].processing == []


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 41), ("utf-16", 35), ("utf-32", 33)])
async def test_positions_in_each_encoding(unstarted, encoding, column):
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    editor = await unstarted.start(types.ClientCapabilities(general=general))
    assert editor.capabilities.position_encoding == encoding
    uri = editor.open("(* \f \x85 \u2028 *)\r\ndefinition x : nat ≝ (* 𝔸𝔹 *) S (true).")
    await editor.wait(uri)
    assert span(editor.diagnostics(uri)[0].range) == (2, column, 2, column + 4)
    assert span((await editor.hover(uri, 2, column - 3)).range) == (2, column - 3, 2, column - 2)
    editor.change(uri, (2, column), (2, column + 4), "O")
    editor.change(uri, (9, 0), (9, 0), " axiom last : Prop.")
    assert await editor.settled(uri) == []


async def test_decomposed_characters_keep_their_positions(editor):
    text = 'notation "a ≠ b" with precedence 45 for @{ Eq nat $a $b }.\naxiom a : O ≠ true.'
    uri = editor.open(unicodedata.normalize("NFD", text))
    assert await editor.settled(uri) == ["type-mismatch"]
    assert span(editor.diagnostics(uri)[0].range) == (2, 15, 2, 19)


async def test_hover_and_goals(editor):
    uri = editor.open("definition f : nat → list nat ≝ λn. cons ? ? ?.")
    await editor.wait(uri)
    hover = await editor.hover(uri, 1, 41)
    assert hover.contents.value == "```matita\n? : Type[0]\n```\n\nInferred:\n\n```matita\nnat\n```"
    answer = await editor.goals(uri, 1, 45)
    assert (answer.version, answer.stale) == (1, False)
    assert [(goal.object, goal.type, span(goal.range)) for goal in answer.goals] == [
        ("f", "list nat", (1, 45, 1, 46)),
        ("f", "nat", (1, 43, 1, 44)),
    ]
    assert answer.rendered == "Goal 1 of 2\nn : nat\n⊢ list nat\n\nGoal 2 of 2\nn : nat\n⊢ nat"


async def test_unsaved_edits_and_changes_on_disk_reach_the_files_that_include(editor, project):
    uri = editor.open('include "b.ma".\ndefinition x : nat ≝ y.')
    assert await editor.settled(uri) == ["include-not-found"]
    project.write("b.ma", project.HEADER + "definition y ≝ O.")
    await editor.until(lambda: editor.codes(uri) == [])  # with no word from the editor
    other = editor.open("definition y ≝ true.", "b.ma")
    assert await editor.settled(uri) == ["type-mismatch"]
    editor.close(other)
    assert await editor.settled(uri) == []
    project.remove("b.ma")
    assert await editor.settled(uri) == ["include-not-found"]
    editor.close(uri)
    await editor.until(lambda: editor.codes(uri) == [])


async def test_untitled_buffers_and_odd_paths(editor, project):
    project.write("été 100%/root", "include_paths=..")
    project.write("été 100%/b #1.ma", "axiom b : Prop.")
    odd = editor.open('include "b #1.ma". axiom a : b. definition x : nat ≝ ?.', "été 100%/a.ma")
    untitled = editor.open("definition x : nat ≝ true.", uri="untitled:Untitled-1")
    assert (await editor.settled(odd), await editor.settled(untitled)) == (["open-goal"], ["type-mismatch"])


async def test_include_paths_come_from_options_and_settings(unstarted, project):
    project.write("one/b.ma", "")
    project.write("two/c.ma", "")
    unstarted.client.set_configuration({"includePaths": ["two"]}, section="temperino")
    editor = await unstarted.start(
        client_capabilities("neovim"), {"includePaths": [str(project.folder / "one")]}
    )
    uri = editor.open('include "b.ma". include "c.ma".')
    assert await editor.settled(uri) == []
    settings = {"temperino": {"includePaths": []}}
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))
    assert await editor.settled(uri) == ["include-not-found"]


async def test_the_matita_setting_shows_and_hides_its_warnings(unstarted):
    editor = await unstarted.start(client_capabilities("neovim"))
    uri = editor.open("definition d : bool. [ @true ] qed.")
    assert await editor.settled(uri) == []
    for wanted, codes in ((True, ["not-matita"]), (False, [])):
        settings = {"temperino": {"matita": wanted}}
        editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))
        assert await editor.settled(uri) == codes
        at = types.Range(types.Position(1, 21), types.Position(1, 22))
        params = types.CodeActionParams(types.TextDocumentIdentifier(uri), at, types.CodeActionContext([]))
        titles = [each.title for each in await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)]
        assert ("Remove the brackets" in titles) == wanted


async def test_a_slip_is_diagnosed_after_its_errors_are_out_and_stays_so(editor):
    uri = editor.open("axiom f : nat → bool → nat.\ndefinition d : nat ≝ f true O.")
    await editor.wait(uri)
    assert len(next(each for each in editor.published if each.diagnostics).diagnostics) == 2
    await editor.until(lambda: len(editor.codes(uri)) == 1)
    assert "wrong order" in editor.diagnostics(uri)[0].message
    count = len(editor.published)
    editor.change(uri, (1, 0), (1, 0), "axiom other : nat.\n")
    await editor.wait(uri)
    assert {len(each.diagnostics) for each in editor.published[count:]} == {1}
    [error] = editor.diagnostics(uri)
    context = types.CodeActionContext([error])
    params = types.CodeActionParams(types.TextDocumentIdentifier(uri), error.range, context)
    action = (await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params))[0]
    assert (action.title, list(action.diagnostics)) == ("Swap `true` and `O`", [error])
    assert [edit.range.start.line for edit in editor.edits(action.edit)[uri]] == [3, 3]


async def test_waiting_for_a_version_yet_to_come(editor):
    uri = editor.open("")
    waiting = asyncio.ensure_future(editor.wait(uri, 2))
    await editor.wait(uri)
    assert not waiting.done()
    editor.change(uri, (1, 0), (1, 0), "axiom a : Prop.")
    assert (await waiting).rechecked == ["a"]
    with pytest.raises(JsonRpcException, match="not open"):
        await editor.wait("file:///nowhere.ma", 1)


async def test_the_server_fills_the_cache_for_check(editor, project, cache_folder):
    await editor.wait(editor.open(""))
    project.restart(cache_folder)
    assert list(project.workspace.cached([project.path("base.ma")])) == [project.path("base.ma")]


@pytest.mark.skipif(os.name != "nt", reason="only Windows has drives")
async def test_a_drive_as_vs_code_spells_it(editor):
    def spelt(name):
        path = (editor.project.folder / name).as_uri().removeprefix("file:///")
        return f"file:///{path[0].lower()}%3A{path[2:]}"

    editor.project.write("saved.ma", "")
    editor.open("axiom a : nat.", uri=spelt("saved.ma"))
    editor.open("axiom b : nat.", uri=spelt("unsaved.ma"))
    uri = editor.open('include "saved.ma". include "unsaved.ma". definition c ≝ plus a b.', uri=spelt("a.ma"))
    assert await editor.settled(uri) == []


async def test_goals_can_be_explored_by_subterm_or_by_a_place_in_their_text(editor):
    uri = editor.open("lemma l : ∀n. Eq nat (plus O n) n. #n whd in ⊢ (? ? % ?); ")
    await editor.wait(uri)

    async def ask(column, **more):
        place = {"textDocument": {"uri": uri}, "position": {"line": 1, "character": column}}
        return await editor.request("temperino/goals", place | more)

    found = await ask(58, subterms=True)
    assert found.rendered == "n : nat\n⊢ Eq nat n n"
    assert (found.goals[0].marks, [span(each) for each in found.marks]) == ([[7, 8]], [(1, 9, 1, 10)])
    assert found.goals[0].subterms == [[0, 10], [0, 2], [3, 6], [7, 8], [9, 10]]
    found = await ask(37, inspect={"goal": 0, "span": [8, 16], "steps": True})
    assert (found.subterm.text, found.subterm.type, found.subterm.head) == ("plus O n", "nat", "plus")
    assert found.subterm.definition.uri.endswith("/base.ma")
    assert (found.steps[0].edit.newText, found.steps[0].goals) == (
        " normalize in ⊢ (? ? % ?);",
        ["⊢ Eq nat n n"],
    )
    found = await ask(37, inspect={"position": {"line": 1, "character": 10}})
    assert (found.subterm.type, span(found.subterm.range)) == ("nat → nat → nat", (1, 10, 1, 14))
    assert (await ask(37, inspect={"goal": 5})).subterm is None
    for wrong in ({"inspect": {"goal": -1}}, {"inspect": 3}, {"display": {"notation": "no"}}):
        with pytest.raises(JsonRpcException) as raised:
            await ask(37, **wrong)
        assert raised.value.code == -32602
