"""When every alternative for an application has failed: choosing the one whose errors to report."""

from __future__ import annotations

from typing import Final

from temperino.kernel.substitution import substitute
from temperino.kernel.terms import Product
from temperino.refiner.applications import (
    check_constructor,
    expected_parameters,
    infer_application,
    refine_spine,
)
from temperino.refiner.backtracking import ALL, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.extensions import check_redex, check_result_first, expansions, unify_result
from temperino.refiner.mode import RECOVERY, REUSE
from temperino.refiner.names import Call, calls_of
from temperino.refiner.spines import Spine, infer_head
from temperino.refiner.state import Judgment, State, Typed
from temperino.syntax import tree

Rank = tuple[int, int, tuple[int, int, int]]
"""Whether the result could have the expected type, then how few arguments fail, then how far it gets."""

_LOWEST: Final[Rank] = (-1, 0, (0, 0, 0))


def recover_application(state: State, judgment: Judgment) -> Typed:
    """Go on with the meaning of the head, and the lengths of the `…`, that rank highest."""
    context, node, expected = judgment.context, judgment.node, judgment.expected
    try:
        calls = calls_of(state, context, node, [])
    except RefineError:
        if isinstance(node, tree.Apply):
            state.check_orphans(context, node.args)
            node = node.head
        if isinstance(node, tree.Symbol):
            state.check_orphans(context, node.args)
        raise
    call = calls[0]
    if len(calls) > 1:
        ranks = [_rank_call(state, judgment, each) for each in calls]
        call = calls[ranks.index(max(ranks))]
    if expected is not None and call.has_only_vector():
        return state.check(context, call.head, expected, judgment.origin), expected
    if expected is not None and call.is_redex():
        return check_redex(state, judgment, call, expected), expected
    spines = list(expansions(state, infer_head(state, judgment, call)))
    if len(spines) == 1:
        return _recover_spine(state, spines[0])
    return _recover_spine(state, spines[max([(_rank(state, each), at) for at, each in enumerate(spines)])[1]])


def _recover_spine(state: State, spine: Spine) -> Typed:
    """By the rule that tells the arguments most, so that an error falls on the one at fault."""
    params = expected_parameters(state, spine)
    if spine.expected is not None and all(isinstance(node, tree.Hole) for node in spine.nodes[: len(params)]):
        with Choice(state) as choice:
            if (unknowns := unify_result(state, spine)) is not None:
                choice.keep(unknowns)
        if unknowns is not None:
            return check_result_first(state, spine, unknowns)
    spine.inherited = len(params)
    if not params:
        return infer_application(state, spine)
    return check_constructor(state, spine, params, [], 0)


def _rank_call(state: State, judgment: Judgment, call: Call) -> Rank:
    with Choice(state):
        return _rank(state, infer_head(state, judgment, call))
    return _LOWEST


def _rank(state: State, spine: Spine) -> Rank:
    spines = list(expansions(state, spine))
    choice = Choice(state, ALL).under(state.mode & ~RECOVERY | REUSE)
    fitting: list[Spine] = []
    for each in [] if spine.expected is None else spines:
        with choice:
            if unify_result(state, each) is not None:
                fitting.append(each)
    with choice:
        faults = _faulty_arguments(state, (fitting or spines)[-1])
    with choice:
        refine_spine(state, spine)
    return int(len(fitting) > 0), -faults, choice.errors[0].rank if choice.errors else (2, 0, 0)


def _faulty_arguments(state: State, spine: Spine) -> int:
    faults, type = 0, spine.type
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
