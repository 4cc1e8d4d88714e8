"""The worker's handlers. Each is a function in a module of `features`, for an entry of `methods`:

@request(types.TEXT_DOCUMENT_FOLDING_RANGE)
def folds(view: View, params: types.FoldingRangeParams) -> list[types.FoldingRange]: ...
"""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple, TypeVar

from temperino.ide.refusal import Refused
from temperino.lsp.methods import COMMANDS, REQUESTS

Function = TypeVar("Function", bound=Callable[..., object])


class Needs(Enum):
    """What a request is answered from. All but the first two are answered even in the middle of a check."""

    PROOFS = auto()  # the checked file, with nothing assumed anywhere
    CHECK = auto()  # the checked file; every open file, if the request names none
    PLACE = auto()  # the check as far as the position, or else the last complete version
    STEP = auto()  # the same, but a script that is running need only have passed the position
    TEXT = auto()  # the present text, with what is known of its items


class RequestError(Refused):
    """Answers with that error code. A plain `Refused` answers with `RequestFailed`."""

    def __init__(self, message: str, code: int) -> None:
        super().__init__(message)
        self.code = code


class Handler(NamedTuple):
    function: Callable[[Any, Any], object]
    needs: Needs


_HANDLERS: dict[str, Handler] = {}


def request(method: str, needs: Needs = Needs.CHECK) -> Callable[[Function], Function]:
    """The handler gets the `View` of the file that the parameters name, or the `Editor` if they name none.

    One that may run in the middle of a check must be quick, and check no other file.
    """

    def register(function: Function) -> Function:
        if method in _HANDLERS:
            raise ValueError(f"{method} already has a handler")
        if method not in REQUESTS and method not in COMMANDS:
            raise ValueError(f"{method} is not listed in `methods`, so no editor would send it")
        _HANDLERS[method] = Handler(function, needs)
        return function

    return register


def handlers() -> dict[str, Handler]:
    package = importlib.import_module("temperino.lsp.features")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")
    return _HANDLERS
