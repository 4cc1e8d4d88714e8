"""One call of the search on the focused goals: passes of growing depth and effort, each within a budget.

The usual passes reach about as far as Matita does, since scripts count on the goals that it leaves. The
last resorts go further, and run only where the script would otherwise fail.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto.budget import within
from temperino.auto.equations import Premise
from temperino.auto.inference import (
    COMPLETED,
    NARROWING,
    PATIENT,
    PLAIN,
    REWRITING,
    THOROUGH,
    Effort,
    Inference,
)
from temperino.auto.knowledge import Cited
from temperino.auto.search import Search, Task, clusters
from temperino.kernel.substitution import lift
from temperino.kernel.terms import EMPTY, Context, Term, head_of
from temperino.refiner import notes
from temperino.refiner.metas import Unknown, occurrence
from temperino.tactics.prover import Goals, Prover

_PASS_STEPS: Final = 50_000
_LAST_RESORT_STEPS: Final = 100_000
_TOTAL_STEPS: Final = 300_000  # no pass of a kind starts on a group once that kind has taken so many
_COMPUTATION_STEPS: Final = 5_000_000

# Each with whether it rewrites in the folding order.
_LAST_RESORTS: Final = (
    (False, COMPLETED),
    (True, NARROWING),
    (False, THOROUGH),
    (True, THOROUGH),
    (False, PATIENT),
)


@final
class Request:
    def __init__(self, depth: int, width: int, nohyps: bool) -> None:
        self.depth = depth
        self.width = width
        self.nohyps = nohyps


@final
class _Group:
    """Goals that share metavariables, and so are closed all together or not at all."""

    def __init__(self, goals: Goals, context: Context, given: list[Cited] | None) -> None:
        self.goals = goals
        self.context = context
        self.given = given
        self.searches: dict[Inference, Search] = {}
        self.settled: set[Effort] = set()  # more depth is of no use: it was not needed, or steps ran out
        self.spent: dict[int, int] = {}  # by the kind of pass, which its budget tells
        self.used: list[Premise] = []


@final
class Call:
    """`inference` makes one that rewrites in the folding order, or in the other."""

    def __init__(self, prover: Prover, request: Request, inference: Callable[[bool], Inference]) -> None:
        self.prover = prover
        self.request = request
        self.exhausted = False  # whether a bound on steps was reached
        self._inference = inference
        self._open: list[_Group] = []
        self._closed = 0

    def add_goals(self, goals: Goals, given: Callable[[Context], list[Cited] | None]) -> None:
        for cluster in clusters([Task(goal, 0, None) for goal in goals]):
            members = [task.goal for task in cluster]
            context = _common_context(members)
            self._open.append(_Group(members, context, given(context)))

    def first_goal(self) -> Unknown:
        return self._open[0].goals[0]

    def run(self) -> bool:
        """Whether a goal was closed."""
        depth, usual, folding = self.request.depth, self._inference(False), self._inference(True)
        level = 1
        while level <= depth + 1 and not self._is_done() and self._may_deepen():
            # A step of narrowing costs about as much as two levels of depth.
            for bound, effort in ((level, PLAIN), (level, REWRITING), (level - 1, NARROWING)):
                if 1 <= bound <= depth and not self._is_done():
                    self._pass(usual, bound, effort, _PASS_STEPS)
            if 1 < level == depth and self._must_go_on():  # much cheaper than the narrowing to come
                self._pass(folding, depth, REWRITING, _LAST_RESORT_STEPS)
            level += 1
        for bound in dict.fromkeys([min(depth, 1), depth]):
            for folds, effort in _LAST_RESORTS:
                if bound > 0 and self._must_go_on():
                    budget = _COMPUTATION_STEPS if effort is PATIENT and bound == 1 else _LAST_RESORT_STEPS
                    self._pass(folding if folds else usual, bound, effort, budget)
        return self._closed > 0

    def _may_deepen(self) -> bool:
        return any(not group.settled.issuperset((PLAIN, REWRITING, NARROWING)) for group in self._open)

    def _left(self) -> int:
        return sum([len(group.goals) for group in self._open])

    def _is_done(self) -> bool:
        return not self._open or (self._closed > 0 and self._left() <= self.prover.expected)

    def _must_go_on(self) -> bool:
        return not self.prover.tentative and (self._closed == 0 or 0 <= self.prover.expected < self._left())

    def _pass(self, inference: Inference, depth: int, effort: Effort, budget: int) -> None:
        """If that leaves fewer goals than the script has branches for, only the shortest proofs are kept."""
        metas, before, count = self.prover.metas, self._open, self._closed
        mark = metas.mark()
        closed = [group for group in before if self._close(group, inference, depth, effort, budget)]
        self._open = [group for group in before if group not in closed]
        self._closed += len(closed)
        if len(closed) > 1 and self._left() < self.prover.expected:
            metas.undo(mark)
            self._open, self._closed = list(before), count
            for group in sorted(closed, key=lambda each: len(each.used)):
                if not self._is_done() and self._close(group, inference, depth, effort, budget):
                    self._open.remove(group)
                    self._closed += 1

    def _close(self, group: _Group, inference: Inference, depth: int, effort: Effort, budget: int) -> bool:
        prover, request = self.prover, self.request
        usual = budget == _PASS_STEPS
        if group.spent.get(budget, 0) > _TOTAL_STEPS:
            self.exhausted = True
            group.settled.add(effort)
            return False
        if usual and effort in group.settled:
            return False
        search = group.searches.get(inference)
        if search is None:
            given = None if group.given is None else inference.knowledge.given(group.given)
            hidden = group.context.length if request.nohyps else 0
            search = group.searches[inference] = Search(inference, given, hidden, request.width)
        mark, before = prover.metas.mark(), prover.env.steps
        inference.effort, inference.used = effort, []
        result = within(prover.env, budget, partial(search.run, group.goals, depth))
        self.exhausted = self.exhausted or result is None
        if not result:
            if usual and (result is None or not search.cut_short):
                group.settled.add(effort)
            group.spent[budget] = group.spent.get(budget, 0) + prover.env.steps - before
            prover.metas.undo(mark)
            return False
        group.used = inference.used
        note_use(prover, group.goals[0], group.used)
        return True


def note_use(prover: Prover, goal: Unknown, used: list[Premise]) -> None:
    """For editors. The hypotheses that the search itself introduced are left out."""
    if not prover.state.record:
        return
    context, place = goal.context, prover.place
    terms: dict[Term, None] = {}
    for premise in used:
        extra = context.length - premise.context.length
        if extra >= 0 and (premise.context is EMPTY or context.entry(extra) is premise.context):
            terms[head_of(lift(premise.term, extra))] = None
    proof, type = occurrence(goal), goal.sequent_type()
    prover.metas.notes.append(
        notes.Note(notes.AUTOMATION, place.start, place.end, context, proof, type, list(terms))
    )


def _common_context(goals: Goals) -> Context:
    context = goals[0].context
    for goal in goals[1:]:
        while context.length and (
            context.length > goal.context.length
            or goal.context.entry(goal.context.length - context.length) is not context
        ):
            context = context.parent
    return context
