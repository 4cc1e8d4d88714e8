"""Telling the editor what a check has found so far, and how far it has come."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from typing import Final

from lsprotocol import types

from temperino.engine.core.file_builder import FileBuilder
from temperino.engine.text.paths import shown_name
from temperino.engine.text.splice import Splice
from temperino.lsp.messages import Encoded, Notify, Progress, ToServer
from temperino.lsp.methods import FILE_PROGRESS
from temperino.lsp.view import Buffer
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, moved

_SEVERITIES: Final = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "info": types.DiagnosticSeverity.Information,
}
_FIRST_REPORT_SECONDS: Final = 0.03
_REPORT_SECONDS: Final = 0.1
_CURSOR_SECONDS: Final = 0.005  # a check that takes less reports once
_LONG_CHECK_SECONDS: Final = 0.3
_AFTER_THE_SCRIPT: Final = ("open-goal", NOT_MATITA)  # reported only once all its steps have run


class Publisher:
    def __init__(self, send: Callable[[ToServer], None], uri_of: Callable[[str], str]) -> None:
        self._send = send
        self._uri_of = uri_of
        self._shown: dict[str, tuple[Buffer, list[Diagnostic]]] = {}
        self._processing: dict[str, tuple[int, int]] = {}  # the version and the offset last announced
        self._busy_since: float | None = None
        self.matita = False  # whether to show what Matita would refuse
        self._working = False
        self._has_backlog = False  # its progress takes the place of the open files'
        self._next_report = self._began = 0.0
        self._cursor: int | None = None  # the last character that was edited, until the check has passed it

    def begin(self, buffer: Buffer) -> None:
        now = time.monotonic()
        self._busy_since = self._busy_since or now
        self._next_report, self._began, self._cursor = now + _FIRST_REPORT_SECONDS, now, None
        shown = self._shown.get(buffer.uri)
        if shown is None:
            self._progress(buffer, 0)
        elif shown[0] is not buffer:  # else an included file changed, which may not matter
            edit = Splice(shown[0].text.normal, buffer.text.normal)
            self._cursor = max(edit.start, edit.new_end - 1)
            self._progress(buffer, edit.start)

    def is_due(self, partial: FileBuilder | None) -> bool:
        now = time.monotonic()
        has_passed = self._cursor is not None and partial is not None and partial.reached() > self._cursor
        return now >= (self._began + _CURSOR_SECONDS if has_passed else self._next_report)

    def advance(
        self, buffer: Buffer, partial: FileBuilder | None, path: str, fresh: list[Diagnostic] | None
    ) -> None:
        """Publish fresh diagnostics for the part that is checked, and keep the old ones for the rest.

        `path` is the file that is being checked: the buffer's, or one that it includes.
        """
        began = time.monotonic()
        reached = 0 if partial is None else partial.reached()
        if partial is not None and fresh is not None:
            old = self._carried(buffer)
            diagnostics = fresh + partial.found_in_script() + _unchecked(old, partial)
            if set(diagnostics) != set(old):
                self._publish(buffer, list(dict.fromkeys(diagnostics)))
        if self._cursor is not None and reached > self._cursor:
            self._cursor = None
        self._progress(buffer, reached)
        is_long = self._busy_since is not None and began - self._busy_since > _LONG_CHECK_SECONDS
        if is_long and not self._has_backlog:
            self._working = True
            percentage = 100 * reached // (len(buffer.text.normal) + 1)
            self._send(Progress(shown_name(os.path.basename(path)), percentage))
        now = time.monotonic()
        self._next_report = now + max(_REPORT_SECONDS, 10 * (now - began))

    def finish(self, buffer: Buffer, diagnostics: list[Diagnostic]) -> None:
        if self._shown.get(buffer.uri) != (buffer, diagnostics):
            self._publish(buffer, diagnostics)
        if buffer.uri in self._processing:
            self._progress(buffer, None)

    def rest(self) -> None:
        """End the progress bar, now that every open file is checked."""
        if self._working and not self._has_backlog:
            self._working = False
            self._send(Progress(None))
        self._busy_since = None

    def show_backlog(self, paths: list[str], done: int, total: int) -> None:
        """Name in the progress bar the included files that other processes are checking."""
        self._has_backlog = total > 0
        if self._has_backlog and paths:
            names = ", ".join(shown_name(os.path.basename(path)) for path in paths)
            self._working = True
            self._send(Progress(f"{names} ({done} of {total} included files done)", 100 * done // total))

    def close(self, buffer: Buffer) -> None:
        if buffer.uri in self._processing:
            self._progress(buffer, None)
        self._shown.pop(buffer.uri, None)

    def _carried(self, buffer: Buffer) -> list[Diagnostic]:
        """What the editor shows, moved along with the edits since."""
        old, diagnostics = self._shown.get(buffer.uri, (buffer, []))
        if old is buffer or not diagnostics:
            return diagnostics
        move = Splice(old.text.normal, buffer.text.normal).forward_range
        return [moved(found, move) for found in diagnostics]

    def _publish(self, buffer: Buffer, diagnostics: list[Diagnostic]) -> None:
        self._shown[buffer.uri] = (buffer, diagnostics)
        found = [_converted(each, buffer, self._uri_of) for each in diagnostics]
        params = types.PublishDiagnosticsParams(buffer.uri, found, buffer.version)
        self._send(Notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, Encoded(params)))

    def _progress(self, buffer: Buffer, offset: int | None) -> None:
        """The text from `offset` on is still to be checked; None says that all is done."""
        processing = []
        if offset is None:
            del self._processing[buffer.uri]
        elif self._processing.get(buffer.uri) == (buffer.version, offset):
            return
        else:
            self._processing[buffer.uri] = (buffer.version, offset)
            processing.append({"range": buffer.text.range(offset, len(buffer.text.normal))})
        document = {"uri": buffer.uri, "version": buffer.version}
        self._send(Notify(FILE_PROGRESS, Encoded({"textDocument": document, "processing": processing})))


def _unchecked(old: list[Diagnostic], partial: FileBuilder) -> list[Diagnostic]:
    """Those of the old diagnostics that the check under way has neither found again nor ruled out."""
    reached, script = partial.reached(), partial.running
    parsed = (
        reached if script is None or reached == partial.end else partial.end + script.lead + script.length
    )
    ahead = {"syntax": parsed, **dict.fromkeys(_AFTER_THE_SCRIPT, partial.end)}
    return [found for found in old if found.start >= ahead.get(found.code, reached)]


def _converted(found: Diagnostic, buffer: Buffer, uri_of: Callable[[str], str]) -> types.Diagnostic:
    related = [(buffer.uri, buffer.text.range(each.start, each.end), each.message) for each in found.related]
    if (cause := found.cause) is not None:
        line = types.Position(cause.line - 1, 0)  # columns would need that file's text
        uri = buffer.uri if cause.path == buffer.path else uri_of(cause.path)
        related.append((uri, types.Range(line, line), "the cause is on this line"))
    information = [types.DiagnosticRelatedInformation(types.Location(*each[:2]), each[2]) for each in related]
    return types.Diagnostic(
        buffer.text.range(found.start, found.end),
        found.message,
        _SEVERITIES[found.severity],
        found.code,
        source="temperino",
        related_information=information or None,
    )
