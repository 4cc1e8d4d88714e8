"""The requests that wait in the worker: when each is due, and answering it."""

from __future__ import annotations

import time
import traceback
from dataclasses import dataclass
from typing import Any, Final

from lsprotocol import types

from temperino.engine.document import OutOfTime
from temperino.ide.refusal import Refused
from temperino.kernel.limits import LimitError
from temperino.lsp.messages import Encoded, Query, Reply
from temperino.lsp.methods import COMMANDS, GOALS, WAIT_FOR_DIAGNOSTICS
from temperino.lsp.registry import Needs, RequestError, handlers
from temperino.lsp.results import Results
from temperino.lsp.view import Buffer, Editor

_FRESH_SECONDS: Final = 0.04  # how long after an edit a request waits for the check, rather than be stale
_FIRST_SECONDS: Final = 1.0  # the same after a file is opened, unless an item is slow
_OPEN_ONLY: Final = (types.TEXT_DOCUMENT_HOVER, types.TEXT_DOCUMENT_DEFINITION, GOALS)
_REFRESHED: Final = (
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE,
    types.TEXT_DOCUMENT_INLAY_HINT,
)


@dataclass(frozen=True)
class _Query:
    """`buffer` is the version that the editor held when it asked, and `offset` the place in it."""

    id: int
    method: str
    params: Any
    needs: Needs
    uri: str | None
    buffer: Buffer | None
    offset: int | None

    @property
    def at_once(self) -> bool:
        return self.needs not in (Needs.PROOFS, Needs.CHECK)


class Queries:
    def __init__(self, editor: Editor, results: Results) -> None:
        self._editor = editor
        self._results = results
        self._handlers = handlers()
        self._waiting: dict[int, _Query] = {}
        self._running: list[int] = []  # a second one is answered from a poll of the first
        self.interrupting = False  # whether one is being answered from inside other work
        self.edited_at = self.opened_at = 0.0
        self.outdated = False  # whether the editor may hold stale hints or tokens, and not know it
        self.checked_closed_files = False  # if so, memory can be given back

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def add(self, query: Query) -> None:
        needs = self._handlers[query.method].needs if query.method in self._handlers else Needs.CHECK
        # A command's argument holds the URI itself, and a request on the workspace has none.
        uri = getattr(getattr(query.params, "text_document", query.params), "uri", None)
        buffer, position = self._editor.buffers.get(uri or ""), getattr(query.params, "position", None)
        offset = None if buffer is None or position is None else buffer.text.offset(position)
        self._waiting[query.id] = _Query(*query, needs, uri, buffer, offset)

    def cancel(self, id: int) -> None:
        self._waiting.pop(id, None)

    def is_running_cancelled(self) -> bool:
        return bool(self._running) and self._running[0] not in self._waiting

    def wanted(self) -> set[str]:
        """The files that a request is waiting for, which should be checked before the other open files."""
        is_assuming = bool(self._editor.workspace.deferred)
        return {
            query.buffer.uri
            for query in self._waiting.values()
            if query.buffer is not None
            and query.buffer.uri in self._editor.buffers
            and query.method != WAIT_FOR_DIAGNOSTICS
            and (query.needs is Needs.CHECK or (query.needs is Needs.PROOFS and not is_assuming))
        }

    def any_ready(self) -> bool:
        return any(self._is_ready(query, True) for query in self._waiting.values())

    def _is_ready(self, query: _Query, all_checked: bool) -> bool:
        if query.needs is Needs.PROOFS and self._editor.workspace.deferred:
            return False
        buffer = None if query.buffer is None else self._editor.buffers.get(query.buffer.uri)
        if buffer is None:
            return all_checked or query.at_once
        result = self._results.current(buffer)
        if result is not None and query.method == WAIT_FOR_DIAGNOSTICS:
            return buffer.version >= query.params.version and not result.checked.rests_on_deferred
        return result is not None

    def answer_ready(self, all_checked: bool) -> None:
        """Answer the requests whose files are checked. Call it between checks."""
        for query in sorted(self._waiting.values(), key=lambda query: not query.at_once):
            if query.id in self._waiting and self._is_ready(query, all_checked):
                self._answer(query)

    def answer_at_once(self, is_stuck: bool) -> None:
        """Answer those that need not wait, from a poll. `is_stuck` says that the current item is slow."""
        self.interrupting = True
        try:
            for query in list(self._waiting.values()):
                if (
                    query.id in self._waiting
                    and query.id not in self._running
                    and self._is_due(query, is_stuck)
                ):
                    self._answer(query)
        finally:
            self.interrupting = False

    def _is_due(self, query: _Query, is_stuck: bool) -> bool:
        buffer = query.buffer
        if query.method == WAIT_FOR_DIAGNOSTICS:
            return buffer is not None and self._is_ready(query, False)
        if not query.at_once:
            return False
        if buffer is None:
            return query.uri is None or query.method in _OPEN_ONLY
        if self._results.is_fresh(buffer, query.needs, query.offset):
            return True
        if buffer.uri in self._results.last or is_stuck:
            return time.monotonic() > self.edited_at + _FRESH_SECONDS
        return time.monotonic() > self.opened_at + _FIRST_SECONDS

    def _answer(self, query: _Query) -> None:
        outer, self._editor.request_uri = self._editor.request_uri, query.uri or ""
        self._running.append(query.id)
        try:
            reply = Reply(query.id, Encoded(self._compute(query)))
        except OutOfTime:
            reply = Reply(query.id)
        except (Refused, LimitError) as refusal:
            code = refusal.code if isinstance(refusal, RequestError) else types.LSPErrorCodes.RequestFailed
            reply = Reply(query.id, error=types.ResponseError(code, str(refusal)))
        except Exception as error:
            traceback.print_exc()
            fault = f"{type(error).__name__}: {error}"
            reply = Reply(query.id, error=types.ResponseError(types.ErrorCodes.InternalError, fault))
        finally:
            self._running.pop()
            self._editor.request_uri = outer
        self._waiting.pop(query.id, None)
        self._editor.send(reply)

    def _compute(self, query: _Query) -> object:
        if query.method == WAIT_FOR_DIAGNOSTICS:
            result = self._results.last.get(query.params.uri)
            if result is None:
                raise RequestError(f"{query.uri} is not open", types.ErrorCodes.InvalidParams)
            objects = sum(len(memo.verdicts) for memo in result.checked.memos)
            return {"rechecked": result.rechecked, "reused": objects - len(result.rechecked)}
        handler, buffer = self._handlers[query.method].function, query.buffer
        self.checked_closed_files |= query.needs is Needs.PROOFS
        if query.uri is None:
            return handler(self._editor, query.params)
        if query.method in COMMANDS:
            return handler(self._editor.checked_view(query.uri), query.params)
        if not query.at_once and buffer is not self._editor.buffers.get(query.uri):
            raise RequestError("the file has changed", types.LSPErrorCodes.ContentModified)
        if buffer is None:
            return (
                None
                if query.method in _OPEN_ONLY
                else handler(self._editor.checked_view(query.uri), query.params)
            )
        view = self._results.view(buffer, query.needs, query.offset)
        if not (view.stale or self.interrupting):
            return handler(view, query.params)
        self.outdated = self.outdated or (view.stale and query.method in _REFRESHED)
        view.document.hurried = True
        return handler(view, query.params)
