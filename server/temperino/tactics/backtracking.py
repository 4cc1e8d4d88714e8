"""Backtracking over the searches of a script, where it would otherwise fail.

Which goals a search closes is written nowhere, yet the steps after it count on that. So a search first closes
those that Matita would. If a later step fails, the script is replayed with one choice point after another
flipped: goals that were left are tried harder, and those closed just before a `[` are left. A change is
kept only if the failure goes away.

Alternatives within one step are the job of `refiner.backtracking`. Both undo the same trail.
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
from temperino.tactics.runner import Runner
from temperino.tactics.script import Progress
from temperino.tactics.stack import PUNCTUATION

_MAX_STEPS: Final = 1_500_000  # for one failure
_MAX_REPLAYS: Final = 40


def may_help(prover: Prover, before: Progress) -> bool:
    """False if the failed step has a name that no goal knows, as it has while the name is being typed."""
    unknown = {error.misspelt for error in prover.state.errors if error.code == "unknown-name"} - {""}
    if unknown and before.choice_points:
        waiting = before.stack.every_goal() + [goal for point in before.choice_points for goal in point.goals]
        for context in {goal.context for goal in waiting}:
            unknown.difference_update([entry.name for entry in context.entries()])
    return not unknown


def backtrack(runner: Runner) -> bool:
    """The runner's step has just failed. If flipping some choice points makes it succeed, flip them and
    rewind the runner to the earliest. Otherwise leave the proof as it is, and return False."""
    prover, points = runner.prover, runner.progress.choice_points
    if not points:
        return False
    saved = prover.metas.save(runner.snapshots[points[0].key[0]].mark)
    flipped, limit, dry_run = prover.flipped, prover.env.max_steps, prover.dry_run
    prover.dry_run = True
    try:
        index = _Replayer(runner).find_flips()
        found = prover.flipped
    except LimitError:
        return False
    finally:  # also when the check is cancelled, since the next one resumes from the runner's snapshots
        prover.metas.restore(saved)
        prover.flipped, prover.env.max_steps, prover.dry_run = flipped, limit, dry_run
        prover.state.errors, prover.remarks = [], []
        prover.refuel()
    if index is None:
        return False
    runner.steps_seen = max(runner.steps_seen, runner.index + 1)
    runner.rewind(index)
    prover.flipped = found
    for variable in prover.metas.created:
        variable.current().quiet = variable.current().quiet and runner.progress.failed
    return True


class _Replayer(Runner):
    """Replays a script up to the step that failed, which is its last, and stops at any failure."""

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner.prover, runner.script[: runner.index + 1], list(runner.snapshots))
        tactics = [(i, step) for i, step in enumerate(self.script) if not isinstance(step, steps.Semicolon)]
        self._before_branches = {
            one[0] for one, other in pairwise(tactics) if isinstance(other[1], steps.OpenBranches)
        }
        self._probed: set[ChoicePoint] = set()
        self.prover.refuel()
        self._deadline = self.prover.env.spent + _MAX_STEPS

    def before_step(self, step: steps.Step) -> None:
        if step is not self.script[-1]:
            self._refuel()

    def after_step(self, step: steps.Step, after: Progress) -> bool:
        if after.skipping >= 0 or self.has_error(step, after):
            return False
        self.accept(after)
        return True

    def _refuel(self) -> None:
        """Allow no more steps than are left for this failure."""
        env = self.prover.env
        env.max_steps = min(env.max_steps, self._deadline - env.spent - env.steps)
        self.prover.refuel()
        if env.max_steps <= 0:
            raise LimitError("backtracking has used up its steps")

    def find_flips(self) -> int | None:
        """The index of the earliest step with a flipped choice point, if the last step then succeeds.

        It may take several: one that closes more goals stays flipped if the script still reaches that step.
        """
        prover, last = self.prover, len(self.script) - 1
        earliest, replays, suspects = last, 0, self._suspects()
        while suspects and replays < _MAX_REPLAYS:
            point = suspects.pop()
            if not point.closed and not self._is_closable(point):
                continue
            index, snapshots, flipped = point.key[0], list(self.snapshots), prover.flipped
            saved = prover.metas.save(snapshots[index].mark)
            self.rewind(index)
            prover.flipped, replays = (*flipped, point), replays + 1
            # A tactic succeeds on no goals, but that is not what its author meant.
            reached = self.run(last) and (
                isinstance(self.script[last], PUNCTUATION) or bool(still_open(self.progress.stack.focused))
            )
            if reached and self.run(last + 1):
                return min(earliest, index)
            if reached and not point.closed:
                earliest, suspects = min(earliest, index), self._suspects()
            else:
                prover.metas.restore(saved)
                self.snapshots, prover.flipped = snapshots, flipped
        return None

    def _suspects(self) -> list[ChoicePoint]:
        """The choice points to try, the likeliest last: goals closed before a `[`, then goals left open, then
        goals left open that led to those now in focus."""
        points, focused = self.progress.choice_points, set(self.progress.stack.focused)
        left = [point for point in points if not point.closed]
        left.sort(key=lambda point: any(each in focused for each in _descendants(point)))
        closed = [point for point in points if point.closed and point.key[0] in self._before_branches]
        closed.sort(key=lambda point: (point.key[0], point.cost))
        return closed + left

    def _is_closable(self, point: ChoicePoint) -> bool:
        """Whether trying harder closes its goals. An answer remembered from an earlier run is charged what it
        cost then, so that a resumed script runs out of steps where a fresh one would."""
        prover = self.prover
        if point.cost and point not in self._probed:
            self._deadline -= point.cost - 1
        self._probed.add(point)
        if not point.cost:
            saved = prover.metas.save(point.mark)
            prover.metas.undo(point.mark)
            prover.state.errors = []
            self._refuel()
            point.closable = prover.automation.try_harder(prover, point.goals, point.search)
            point.cost = prover.env.steps + 1
            prover.metas.restore(saved)
        return point.closable


def _descendants(point: ChoicePoint) -> Goals:
    """Its goals, and the metavariables that their proofs so far go through, assigned or not."""
    found: Goals = []
    pending: list[Term] = [occurrence(goal) for goal in point.goals]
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
