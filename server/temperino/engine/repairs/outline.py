"""The words and arguments of a faulty item: the units that a typist may drop, repeat, swap or misspell."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Final, NamedTuple

from temperino.engine.document import CheckedItem
from temperino.engine.text.words import brackets, one_line, words
from temperino.syntax import commands, steps
from temperino.syntax.diagnostics import Edit
from temperino.syntax.lexer import IDENT, NUMBER

_QUOTED_WIDTH: Final = 30
_AFTER_THE_ERROR: Final = 3  # later words count as this much further: a mistake seldom follows its error


class Atom(NamedTuple):
    """A name, a numeral, `?`, `…`, or a term in parentheses."""

    start: int
    end: int
    is_name: bool


class Outline:
    """The part of the item that holds the error: a wrong proof is not fixed by changing its statement."""

    def __init__(self, item: CheckedItem, start: int, end: int) -> None:
        self.text = item.document.text
        self.syntax = item.syntax
        self.proof_start = _proof_start(item)
        first = (
            self.proof_start if start >= self.proof_start else item.verdicts[0].end if item.verdicts else 0
        )
        self.every_word = words(self.text, item.start, item.end, item.scope_before())
        self.words = [word for word in self.every_word if word.start >= first]
        self._starts = [word.start for word in self.words]
        self.focus = (start, end)
        self.atoms = sorted(
            [
                Atom(word.start, word.end, word.kind == IDENT)
                for word in self.words
                if word.kind in (IDENT, NUMBER) or word.text in ("?", "…")
            ]
            + [
                Atom(left.start, right.end, False)
                for left, right in brackets(self.words)[0]
                if left.text == "("
            ]
        )
        self._by_start = {atom.start: atom for atom in self.atoms}
        self._by_end = {atom.end: atom for atom in self.atoms}

    def distance(self, start: int, end: int) -> int:
        """How many words the range is from the error. Inside the error, it counts from the error's start."""
        low, high = self.focus
        if end <= low:
            return self.words_in(end, low) + 1
        if start >= high:
            return _AFTER_THE_ERROR * self.words_in(high, start) + 1
        return self.words_in(low, start) // 2

    def following(self, atom: Atom) -> Atom | None:
        """The atom right after this one, if no other word lies between them."""
        index = bisect_left(self._starts, atom.end)
        return self._by_start.get(self._starts[index]) if index < len(self._starts) else None

    def preceding(self, atom: Atom) -> Atom | None:
        index = bisect_right(self._starts, atom.start) - 2
        return self._by_end.get(self.words[index].end) if index >= 0 else None

    def head_of(self, atom: Atom) -> Atom:
        """The first in the run of adjacent atoms that holds this one: the function, in an application."""
        while (before := self.preceding(atom)) is not None:
            atom = before
        return atom

    def end_before(self, offset: int) -> int:
        """Where the last word before the offset ends."""
        index = bisect_left(self._starts, offset) - 1
        return self.words[index].end if index >= 0 else offset

    def keeps_statements(self, edits: tuple[Edit, ...]) -> bool:
        bodies = [(self.proof_start, len(self.text))]
        if isinstance(command := self.syntax.command, commands.DefineRecursive):
            bodies += [
                (each.body.start, each.body.end) for each in command.functions if each.result is not None
            ]
        return all(any(start <= edit.start and edit.end <= end for start, end in bodies) for edit in edits)

    def words_in(self, start: int, end: int) -> int:
        return max(0, bisect_left(self._starts, end) - bisect_left(self._starts, start))

    def tactics(self) -> list[steps.Step]:
        return [step for step in self.syntax.script if not isinstance(step, (steps.Qed, steps.Unreadable))]

    def quoted(self, start: int, end: int) -> str:
        return f"`{one_line(self.text[start:end], _QUOTED_WIDTH)}`"


def _proof_start(item: CheckedItem) -> int:
    """Where the body or the script starts. No edit from there on changes the statement."""
    command, script = item.syntax.command, item.syntax.script
    if isinstance(command, commands.Define) and command.type is not None:
        if command.body is not None:
            signs = words(item.document.text, command.type.end, item.end)
            return next((word.end for word in signs if word.text == "≝"), item.end + 1)
        if script:
            return script[0].start
    return item.end + 1
