"""Preferring a proof that rests only on what is `ok`.

A search first runs on all that is in scope, so the goals that it closes do not depend on which proofs are
finished. Only if it has used something that is not `ok` does it run again, without any such thing.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto.budget import within
from temperino.auto.clusters import opened_by
from temperino.auto.equational.equations import Premise
from temperino.auto.inference import Inference
from temperino.auto.premises import rests_on_unfinished
from temperino.auto.strength import HARDER
from temperino.kernel.terms import EMPTY, Const, Context, Meta, Term
from temperino.kernel.traverse import all_equal
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewritten, map_children
from temperino.refiner.unification.metas import (
    LAST_SERIAL,
    START,
    Mark,
    Metavariable,
    occurrence,
    variable_of,
)
from temperino.tactics.prover import Goals, Prover

# Trying harder seldom helps here, and breaking one basic lemma makes dozens of searches do it.
_HARDER_STEPS: Final = 10_000


def prefer_finished(
    prover: Prover, goals: Goals, mark: Mark, first: Inference, attempt: Callable[[Inference], bool]
) -> list[Premise]:
    """`attempt(first)` has closed the goals, which were open at `mark`. Gives what the proof that stays uses.

    Another takes its place only if the rest of the script sees the same goals after it.
    """
    env, metas, scope = prover.env, prover.metas, prover.state.scope
    if prover.dry_run or not any(rests_on_unfinished(scope, each.term) for each in first.used):
        return first.used
    saved, remainder = metas.save(mark), _Remainder(prover, goals, mark)
    wanted = remainder.now()
    for strength in dict.fromkeys([first.strength, HARDER]):
        steps = strength.steps if strength is first.strength else _HARDER_STEPS
        budget = min(steps, env.max_steps // 2 - env.steps)  # the other half is for the goals to come
        if budget <= 0:
            break
        metas.undo(mark)
        other = Inference(prover.state, first.database.of_finished(), strength)
        if within(env, budget, partial(attempt, other)) and all_equal(remainder.now(), wanted):
            return other.used
    metas.restore(saved)
    return first.used


@final
class _Remainder:
    """The goals that a proof leaves, as terms that can be compared with those of another.

    A constant stands for each metavariable: by its serial if it is older than the mark, else by its place.
    """

    def __init__(self, prover: Prover, goals: Goals, mark: Mark) -> None:
        self._metas = prover.metas
        self._goals = goals
        self._count = mark[LAST_SERIAL]
        self._constants: dict[int, Const] = {}
        self._places: dict[int, int] = {}
        self._done: Rewritten = {}

    def now(self) -> list[Term]:
        self._places, self._done = {}, {}
        left = [each for each in self._metas.goals_since(START) if each.serial <= self._count]
        left += [each for goal in self._goals for each in opened_by(occurrence(goal), self._count)]
        terms: list[Term] = []
        met: set[Context] = set()
        for goal in left:
            terms += [occurrence(goal)] if goal.type is None else [occurrence(goal), goal.type]
            context = goal.context
            while context.length and context not in met:
                met.add(context)
                terms += [context.type] if context.value is None else [context.type, context.value]
                context = context.parent
        return [self._frozen(EMPTY, instantiate(term)) for term in terms]

    def _frozen(self, context: Context, term: Term) -> Term:
        if isinstance(term, Meta):
            return self._constant(variable_of(term))
        return map_children(context, term, self._frozen, self._done) if term.has_meta else term

    def _constant(self, variable: Metavariable) -> Const:
        number = variable.serial
        if number > self._count:
            number = self._count + 1 + self._places.setdefault(number, len(self._places))
        return self._constants.setdefault(number, Const("", "?", 0))
