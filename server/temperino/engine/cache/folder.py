"""A bounded folder of checksummed entries. Whatever goes wrong with it only makes an entry a miss."""

from __future__ import annotations

import os
import sys
import zlib
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from typing import Final

import temperino
from temperino.engine import cleanup
from temperino.engine.core.codec import digest, digest_text

MAX_CACHE_BYTES: Final = 512 * 1024 * 1024
_MAX_ENTRY_BYTES: Final = 1024 * 1024 * 1024  # once inflated
_SUFFIX: Final = ".entry"


def default_folder() -> str:
    chosen = os.environ.get("TEMPERINO_CACHE_DIR")
    if chosen:
        return os.path.abspath(chosen)
    import platformdirs

    return platformdirs.user_cache_dir("temperino", appauthor=False)


@cache
def code_version() -> str:
    """A digest of the checker's own sources: any change to them may change a verdict."""
    version = blake2b(repr(sys.version_info[:2]).encode(), digest_size=16)
    package = os.path.dirname(os.path.abspath(temperino.__file__))
    for parent, _, names in sorted(os.walk(package)):
        for name in sorted(names):
            if name.endswith(".py"):
                with open(os.path.join(parent, name), "rb") as file:
                    version.update(name.encode() + file.read())
    return version.hexdigest()


def _part_suffix(pid: int) -> str:
    return f".{pid}.part{_SUFFIX}"


class Cache:
    """Entries appear by an atomic rename, so any number of processes may share a folder without a lock."""

    def __init__(self, folder: str, max_bytes: int = MAX_CACHE_BYTES) -> None:
        self.folder = folder
        self.max_bytes = max_bytes
        self._written = max_bytes  # since the last trim; the first write trims

    def _name(self, key: str) -> str:
        return digest_text(code_version() + key) + _SUFFIX

    def is_writable(self) -> bool:
        probe = os.urandom(8)
        self.write("probe", probe)
        return self.read("probe") == probe

    def has(self, key: str) -> bool:
        """A guess: the entry may yet turn out to be damaged."""
        return os.path.exists(os.path.join(self.folder, self._name(key)))

    def read(self, key: str) -> bytes | None:
        name = self._name(key)
        path = os.path.join(self.folder, name)
        try:
            with open(path, "rb") as file:
                checksum, packed = file.read(32), file.read()
            # The name is part of the checksum, so an entry of another key or version never passes.
            if checksum != digest(name.encode() + packed).encode():
                return None
            data = zlib.decompressobj().decompress(packed, _MAX_ENTRY_BYTES)
        except (OSError, zlib.error):
            return None
        with suppress(OSError):
            os.utime(path)  # `trim` removes the least recently used
        return data

    def write(self, key: str, data: bytes) -> None:
        name = self._name(key)
        packed = zlib.compress(data, 1)
        temporary = os.path.join(self.folder, f"{os.urandom(8).hex()}{_part_suffix(os.getpid())}")

        def discard() -> None:
            with suppress(OSError):
                os.remove(temporary)

        try:
            with cleanup.lock, cleanup.afterwards(discard):
                os.makedirs(self.folder, mode=0o700, exist_ok=True)
                with open(temporary, "xb") as file:
                    file.write(digest(name.encode() + packed).encode() + packed)
                os.replace(temporary, os.path.join(self.folder, name))
        except OSError:
            return
        self._written += len(packed)
        if self._written * 16 > self.max_bytes:
            self._written = 0
            self.trim()

    def discard_parts(self, pids: list[int]) -> None:
        """Remove what these processes were writing when they were killed."""
        suffixes = tuple(map(_part_suffix, pids))
        with suppress(OSError):
            for name in os.listdir(self.folder) if pids else ():
                if name.endswith(suffixes):
                    os.remove(os.path.join(self.folder, name))

    def trim(self) -> None:
        entries = []
        with suppress(OSError), os.scandir(self.folder) as found:
            for entry in found:
                if entry.name.endswith(_SUFFIX):
                    with suppress(OSError):
                        entries.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        total = 0
        for _, size, path in sorted(entries, reverse=True):
            total += size
            if total > self.max_bytes:
                with suppress(OSError):
                    os.remove(path)
