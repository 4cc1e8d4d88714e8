"""The protocol's side of each feature. What they find is tested in `tests/ide`."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

TEXT = """\
(* 𝔸 *) definition double ≝ λn. plus n n.
definition l ≝ cons ? (double O) (nil …).
lemma same_twice : ∀b:bool. Eq bool b b.
  * [ normalize
      %
    | ] qed.
"""


def at(uri, line, character, **more):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}, **more}


def between(line, start, end, last=None):
    return {"start": {"line": line, "character": start}, "end": {"line": last or line, "character": end}}


def starts(ranges):
    return [(each.start.line, each.start.character) for each in ranges]


def apply(editor, edit):
    for uri, edits in editor.edits(edit).items():
        for each in reversed(edits):
            start, end = each.range.start, each.range.end
            editor.change(uri, (start.line, start.character), (end.line, end.character), each.new_text)


async def code_actions(editor, uri, range, **context):
    params = {"textDocument": {"uri": uri}, "range": range, "context": {"diagnostics": [], **context}}
    return {each.title: each for each in await editor.ask("textDocument/codeAction", params)}


async def execute(editor, command, *arguments):
    return await editor.ask("workspace/executeCommand", {"command": command, "arguments": list(arguments)})


async def test_navigation_and_rename(editor):
    uri = editor.open(TEXT)
    await editor.wait(uri)
    [found] = await editor.ask("textDocument/definition", at(uri, 1, 34))
    assert (found.uri, starts([found.range])) == ((editor.project.folder / "base.ma").as_uri(), [(4, 8)])
    assert await editor.ask("textDocument/declaration", at(uri, 1, 34)) == [found]
    uses = await editor.ask("textDocument/references", at(uri, 2, 24, context={"includeDeclaration": True}))
    assert starts(each.range for each in uses) == [(1, 20), (2, 23)]
    marks = await editor.ask("textDocument/documentHighlight", at(uri, 1, 30))
    assert [each.kind for each in marks] == [3, 2, 2]
    assert (await editor.ask("textDocument/prepareRename", at(uri, 2, 24))).placeholder == "double"
    with pytest.raises(JsonRpcException, match="already declared"):
        await editor.ask("textDocument/rename", at(uri, 2, 24, newName="even"))
    apply(editor, await editor.ask("textDocument/rename", at(uri, 2, 24, newName="twice")))
    assert await editor.settled(uri) == ["open-goal", "unfinished-proof"]
    symbol = (await editor.ask("workspace/symbol", {"query": "twice"}))[0]
    assert (symbol.name, starts([symbol.location.range])) == ("twice", [(1, 20)])


async def test_structure(editor):
    uri = editor.open(TEXT)
    await editor.wait(uri)
    document = {"textDocument": {"uri": uri}}
    symbols = await editor.ask("textDocument/documentSymbol", document)
    assert [each.name for each in symbols] == ["double", "l", "same_twice"]
    folds = await editor.ask("textDocument/foldingRange", document)
    assert [(each.start_line, each.end_line) for each in folds] == [(3, 6), (4, 5)]
    positions = [{"line": 2, "character": 24}]
    [chain] = await editor.ask("textDocument/selectionRange", {**document, "positions": positions})
    assert [each.range.end.character for each in (chain, chain.parent, chain.parent.parent)] == [29, 31, 32]
    names = editor.capabilities.semantic_tokens_provider.legend.token_types
    data = (await editor.ask("textDocument/semanticTokens/full", document)).data
    assert list(data[5:15]) == [1, 9, 10, names.index("keyword"), 0, 0, 11, 6, names.index("function"), 1]
    part = await editor.ask("textDocument/semanticTokens/range", {**document, "range": between(2, 23, 25)})
    assert list(part.data) == [2, 23, 6, names.index("function"), 0]


async def test_completion_and_signature_help(editor):
    uri = editor.open("definition x : bool ≝ ev\ndefinition y ≝ \\lam\ndefinition z ≝ plus O ")
    await editor.wait(uri)
    first = (await editor.ask("textDocument/completion", at(uri, 1, 24))).items[0]
    assert (first.label, first.detail, starts([first.text_edit.range])) == ("even", "nat → bool", [(1, 22)])
    first = (await editor.ask("textDocument/completion", at(uri, 2, 19))).items[0]
    assert (first.text_edit.new_text, starts([first.text_edit.range])) == ("λ", [(2, 15)])
    help = await editor.ask("textDocument/signatureHelp", at(uri, 3, 22))
    [signature] = help.signatures
    start, end = signature.parameters[help.active_parameter].label
    assert (signature.label, signature.label[start:end]) == ("plus (n : nat) (m : nat) : nat", "(m : nat)")


async def test_each_kind_of_inlay_hint_can_be_turned_off(unstarted):
    editor = await unstarted.start(types.ClientCapabilities(), {"inlayHints": {"vectors": False}})
    uri = editor.open(
        "axiom bit : bool → nat. coercion bit.\ndefinition l ≝ λn. cons ? (plus n true) (nil …)."
    )
    await editor.wait(uri)

    async def labels(**settings):
        if settings:
            changed = types.DidChangeConfigurationParams({"temperino": {"inlayHints": settings}})
            editor.client.workspace_did_change_configuration(changed)
        params = {"textDocument": {"uri": uri}, "range": between(0, 0, 0, last=9)}
        return [each.label for each in await editor.ask("textDocument/inlayHint", params)]

    assert await labels() == [": nat", "≝ nat", "↑bit"]
    assert await labels(vectors=True, placeholders=False, binderTypes=False) == ["↑bit", "≝ nat"]
    assert await labels(coercions=False) == [": nat", "≝ nat"]


async def test_a_code_action_finishes_the_proof(editor):
    uri = editor.open(TEXT)
    assert "unfinished-proof" in await editor.settled(uri)
    goals = (await editor.goals(uri, 4, 3)).goals
    assert [(goal.focused, goal.changed) for goal in goals] == [(True, True), (True, True)]
    assert await code_actions(editor, uri, between(6, 5, 5), only=["source"]) == {}
    apply(
        editor, (await code_actions(editor, uri, between(6, 5, 5), only=["quickfix"]))["Apply: `@same`"].edit
    )
    assert await editor.settled(uri) == []


async def test_commands(editor):
    uri = editor.open(TEXT)
    await editor.wait(uri)
    selection = {"uri": uri, "range": between(2, 22, 32)}
    assert await execute(editor, "temperino.showType", selection) == {"text": "nat"}
    assert editor.client.messages == []
    command = (await code_actions(editor, uri, selection["range"]))["Show the normal form of the selection"]
    assert await execute(editor, command.command, *command.arguments) == {"text": "O"}
    assert [each.message for each in editor.client.messages] == ["O"]
    place = {"uri": uri, "position": {"line": 7, "character": 0}}
    [lemma] = await execute(editor, "temperino.findLemmas", {**place, "pattern": "Eq bool x x"})
    assert (lemma["name"], lemma["type"]) == ("same_twice", "∀b:bool. Eq bool b b")
    assert lemma["location"] == {"uri": uri, "range": between(3, 6, 16)}
    for command, arguments in [
        ("temperino.nothing", [selection]),
        ("temperino.showType", []),
        ("temperino.showType", [{"uri": uri, "range": 3}]),
        ("temperino.findLemmas", [place]),
    ]:
        with pytest.raises(JsonRpcException) as raised:
            await execute(editor, command, *arguments)
        assert raised.value.code == -32602


async def test_a_search_inserts_its_result_or_says_that_it_found_none(editor):
    edits = editor.client.applied
    uri = editor.open("axiom P : Prop. axiom Q : Prop. axiom p : P.\nlemma a : P. qed.\nlemma b : Q. ")
    await editor.wait(uri)
    for line in (3, 2):
        command = (await code_actions(editor, uri, between(line, 13, 13)))["Search for a proof"]
        await execute(editor, command.command, *command.arguments)
    await editor.until(lambda: edits)
    assert "no proof" in editor.client.messages[0].message
    apply(editor, edits[0])
    assert await editor.settled(uri) == ["open-goal"]
