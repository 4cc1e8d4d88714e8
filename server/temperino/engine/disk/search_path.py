"""The folders in which an include is sought when its own project lacks it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Final

import temperino
from temperino.engine.disk.real_paths import real_path
from temperino.library.release import library_folder

STD: Final = os.path.join(os.path.dirname(os.path.abspath(temperino.__file__)), "std")
_BUNDLED: Final = os.path.join(real_path(STD), "")


def _matita_library() -> list[str]:
    """The library of an installed Matita, from its binary's place or from the usual prefixes."""
    prefixes = [
        os.path.dirname(folder)
        for folder in os.get_exec_path()
        if os.path.isabs(folder) and os.path.isfile(os.path.join(folder, "matitac"))
    ]
    prefixes += [os.path.join(os.sep, "usr", "local"), os.path.join(os.sep, "usr")]
    folders = [os.path.join(prefix, "share", "matita", "lib") for prefix in prefixes]
    return [folder for folder in folders if os.path.isdir(folder)][:1]


def search_path(include_paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """Where to look for an included file after the including file's own project.

    The folder of `library install` is there even if it does not exist, so that its arrival is noticed.
    """
    variable = [folder for folder in os.environ.get("TEMPERINO_PATH", "").split(os.pathsep) if folder]
    folders = [*include_paths, *variable, *_matita_library(), library_folder(), STD]
    return [real_path(folder) for folder in folders]


def is_bundled(path: str) -> bool:
    return path.startswith(_BUNDLED)


def is_installed_library(path: str) -> bool:
    """Whether a real path lies in the bundled library, in that of `library install`, or in Matita's own."""
    folders = [STD, library_folder(), *_matita_library()]
    return any(Path(path).is_relative_to(real_path(folder)) for folder in folders)
