"""The protocol's standard progress indicator, shown while a long job runs."""

from __future__ import annotations

import asyncio
import itertools
from contextlib import suppress

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer


class WorkDone:
    """A token may be used only once the client has accepted it. If it refuses, that job shows nothing."""

    def __init__(self, server: LanguageServer, title: str) -> None:
        self._server = server
        self._title = title
        self._tokens = (f"temperino-{title}-{number}" for number in itertools.count())
        self._token: str | None = None
        self._begun = False
        self._beginning: asyncio.Future[None] | None = None  # the loop holds its tasks weakly

    def report(self, message: str | None, percentage: int | None = None) -> None:
        """No message ends the indicator."""
        window, progress = self._server.client_capabilities.window, self._server.work_done_progress
        if message is None:
            if self._token is not None and self._begun:
                progress.end(self._token, types.WorkDoneProgressEnd())
            self._token, self._begun = None, False
        elif self._token is not None and self._begun:
            progress.report(self._token, types.WorkDoneProgressReport(message=message, percentage=percentage))
        elif self._token is None and window is not None and window.work_done_progress:
            self._token = next(self._tokens)
            begin = types.WorkDoneProgressBegin(self._title, message=message, percentage=percentage)
            self._beginning = asyncio.ensure_future(self._begin(self._token, begin))

    async def _begin(self, token: str, begin: types.WorkDoneProgressBegin) -> None:
        progress = self._server.work_done_progress
        with suppress(JsonRpcException):
            await progress.create_async(token)
            progress.begin(token, begin)
            if token == self._token:
                self._begun = True
            else:  # the job ended meanwhile
                progress.end(token, types.WorkDoneProgressEnd())
