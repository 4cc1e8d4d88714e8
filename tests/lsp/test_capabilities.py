"""The server sends what the client said it can take, and no more."""

from lsprotocol import types
from pygls.exceptions import JsonRpcException

TEXT = "record r : Type[0] ≝ { f : nat }.\ndefinition d : bool ≝ ?.\ndefinition e ≝ S O "
HOLE = {"start": {"line": 2, "character": 22}, "end": {"line": 2, "character": 22}}


async def started(unstarted, **workspace):
    capabilities = types.ClientCapabilities(workspace=types.WorkspaceClientCapabilities(**workspace))
    editor = await unstarted.start(capabilities)
    uri = editor.open(TEXT)
    await editor.wait(uri)
    return editor, {"textDocument": {"uri": uri}}, uri


async def actions(editor, document):
    params = {**document, "range": HOLE, "context": {"diagnostics": []}}
    return await editor.ask("textDocument/codeAction", params)


async def test_a_client_that_declares_nothing(unstarted):
    editor, document, uri = await started(unstarted)
    assert (await editor.hover(uri, 2, 16)).contents.kind == "plaintext"
    assert [each.kind for each in await editor.ask("textDocument/documentSymbol", document)] == [5, 8, 12, 12]
    assert list(await actions(editor, document)) == []
    assert editor.capabilities.rename_provider is True
    help = await editor.ask(
        "textDocument/signatureHelp", {**document, "position": {"line": 3, "character": 19}}
    )
    assert (help.active_parameter, help.signatures[0].active_parameter) == (None, None)


async def test_rename_is_prepared_for_a_client_that_asks(editor):
    assert editor.capabilities.rename_provider.prepare_provider


async def test_actions_come_as_commands_to_a_client_without_literals(unstarted):
    edits = unstarted.client.applied
    editor, document, uri = await started(unstarted, apply_edit=True)
    offered = await actions(editor, document)
    assert all(isinstance(each, types.Command) for each in offered)
    [fill] = [each for each in offered if each.title == "Fill with `true`"]
    await editor.ask("workspace/executeCommand", {"command": fill.command, "arguments": list(fill.arguments)})
    await editor.until(lambda: edits)
    assert [each.new_text for each in edits[0].changes[uri]] == ["true"]


async def test_hints_and_colours_are_refreshed_when_an_include_changes(unstarted, project):
    editor, _, uri = await started(
        unstarted,
        inlay_hint=types.InlayHintWorkspaceClientCapabilities(True),
        semantic_tokens=types.SemanticTokensWorkspaceClientCapabilities(True),
    )
    editor.change(uri, (2, 22), (2, 23), "true")
    await editor.wait(uri)
    await editor.hover(uri, 2, 16)
    assert editor.refreshed == []
    project.write("base.ma", (project.folder / "base.ma").read_text("utf-8") + "axiom more : Prop.")
    await editor.until(lambda: sorted(editor.refreshed) == ["inlayHint", "semanticTokens"])


async def test_a_progress_token_that_was_refused_is_not_used(unstarted, project):
    asked, reports = [], []

    def refuse(params):
        asked.append(params.token)
        raise JsonRpcException("no", -32603)

    features = unstarted.client.protocol.fm.features
    features[types.WINDOW_WORK_DONE_PROGRESS_CREATE], features[types.PROGRESS] = refuse, reports.append
    unstarted.client.report_server_error = lambda *_: None
    editor = await unstarted.start()
    uri = editor.open(project.long_proof())
    await editor.until(lambda: asked)
    editor.change(uri, (1, 0), (2, 0), "")
    await editor.wait(uri)
    await editor.hover(uri, 0, 0)
    assert reports == []
