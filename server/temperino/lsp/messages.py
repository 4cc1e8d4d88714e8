"""What the server's process and its worker tell each other."""

from __future__ import annotations

from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple

from lsprotocol import converters, types

from temperino.lsp.client import Client

_converter = cache(converters.get_converter)


class Encoded:
    """A value for the editor, already as plain JSON: lsprotocol's objects are slow to pickle."""

    def __init__(self, value: object) -> None:
        self.json: Any = _converter().unstructure(value)


class Configure(NamedTuple):
    """The worker checks nothing until the settings are `complete`, as they hold the include paths."""

    client: Client
    complete: bool


class Resume(NamedTuple):
    """To a worker that replaces a dead one. `again` says that a retried item has killed a worker again."""

    crashes: dict[str, int]
    again: bool


class Query(NamedTuple):
    """`method` is that of a request, or the name of a command."""

    id: int
    method: str
    params: Any


class Reply(NamedTuple):
    id: int
    result: Encoded | None = None
    error: types.ResponseError | None = None


class Notify(NamedTuple):
    """A notification for the editor."""

    method: str
    params: Encoded


class Progress(NamedTuple):
    """The state of the progress bar. Without a message, it ends."""

    message: str | None
    percentage: int | None = None


class Wake(Enum):
    DISK = auto()  # a file may have changed there
    BACKLOG = auto()  # the processes that check includes have made progress


class Event(Enum):
    RECOVERED = auto()  # after a crash, every open file has been checked
    RETRYING = auto()  # the items that were blamed for crashes get another try
    OUTDATED = auto()  # the editor should ask again for inlay hints and semantic tokens


ToWorker = (
    Configure
    | Resume
    | Query
    | Wake
    | types.CancelParams
    | types.TextDocumentItem
    | types.DidChangeTextDocumentParams
    | types.DidCloseTextDocumentParams
)
ToServer = Reply | Notify | Progress | Event | types.ApplyWorkspaceEditParams
