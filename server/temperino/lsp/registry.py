"""The requests that the worker answers. To add one, decorate a function in any module of `features`:

    @request("textDocument/foldingRange", capability={"foldingRangeProvider": True})
    def folding(view: View, params: Json) -> list[Json]: ...

Parameters and results are plain JSON. The parameters have been validated against lsprotocol's types.
"""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final, TypeVar

from temperino.engine.report import Json

Handler = TypeVar("Handler", bound=Callable[..., object])

INVALID_PARAMS: Final = -32602
INTERNAL_ERROR: Final = -32603
CONTENT_MODIFIED: Final = -32801
REQUEST_FAILED: Final = -32803

WAIT_FOR_DIAGNOSTICS: Final = "temperino/waitForDiagnostics"


class Refusal(Exception):
    """Raised by a handler to answer with an error, whose message the user may see."""

    def __init__(self, message: str, code: int = REQUEST_FAILED) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True)
class Request:
    handler: Callable[[Any, Json], object]
    capability: Json
    at_once: bool
    params_type: str


_REQUESTS: dict[str, Request] = {}


def request(
    method: str, capability: Json | None = None, at_once: bool = False, params_type: str = ""
) -> Callable[[Handler], Handler]:
    """The handler gets the `View` of `params["textDocument"]`, or the `Editor` if there is no such key.

    It runs once that file is checked, or every open file if it names none. With `at_once` it runs even in
    the middle of a check, on a view that may be stale: it must then be quick, and check no other file.
    `capability` joins the server's. `params_type` names the lsprotocol class of a custom method's parameters.
    """

    def register(handler: Handler) -> Handler:
        _REQUESTS[method] = Request(handler, capability or {}, at_once, params_type)
        return handler

    return register


def requests() -> dict[str, Request]:
    package = importlib.import_module("temperino.lsp.features")
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")
    return _REQUESTS
