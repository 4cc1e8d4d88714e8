"""The server's side of the worker: it passes messages both ways, and replaces a worker that dies."""

from __future__ import annotations

import asyncio
import itertools
from collections import Counter
from collections.abc import Awaitable
from contextlib import suppress
from subprocess import Popen
from typing import assert_never

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcException
from pygls.lsp.server import LanguageServer

from temperino.engine.processes.worker import MAX_DEATHS, Died, Worker, spawn
from temperino.lsp.client import Client
from temperino.lsp.messages import (
    Configure,
    Event,
    Notify,
    Progress,
    Query,
    Reply,
    Resume,
    ToServer,
    ToWorker,
)
from temperino.lsp.methods import WAIT_FOR_DIAGNOSTICS
from temperino.lsp.positions import Text
from temperino.lsp.work_done import WorkDone


class Supervisor:
    """Keeps all that a new worker must be told: the client, and the version and text of each open file."""

    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self.client = Client()
        self.configured = False
        self.texts: dict[str, tuple[int, Text]] = {}
        self.first_process: Popen[bytes] | None = None  # started before the server was loaded
        self._worker: Worker[ToWorker, ToServer] | None = None
        self._pending: dict[int, tuple[Query, asyncio.Future[object]]] = {}
        self._ids = itertools.count()
        self._crashes: Counter[str] = Counter()  # see `Monitor`
        self._retried: set[str] = set()
        self._deaths = 0  # since a worker last got through every open file
        self._progress = WorkDone(server, "Checking")
        self._tasks: set[asyncio.Future[object]] = set()

    def in_background(self, work: Awaitable[object]) -> None:
        """If it is a request to the editor, a refusal is ignored."""

        async def run() -> None:
            with suppress(JsonRpcException):
                await work

        task: asyncio.Future[object] = asyncio.ensure_future(run())
        self._tasks.add(task)  # the loop holds its tasks weakly
        task.add_done_callback(self._tasks.discard)

    def tell(self, message: ToWorker) -> None:
        """Starts a worker if there is none, even after giving up on them."""
        (self._worker or self._start()).send(message)

    async def ask(self, method: str, params: object) -> object:
        query, future = Query(next(self._ids), method, params), asyncio.get_running_loop().create_future()
        self.tell(query)
        self._pending[query.id] = (query, future)
        try:
            return await future
        finally:
            del self._pending[query.id]
            if future.cancelled() and self._worker is not None:
                self._worker.send(types.CancelParams(query.id))

    def refresh(self, tokens_too: bool) -> None:
        """Have the editor ask again for the inlay hints of the open files, and their semantic tokens."""
        if self.texts and self.client.can("workspace.inlay_hint.refresh_support"):
            self.in_background(self._server.workspace_inlay_hint_refresh_async(None))
        if self.texts and tokens_too and self.client.can("workspace.semantic_tokens.refresh_support"):
            self.in_background(self._server.workspace_semantic_tokens_refresh_async(None))

    def stop(self) -> None:
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.stop()

    def _start(self) -> Worker[ToWorker, ToServer]:
        loop = asyncio.get_running_loop()

        def deliver(message: ToServer | Died) -> None:
            with suppress(RuntimeError):  # the loop has ended
                loop.call_soon_threadsafe(self._receive, message)

        process, self.first_process = self.first_process or spawn("temperino.lsp.session"), None
        worker = self._worker = Worker(process, deliver)
        worker.send(Configure(self.client, False))  # so that it starts only once it knows of the crashes
        for uri, (version, text) in self.texts.items():
            worker.send(types.TextDocumentItem(uri, "matita", version, text.raw))
        if self._deaths:
            worker.send(Resume(dict(self._crashes), not self._retried.isdisjoint(self._crashes)))
        worker.send(Configure(self.client, self.configured))
        return worker

    def _receive(self, message: ToServer | Died) -> None:
        if self._worker is None:  # it was stopped
            return
        match message:
            case Reply(id, result, error):
                if id in self._pending and not (future := self._pending[id][1]).done():
                    if error is None:
                        future.set_result(result)
                    else:
                        future.set_exception(JsonRpcException.from_error(error))
            case Notify(method, params):
                if method != types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS or params.json["uri"] in self.texts:
                    self._server.protocol.notify(method, params)
            case types.ApplyWorkspaceEditParams():
                self.in_background(self._server.workspace_apply_edit_async(message))
            case Progress(text, percentage):
                self._progress.report(text, percentage)
            case Event.OUTDATED:
                self.refresh(tokens_too=True)
            case Event.RECOVERED:
                self._deaths = 0
            case Event.RETRYING:
                self._retried.update(self._crashes)
                self._crashes.clear()
            case Died(item):
                self._replace_worker(item)
            case _:
                assert_never(message)

    def _replace_worker(self, item: str) -> None:
        self._worker = None
        self._progress.report(None)
        if item:
            self._crashes[item] += 1
        # A death that is blamed on an item is progress: the next worker leaves that item alone.
        self._deaths = 1 if item else self._deaths + 1
        worker = self._start() if self._deaths < MAX_DEATHS else None
        if worker is None:
            text = "Temperino's checker keeps stopping; the server's log may say why."
            self._server.window_show_message(types.ShowMessageParams(types.MessageType.Error, text))
        for query, future in self._pending.values():
            if worker is not None and query.method == WAIT_FOR_DIAGNOSTICS:
                worker.send(query)
            elif not future.done():  # it may be this very request that kills workers
                future.set_exception(JsonRpcContentModified("the checker stopped"))
