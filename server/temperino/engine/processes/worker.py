"""Worker processes: fresh interpreters that exchange messages with their parent and never outlive it.

Messages are pickled. They only travel on the pipes between two processes of one program.
"""

from __future__ import annotations

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, BinaryIO, Final, Generic, NamedTuple, TypeVar

from temperino.engine import cleanup
from temperino.engine.core.monitor import Monitor

ToChild = TypeVar("ToChild")
ToParent = TypeVar("ToParent")

MAX_DEATHS: Final = 5
"""Workers that may die in a row, outside any item, before their task is given up."""

_SLOW_SECONDS: Final = 0.02
_BOOT: Final = "import sys, json; sys.path[:] = json.loads(sys.argv[1]); from {} import work; work()"


class Died(NamedTuple):
    """The last message from a worker. `item` is the key of the item that it was known to be on, or ""."""

    item: str


class _Entered(NamedTuple):
    item: str


def command_for(module: str) -> list[str]:
    """A fresh interpreter that runs `work()` of the module."""
    # -P keeps the current folder, which holds the user's files, out of the import path.
    path = [folder for folder in sys.path if folder]
    return [sys.executable, "-P", "-c", _BOOT.format(module), json.dumps(path)]


def spawn(module: str) -> subprocess.Popen[bytes]:
    """The process for a `Worker`. It starts importing at once, and then waits for messages."""
    return subprocess.Popen(command_for(module), stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def take_standard_output() -> BinaryIO:
    """Keep the real standard output for a protocol, and send any stray `print` to standard error."""
    sys.stdout.flush()
    stream = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return stream


def _read_messages(stream: IO[bytes], deliver: Callable[[Any], None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))


class Worker(Generic[ToChild, ToParent]):
    """The parent's handle on a child. `deliver` is called on another thread, with each of its messages."""

    def __init__(self, process: subprocess.Popen[bytes], deliver: Callable[[ToParent | Died], None]) -> None:
        self._process = process
        self.pid = self._process.pid
        self._deliver = deliver
        self._item = ""
        self._outbox: SimpleQueue[ToChild | None] = SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, message: ToChild) -> None:
        """Never blocks."""
        self._outbox.put(message)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as stream:
            while (message := self._outbox.get()) is not None:
                stream.write(pickle.dumps(message))
                stream.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as stream:
            _read_messages(stream, self._receive)
        self.stop()
        self._outbox.put(None)
        self._deliver(Died(self._item))

    def _receive(self, message: ToParent | _Entered) -> None:
        if isinstance(message, _Entered):
            self._item = message.item
        else:
            self._deliver(message)


class Parent(Monitor, Generic[ToChild, ToParent]):
    """The child's handle on its parent. It reports the item being checked, so a crash can be blamed on it.

    Only slow items are announced, unless `after_crash`: a worker that replaces a dead one announces all.
    """

    def __init__(self) -> None:
        super().__init__()
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
        self.inbox: SimpleQueue[ToChild] = SimpleQueue()
        self.after_crash = False
        self._stream = take_standard_output()
        self._item = ""
        self._entered = 0.0
        self._announced = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        try:
            _read_messages(sys.stdin.buffer, self.inbox.put)
        finally:
            cleanup.finish()
            os._exit(0)  # the pipe closes when the parent ends, however it ends

    def send(self, message: ToParent | _Entered) -> None:
        try:
            self._stream.write(pickle.dumps(message))
            self._stream.flush()
        except OSError:
            cleanup.finish()
            os._exit(0)

    def enter(self, key: str) -> None:
        self._item, self._entered = key, time.monotonic()
        if self.after_crash or self._announced:
            self.send(_Entered(key))
            self._announced = bool(key)

    def poll(self) -> None:
        if self._item and not self._announced and time.monotonic() - self._entered > _SLOW_SECONDS:
            self.send(_Entered(self._item))
            self._announced = True
