"""Signals that ask a command to stop. They become exceptions, so that it clears up before it ends."""

from __future__ import annotations

import signal
from typing import Final

_NAMES: Final = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGALRM", "SIGUSR1", "SIGUSR2", "SIGXCPU")
_STOPPING: Final = [each for each in signal.Signals if each.name in _NAMES]


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        self.number = number

    def end_process(self) -> None:
        """By the same signal, which is how the parent learns of it."""
        signal.signal(self.number, signal.SIG_DFL)
        signal.raise_signal(self.number)


def stop_on_signals() -> None:
    """One that the parent has us ignore, as `nohup` does, stays ignored."""
    for each in _STOPPING:
        if signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, _stop)


def disregard_signals() -> None:
    """The process is ending anyway, and must not be cut short in clearing up."""
    for each in _STOPPING:
        signal.signal(each, lambda _number, _frame: None)


def _stop(number: int, _frame: object) -> None:
    disregard_signals()
    raise KeyboardInterrupt if number == signal.SIGINT else Stopped(number)
