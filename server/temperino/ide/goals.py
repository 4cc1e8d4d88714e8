"""The goals at the cursor."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

from temperino.engine.document import CheckedItem, Document
from temperino.engine.outcome import Goal, Hypothesis, ProofState
from temperino.syntax.steps import Qed


@dataclass(frozen=True)
class Goals:
    """The next tactic acts on the first `focused` goals. Outside a script, all count as focused."""

    goals: tuple[Goal, ...] = ()
    focused: int = 0


def goals_at(document: Document, offset: int) -> Goals:
    """In a script, the goals after the last step before the cursor; elsewhere, the item's open goals."""
    item = document.item_at(offset)
    if item is None or (offset > item.end and not _awaits_steps(item)):
        return Goals()
    before = bisect_right(item.states, offset, key=lambda state: state.offset)
    if before:
        return _printed(item, item.states[before - 1])
    goals = sorted(item.goals, key=lambda goal: (not goal.start <= offset <= goal.end, goal.start))
    return Goals(tuple(goals), len(goals))


def _awaits_steps(item: CheckedItem) -> bool:
    """Whether the next tactic would be typed in the blank space after the item."""
    script = item.syntax.script
    return bool(item.states) and not (script and isinstance(script[-1], Qed))


def _printed(item: CheckedItem, state: ProofState) -> Goals:
    name = item.verdicts[0].name if item.verdicts else ""
    goals = []
    for sequent in state.sequents:
        hypotheses, type = item.printer.sequent(sequent.context, sequent.type)
        shown = tuple(Hypothesis(*hypothesis) for hypothesis in hypotheses)
        goals.append(Goal(name, state.offset, state.offset, type, shown))
    return Goals(tuple(goals), state.focused)
