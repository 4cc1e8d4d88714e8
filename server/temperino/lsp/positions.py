"""An editor's text, and the way between the protocol's positions and the engine's offsets."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from typing import Final

from lsprotocol import types

from temperino.engine.text.decoding import compose, has_marks, unify_line_ends
from temperino.engine.text.lines import Lines

_ENCODINGS: Final = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
"""For each position encoding, its codec and the bytes of one unit."""


class Text:
    """One version of a text. Positions count in `raw`, which the editor holds, and offsets in `normal`.

    `normal` has combining characters composed. Both have their line ends unified, which moves no position.
    """

    def __init__(self, raw: str, encoding: str) -> None:
        self.raw = unify_line_ends(raw)
        self.encoding = encoding
        self._raw_lines = Lines(self.raw)
        self._unmarked = False  # known to hold no combining mark, which spares the next version a search

    @cached_property
    def normal(self) -> str:
        self._unmarked = self._unmarked or not has_marks(self.raw)
        return self.raw if self._unmarked else compose(self.raw)

    @cached_property
    def _lines(self) -> Lines:
        return self._raw_lines if self.normal is self.raw else Lines(self.normal)

    def _units(self, text: str) -> int:
        codec, size = _ENCODINGS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def _column(self, line: str, character: int) -> int:
        """A position inside a character goes to its start, and one past the line to its end."""
        if line.isascii():
            return min(character, len(line))
        return bisect_right(range(len(line) + 1), character, key=lambda end: self._units(line[:end])) - 1

    def _raw_offset(self, position: types.Position) -> int:
        line = position.line
        return self._raw_lines.start(line) + self._column(self._raw_lines.line(line), position.character)

    def changed(self, changes: Iterable[types.TextDocumentContentChangeEvent]) -> Text:
        text = self
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                text = text._edited(change.range, change.text)
            else:
                text = Text(change.text, self.encoding)
        return text

    def _edited(self, range: types.Range, inserted: str) -> Text:
        start, end = sorted(map(self._raw_offset, (range.start, range.end)))
        text = Text("".join([self.raw[:start], inserted, self.raw[end:]]), self.encoding)
        text._unmarked = self._unmarked and not has_marks(inserted)
        return text

    def offset(self, position: types.Position) -> int:
        line = self._raw_lines.line(position.line)
        before = line[: self._column(line, position.character)]
        return self._lines.start(position.line) + len(compose(before))

    def line_and_character(self, offset: int) -> tuple[int, int]:
        number, column = self._lines.locate(offset)
        if self.normal is self.raw:
            before = self.raw[offset - column : offset]
        else:
            line = self._raw_lines.line(number)
            reach = bisect_right(range(len(line) + 1), column, key=lambda end: len(compose(line[:end])))
            before = line[: reach - 1]
        return number, self._units(before)

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.line_and_character(offset))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))
