"""A real client, pytest-lsp's, on a real server process."""

import asyncio
import sys

import psutil
import pytest
import pytest_lsp
from lsprotocol import converters, types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

from processes import children

CONVERTER = converters.get_converter()
PATIENCE = 120  # seconds; only a hang takes that long


class Client(LanguageClient):
    """pytest-lsp's, which also records in order what the server sends, and its exit status."""

    def __init__(self):
        super().__init__()
        self.published, self.file_progress, self.refreshed, self.applied = [], [], [], []
        self.exit_status = asyncio.get_running_loop().create_future()

        def apply(params):
            self.applied.append(params.edit)
            return types.ApplyWorkspaceEditResult(True)

        recorders = {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: self.published.append(params),
            "temperino/fileProgress": lambda params: self.file_progress.append(params),
            types.WORKSPACE_INLAY_HINT_REFRESH: lambda _: self.refreshed.append("inlayHint"),
            types.WORKSPACE_SEMANTIC_TOKENS_REFRESH: lambda _: self.refreshed.append("semanticTokens"),
            types.WORKSPACE_APPLY_EDIT: apply,
        }
        register_lsp_features(self, DEFAULT_CLIENT_FEATURES | recorders)

    async def server_exit(self, server):
        self.exit_status.set_result(server.returncode)
        await super().server_exit(server)


def server_process():
    [process] = [each for each in psutil.Process().children() if "serve" in each.cmdline()]
    return process


class Editor:
    def __init__(self, client, project):
        self.project = project
        self.client = client
        self.versions = {}
        self.published, self.progress, self.refreshed = (
            client.published,
            client.file_progress,
            client.refreshed,
        )

    async def start(self, capabilities=None, options=None, root=None):
        params = types.InitializeParams(
            capabilities=capabilities or client_capabilities("visual-studio-code"),
            root_uri=(root or self.project.folder).as_uri(),
            initialization_options=options,
        )
        self.capabilities = (await self.client.initialize_session(params)).capabilities
        return self

    async def request(self, method, params):
        return await asyncio.wait_for(self.client.protocol.send_request_async(method, params), PATIENCE)

    async def ask(self, method, params):
        """A standard request, from plain JSON."""
        return await self.request(method, CONVERTER.structure(params, types.METHOD_TO_TYPES[method][2]))

    def open(self, text, name="a.ma", uri=None):
        """The text comes after an include of `base.ma`, so its first line is line 1."""
        uri = uri or (self.project.folder / name).as_uri()
        self.versions[uri] = 1
        document = types.TextDocumentItem(uri, "matita", 1, self.project.HEADER + text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(document))
        return uri

    def change(self, uri, start, end, text):
        self.versions[uri] += 1
        range_ = types.Range(types.Position(*start), types.Position(*end))
        document = types.VersionedTextDocumentIdentifier(uri=uri, version=self.versions[uri])
        changes = [types.TextDocumentContentChangePartial(range_, text)]
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, changes))

    def close(self, uri):
        del self.versions[uri]
        self.client.text_document_did_close(
            types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
        )

    async def wait(self, uri, version=None):
        params = {"uri": uri, "version": version or self.versions[uri]}
        return await self.request("temperino/waitForDiagnostics", params)

    def diagnostics(self, uri):
        return next((list(each.diagnostics) for each in reversed(self.published) if each.uri == uri), None)

    def codes(self, uri):
        return [found.code for found in self.diagnostics(uri) or ()]

    async def settled(self, uri):
        await self.wait(uri)
        return self.codes(uri)

    async def hover(self, uri, line, character):
        params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(line, character))
        return await self.request(types.TEXT_DOCUMENT_HOVER, params)

    async def goals(self, uri, line, character):
        params = {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}
        return await self.request("temperino/goals", params)

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                await asyncio.sleep(0.01)

    def edits(self, edit):
        """Those of a `WorkspaceEdit`, by URI. Each must be for the version that the editor holds."""
        if edit.document_changes is None:
            return edit.changes
        documents = [each.text_document for each in edit.document_changes]
        assert [each.version for each in documents] == [self.versions.get(each.uri) for each in documents]
        return {each.text_document.uri: each.edits for each in edit.document_changes}

    def worker(self):
        [pid] = children(server_process().pid)
        return pid

    async def kill_server(self):
        server_process().kill()
        await self.client.exit_status


@pytest_lsp.fixture(
    config=ClientServerConfig([sys.executable, "-m", "temperino", "serve", "--stdio"], Client)
)
async def client(lsp_client: Client):
    yield
    if lsp_client.capabilities is None:  # the test never got to start it
        server_process().kill()
    elif not lsp_client.exit_status.done():
        await lsp_client.shutdown_session()
        assert await lsp_client.exit_status == 0


@pytest.fixture
def unstarted(client, project):
    return Editor(client, project)


@pytest.fixture
async def editor(unstarted):
    return await unstarted.start()
