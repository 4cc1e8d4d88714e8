"""Worker processes: fresh interpreters that exchange messages with their parent and never outlive it.

Messages are pickled tuples. They only travel on the pipes between two processes of one program.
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
from typing import IO, Any, BinaryIO, Final

from temperino.engine import cleanup
from temperino.engine.core.monitor import Monitor

Message = tuple[Any, ...]

DIED: Final = "died"
MAX_DEATHS: Final = 5
"""Workers that may die in a row, outside any item, before their task is given up."""

_ENTERED: Final = "entered"
_SLOW_SECONDS: Final = 0.02
_BOOT: Final = "import sys, json; sys.path[:] = json.loads(sys.argv[1]); from {} import work; work()"


def command_for(module: str) -> list[str]:
    """A fresh interpreter that runs `work()` of the module."""
    # -P keeps the current folder, which holds the user's files, out of the import path.
    path = [folder for folder in sys.path if folder]
    return [sys.executable, "-P", "-c", _BOOT.format(module), json.dumps(path)]


def take_standard_output() -> BinaryIO:
    """Keep the real standard output for a protocol, and send any stray `print` to standard error."""
    sys.stdout.flush()
    stream = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    return stream


def _read_messages(stream: IO[bytes], deliver: Callable[[Message], None]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))


class Worker:
    """The parent's end. The child runs `work()` of `module`.

    `deliver` is called on another thread, with each message and at last with `(DIED, key)`, where `key` is
    that of the item that the child was known to be refining, or "".
    """

    def __init__(self, module: str, deliver: Callable[[Message], None]) -> None:
        self._process = subprocess.Popen(command_for(module), stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.pid = self._process.pid
        self._deliver = deliver
        self._item = ""
        self._outbox: SimpleQueue[Message | None] = SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, *message: object) -> None:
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
        self._deliver((DIED, self._item))

    def _receive(self, message: Message) -> None:
        if message[0] == _ENTERED:
            self._item = message[1]
        else:
            self._deliver(message)


class Parent(Monitor):
    """The child's end. It tells the parent which item is being refined, so that a crash can be blamed on it.

    Only slow items are announced, unless `careful`: a worker that replaces a dead one announces them all.
    """

    def __init__(self) -> None:
        super().__init__()
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
        self.inbox: SimpleQueue[Message] = SimpleQueue()
        self.careful = False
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

    def send(self, *message: object) -> None:
        try:
            self._stream.write(pickle.dumps(message))
            self._stream.flush()
        except OSError:
            cleanup.finish()
            os._exit(0)

    def enter(self, key: str) -> None:
        self._item, self._entered = key, time.monotonic()
        if self.careful or self._announced:
            self.send(_ENTERED, key)
            self._announced = bool(key)

    def poll(self) -> None:
        if self._item and not self._announced and time.monotonic() - self._entered > _SLOW_SECONDS:
            self.send(_ENTERED, self._item)
            self._announced = True
