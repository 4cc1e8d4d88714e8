"""Paths and places as users read them."""

from __future__ import annotations

import sys
from dataclasses import dataclass

from temperino.engine.text.lines import Lines
from temperino.syntax.diagnostics import Place


@dataclass(frozen=True)
class Origin:
    """The three names of a file: its real path, that which its constants bear, and Matita's."""

    path: str
    module: str
    uri: str


def shown_name(path: str) -> str:
    on_disk = path.encode(sys.getfilesystemencoding(), sys.getfilesystemencodeerrors())
    return on_disk.decode("utf-8", "surrogateescape")


def place_in(path: str, lines: Lines, start: int, end: int) -> Place:
    first, last = lines.locate(start), lines.locate(end)
    return Place(path, first[0] + 1, first[1] + 1, last[0] + 1, last[1] + 1)


def shown(place: Place) -> str:
    return f"{shown_name(place.path)}:{place.line}:{place.column}"
