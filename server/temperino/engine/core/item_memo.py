"""All that is kept of one checked item. It holds no position in its file, so it can stand anywhere."""

from __future__ import annotations

from dataclasses import replace
from typing import Final, final

from temperino.engine.commands.outcome import Goal, Outcome, Verdict
from temperino.engine.core.dependencies import Dependencies
from temperino.engine.core.file_environment import ConstantInfo, FileEnvironment
from temperino.engine.core.scope_table import Bound, Entry, Table
from temperino.engine.text.tokens import Tokens
from temperino.engine.text.words import without_comments
from temperino.syntax.commands import Include, Item
from temperino.syntax.diagnostics import Diagnostic, moved, ranges_of

QUICK_SECONDS: Final = 0.008
"""An item that took less can be refined again when a hover needs its info nodes."""


@final
class Details:
    """An outcome with its info nodes and states, from when the item had this `text` and began at `start`."""

    def __init__(self, outcome: Outcome, text: str, start: int, syntax: Item | None = None) -> None:
        self.outcome = outcome
        self.syntax = syntax  # kept for scripts, which are long
        self.text = text
        self.start = start


@final
class ItemMemo:
    """An item with the blanks and comments before it.

    `text` runs from the end of the item before to the last character that the parser saw, and `at_end` says
    that it saw the end of the file. The item itself is `text[lead : lead + length]`; the offsets of its
    diagnostics, verdicts, goals and `include` count from `lead`.
    """

    def __init__(self, text: str, at_end: bool, lead: int, length: int, label: str) -> None:
        self.text = text
        self.at_end = at_end
        self.lead = lead
        self.length = length
        self.label = label  # tells which item of another version this one most likely is
        self.well_formed = True
        self.reliable = True  # False after a fault that may not happen again
        self.deferred = False  # only its statement was checked
        self.rechecked = False  # refined, and not yet part of a complete version
        self.seconds = 0.0
        self.include: Include | None = None
        self.diagnostics: list[Diagnostic] = []
        self.verdicts: list[Verdict] = []
        self.goals: list[Goal] = []
        self.declared: list[ConstantInfo] = []
        self.bindings: list[Bound] = []
        self.dependencies = Dependencies()
        self.entries: list[Entry] = []  # see `Table.extend`
        self.details: Details | None = None
        self.colouring: object = None  # see `ide.answers.highlighting`

    def source(self) -> str:
        return self.text[self.lead : self.lead + self.length]

    def stands_at(self, text: str, offset: int) -> bool:
        return text.startswith(self.text, offset) and (
            not self.at_end or offset + len(self.text) == len(text)
        )

    def holds(self, table: Table, visible: FileEnvironment) -> bool:
        return self.dependencies.hold(table, visible, self.declared)

    def take_results(self, old: ItemMemo) -> bool:
        """Take over the results of an item that has the same tokens, if they can be carried over."""
        if not (self.well_formed and old.well_formed):
            return False
        source, old_source = self.source(), old.source()
        if source == old_source:
            self.diagnostics, self.verdicts, self.goals = old.diagnostics, old.verdicts, old.goals
        elif _letters(source) != _letters(old_source) or not self._carry_ranges(
            old, Tokens(old_source), Tokens(source)
        ):  # which is quicker to tell than the tokens
            return False
        self.reliable, self.seconds, self.details = old.reliable, old.seconds, old.details
        self.rechecked, self.deferred = old.rechecked, old.deferred
        self.declared, self.bindings, self.entries = old.declared, old.bindings, old.entries
        self.dependencies = old.dependencies.copy()
        return True

    def _carry_ranges(self, old: ItemMemo, before: Tokens, after: Tokens) -> bool:
        ranges = [each for found in old.diagnostics for each in ranges_of(found)]
        ranges += [(verdict.start, verdict.end) for verdict in old.verdicts]
        ranges += [(goal.start, goal.end) for goal in old.goals]
        places = {
            (0, 0): (0, 0),
            (old.length, old.length): (self.length, self.length),
        }  # where a fix may insert
        ranges = [each for each in ranges if each not in places]
        if before.words != after.words or not all(before.delimit(start, end) for start, end in ranges):
            return False
        for start, end in ranges:
            places[start, end] = (before.carry_start(start, after), before.carry_end(end, after))
        self.diagnostics = [moved(found, lambda start, end: places[start, end]) for found in old.diagnostics]
        for verdict in old.verdicts:
            start, end = places[verdict.start, verdict.end]
            self.verdicts.append(replace(verdict, start=start, end=end))
        for goal in old.goals:
            start, end = places[goal.start, goal.end]
            self.goals.append(replace(goal, start=start, end=end))
        return True


def _letters(source: str) -> str:
    return "".join(without_comments(source).split())


def shift_verdict(verdict: Verdict, by: int) -> Verdict:
    return Verdict(
        verdict.name, verdict.kind, verdict.status, verdict.const, verdict.start + by, verdict.end + by
    )


def shift_goal(goal: Goal, by: int) -> Goal:
    return replace(goal, start=goal.start + by, end=goal.end + by)
