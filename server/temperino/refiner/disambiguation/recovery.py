"""When every attempt at an application has failed: choosing one to blame, and running it for its errors."""

from __future__ import annotations

from temperino.kernel.substitution import substitute
from temperino.kernel.terms import Context, Product, Term
from temperino.refiner.applications import (
    check_redex,
    expansions,
    expected_parameters,
    refine_application,
    takes_directly,
)
from temperino.refiner.disambiguation.overloading import (
    is_padded,
    readings_of,
    spine_of,
)
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.spines import (
    Spine,
    eat_arguments,
    eat_guided,
    guess_arguments,
)
from temperino.refiner.state import State, Typed
from temperino.syntax import tree


def recover_application(state: State, spine: Spine, type: Term) -> Typed:
    """Run again, recovering, the attempt that knows the most. Every strict one has failed."""
    flats = list(expansions(state, spine, type))
    best = flats[0]
    if len(flats) > 1:
        ranks = [rank_attempt(state, flat, type) for flat in flats]
        best = flats[max(range(len(flats)), key=lambda index: (ranks[index], index))]
    params = expected_parameters(state, best) or []
    mark = state.metas.mark()
    if best.expected is not None and all(isinstance(node, tree.Hole) for node in best.nodes[: len(params)]):
        guesses = guess_arguments(state, best, type)
        if guesses is not None:
            return eat_guided(state, best, type, guesses)
        state.metas.undo(mark)
    best.inherited = len(params)
    return eat_arguments(state, best, type, params, [], 0)


def rank_attempt(state: State, spine: Spine, type: Term) -> tuple[int, int, tuple[int, int, int]]:
    """Whether its result could have the expected type, then how few arguments fail, then how far it gets."""
    mark = state.metas.mark()
    flats = list(expansions(state, spine, type))
    fitting = [flat for flat in flats if spine.expected is not None and _result_fits(state, flat, type)]
    state.recovering, state.probing = False, True
    try:
        faults = _faulty_arguments(state, (fitting or flats)[-1], type)
        state.metas.undo(mark)
        refine_application(state, spine, type)
        progress = (2, 0, 0)
    except RefineError as error:
        progress = error.progress
    finally:
        state.recovering, state.probing = True, False
    state.metas.undo(mark)
    return int(len(fitting) > 0), -faults, progress


def _faulty_arguments(state: State, spine: Spine, type: Term) -> int:
    faults = 0
    for position, node in enumerate(spine.nodes):
        product = state.whnf(spine.context, type)
        if not isinstance(product, Product):
            return faults + len(spine.nodes) - position
        try:
            arg = state.check(spine.context, node, product.domain)
        except RefineError:
            arg = state.metas.fresh(spine.context, product.domain)
            faults += 1
        type = substitute(product.body, [arg])
    return faults


def _result_fits(state: State, spine: Spine, type: Term) -> bool:
    mark = state.metas.mark()
    fits = guess_arguments(state, spine, type) is not None
    state.metas.undo(mark)
    return fits


def recover_applied(
    state: State, context: Context, node: tree.Node, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    """Once every reading has failed, go on with the one that knew the most."""
    try:
        readings = readings_of(state, context, node, [])
    except RefineError as error:
        if isinstance(node, tree.Apply):
            state.check_in_vain(context, node.args)
            node = node.head
        if isinstance(node, tree.Symbol):
            state.check_in_vain(context, node.args)
        raise error from None
    best = readings[0]
    if len(readings) > 1:
        mark = state.metas.mark()
        errors = len(state.errors)
        ranks = [
            rank_attempt(state, *spine_of(state, context, node, each, expected, origin)) for each in readings
        ]
        state.metas.undo(mark)
        del state.errors[errors:]
        best = readings[ranks.index(max(ranks))]
    head = best.head
    if expected is not None and is_padded(best):
        return state.check(context, head, expected, origin), expected
    if expected is not None and isinstance(head, tree.Lambda) and takes_directly(head, best.args):
        return check_redex(state, context, head, best.args, expected, origin), expected
    return recover_application(state, *spine_of(state, context, node, best, expected, origin))
