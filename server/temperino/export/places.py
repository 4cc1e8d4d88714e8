"""The name of each file in an export, where one `root` holds the development and all that it includes."""

from __future__ import annotations

import os
from pathlib import Path

from temperino.engine.disk.files import Files
from temperino.engine.text.paths import shown_name


def places_of(files: Files, paths: list[str], folders: list[str]) -> dict[str, str]:
    """`paths` are real, the first having the first choice. `folders` are those that the user named.

    A file keeps its name under its `root`; without one, under the folder where it was found. If that
    name is taken, it goes in a folder named as that one is.
    """
    bases = {path: _base(files, path, folders) for path in paths}
    places: dict[str, str] = {}
    taken: set[str] = set()
    for path, base in bases.items():
        name = shown_name(Path(path).relative_to(base).as_posix()).removesuffix(".ma") + ".ma"
        place, folder = name, shown_name(os.path.basename(base)).lstrip(".") or "other"
        while _spellable(place).casefold() in taken:
            place, folder = f"{folder}/{name}", folder + "_"
        places[path] = _spellable(place)
        taken.add(places[path].casefold())
    return places


def _spellable(name: str) -> str:
    """The name without the characters that the string of an `include` cannot hold."""
    return "".join([each if each.isprintable() and each not in '"\\' else "_" for each in name])


def _base(files: Files, path: str, folders: list[str]) -> str:
    own = files.folders_for(path)[0]
    if os.path.isfile(os.path.join(own, "root")):
        return own
    return next((each for each in folders + files.folders if Path(path).is_relative_to(each)), own)
