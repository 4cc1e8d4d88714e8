"""Progress on standard error: a bar for a check that turns out to be long, and a spinner for other waits."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final, Self

from temperino.cli.terminal import one_line
from temperino.engine.core.monitor import Monitor
from temperino.engine.workspace import Workspace

_DELAY_SECONDS: Final = 1.0
_REDRAW_SECONDS: Final = 0.2


@contextmanager
def waiting(message: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        print(one_line(message), file=sys.stderr, flush=True)
        yield
        return
    from rich import console, text

    with console.Console(stderr=True).status(text.Text(one_line(message)), spinner="line"):
        yield


class Progress(Monitor):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        workspace.monitor = self
        self._total = 0
        self._done: set[str] = set()
        self._last = ""
        self._finished = threading.Event()
        self._painter = threading.Thread(target=self._paint, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._painter.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._finished.set()
        if self._painter.is_alive():
            self._painter.join()

    def expect(self, total: int) -> None:
        self._total = total

    def checked(self, path: str) -> None:
        self._done.add(path)
        self._last = os.path.basename(path)

    def _paint(self) -> None:
        if self._finished.wait(_DELAY_SECONDS):
            return
        from rich import console, progress

        bar = progress.Progress(
            progress.TextColumn("Checking"),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
            console=console.Console(stderr=True),
            auto_refresh=False,
            transient=True,
        )
        with bar:
            task = bar.add_task("")
            while not self._finished.wait(_REDRAW_SECONDS):
                done = len(self._done)
                total = max(self._total, done + 1)
                bar.update(task, completed=done, total=total, description=one_line(self._last), refresh=True)
