"""Trying harder, where a script would otherwise fail.

Which goals a search closes is written nowhere, yet the steps after it count on that. So a search first closes
those that Matita would. If a later step fails, the script is run again with one doubt after another going the
other way: goals that were left are tried harder, and those closed just before a `[` are left. The change is
kept only if the failure goes away.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Final

from temperino.kernel.limits import LimitError
from temperino.kernel.terms import Meta, Term
from temperino.kernel.traverse import children
from temperino.refiner.unification.metas import Metavariable, occurrence, variable_of
from temperino.syntax import steps
from temperino.tactics.prover import ChoicePoint, Goals, Prover, still_open
from temperino.tactics.script import Fork, Progress, advance
from temperino.tactics.stack import PUNCTUATION

_MENDING_STEPS: Final = 1_500_000  # for one failure
_MAX_REHEARSALS: Final = 40


def stumbled(prover: Prover, step: steps.Step, after: Progress) -> bool:
    """Whether the step that was just run has an error of its own."""
    if isinstance(step, steps.Qed):
        return not after.failed and bool(after.stack.every_goal())
    return any(error.code for error in prover.state.errors) or any(
        level == "error" for _, level in prover.remarks
    )


def may_be_cured(prover: Prover, before: Progress) -> bool:
    """Not if the step has a name that means nothing in any goal, as it has while one is being typed."""
    unknown = {error.misspelt for error in prover.state.errors if error.code == "unknown-name"} - {""}
    if unknown and before.forks:
        waiting = before.stack.every_goal() + [goal for fork in before.forks for goal in fork.doubt.goals]
        for context in {goal.context for goal in waiting}:
            unknown.difference_update([entry.name for entry in context.entries()])
    return not unknown


def mend(prover: Prover, script: list[steps.Step], index: int, before: Progress) -> Fork | None:
    """Step `index` stumbled, from `before`. If there is a cure, it is added to `prover.flipped`, and all is
    undone to the fork from which to run the script again. Otherwise nothing changes."""
    if not before.forks:
        return None
    state, metas = prover.state, prover.metas
    saved, errors, remarks = metas.save(before.forks[0].mark), state.errors, prover.remarks
    count = len(prover.flipped)
    state.errors, prover.remarks = [], []
    limit, prover.dry_run = prover.env.max_steps, True
    try:
        fork = _Mender(prover, script[: index + 1]).cure(before)
    except LimitError:
        fork = None
    finally:
        prover.env.max_steps, prover.dry_run = limit, False
        prover.refuel()
    if fork is None:
        metas.restore(saved)
        del prover.flipped[count:]
        state.errors, prover.remarks = errors, remarks
        return None
    metas.undo(fork.mark)
    for variable in metas.created:
        variable.current().quiet = variable.current().quiet and fork.before.failed
    return fork


class _Mender:
    """`script` ends with the step that stumbled. If that is a tactic, it must keep a goal to run on."""

    def __init__(self, prover: Prover, script: list[steps.Step]) -> None:
        self.prover = prover
        self.script = script
        tactics = [step for step in script if not isinstance(step, steps.Semicolon)]
        self.before_branches = {
            one.start for one, other in pairwise(tactics) if isinstance(other, steps.OpenBranches)
        }
        self.rehearsals = 0
        self.probed: set[ChoicePoint] = set()
        prover.refuel()
        self.deadline = prover.env.spent + _MENDING_STEPS

    def _refuel(self) -> None:
        """With what is left for this failure."""
        env = self.prover.env
        env.max_steps = min(env.max_steps, self.deadline - env.spent - env.steps)
        self.prover.refuel()
        if env.max_steps <= 0:
            raise LimitError("no cure was found")

    def cure(self, before: Progress) -> Fork | None:
        """Trying harder adds up, one group of goals at a time, while the script gets no less far."""
        prover = self.prover
        earliest: Fork | None = None
        suspects = self._suspects(before)
        while suspects and self.rehearsals < _MAX_REHEARSALS:
            fork = suspects.pop()
            if not fork.doubt.closed and not self._is_closable(fork.doubt):
                continue
            saved = prover.metas.save(fork.mark)
            prover.flipped.append(fork.doubt)
            reached, cured = self._rehearse(fork)
            if reached is None or (fork.doubt.closed and not cured):
                prover.flipped.pop()
                prover.metas.restore(saved)
                continue
            if earliest is None or fork.doubt.key[0] < earliest.doubt.key[0]:
                earliest = fork
            if cured:
                return earliest
            suspects = self._suspects(reached)
        return None

    def _suspects(self, before: Progress) -> list[Fork]:
        """The likeliest last: goals left that led to those in focus, other goals left, then costly proofs."""
        focused = set(before.stack.focused)
        left = [fork for fork in before.forks if not fork.doubt.closed]
        left.sort(key=lambda fork: any(each in focused for each in _heirs(fork.doubt)))
        closed = [
            fork for fork in before.forks if fork.doubt.closed and fork.doubt.key[0] in self.before_branches
        ]
        closed.sort(key=lambda fork: (fork.doubt.key[0], fork.doubt.cost))
        return closed + left

    def _is_closable(self, doubt: ChoicePoint) -> bool:
        """An answer that an earlier run left costs what it did then, so that resuming changes nothing."""
        prover = self.prover
        if doubt.cost and doubt not in self.probed:
            self.deadline -= doubt.cost - 1
        self.probed.add(doubt)
        if not doubt.cost:
            saved = prover.metas.save(doubt.mark)
            prover.metas.undo(doubt.mark)
            self._refuel()
            doubt.closable = prover.automation.try_harder(prover, doubt.goals, doubt.search)
            doubt.cost = prover.env.steps + 1
            prover.metas.restore(saved)
            prover.remarks = []
        return doubt.closable

    def _rehearse(self, fork: Fork) -> tuple[Progress | None, bool]:
        """Where the script stands before its last step, if it gets there, and whether that then works."""
        prover, progress, last = self.prover, fork.before, self.script[-1]
        self.rehearsals += 1
        prover.metas.undo(fork.mark)
        try:
            for step in self.script[:-1]:
                if step.start >= fork.doubt.key[0]:
                    self._refuel()
                    progress = advance(prover, progress, step)
                    if progress.skipping >= 0 or stumbled(prover, step, progress):
                        return None, False
            if not isinstance(last, PUNCTUATION) and not still_open(progress.stack.focused):
                return None, False
            after = progress if isinstance(last, steps.Qed) else advance(prover, progress, last)
            return progress, after.skipping < 0 and not stumbled(prover, last, after)
        finally:
            prover.state.errors, prover.remarks = [], []


def _heirs(doubt: ChoicePoint) -> Goals:
    """The metavariables that its proof goes through, assigned or not."""
    found: Goals = []
    pending: list[Term] = [occurrence(goal) for goal in doubt.goals]
    seen: set[Metavariable] = set()
    met: set[Term] = set()
    while pending:
        term = pending.pop()
        if isinstance(term, Meta):
            variable = variable_of(term)
            if variable not in seen:
                seen.add(variable)
                found.append(variable)
                pending += [] if variable.value is None else [variable.value]
        elif term.has_meta and term not in met:
            met.add(term)
            pending += children(term)
    return found
