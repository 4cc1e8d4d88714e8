"""The process that the editor talks to. It owns the protocol and the texts, and checks nothing itself."""

from __future__ import annotations

import asyncio
import itertools
import json
import logging
import os
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, Final, NoReturn

from lsprotocol import converters, types
from pygls.exceptions import JsonRpcException
from pygls.server import JsonRPCServer

from temperino import __version__
from temperino.engine.processes.worker import DIED, MAX_DEATHS, Message, Worker, take_standard_output
from temperino.engine.report import Json
from temperino.lsp import registry, session
from temperino.lsp.library import INSTALL_LIBRARY, install_library
from temperino.lsp.positions import ENCODINGS, Text
from temperino.lsp.protocol import PARSE_ERROR, PlainProtocol
from temperino.lsp.publisher import NOTIFY, WORKING
from temperino.lsp.queries import RESULT
from temperino.lsp.uris import written_path
from temperino.lsp.view import Client, dig
from temperino.lsp.work_done import WorkDone

_SETTINGS_SECONDS: Final = 2.0  # that the first check waits for the editor's settings
_EDITOR_SECONDS: Final = 1.0  # between two looks at whether the editor still runs


class Server(JsonRPCServer):
    protocol: PlainProtocol

    def __init__(self) -> None:
        super().__init__(PlainProtocol, converters.get_converter)
        self._client = Client()
        self._configured = False
        self._texts: dict[str, tuple[int, Text]] = {}
        self._pending: dict[int, tuple[asyncio.Future[object], str, Json]] = {}
        self._ids = itertools.count()
        self._worker: Worker | None = None
        self._crashes: dict[str, int] = {}
        self._retried: set[str] = set()
        self._deaths = 0  # since a worker last got through every open file
        self._work_done = WorkDone(self.protocol, "Checking")
        self._installing = WorkDone(self.protocol, "Installing Matita's library")
        self._tasks: set[asyncio.Future[None]] = set()
        self._requests = registry.requests()
        self._register()

    def _register(self) -> None:
        self._handle(types.INITIALIZE, self._initialize, validate=False)
        self._handle(types.INITIALIZED, lambda _: self._spawn(self._fetch_settings()), validate=False)
        self._handle(types.SHUTDOWN, self._shut_down)
        self._handle(types.EXIT, lambda _: self.leave())
        self._handle(types.SET_TRACE, lambda _: None)
        self._handle(types.WINDOW_WORK_DONE_PROGRESS_CANCEL, lambda _: None)
        self._handle(types.TEXT_DOCUMENT_DID_OPEN, self._open)
        self._handle(types.TEXT_DOCUMENT_DID_CHANGE, self._change)
        self._handle(types.TEXT_DOCUMENT_DID_CLOSE, self._close)
        self._handle(types.TEXT_DOCUMENT_DID_SAVE, lambda _: self._tell("refresh"))
        self._handle(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, lambda _: self._tell("refresh"))
        self._handle(types.WORKSPACE_DID_CHANGE_CONFIGURATION, self._settings_changed, validate=False)
        self._handle(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, self._folders_changed)
        params_types = {method: request.params_type for method, request in self._requests.items()}
        params_types[registry.WAIT_FOR_DIAGNOSTICS] = "VersionedTextDocumentIdentifier"
        for method, params_type in params_types.items():
            self._handle(method, partial(self._ask, method))
            if params_type:
                self.protocol.params_types[method] = getattr(types, params_type)

    def _handle(self, method: str, handler: Callable[[Json], object], validate: bool = True) -> None:
        self.protocol.fm.add_builtin_feature(method, handler)
        if validate and method in types.METHOD_TO_TYPES:
            self.protocol.params_types[method] = types.METHOD_TO_TYPES[method][2]

    def _spawn(self, work: Awaitable[None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)  # the loop holds its tasks weakly
        task.add_done_callback(self._tasks.discard)

    def report_server_error(self, error: Exception, source: Any) -> None:
        if isinstance(error, json.JSONDecodeError | UnicodeDecodeError):
            self.protocol.refuse(None, PARSE_ERROR, f"the message is not JSON: {error}")

    def _initialize(self, params: Json) -> Json:
        capabilities = dig(params, "capabilities") or {}
        offered = dig(capabilities, "general", "positionEncodings") or []
        encoding = next((each for each in offered if each in ENCODINGS), "utf-16")
        uris = [dig(folder, "uri") for folder in dig(params, "workspaceFolders") or []] or [
            dig(params, "rootUri")
        ]
        self._client = Client(
            encoding, capabilities, _folders(uris), dig(params, "initializationOptions") or {}
        )
        self._configured = not dig(capabilities, "workspace", "configuration")
        self._work_done.supported = bool(dig(capabilities, "window", "workDoneProgress"))
        self._installing.supported = self._work_done.supported
        self.protocol.initialized = True
        self._start_worker()
        self._spawn(self._watch_editor(dig(params, "processId")))
        offers: Json = {
            "positionEncoding": encoding,
            "textDocumentSync": {"openClose": True, "change": 2, "save": True},
            "workspace": {"workspaceFolders": {"supported": True, "changeNotifications": True}},
        }
        for request in self._requests.values():
            offers |= request.capability
        return {"capabilities": offers, "serverInfo": {"name": "temperino", "version": __version__}}

    async def _fetch_settings(self) -> None:
        if dig(self._client.capabilities, "workspace", "configuration"):
            asked = self.protocol.send_request_async(
                "workspace/configuration", {"items": [{"section": "temperino"}]}
            )
            await asyncio.wait([asked], timeout=_SETTINGS_SECONDS)
            if not asked.done():
                self._configure(None)
            answer = None
            with suppress(JsonRpcException):
                answer = await asked
            self._configure(answer[0] if isinstance(answer, list) and answer else None)

    def _settings_changed(self, params: Json) -> None:
        settings = dig(params, "settings", "temperino")
        if settings is None:
            self._spawn(self._fetch_settings())
        else:
            self._configure(settings)

    def _folders_changed(self, params: Json) -> None:
        added, removed = (
            _folders([each["uri"] for each in params["event"][side]]) for side in ("added", "removed")
        )
        kept = [root for root in self._client.roots if root not in removed]
        self._client = replace(self._client, roots=tuple(dict.fromkeys([*kept, *added])))
        self._tell("configure", self._client, self._configured)

    def _configure(self, settings: object) -> None:
        if isinstance(settings, dict):
            self._client = replace(self._client, settings=settings)
        self._configured = True
        self._tell("configure", self._client, True)
        self._refresh("inlayHint")

    def _refresh(self, *features: str) -> None:
        """Have the editor ask again for what it shows of the open files."""
        for feature in features:
            if self._texts and self._client.can("workspace", feature, "refreshSupport"):
                self._spawn(self._request(f"workspace/{feature}/refresh", None))

    async def _request(self, method: str, params: Json | None) -> None:
        with suppress(JsonRpcException):
            await self.protocol.send_request_async(method, params)

    async def _watch_editor(self, pid: object) -> None:
        """The end of standard input says it too, unless a child of the editor holds that pipe open."""
        if isinstance(pid, int) and _is_running(pid):  # from inside a container, it cannot be seen
            while _is_running(pid):
                await asyncio.sleep(_EDITOR_SECONDS)
            self.leave()

    def _shut_down(self, _params: object) -> None:
        self.protocol.shut_down = True
        self._stop_worker()
        for future, _, _ in list(self._pending.values()):
            future.cancel()

    def leave(self) -> NoReturn:
        self._stop_worker()
        os._exit(0 if self.protocol.shut_down else 1)  # a thread may be blocked on standard input

    def _open(self, params: Json) -> None:
        document = params["textDocument"]
        text = Text(document["text"], self._client.encoding)
        self._tell("open", document["uri"], document["version"], text.raw)
        self._texts[document["uri"]] = (document["version"], text)

    def _change(self, params: Json) -> None:
        uri, version = params["textDocument"]["uri"], params["textDocument"]["version"]
        if uri in self._texts:
            text = self._texts[uri][1]
            for change in params["contentChanges"]:
                text = text.changed(change)
            self._tell("change", uri, version, params["contentChanges"])
            self._texts[uri] = (version, text)

    def _close(self, params: Json) -> None:
        uri = params["textDocument"]["uri"]
        self._tell("close", uri)
        self._texts.pop(uri, None)
        self.protocol.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, {"uri": uri, "diagnostics": []})

    async def _install_library(self) -> None:
        self.protocol.notify(types.WINDOW_SHOW_MESSAGE, await install_library(self._installing.report))
        self._tell("refresh")

    async def _ask(self, method: str, params: Json) -> object:
        if method == types.WORKSPACE_EXECUTE_COMMAND and params["command"] == INSTALL_LIBRARY:
            self._spawn(self._install_library())  # some editors freeze until a command is answered
            return None
        id, future = next(self._ids), asyncio.get_running_loop().create_future()
        self._tell("query", id, method, params or {})
        self._pending[id] = (future, method, params)
        try:
            return await future
        finally:
            del self._pending[id]
            if future.cancelled() and self._worker is not None:
                self._worker.send("cancel", id)

    def _tell(self, *message: object) -> None:
        """A worker that was given up is tried again at the editor's next word."""
        (self._worker or self._start_worker()).send(*message)

    def _start_worker(self) -> Worker:
        loop = asyncio.get_running_loop()

        def deliver(message: Message) -> None:
            with suppress(RuntimeError):  # the loop has ended
                loop.call_soon_threadsafe(self._receive, message)

        worker = self._worker = Worker(session.__name__, deliver)
        worker.send("configure", self._client, False)
        for uri, (version, text) in self._texts.items():
            worker.send("open", uri, version, text.raw)
        if self._deaths:
            worker.send("resume", dict(self._crashes), not self._retried.isdisjoint(self._crashes))
        worker.send("configure", self._client, self._configured)
        return worker

    def _stop_worker(self) -> None:
        if self._worker is not None:
            self._worker.stop()
            self._worker = None

    def _receive(self, message: Message) -> None:
        kind = message[0]
        if self.protocol.shut_down:
            return
        if kind == NOTIFY:
            if message[1] != types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS or message[2]["uri"] in self._texts:
                self.protocol.notify(message[1], message[2])
        elif kind == session.ASK:
            self._spawn(self._request(message[1], message[2]))
        elif kind == session.REFRESH:
            self._refresh("inlayHint", "semanticTokens")
        elif kind == WORKING:
            self._work_done.report(message[1], message[2])
        elif kind == session.SETTLED:
            self._deaths = 0
        elif kind == session.RETRYING:
            self._retried.update(self._crashes)
            self._crashes.clear()
        elif kind == DIED:
            self._replace_worker(message[1])
        elif message[1] in self._pending and not (future := self._pending[message[1]][0]).done():
            if kind == RESULT:
                future.set_result(message[2])
            else:
                future.set_exception(JsonRpcException(message[3], message[2]))

    def _replace_worker(self, item: str) -> None:
        self._worker = None
        self._work_done.report(None, 100)
        if item:
            self._crashes[item] = self._crashes.get(item, 0) + 1
        # A death that is blamed on an item is progress: the next worker leaves that item alone.
        self._deaths = 1 if item else self._deaths + 1
        worker = self._start_worker() if self._deaths < MAX_DEATHS else None
        if worker is None:
            text = "Temperino's checker keeps stopping; the server's log may say why."
            self.protocol.notify(types.WINDOW_SHOW_MESSAGE, {"type": 1, "message": text})
        for id, (future, method, params) in self._pending.items():
            if worker is not None and method == registry.WAIT_FOR_DIAGNOSTICS:
                worker.send("query", id, method, params)
            elif not future.done():  # it may be this very request that kills workers
                future.set_exception(JsonRpcException("the checker stopped", registry.CONTENT_MODIFIED))


def _folders(uris: list[object]) -> tuple[str, ...]:
    return tuple(path for uri in uris if isinstance(uri, str) and (path := written_path(uri)))


def _is_running(pid: int) -> bool:
    if sys.platform == "win32" or pid <= 0:  # there, signal 0 is no mere question
        return False
    try:
        os.kill(pid, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True


def serve() -> NoReturn:
    # pygls logs a traceback for every error reply, a refused rename included. The worker logs real faults.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    server = Server()
    server.start_io(sys.stdin.buffer, take_standard_output())
    server.leave()
