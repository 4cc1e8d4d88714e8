"""Rules for applications that the paper lacks. They are tried only when its own have failed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Final

from temperino.kernel.substitution import lift, resolve, substitute
from temperino.kernel.terms import Meta, Product, Term, apply, head_of
from temperino.kernel.traverse import uses_variable
from temperino.refiner import info
from temperino.refiner.backtracking import Choice
from temperino.refiner.names import Call
from temperino.refiner.rebuild import abstract, fold_value
from temperino.refiner.spines import MAX_VECTOR, Spine, eat_products, name_hole
from temperino.refiner.state import Judgment, State, Typed
from temperino.syntax import tree

_MAX_EXPANSIONS: Final = 64


def check_redex(state: State, judgment: Judgment, call: Call, expected: Term) -> Term:
    """ℛ⇓-beta:  Γ ⊢ (λx:U.t) u : E, by Γ; x:U ⊢ t : E[u/x], or else by Γ; x:U ⊢ t : E"""
    inner = context = judgment.context
    body, folded = call.head, expected
    args: list[Term] = []
    for node in call.args:
        assert isinstance(body, tree.Lambda)
        domain = state.domain(inner, body.binder)
        args.append(state.check(context, node, substitute(domain, args)))
        folded = fold_value(inner, folded, lift(args[-1], len(args) - 1))
        inner, body = state.bind(inner, body.binder, domain), body.body
    with Choice(state) as choice:
        term = choice.keep(state.check(inner, body, folded, judgment.origin))
    if choice.errors:
        term = state.check(inner, body, lift(expected, len(args)), judgment.origin)
    return apply(abstract(inner, context, term), args)


def unify_result(state: State, spine: Spine) -> list[Term] | None:
    """The first premise of `check_result_first`: Γ ⊢ t ?x⃗ : V and V ≟ E. Gives the ?x⃗."""
    assert spine.expected is not None
    context, type = spine.context, spine.type
    unknowns: list[Term] = []
    for node in spine.nodes:
        product = state.whnf(context, type)
        if not isinstance(product, Product):
            return None
        hole = state.hole(context, product.domain, node, isinstance(node, tree.Hole) and node.written)
        unknowns.append(name_hole(hole, product.name))
        type = substitute(product.body, [hole])
    if isinstance(head_of(resolve(type)), Meta) and not isinstance(resolve(type), Meta):
        return None  # with its arguments unknown, `?P ?x` would only be guessed wrong
    return unknowns if state.unifier.unify(context, type, spine.expected, cumulative=True) else None


def check_result_first(state: State, spine: Spine, unknowns: list[Term]) -> Typed:
    """Γ ⊢ t u⃗ : E, by `unify_result`, then Γ ⊢ uᵢ : Uᵢ ⇝ uᵢ' and uᵢ' ≟ ?xᵢ. A uᵢ that is `?` is ?xᵢ."""
    context, type = spine.context, spine.type
    spine.inherited = 0
    while spine.inherited < len(unknowns) and isinstance(spine.nodes[spine.inherited], tree.Hole):
        spine.inherited += 1
    args: list[Term] = []
    bound = 0  # the last arguments, which are yet to be substituted in `type`
    for node, unknown in zip(spine.nodes, unknowns, strict=True):
        if not isinstance(type, Product):
            type, bound = state.whnf(context, substitute(type, args, len(args) - bound)), 0
            if not isinstance(type, Product):
                break
        if isinstance(node, tree.Hole):
            state.add_info(info.HOLE, node, context, unknown, state.retyper.type_of(context, unknown))
            args.append(unknown)
        else:
            domain = substitute(type.domain, args, len(args) - bound)
            args.append(state.check(context, node, domain, spine.origin_of(type.domain, bound, len(args))))
            if uses_variable(type.body, 0):
                state.unifier.unify(context, unknown, args[-1])  # a clash shows in the result's type
        type, bound = type.body, bound + 1
    return eat_products(state, spine, args, substitute(type, args, len(args) - bound), len(args))


def expansions(state: State, spine: Spine) -> Iterator[Spine]:
    """The application with each `…` written out as `?`, in every way that the head's type allows."""
    given = sum(not isinstance(node, tree.Vector) for node in spine.nodes)
    if given == len(spine.nodes):
        yield spine
        return
    context, type, arity = spine.context, spine.type, 0
    while arity < MAX_VECTOR and isinstance(product := state.whnf(context, type), Product):
        context, type, arity = context.assume(product.name, product.domain), product.body, arity + 1
    for nodes in islice(_fillings(spine.nodes, max(arity - given, 0)), _MAX_EXPANSIONS):
        yield Spine(spine, spine.head_node, spine.head, spine.type, nodes)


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
