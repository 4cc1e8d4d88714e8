"""The goals as one plain text, for clients that have no panel, and the way back from a place in it."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from typing import Final

from temperino.engine.text.words import Span
from temperino.ide.answers.goals import Goals
from temperino.ide.lookup.subterms import Subject

_INDENT: Final = "  "  # of the further lines of a row


@dataclass(frozen=True)
class _Line:
    """One row of a goal in the text: its name begins at offset `start`, and its type at `body`."""

    goal: int
    row: int
    start: int
    body: int
    text: str

    def on_page(self, offset: int) -> int:
        return self.body + offset + len(_INDENT) * self.text.count("\n", 0, offset)


class GoalText:
    def __init__(self, goals: Goals) -> None:
        self._goals = goals
        self._lines: list[_Line] = []
        pieces, length, count = [], 0, len(goals.goals)
        for goal, whole in enumerate(goals.wholes):
            name = f", {goals.names[goal]}" if goals.names[goal] else ""
            heading = f"Goal {goal + 1} of {count}{name}{'' if goal < goals.focused else ' (waiting)'}\n"
            pieces.append(("\n" if goal else "") + (heading if count > 1 else ""))
            length += len(pieces[-1])
            for number, row in enumerate(whole.rows):
                head = "⊢ " if row.entry is None else f"{row.name} : "
                self._lines.append(_Line(goal, number, length, length + len(head), row.text))
                pieces.append(head + row.text.replace("\n", "\n" + _INDENT) + "\n")
                length += len(pieces[-1])
        self.text = "".join(pieces).removesuffix("\n") or "No goals."

    def marks(self) -> list[Span]:
        """The ranges of the text that the last step changed."""
        found: list[Span] = []
        for line in self._lines if self._goals.changes else ():
            change = self._goals.changes[line.goal]
            if spans := change.marks[line.row]:
                found += [(line.on_page(start), line.on_page(end)) for start, end in spans]
            elif (*change.hypotheses, change.conclusion)[line.row]:
                found.append((line.start, line.on_page(len(line.text))))
        return found

    def subject_at(self, offset: int) -> Subject | None:
        for line in self._lines:
            if line.start <= offset < line.body:
                return self._goals.subject(line.goal, line.row, None)
            if line.body <= offset < line.on_page(len(line.text)):
                places = range(len(line.text))
                inside = bisect_right(places, offset, key=line.on_page) - 1
                return self._goals.subject(line.goal, line.row, (inside, inside + 1))
        return None

    def span_of(self, subject: Subject) -> Span:
        place = (subject.index, subject.rows.index(subject.row))
        line = next(each for each in self._lines if (each.goal, each.row) == place)
        if subject.part is None:
            return line.start, line.start + len(subject.row.name)
        return line.on_page(subject.part.start), line.on_page(subject.part.end)
