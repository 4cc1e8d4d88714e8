"""What must be undone before the process ends, even if a signal ends it while another thread is at work."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Final

lock: Final = threading.RLock()
"""Hold it to make a temporary file or a process: `finish` then comes before that, or after."""

_pending: Final[list[Callable[[], None]]] = []


@contextmanager
def afterwards(undo: Callable[[], None]) -> Iterator[None]:
    """Call `undo` on leaving the block, or in `finish` if that comes first. It must bear a second call."""
    with lock:
        _pending.append(undo)
    try:
        yield
    finally:
        with lock:
            undo()
            _pending.remove(undo)


@contextmanager
def temporary_folder() -> Iterator[str]:
    import tempfile  # slow to import

    with ExitStack() as stack:
        with lock:
            folder = tempfile.TemporaryDirectory(prefix="temperino-", ignore_cleanup_errors=True)
            stack.enter_context(afterwards(folder.cleanup))
        yield folder.name


def finish() -> None:
    """Call it just before the process ends. It keeps the lock, so that no other thread makes anything new."""
    lock.acquire()
    for undo in reversed(_pending):
        with suppress(OSError):
            undo()
