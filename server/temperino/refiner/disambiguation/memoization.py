"""Memoizing the nodes that have alternatives, so that retries do not multiply with depth.

With two rules to try at each of n nested applications, a wrong leaf would be refined 2ⁿ times. Remembering
failures makes that n². Once something has failed, successes are remembered too, which makes it n.
"""

from __future__ import annotations

from typing import Final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Meta, Term
from temperino.refiner.backtracking import ALL, NONE, Choice
from temperino.refiner.disambiguation.memo import Success
from temperino.refiner.instantiation import instantiate
from temperino.refiner.mode import COERCIONS, NO_REUSE, REUSE
from temperino.refiner.state import Judgment, State, Typed
from temperino.syntax import tree

_WORTH_REMEMBERING: Final = 12
"""A failure that took fewer steps is cheaper to find again than to look up."""


def derive_memoized(state: State, judgment: Judgment) -> Typed:
    """`state.derive`, unless the outcome is known."""
    if not state.mode & (REUSE | NO_REUSE):
        return _outermost(state, judgment)
    context, node, expected = judgment.context, judgment.node, judgment.expected
    memo, coercions, steps = state.memo, state.mode & COERCIONS, state.env.steps
    known = memo.failure(node, context, expected, coercions)
    if known is not None:
        state.run.missed_coercions += 0 if coercions else 1
        raise known.with_traceback(None)
    with Choice(state, ALL) as choice:
        if (
            memo.retrying
            and state.mode & REUSE
            and expected is not None
            and _has_open_type(judgment, expected)
        ):
            return choice.keep(_derive_at_open_type(state, judgment, expected))
        return choice.keep(state.derive(judgment))
    if state.env.steps - steps >= _WORTH_REMEMBERING:
        memo.remember_failure(node, context, expected, coercions, choice.errors[0])
    raise choice.errors[0]


def _outermost(state: State, judgment: Judgment) -> Typed:
    """A memoized success lacks its info nodes, so a refinement that succeeds by one is repeated without."""
    choice, reused = Choice(state, NONE), state.memo.reused
    with choice.under(state.mode | REUSE):
        typed = derive_memoized(state, judgment)
        if state.memo.reused == reused:
            return choice.keep(typed)
    with choice.under(state.mode | NO_REUSE):
        typed = choice.keep(derive_memoized(state, judgment))
    return typed


def _has_open_type(judgment: Judgment, expected: Term) -> bool:
    """Whether it is an application whose expected type is an open metavariable."""
    return isinstance(resolve(expected), Meta) and not isinstance(judgment.node, tree.Match)


def _derive_at_open_type(state: State, judgment: Judgment, expected: Term) -> Typed:
    """Its success is remembered if it leaves nothing open, and solves nothing in its context."""
    memo, run, context = state.memo, state.run, judgment.context
    key = memo.key(context, expected, state.mode & COERCIONS)
    known = memo.successes.get((judgment.node, key))
    if known is not None and state.unifier.unify(context, known.type, expected):
        memo.reused += 1
        run.missed_coercions += known.missed_coercion
        return known.term, expected
    missed = run.missed_coercions
    term = state.derive(judgment)[0]
    type = instantiate(expected)
    if (
        not type.has_meta
        and not (term := instantiate(term)).has_meta
        and memo.key(context, None, 0)[0] == key[0]
    ):
        memo.successes[judgment.node, key] = Success(term, type, run.missed_coercions > missed)
    return term, expected
