"""Between the editor's URIs and the engine's real paths."""

from __future__ import annotations

import os
from pathlib import Path
from urllib.parse import unquote_to_bytes, urlsplit

from temperino.engine.disk.real_paths import real_path

Alias = tuple[str, str]
"""A folder's real path, and the one by which the editor knows it."""


def written_path(uri: str) -> str | None:
    parts = urlsplit(uri)
    path = os.fsdecode(unquote_to_bytes(parts.path))
    if parts.scheme != "file" or "\0" in path:
        return None
    if parts.netloc not in ("", "localhost"):
        path = f"//{parts.netloc}{path}"
    elif os.name == "nt":
        path = path.removeprefix("/")  # before the drive
    return os.path.abspath(path)


def file_path(uri: str) -> str | None:
    path = written_path(uri)
    return None if path is None else real_path(path)


def alias_around(path: str) -> Alias:
    """The outermost folder above a file below which the editor's path and the real path are the same."""
    folder = os.path.dirname(path)
    real = real_path(folder)
    while real != folder and real_path(os.path.dirname(folder)) == os.path.dirname(real) != real:
        if os.path.basename(real) != os.path.basename(folder):
            break
        real, folder = os.path.dirname(real), os.path.dirname(folder)
    return real, folder


def uri_through(aliases: list[Alias], paths: list[str]) -> str:
    """The editor's URI for the first path that lies in an aliased folder; else that of the first path."""
    for path in paths:
        for real, known in aliases:
            if Path(path).is_relative_to(real):
                return Path(known, Path(path).relative_to(real)).as_uri()
    return Path(paths[0]).as_uri()
