"""Carrying offsets from one text to another that differs from it in a known way."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import final

from temperino.syntax.parser import token_spans


@final
class Tokens:
    """The tokens of a text, without blanks and comments."""

    def __init__(self, text: str) -> None:
        spans = list(token_spans(text, 0, len(text)))
        self.starts = [span[0] for span in spans]
        self.ends = [span[1] for span in spans]
        self.words = [text[span[0] : span[1]] for span in spans]

    def carry_start(self, offset: int, other: Tokens) -> int:
        """The same place among the same words, laid out as in `other`. A blank goes with the next token."""
        index = bisect_right(self.ends, offset)
        if index == len(self.ends):
            return other.ends[-1] if other.ends else 0
        return other.starts[index] + max(0, offset - self.starts[index])

    def carry_end(self, offset: int, other: Tokens) -> int:
        """Likewise, but a blank goes with the token before it."""
        index = bisect_left(self.starts, offset) - 1
        if index < 0:
            return other.starts[0] if other.starts else 0
        return other.ends[index] - max(0, self.ends[index] - offset)

    def delimit(self, start: int, end: int) -> bool:
        """Whether a range starts and ends in tokens, so that carrying it involves no choice."""
        first, last = bisect_right(self.ends, start), bisect_left(self.starts, end) - 1
        return start < end and first <= last and self.starts[first] <= start and end <= self.ends[last]


@final
class Splice:
    """The one replacement that turns `old` into `new`: from `start`, up to `old_end` and `new_end`."""

    def __init__(self, old: str, new: str) -> None:
        shortest = min(len(old), len(new))
        self.start = _common_length(old, new, shortest, False)
        kept = _common_length(old, new, shortest - self.start, True)
        self.old_end = len(old) - kept
        self.new_end = len(new) - kept

    def forward_range(self, start: int, end: int) -> tuple[int, int]:
        """Text inserted just before or just after a range stays outside it."""
        start = _carry(start, self.old_end, self.new_end)
        return start, max(start, end if end <= self.start else _carry(end, self.old_end, self.new_end))

    def backward(self, offset: int) -> int:
        return _carry(offset, self.new_end, self.old_end)


def _carry(offset: int, end: int, new_end: int) -> int:
    return offset + new_end - end if offset >= end else min(offset, new_end)


def _common_length(one: str, other: str, limit: int, from_end: bool) -> int:
    """Compares whole blocks, and halves the block that differs."""
    length, block = 0, 1 << 14
    while block:
        reach = length + block
        if reach > limit:
            same = False
        elif from_end:
            same = other.startswith(one[len(one) - reach : len(one) - length], len(other) - reach)
        else:
            same = other.startswith(one[length:reach], length)
        if same:
            length = reach
        else:
            block //= 2
    return length
