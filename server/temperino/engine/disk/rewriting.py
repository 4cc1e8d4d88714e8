"""Making edits to a file on disk, and changing no other byte of it."""

from __future__ import annotations

import codecs
import errno
import os
import re
import stat
from bisect import bisect_right
from contextlib import suppress
from typing import Final

from temperino.engine import cleanup
from temperino.engine.text.decoding import compose, decode, encoding_of
from temperino.engine.text.editing import applied
from temperino.engine.text.lines import Lines
from temperino.syntax.diagnostics import Edit

_LINE_END: Final = re.compile(r"\r\n?|\n")


class NotRewritten(Exception):
    """The file is as it was. The message says why."""


def edited(data: bytes, text: str, edits: list[Edit]) -> tuple[str, str, bytes]:
    """The file's own text before and after, and its new bytes. The edits count in the checked `text`."""
    if decode(data) != text:
        raise NotRewritten("it has changed since it was checked")
    encoding = encoding_of(data)
    if encoding in ("utf-16", "utf-32"):  # keep the mark as a character, and so its order of bytes
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    try:
        raw = data.decode(encoding, errors)
    except UnicodeDecodeError:
        raise NotRewritten(f"it is not valid {encoding.upper()}") from None
    ends = list(_LINE_END.finditer(raw))
    starts, lines = [int(raw.startswith("\ufeff")), *(end.end() for end in ends)], Lines(text)

    def place(offset: int) -> int:
        number, column = lines.locate(offset)
        line = raw[starts[number] : ends[number].start() if number < len(ends) else len(raw)]
        return (
            starts[number]
            + bisect_right(range(len(line) + 1), column, key=lambda end: _width(line[:end]))
            - 1
        )

    line_end = ends[0][0] if ends else "\n"
    changed = applied(
        raw, [Edit(place(e.start), place(e.end), e.text.replace("\n", line_end)) for e in edits]
    )
    result = changed.encode(encoding, errors)
    if decode(result) != applied(text, edits):
        raise NotRewritten("the edit would not read back as it was tried")
    return raw, changed, result


def _width(raw: str) -> int:
    """In the characters that the checker counts."""
    return len(compose(raw.encode("utf-8", "surrogateescape").decode("utf-8", "replace")))


def replace_file(path: str, data: bytes) -> None:
    """All at once, or not at all. The file keeps its owner, group, mode and extended attributes."""
    status = os.stat(path)
    if not os.access(path, os.W_OK) or not status.st_mode & 0o222:
        raise NotRewritten("it is read-only")
    if status.st_nlink > 1:
        raise NotRewritten("it has other hard links")
    if not hasattr(os, "listxattr"):
        _overwrite(path, data)
        return
    temporary = os.path.join(os.path.dirname(path), f".temperino-{os.urandom(8).hex()}")

    def discard() -> None:
        with suppress(FileNotFoundError):
            os.remove(temporary)

    with cleanup.afterwards(discard):
        with open(os.open(temporary, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(data)
            file.flush()
            _copy_metadata(path, status, file.fileno())
            os.fsync(file.fileno())
        os.replace(temporary, path)


def _copy_metadata(path: str, status: os.stat_result, copy: int) -> None:
    """The owner goes first: changing it clears some bits of the mode, and some attributes."""
    try:
        made = os.fstat(copy)
        if (made.st_uid, made.st_gid) != (status.st_uid, status.st_gid):
            os.chown(copy, status.st_uid, status.st_gid)
        wanted, inherited = _attributes(path), _attributes(copy)
        for name in inherited.keys() - wanted.keys():
            os.removexattr(copy, name)
        for name, value in wanted.items() - inherited.items():
            os.setxattr(copy, name, value)
        os.chmod(copy, stat.S_IMODE(status.st_mode))
    except PermissionError:
        raise NotRewritten("its owner, group or attributes could not be kept") from None


def _attributes(file: str | int) -> dict[str, bytes]:
    """Access control lists are among them."""
    try:
        return {name: os.getxattr(file, name) for name in os.listxattr(file)}
    except OSError as error:
        if error.errno != errno.ENOTSUP:
            raise
        return {}


def _overwrite(path: str, data: bytes) -> None:
    """For systems where Python cannot copy attributes. After a failure or a signal the old bytes go back."""
    with open(path, "r+b", buffering=0) as file:
        old = file.readall()

        def put(content: bytes) -> None:
            done = file.seek(0)
            while done < len(content):
                done += file.write(content[done:])
            file.truncate()

        try:
            put(data)
            os.fsync(file.fileno())
        except BaseException:
            put(old)
            raise
