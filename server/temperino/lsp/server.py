"""The process that the editor talks to. It owns the protocol and the texts, and checks nothing itself."""

from __future__ import annotations

import asyncio
import json
import logging
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from subprocess import Popen
from typing import Final, NoReturn

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams, JsonRpcParseError
from pygls.lsp.server import LanguageServer

from temperino import __version__
from temperino.engine.processes.worker import take_standard_output
from temperino.lsp import methods
from temperino.lsp.client import Client, dig
from temperino.lsp.library import install_library
from temperino.lsp.messages import Configure, Wake
from temperino.lsp.positions import Text
from temperino.lsp.protocol import StrictProtocol
from temperino.lsp.supervisor import Supervisor
from temperino.lsp.uris import written_path
from temperino.lsp.work_done import WorkDone

_SETTINGS_SECONDS: Final = 2.0  # how long the first check waits for the editor's settings
_EDITOR_SECONDS: Final = 1.0  # between two looks at whether the editor still runs


class Server(LanguageServer):
    protocol: StrictProtocol

    def __init__(self) -> None:
        super().__init__("temperino", __version__, protocol_cls=StrictProtocol)
        self.supervisor = Supervisor(self)
        self.installing = WorkDone(self, "Installing Matita's library")

    def run(self, worker: Popen[bytes]) -> NoReturn:
        # pygls logs a traceback for every error reply, even a refused rename. The worker logs real faults.
        logging.getLogger("pygls").setLevel(logging.CRITICAL)
        self.supervisor.first_process = worker
        self.start_io(sys.stdin.buffer, take_standard_output())
        self.leave()

    def leave(self) -> NoReturn:
        self.supervisor.stop()
        os._exit(0 if self.protocol.shut_down else 1)  # a thread may be blocked on standard input

    def report_server_error(self, error: Exception, source: object) -> None:
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError):
            self.protocol.refuse(None, JsonRpcParseError(f"the message is not JSON: {error}"))


server: Final = Server()
supervisor: Final = server.supervisor


@server.feature(types.INITIALIZE)
def initialize(params: types.InitializeParams) -> None:
    roots = _paths([folder.uri for folder in params.workspace_folders or ()] or [params.root_uri])
    encoding = server.workspace.position_encoding or types.PositionEncodingKind.Utf16
    server.protocol.initialized = True
    supervisor.client = Client(encoding, params.capabilities, roots, params.initialization_options)
    supervisor.configured = not supervisor.client.can("workspace.configuration")
    supervisor.tell(Configure(supervisor.client, supervisor.configured))
    supervisor.in_background(_watch_editor(params.process_id))


def _paths(uris: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(path for uri in uris if uri and (path := written_path(uri)))


async def _watch_editor(pid: int | None) -> None:
    """Exit with the editor. Its input alone would not tell, if a child of the editor holds the pipe open."""
    if pid is not None and _is_running(pid):  # from inside a container, it cannot be seen
        while _is_running(pid):
            await asyncio.sleep(_EDITOR_SECONDS)
        server.leave()


def _is_running(pid: int) -> bool:
    if sys.platform == "win32" or pid <= 0:  # there, `os.kill` with signal 0 is not a harmless probe
        return False
    try:
        os.kill(pid, 0)
    except OSError as error:
        return isinstance(error, PermissionError)
    return True


@server.feature(types.SHUTDOWN)
def shut_down(_params: None) -> None:
    server.protocol.shut_down = True
    supervisor.stop()


@server.feature(types.EXIT)
def leave(_params: None) -> None:
    server.leave()


@server.feature(types.INITIALIZED)
async def fetch_settings(_params: None = None) -> None:
    if supervisor.client.can("workspace.configuration"):
        section = types.ConfigurationParams([types.ConfigurationItem(section="temperino")])
        asked = asyncio.wrap_future(server.workspace_configuration(section))
        await asyncio.wait([asked], timeout=_SETTINGS_SECONDS)
        if not asked.done():
            _configure(None)
        answer = None
        with suppress(JsonRpcException):
            answer = await asked
        _configure(answer[0] if isinstance(answer, list) and answer else None)


@server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
def change_settings(params: types.DidChangeConfigurationParams) -> None:
    settings = dig(params.settings, "temperino")
    if settings is None:
        supervisor.in_background(fetch_settings())
    else:
        _configure(settings)


def _configure(settings: object) -> None:
    if isinstance(settings, dict):
        supervisor.client = replace(supervisor.client, settings=settings)
    supervisor.configured = True
    supervisor.tell(Configure(supervisor.client, True))
    supervisor.refresh(tokens_too=False)


@server.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
def change_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = _paths(folder.uri for folder in params.event.removed)
    roots = [root for root in supervisor.client.roots if root not in removed]
    roots += _paths(folder.uri for folder in params.event.added)
    supervisor.client = replace(supervisor.client, roots=tuple(dict.fromkeys(roots)))
    supervisor.tell(Configure(supervisor.client, supervisor.configured))


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def did_open(params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    supervisor.tell(document)
    supervisor.texts[document.uri] = (document.version, Text(document.text, supervisor.client.encoding))


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def did_change(params: types.DidChangeTextDocumentParams) -> None:
    uri, texts = params.text_document.uri, supervisor.texts
    if uri in texts:
        supervisor.tell(params)
        texts[uri] = (params.text_document.version, texts[uri][1].changed(params.content_changes))


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def did_close(params: types.DidCloseTextDocumentParams) -> None:
    supervisor.tell(params)
    supervisor.texts.pop(params.text_document.uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
@server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
def disk_changed(_params: object) -> None:
    supervisor.tell(Wake.DISK)


@server.command(methods.INSTALL_LIBRARY)
async def start_installing(*_arguments: object) -> None:
    """It answers at once, since some editors freeze until a command is answered."""

    async def install() -> None:
        server.window_show_message(await install_library(server.installing.report))
        supervisor.tell(Wake.DISK)

    supervisor.in_background(install())


async def _run_in_worker(command: str, *arguments: object) -> object:
    if len(arguments) != 1:
        raise JsonRpcInvalidParams(f"{command} takes one argument, an object with a `uri`")
    argument = server.protocol.structure(
        arguments[0], methods.COMMANDS[command], f"the argument of {command}"
    )
    return await supervisor.ask(command, argument)


for method, options in methods.REQUESTS.items():
    server.feature(method, options)(partial(supervisor.ask, method))
for command in methods.COMMANDS:
    server.command(command)(partial(_run_in_worker, command))
