"""The nodes that may be read in several ways: applications, overloaded names, symbols and `match`.

`attempt` is all that the rules see of retries, of the memo, and of the choice of an attempt to blame.
"""

from __future__ import annotations

from typing import Final

from temperino.kernel.terms import (
    Context,
    Term,
)
from temperino.refiner.disambiguation.memo import Setting, Success
from temperino.refiner.disambiguation.overloading import refine_applied
from temperino.refiner.disambiguation.recovery import recover_applied
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.instantiation import instantiate
from temperino.refiner.matches import refine_match
from temperino.refiner.state import State, Typed
from temperino.syntax import tree

_WORTH_REMEMBERING: Final = 12
"""A failure that took fewer steps is cheaper to find again than to look up."""


def attempt(
    state: State, context: Context, node: tree.Node, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    """ℛ⇑ of the node or, given a type, ℛ⇓. Recovery never runs inside an attempt."""
    if not state.recovering:
        return _remembering(state, context, node, expected, origin)
    if isinstance(node, tree.Match):
        return refine_match(state, context, node, expected, origin)
    state.recovering = False
    try:
        return _remembering(state, context, node, expected, origin)
    except RefineError:
        pass
    finally:
        state.recovering = True
    return recover_applied(state, context, node, expected, origin)


def _remembering(
    state: State, context: Context, node: tree.Node, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    if not state.probing:
        return _outermost(state, context, node, expected, origin)
    mode = int(state.coercing)
    known = state.memo.recall(node, context, expected, mode)
    if known is not None:
        state.coercions_withheld += 1 - mode
        raise known.with_traceback(None)
    mark, steps = state.metas.mark(), state.env.steps
    try:
        if isinstance(node, tree.Match):
            return refine_match(state, context, node, expected, origin)
        if expected is not None and (setting := state.memo.free_setting(context, expected, mode)):
            return _check_free(state, context, node, expected, origin, setting)
        return refine_applied(state, context, node, expected, origin)
    except RefineError as error:
        state.metas.undo(mark)
        if state.env.steps - steps >= _WORTH_REMEMBERING:
            state.memo.remember(node, context, expected, mode, error)
        raise


def _outermost(
    state: State, context: Context, node: tree.Node, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    """Remembered successes only hasten a failure: an attempt that succeeds on them is made again."""
    memo = state.memo
    mark, reused = state.metas.mark(), memo.reused
    state.probing = True
    try:
        typed = _remembering(state, context, node, expected, origin)
        if memo.reused == reused:
            return typed
        state.metas.undo(mark)
        memo.reusing = False
        return _remembering(state, context, node, expected, origin)
    finally:
        state.probing, memo.reusing = False, True


def _check_free(
    state: State,
    context: Context,
    node: tree.Node,
    expected: Term,
    origin: TypeOrigin | None,
    setting: Setting,
) -> Typed:
    """Keep, or reuse, the success of a subterm whose type is left to it."""
    known = state.memo.success(node, setting)
    if known is not None and state.unifier.unify(context, known.type, expected):
        state.memo.reused += 1
        state.coercions_withheld += known.withheld
        return known.term, expected
    withheld = state.coercions_withheld
    term = refine_applied(state, context, node, expected, origin)[0]
    type = instantiate(expected)
    if not type.has_meta and not (term := instantiate(term)).has_meta:
        state.memo.keep(node, context, setting, Success(term, type, state.coercions_withheld > withheld))
    return term, expected
