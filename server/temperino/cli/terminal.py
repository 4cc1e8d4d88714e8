"""Showing users' text on a terminal, where a control character would be a command."""

from __future__ import annotations

import os
import re
import unicodedata
from typing import Final, TextIO

# Controls but the line feed, separators that some viewers break lines at, and marks that reorder text.
_UNSAFE: Final = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNSAFE.sub(lambda found: "    " if found[0] == "\t" else f"<U+{ord(found[0]):04X}>", text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "<U+000A>")


def width(text: str) -> int:
    """In terminal cells."""
    if text.isascii():
        return len(text)
    visible = [char for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf")]
    return len(visible) + sum(unicodedata.east_asian_width(char) in "WF" for char in visible)


def wants_colour(stream: TextIO) -> bool:
    if os.environ.get("NO_COLOR"):
        return False
    return bool(os.environ.get("FORCE_COLOR")) or (stream.isatty() and os.environ.get("TERM") != "dumb")


def display_path(path: str) -> str:
    """Without a leading `./`."""
    return path.removeprefix(os.curdir + os.sep)


def near_path(path: str) -> str:
    """Relative to the current folder if it lies under it."""
    return os.path.abspath(path).removeprefix(os.path.join(os.getcwd(), ""))
