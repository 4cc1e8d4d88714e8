"""Applications: which rule to try first, and what to try next."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final

from temperino.kernel.declarations import Inductive
from temperino.kernel.substitution import lift, substitute
from temperino.kernel.terms import Const, Context, Product, Term, apply, args_of, head_of
from temperino.refiner.coercions import coercions_from
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.rebuild import abstract, fold_value
from temperino.refiner.spines import (
    MAX_VECTOR,
    Spine,
    eat_arguments,
    eat_guided,
    eat_products,
    guess_arguments,
)
from temperino.refiner.state import State, Typed
from temperino.syntax import tree

_MAX_EXPANSIONS: Final = 64
_GUIDED: Final = "Matita does not infer these arguments from the expected type: write out a `?` or `…`"


def refine_application(state: State, spine: Spine, type: Term) -> Typed:
    """ℛ⇑-appl and ℛ⇓-appl-k, for a head of that type. Strict."""
    mark = state.metas.mark()
    typed = _try_rules(state, spine, type)
    if spine.nodes:
        state.metas.reverse_goals(mark)
    return typed


def _try_rules(state: State, spine: Spine, type: Term) -> Typed:
    expected = spine.expected
    if expected is None:
        return eat_products(state, spine, [], type, 0)
    params = expected_parameters(state, spine)
    if params is None and not any(isinstance(node, (tree.Hole, tree.Vector)) for node in spine.nodes):
        return eat_products(state, spine, [], type, 0)  # the expected type could tell nothing more
    mark = state.metas.mark()
    try:
        if params is None:
            return eat_products(state, spine, [], type, 0)
        return eat_arguments(state, spine, type, params, [], 0)
    except RefineError as error:
        if error.is_final:
            raise
        failure = error
    state.metas.undo(mark)
    if params is not None and (expected.has_meta or coercions_from(state, spine.context, expected)):
        try:
            return eat_products(state, spine, [], type, 0)
        except RefineError:
            state.metas.undo(mark)
    if state.inventive and (
        params is None or len(args_of(state.whnf(spine.context, expected))) > len(params)
    ):
        for flat in expansions(state, spine, type):
            guesses = guess_arguments(state, flat, type)
            if guesses is not None and len(state.metas.trail) > mark[0]:
                state.memo.retrying = True
                try:
                    typed = eat_guided(state, flat, type, guesses)
                    state.invented(spine.node, _GUIDED)
                    return typed
                except RefineError as error:
                    failure = error  # this attempt knew the most
            state.metas.undo(mark)
    raise failure


def expected_parameters(state: State, spine: Spine) -> list[Term] | None:
    """For a constructor of the expected inductive type, that type's parameters, if it has any."""
    head = spine.head
    if not isinstance(head, Const) or spine.expected is None:
        return None
    inductive = head_of(expected := state.whnf(spine.context, spine.expected))
    if not isinstance(inductive, Const) or expected is inductive:
        return None
    # Overload the inductive type, not the head, keeps a mere call from depending on a function's body.
    declaration = state.env.declaration(inductive)
    if (
        not isinstance(declaration, Inductive)
        or not declaration.params
        or head not in declaration.constructors
    ):
        return None
    return args_of(expected)[: declaration.params]


def expansions(state: State, spine: Spine, type: Term) -> Iterator[Spine]:
    """The application with each `…` written out as `?`, in every way that the head's type allows."""
    given = sum(not isinstance(node, tree.Vector) for node in spine.nodes)
    if given == len(spine.nodes):
        yield spine
        return
    context, arity = spine.context, 0
    while arity < MAX_VECTOR and isinstance(product := state.whnf(context, type), Product):
        context, type, arity = context.assume(product.name, product.domain), product.body, arity + 1
    for nodes in islice(_fillings(spine.nodes, max(arity - given, 0)), _MAX_EXPANSIONS):
        yield Spine(
            spine.context, spine.node, spine.head_node, spine.head, nodes, spine.expected, spine.origin
        )


def _fillings(nodes: list[tree.Node], room: int) -> Iterator[list[tree.Node]]:
    """With at most `room` holes in all, in the lexicographic order of how many each `…` stands for."""
    counts = [0 for node in nodes if isinstance(node, tree.Vector)]
    while True:
        filled: list[tree.Node] = []
        remaining = counts[::-1]
        for node in nodes:
            if isinstance(node, tree.Vector):
                filled += [tree.Hole(node.start, node.end) for _ in range(remaining.pop())]
            else:
                filled.append(node)
        yield filled
        last = len(counts) - 1
        while last >= 0 and sum(counts) == room:
            counts[last] = 0
            last -= 1
        if last < 0:
            return
        counts[last] += 1


def check_redex(
    state: State,
    context: Context,
    function: tree.Lambda,
    nodes: list[tree.Node],
    expected: Term,
    origin: TypeOrigin | None,
) -> Term:
    """ℛ⇓-beta:  Γ ⊢ (λx:U.t) u : E, by Γ; x:U ⊢ t : E[u/x]"""
    inner = context
    body: tree.Node = function
    args: list[Term] = []
    folded = expected
    for node in nodes:
        assert isinstance(body, tree.Lambda)
        domain = state.domain(inner, body.binder)
        args.append(state.check(context, node, substitute(domain, args)))
        folded = fold_value(inner, folded, lift(args[-1], len(args) - 1))
        inner, body = state.bind(inner, body.binder, domain), body.body
    mark, recovering = state.metas.mark(), state.recovering
    state.recovering = False
    try:
        return apply(abstract(inner, context, state.check(inner, body, folded, origin)), args)
    except RefineError:
        state.metas.undo(mark)  # the body may speak of the argument itself, not of the variable
    finally:
        state.recovering = recovering
    return apply(abstract(inner, context, state.check(inner, body, lift(expected, len(args)), origin)), args)


def takes_directly(function: tree.Node, nodes: list[tree.Node]) -> bool:
    """Whether the function has an abstraction for each argument."""
    for node in nodes:
        if not isinstance(function, tree.Lambda) or isinstance(node, tree.Vector):
            return False
        function = function.body
    return True
