"""The source files under a folder."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator


def _fail(error: OSError) -> None:
    raise error


def sources_under(folder: str) -> Iterator[str]:
    """The `.ma` files under a folder, sorted, hidden ones aside. Linked folders are entered once.

    A name that cannot be read, such as a dangling link, is among them: to skip it would be to pass it.
    """
    return sources_in(os.walk(folder, onerror=_fail, followlinks=True))


def sources_in(walk: Iterable[tuple[str, list[str], list[str]]], skipped: str = "") -> Iterator[str]:
    """The same for a given `os.walk`, which enters no folder named `skipped`."""
    entered = set()
    for parent, folders, names in walk:
        real = os.path.realpath(parent)
        if real in entered:
            folders.clear()
            continue
        entered.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != skipped)
        for name in sorted(names):
            if name.endswith(".ma") and not name.startswith("."):
                yield os.path.join(parent, name)
