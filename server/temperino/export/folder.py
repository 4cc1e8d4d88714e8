"""Putting an export on the disk, over nothing but an earlier export that nobody has changed."""

from __future__ import annotations

import os
from hashlib import blake2b
from pathlib import Path
from typing import Final

from temperino.engine.disk.sources import sources_under
from temperino.export.names import BASE_URI

_ROOT: Final = f"baseuri={BASE_URI}\n".encode()


class Refused(Exception):
    """The message names the file and the cause."""


def _signed(body: bytes) -> bytes:
    signature = blake2b(body, digest_size=8).hexdigest()
    return f"(* Written by `temperino export`, signature {signature}. *)\n\n".encode() + body


def _is_export(folder: str) -> bool:
    root = Path(folder, "root")
    return root.is_file() and os.access(root, os.R_OK) and root.read_bytes() == _ROOT


def require_apart(folder: str, sources: list[str]) -> None:
    """Refuse an output folder that holds sources: the export's `root` would change what they include."""
    real = os.path.realpath(folder)
    if not folder:
        raise Refused("the name of the output folder is empty")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise Refused(f"{folder}: this is not a folder")
    for source in sources:
        if Path(source).is_relative_to(real):
            raise Refused(f"{folder}: this folder holds the source {source}; export to a folder of its own")
    if os.path.isdir(folder) and not _is_export(folder):
        other = "root" if os.path.lexists(Path(folder, "root")) else next(sources_under(folder), None)
        if other is not None:
            found = f"`{os.path.basename(other)}`, which is no part of an export"
            raise Refused(f"{folder}: this folder holds {found}; export to a folder of its own")


def save(folder: str, texts: dict[str, str]) -> list[str]:
    """Writes nothing unless it may write everything. Returns the `.ma` files that are there besides."""
    contents = {Path(folder, "root"): _ROOT}
    for name, text in texts.items():
        target = Path(folder, os.fsdecode(name.encode()))
        _require_replaceable(Path(folder), target)
        contents[target] = _signed(text.encode())
    for target, content in contents.items():
        if not target.exists() or target.read_bytes() != content:  # Matita goes by the times of files
            target.parent.mkdir(parents=True, exist_ok=True)
            partial = target.with_name(f".temperino-{os.urandom(8).hex()}")
            try:
                partial.write_bytes(content)
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
    return [path for path in sources_under(folder) if Path(path) not in contents]


def _require_replaceable(folder: Path, target: Path) -> None:
    for path in [target, *target.parents]:
        if path == folder:
            break
        if path.is_symlink():
            raise Refused(f"{path}: this is a symbolic link, and the export would write through it")
        if path.exists() and not (path.is_file() if path == target else path.is_dir()):
            raise Refused(f"{path}: this is in the way of the export; move it, or export to another folder")
    if target.exists():
        content = target.read_bytes()
        if _signed(content.partition(b"\n\n")[2]) != content:
            raise Refused(f"{target}: this file is not as an export left it; move it, or export elsewhere")
