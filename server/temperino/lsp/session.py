"""The worker process of the language server: it checks the open files and answers requests about them.

It has one thread of work. Messages are taken in between checks and at every `poll` of one: an edit cancels
the check, and a hover is answered on the spot.
"""

from __future__ import annotations

import math
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from queue import Empty
from typing import Final, assert_never

from lsprotocol import types

from temperino.engine.cache.folder import Cache, default_folder
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.monitor import Cancelled
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.processes.backlog import Backlog
from temperino.engine.processes.worker import Parent
from temperino.engine.repairs.diagnosis import diagnosis_of, findings_so_far
from temperino.engine.runtime import busy_seconds, on_large_stack, tune_collector
from temperino.engine.tidying import collect_garbage, forget_closed_files
from temperino.engine.workspace import Workspace
from temperino.lsp.client import Client
from temperino.lsp.messages import Configure, Event, Query, Resume, ToServer, ToWorker, Wake
from temperino.lsp.methods import WAIT_FOR_DIAGNOSTICS
from temperino.lsp.publisher import Publisher
from temperino.lsp.queries import Queries
from temperino.lsp.results import Result, Results
from temperino.lsp.view import Buffer, Editor

_DISK_SECONDS: Final = 0.5  # between two looks at the disk, for editors that report no changes
_SLOW_ITEM_SECONDS: Final = 0.05  # of processor time
_SLOW_INCLUDES_SECONDS: Final = 0.4  # after which other processes check the remaining includes
_YOUNG_OBJECTS: Final = 8_000  # keeps each pause of the collector to a few milliseconds
_GROWTH_AT_REST: Final = 1.2  # garbage is collected in a pause once the heap has grown by this factor
_GROWTH_AT_WORK: Final = 1.5  # the same between two checks, if no pause comes
_ROUNDS_PER_TIDYING: Final = 32


class Session(Parent[ToWorker, ToServer]):
    def __init__(self) -> None:
        super().__init__()
        self._workspace = Workspace(Files([]), Cache(default_folder()), self)
        self._editor = Editor(self._workspace, self.send)
        self._publisher = Publisher(self.send, self._editor.uri_of)
        self._results = Results(self._editor)
        self._queries = Queries(self._editor, self._results)
        self._backlog = Backlog(self._workspace, partial(self.inbox.put, Wake.BACKLOG))
        self._configured = False  # checking waits for the include paths
        self._checking: Buffer | None = None
        self._idling = False  # while it seeks fixes, which gives way to any query
        self._has_closed = False  # whether a file was closed since memory was last given back
        self._crashed_again = False  # whether a retry has already killed a worker
        self._rounds = 0
        self._defer_at = math.inf
        self._looked_at = 0.0
        self._item_began: float | None = None
        self._blocks = sys.getallocatedblocks()

    def run(self) -> None:
        while True:
            with suppress(Cancelled):
                self._take_messages()
                if self._configured:
                    self._check_open_files()
                self._idle()

    def enter(self, key: str) -> None:
        super().enter(key)
        self._item_began = busy_seconds() if key else None

    def poll(self) -> None:
        super().poll()
        workspace, queries, buffer = self._workspace, self._queries, self._checking
        revision = workspace.revision
        self._take_messages()
        if time.monotonic() - self._looked_at > 2 * _DISK_SECONDS:
            self._on_refresh()
        if buffer is not None and len(workspace.under_way) > 1 and busy_seconds() > self._defer_at:
            self._defer_at = math.inf
            self._backlog.defer(buffer.path)
        if workspace.revision != revision or queries.is_running_cancelled():
            raise Cancelled
        if self._idling and queries.any_ready():
            raise Cancelled
        if queries.interrupting:
            return
        if buffer is not None and workspace.under_way:
            checked = self._results.partial(buffer)
            if self._publisher.is_due(checked):
                fresh = None  # a worker that replaces another does not know what the editor shows
                if checked is not None and not self.after_crash:
                    fresh = findings_so_far(workspace, checked.snapshot(), self._publisher.matita)
                self._publisher.advance(buffer, checked, workspace.under_way[-1], fresh)
        if queries:
            began = self._item_began
            queries.answer_at_once(began is not None and busy_seconds() - began > _SLOW_ITEM_SECONDS)
            if buffer is not None and (wanted := queries.wanted()) and buffer.uri not in wanted:
                raise Cancelled  # a request waits for another file, which goes first

    def _take_messages(self) -> None:
        while not self.inbox.empty():
            self._take(self.inbox.get())

    def _take(self, message: ToWorker) -> None:
        match message:
            case Configure(client, complete):
                self._on_configure(client, complete)
            case Resume(crashes, again):
                self.crashes, self._crashed_again, self.after_crash = crashes, again, True
            case types.TextDocumentItem():
                self._on_open(message)
            case types.DidChangeTextDocumentParams():
                self._on_change(message)
            case types.DidCloseTextDocumentParams():
                self._on_close(message.text_document.uri)
            case Query():
                self._queries.add(message)
                if message.method == WAIT_FOR_DIAGNOSTICS:
                    self._on_refresh()
            case types.CancelParams():
                self._queries.cancel(int(message.id))
            case Wake.DISK:
                self._on_refresh()
            case Wake.BACKLOG:
                self._on_backlog()
            case _:
                assert_never(message)

    def _retry_crashed(self) -> None:
        if self.crashes:
            self._workspace.retry_faults()
            self.send(Event.RETRYING)

    def _edits_crashed(self, uri: str, text: str) -> bool:
        last = self._results.last.get(uri)
        memos = [] if last is None else last.checked.memos
        return any(not memo.reliable and memo.source() not in text for memo in memos)

    def _on_configure(self, client: Client, complete: bool) -> None:
        self._editor.client = client
        self._configured = complete
        folders = search_path(client.include_paths())
        matita = client.setting("matita") is True
        if folders != self._workspace.files.folders or matita != self._publisher.matita:
            self._publisher.matita = matita
            self._workspace.set_folders(folders)  # a new revision, for which every open file is published

    def _on_open(self, document: types.TextDocumentItem) -> None:
        self._on_close(document.uri)
        self._retry_crashed()
        self._editor.open(document.uri, document.version, document.text)
        self._queries.opened_at = self._queries.edited_at = time.monotonic()

    def _on_change(self, params: types.DidChangeTextDocumentParams) -> None:
        uri, version = params.text_document.uri, params.text_document.version
        buffer = self._editor.buffers[uri]
        text = buffer.text.changed(params.content_changes)
        # A worker is often killed from outside, so any edit tries again; but only once for each item.
        if self.crashes and (not self._crashed_again or self._edits_crashed(uri, text.normal)):
            self._retry_crashed()
        self._editor.update(replace(buffer, version=version, text=text))
        self._queries.edited_at = time.monotonic()

    def _on_close(self, uri: str) -> None:
        buffer = self._editor.buffers.get(uri)
        if buffer is not None:
            self._results.last.pop(uri, None)
            self._publisher.close(buffer)
            self._editor.close(buffer)
            self._workspace.refresh()
            self._has_closed = True
            if not self._editor.buffers:
                self._backlog.abandon()
                self._on_backlog()

    def _on_refresh(self) -> None:
        self._workspace.refresh()
        self._looked_at = time.monotonic()

    def _on_backlog(self) -> None:
        self._backlog.update()
        self._publisher.show_backlog(*self._backlog.progress())

    def _check_open_files(self) -> None:
        self._queries.answer_ready(False)
        wanted, latest_first = self._queries.wanted(), list(self._editor.buffers)[::-1]
        for uri in sorted(latest_first, key=lambda uri: uri not in wanted):
            buffer = self._editor.buffers[uri]
            if self._results.current(buffer) is None:
                self._check(buffer)
                self._queries.answer_ready(False)
        self._publisher.rest()
        self._backlog.use_all_cores()
        if self._queries.outdated:
            self._queries.outdated = False
            self.send(Event.OUTDATED)
        self._queries.answer_ready(True)
        if self.after_crash:
            self.after_crash = False
            self.send(Event.RECOVERED)
        self._rounds += 1
        if self._has_closed or self._rounds % _ROUNDS_PER_TIDYING == 0:
            self._tidy(_GROWTH_AT_WORK)

    def _check(self, buffer: Buffer) -> None:
        self._publisher.begin(buffer)
        self._checking, self._defer_at = buffer, busy_seconds() + _SLOW_INCLUDES_SECONDS
        try:
            checked = self._workspace.check(buffer.path)
        finally:
            self._checking = None
            self.enter("")
        last, rechecked = self._results.last.get(buffer.uri), checked.rechecked
        if last is not None and last.checked is checked:
            rechecked = last.rechecked if last.buffer is buffer else []
        elif last is not None and last.buffer is buffer:  # so something that it includes has changed
            self._queries.outdated = True
        self._results.last[buffer.uri] = Result(buffer, checked, self._workspace.revision, rechecked)
        self._show(buffer, checked)

    def _show(self, buffer: Buffer, checked: CheckedFile) -> None:
        diagnosis = diagnosis_of(self._workspace, checked)
        self._publisher.finish(buffer, diagnosis.improved(checked.findings(self._publisher.matita)))

    def _seek_fixes(self) -> None:
        """Look for fixes, and publish the errors again with them. It runs when the user pauses."""
        self._idling = True
        try:
            for result in reversed(list(self._results.last.values())):
                diagnosis = diagnosis_of(self._workspace, result.checked)
                if result.revision == self._workspace.revision and not diagnosis.is_complete():
                    diagnosis.complete()
                    self._show(result.buffer, result.checked)
        finally:
            self._idling = False

    def _idle(self) -> None:
        """Wait for a message. If none comes, look at the disk, fill the cache, seek fixes and free memory."""
        revision = self._workspace.revision
        with suppress(Empty):
            if not self._queries.any_ready() or not self._configured:
                self._take(self.inbox.get(timeout=_DISK_SECONDS))
            return
        self._on_refresh()
        if self._workspace.revision == revision:
            for result in list(self._results.last.values()):
                self._workspace.store(result.buffer.path)
            self._seek_fixes()
            if self.inbox.empty():
                self._tidy(_GROWTH_AT_REST)

    def _tidy(self, growth: float) -> None:
        """Free memory, if the heap has grown by that factor. Every open file must be checked."""
        has_spares = self._has_closed or self._queries.checked_closed_files
        self._has_closed = self._queries.checked_closed_files = False
        has_forgotten = has_spares and forget_closed_files(self._workspace)
        if has_forgotten or sys.getallocatedblocks() > growth * self._blocks:
            collect_garbage(self._workspace)
            self._blocks = sys.getallocatedblocks()


def work() -> None:
    session = Session()
    tune_collector(_YOUNG_OBJECTS)
    sys.setswitchinterval(0.0005)  # the thread that reads messages gets its turn at the next poll
    on_large_stack(session.run)
