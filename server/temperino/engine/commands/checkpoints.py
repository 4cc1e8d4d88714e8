"""Resuming an edited script from its last unchanged step.

The metavariables of the earlier run are kept, and undone to that step. That is allowed only if the statement
and the steps so far have the same text, wherever it now is, and all that the earlier runs read is the same:
the core sees to that, by their `dependencies`.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

from temperino.engine.commands.outcome import ProofState, Resumable
from temperino.kernel.terms import Const
from temperino.refiner.info import InfoNode
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import Metas
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Diagnostic, moved_fixes
from temperino.syntax.events import Event
from temperino.syntax.steps import Qed, Step
from temperino.tactics.runner import Snapshot, resumption_point


@dataclass(frozen=True)
class StepReport:
    """What a step, or the statement, added to the outcome. Offsets count from the start of that step."""

    diagnostics: list[Diagnostic]
    state: ProofState | None  # None if the step was passed over
    quiet: frozenset[int]  # the serials of the goals that errors have silenced so far
    read_names: bool  # whether a spelling has been sought among the names in scope so far


class Checkpoints(Resumable):
    """A snapshot and a report for the statement, then for each step run. They outlast a cancelled run."""

    def __init__(self, item: Item, text: str, draft: Draft, metas: Metas, meanings: dict[str, Const]) -> None:
        super().__init__()
        self.draft = draft
        self.metas = metas
        self.meanings = meanings
        self.snapshots: list[Snapshot] = []
        self.reports: list[StepReport] = []
        self._item = item
        self._text = text

    def rewind(self, item: Item, text: str) -> bool:
        """Go back to the last snapshot that holds for the new text. False if the script must start afresh.

        Nothing here polls, so a cancellation cannot leave the checkpoints half changed.
        """
        old = self._item
        statement = text[: item.script[0].start - item.start]
        if not self.snapshots or statement != self._text[: old.script[0].start - old.start]:
            return False
        kept, most = 0, min(len(self.snapshots) - 1, len(item.script))
        while kept < most and self._is_same(old.script[kept], item.script[kept], item, text):
            kept += 1
        kept = resumption_point(self.snapshots, kept)
        del self.snapshots[kept + 1 :], self.reports[kept + 1 :]
        self.metas.undo(self.snapshots[kept].mark)
        for variable in self.metas.created:
            variable.current().quiet = variable.serial in self.reports[kept].quiet
        self._relocate(_starts(old, kept), _starts(item, kept))
        self._item, self._text = item, text
        return True

    def _is_same(self, old: Step, new: Step, item: Item, text: str) -> bool:
        """Whether the step is unchanged. `qed` always runs again, since a failure there may backtrack."""
        before = self._text[old.start - self._item.start : old.end - self._item.start]
        after = text[new.start - item.start : new.end - item.start]
        return type(old) is type(new) and before == after and not isinstance(new, Qed)

    def _relocate(self, old: list[int], new: list[int]) -> None:
        """Move the ranges of the info nodes and metavariables along with the steps that they lie in."""
        if old == new:
            return

        def move(start: int, end: int) -> tuple[int, int]:
            index = bisect_right(old, start) - 1
            by = 0 if index < 0 else new[index] - old[index]
            return start + by, end + by

        metas = self.metas
        for position, node in enumerate(metas.info):  # earlier outcomes keep the nodes, so these are copies
            start, end = move(node.start, node.end)
            metas.info[position] = InfoNode(
                node.kind, start, end, node.context, node.term, node.type, node.extra
            )
            if (event := node.event) is not None:
                metas.info[position].event = Event(
                    event.kind, start, end, event.subject, moved_fixes(event.fixes, move)
                )
        known = metas.created + metas.trail
        for variable in set(known + [each.current() for each in known]):
            variable.start, variable.end = move(variable.start, variable.end)


def _starts(item: Item, count: int) -> list[int]:
    return [item.start] + [step.start for step in item.script[:count]]
