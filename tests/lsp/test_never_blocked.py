"""The server during a long check, and when its processes die."""

import asyncio
import os

import psutil
import pytest

from processes import live_processes

FIRST = "definition first : nat ≝ O.\n"
LAST = "definition last : nat ≝ plus true ?.\n"


async def start_a_long_check(editor):
    """Version 2 has an error on line 1, a long proof on line 2, and `LAST` on line 3."""
    uri = editor.open(FIRST + LAST)
    assert await editor.settled(uri) == ["type-mismatch", "open-goal"]
    editor.published.clear()
    editor.change(uri, (1, 25), (2, 0), "nope.\n" + editor.project.long_proof())
    await editor.until(lambda: editor.published)
    return uri


async def test_a_long_check_blocks_nothing_and_an_edit_cancels_it(editor):
    uri = await start_a_long_check(editor)
    lines = [(found.code, found.range.start.line) for found in editor.diagnostics(uri)]
    assert lines == [("unknown-name", 1), ("type-mismatch", 3), ("open-goal", 3)]
    assert editor.published[0].version == 2

    assert (await editor.hover(uri, 1, 12)).contents.value == "```matita\nfirst : nat\n```"
    stale = await editor.hover(uri, 3, 25)
    assert "plus : nat → nat → nat" in stale.contents.value and "stale" in stale.contents.value
    assert stale.range.start.line == 3
    goals = await editor.goals(uri, 3, 34)
    assert (goals.stale, goals.version, [goal.type for goal in goals.goals]) == (True, 1, ["nat"])

    editor.change(uri, (2, 0), (3, 0), "")
    assert await editor.settled(uri) == ["unknown-name", "type-mismatch", "open-goal"]
    assert all([found.code for found in each.diagnostics] == editor.codes(uri) for each in editor.published)


async def test_a_long_check_shows_its_progress(editor):
    uri = await start_a_long_check(editor)
    reports = editor.client.progress_reports
    await editor.until(lambda: any(each and each[-1].kind != "end" for each in reports.values()))
    [processing] = editor.progress[-1].processing
    assert (processing.range.start.line, processing.range.end.line) == (2, 4)
    editor.change(uri, (2, 0), (3, 0), "")
    await editor.wait(uri)
    await editor.until(lambda: all(each and each[-1].kind == "end" for each in reports.values()))


def at(uri, line, character):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}


async def what_is_offered(editor, uri, line):
    """That line holds `LAST`, and the next is being typed."""
    document = {"textDocument": {"uri": uri}}
    hole = {"start": {"line": line, "character": 34}, "end": {"line": line, "character": 34}}
    actions = {**document, "range": hole, "context": {"diagnostics": []}}
    tokens = await editor.ask("textDocument/semanticTokens/range", {**document, "range": hole})
    assert tokens is not None
    return (
        [each.name for each in await editor.ask("textDocument/documentSymbol", document)][-2:],
        [each.label for each in (await editor.ask("textDocument/completion", at(uri, line + 1, 26))).items][
            :1
        ],
        (await editor.ask("textDocument/signatureHelp", at(uri, line + 1, 24))).signatures[0].label,
        "Search for a proof" in [each.title for each in await editor.ask("textDocument/codeAction", actions)],
    )


TYPED = "definition typed ≝ plus la"
OFFERED = (["last", "typed"], ["last"], "plus (n : nat) (m : nat) : nat", True)


async def test_requests_are_answered_from_the_present_text_during_a_long_check(editor):
    uri = await start_a_long_check(editor)
    editor.change(uri, (4, 0), (4, 0), TYPED)
    assert await what_is_offered(editor, uri, 3) == OFFERED


async def test_requests_do_not_wait_for_another_file(editor, project):
    uri = editor.open(LAST + TYPED)
    await editor.wait(uri)
    slow = editor.open(project.long_proof(), "slow.ma")
    await editor.until(lambda: editor.progress[-1].textDocument.uri == slow)
    assert await what_is_offered(editor, uri, 1) == OFFERED
    assert (await editor.ask("textDocument/prepareRename", at(uri, 1, 12))).placeholder == "last"
    [symbol] = await editor.ask("textDocument/documentSymbol", {"textDocument": {"uri": slow}})
    assert symbol.name == "slow"


async def test_goals_and_errors_come_before_the_rest_of_the_script_has_run(editor, project):
    head = "definition slow : bool. cut bool [ @true | #b "
    uri = editor.open(head + project.long_proof().removeprefix("definition slow : bool. "))
    editor.change(uri, (1, 36), (1, 40), "O   ")
    await editor.until(lambda: editor.codes(uri) == ["type-mismatch"])
    async with asyncio.timeout(120):
        while (found := await editor.goals(uri, 1, len(head) - 1)).stale:
            pass
    assert (found.version, found.rendered, found.goals[0].object) == (2, "b : bool\n⊢ bool", "slow")


async def test_a_diagnosed_slip_stays_one_error_during_a_long_check(editor):
    uri = editor.open("axiom f : nat → bool → nat.\ndefinition d : nat ≝ f true O.\naxiom a : Prop.\n")
    await editor.until(lambda: len(editor.codes(uri)) == 1 and "order" in editor.diagnostics(uri)[0].message)
    editor.change(uri, (4, 0), (4, 0), "definition e : nat ≝ nope.\n" + editor.project.long_proof())
    await editor.until(lambda: "unknown-name" in editor.codes(uri))
    assert editor.codes(uri) == ["type-mismatch", "unknown-name"]


async def test_work_starts_from_the_statements_of_slow_includes(editor, project):
    proof = project.long_proof().replace("definition slow : bool", "lemma slow : Eq nat O O")
    project.write("b.ma", project.HEADER + proof)
    uri = editor.open('include "b.ma".\nlemma l : Eq nat O O → bool. #h lapply slow')
    await editor.until(lambda: editor.codes(uri) == ["pending", "open-goal"])
    assert (await editor.goals(uri, 2, 43)).goals[0].type == "Eq nat O O → bool"
    reports = editor.client.progress_reports.values()
    await editor.until(lambda: any("b.ma (" in (e.message or "") for each in reports for e in each))
    waiting = asyncio.ensure_future(editor.wait(uri))
    await editor.hover(uri, 2, 7)
    assert not waiting.done()
    waiting.cancel()


@pytest.mark.skipif(os.name != "posix", reason="on Windows, a launcher stands between the processes")
class TestDeaths:
    async def test_a_worker_killed_in_an_item_costs_that_item(self, editor):
        uri = await start_a_long_check(editor)
        await editor.until(lambda: editor.client.progress_reports)
        await editor.hover(uri, 3, 25)
        psutil.Process(editor.worker()).kill()
        assert await editor.settled(uri) == ["unknown-name", "internal-error", "type-mismatch", "open-goal"]
        assert editor.diagnostics(uri)[1].range.start.line == 2

    async def kill_in_the_long_proof(self, editor, uri):
        """Returns once the item is marked."""
        editor.client.progress_reports.clear()
        await editor.until(lambda: any(editor.client.progress_reports.values()))
        await editor.hover(uri, 3, 25)
        psutil.Process(editor.worker()).kill()
        assert "internal-error" in await editor.settled(uri)

    async def test_a_marked_item_is_tried_again_once_after_any_edit_and_always_after_its_own(self, editor):
        uri = await start_a_long_check(editor)
        await self.kill_in_the_long_proof(editor, uri)
        editor.change(uri, (4, 0), (4, 0), " ")
        await self.kill_in_the_long_proof(editor, uri)
        editor.change(uri, (4, 0), (4, 0), " ")
        assert "internal-error" in await editor.settled(uri)
        editor.change(uri, (2, 11), (2, 11), "x")
        editor.change(uri, (2, 11), (2, 12), "")
        await self.kill_in_the_long_proof(editor, uri)

    async def test_a_worker_killed_at_rest_costs_nothing(self, editor):
        uri = editor.open(LAST)
        await editor.wait(uri)
        psutil.Process(editor.worker()).kill()
        editor.change(uri, (1, 29), (1, 33), "O")
        assert await editor.settled(uri) == ["open-goal"]

    async def test_a_busy_worker_does_not_outlive_a_killed_server(self, editor):
        await start_a_long_check(editor)
        worker = editor.worker()
        await editor.kill_server()
        await editor.until(lambda: worker not in live_processes())
