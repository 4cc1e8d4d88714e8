"""The coercion set Δ, kept transitively closed, and the cast judgment 𝒞."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final, cast

from temperino.kernel.declarations import Fixpoint
from temperino.kernel.limits import LARGE
from temperino.kernel.reduction import NO_DELTA, telescope, unfold, whnf
from temperino.kernel.substitution import contract, lift, resolve, substitute
from temperino.kernel.terms import (
    EMPTY,
    PROP_SORT,
    Const,
    Context,
    Lambda,
    Meta,
    Product,
    Sort,
    Term,
    Var,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import constants_of, equal
from temperino.kernel.typecheck import generalize
from temperino.refiner import info
from temperino.refiner.backtracking import Choice
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.instantiation import instantiate
from temperino.refiner.mode import BY_NAME, COERCIONS
from temperino.refiner.rebuild import abstract, map_children
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import SORT, flexible_head, unassigned, variable_of
from temperino.syntax import tree
from temperino.syntax.events import Kind
from temperino.syntax.scope import Scope, const_key

ANYTHING: Final = var(0)
_MAX_PARALLEL: Final = 3
_A_FUNCTION: Final = Product("_", PROP_SORT, PROP_SORT)
_LARGEST_SKELETON: Final = 4_096  # leaves


@dataclass(frozen=True)
class Coercion:
    """`term : type` is applied to `arity` arguments, of which the one at `position` is the coerced term.

    `source` and `target` are skeletons. `parts` counts the declared coercions that it is composed of.
    """

    name: str
    term: Term
    type: Term
    arity: int
    position: int
    source: Term
    target: Term
    parts: int = 1


def skeleton(term: Term, room: int = _LARGEST_SKELETON) -> Term:
    """The first-order outline of a type: constants, any sort, any product, and `ANYTHING` for the rest."""
    term = resolve(term)
    head, args = head_of(term), args_of(term)
    if isinstance(head, Const):
        return apply(head, [skeleton(arg, room // len(args)) if room else ANYTHING for arg in args])
    return PROP_SORT if isinstance(term, Sort) else _A_FUNCTION if isinstance(term, Product) else ANYTHING


def _key(side: str, type: Term) -> str:
    head = head_of(type)
    if isinstance(head, Const):
        return const_key(side, head)
    return side + (
        ":sort" if isinstance(head, Sort) else ":function" if isinstance(head, Product) else ":any"
    )


def _declared(scope: Scope, side: str, type: Term) -> tuple[Coercion, ...]:
    """The coercions from the head of the type, if `side` is "coerces", or to it, if "yields"."""
    return cast("tuple[Coercion, ...]", scope.get(_key(side, type)))


def coercion_named(scope: Scope, const: Const) -> Coercion | None:
    found = scope.get(const_key("coercion", const))
    return cast("Coercion", found[0]) if found else None


def _unfoldings(state: State, context: Context, type: Term) -> list[Term]:
    """The type as written, and after each unfolding of its head."""
    found = [resolve(type)]
    while True:
        type = whnf(state.env, context, found[-1], NO_DELTA)
        if type is found[-1]:
            type = unfold(state.env, context, type)
            if type is found[-1]:
                return found
        found.append(type)


def _fits(state: State, context: Context, shape: Term, type: Term) -> bool:
    """The paper's ≈: whether the type, or an unfolding of it, may have the skeleton `shape`."""
    if isinstance(shape, Var):
        return True
    patterns = args_of(shape)
    for form in _unfoldings(state, context, type):
        head, args = head_of(form), args_of(form)
        if isinstance(head, Meta):
            return variable_of(head).kind != SORT or isinstance(shape, Sort)
        if isinstance(shape, (Sort, Product)):
            if isinstance(form, Sort if isinstance(shape, Sort) else Product):
                return True
        elif head is head_of(shape) and len(args) == len(patterns):
            for pattern, arg in zip(patterns, args, strict=True):
                if not _fits(state, context, pattern, arg):
                    return False
            return True
    return False


def _precision(shape: Term) -> int:
    return 0 if isinstance(shape, Var) else 1 + sum([_precision(arg) for arg in args_of(shape)])


def _overlap(shape: Term, type: Term) -> int:
    """How many nodes of the skeleton the type spells out."""
    type = resolve(type)
    if isinstance(shape, Var) or isinstance(head_of(type), Meta):
        return 0
    return 1 + sum([_overlap(part, arg) for part, arg in zip(args_of(shape), args_of(type), strict=False)])


def _by_name(candidates: list[Coercion], source: Term, target: Term) -> list[Coercion]:
    """Matita's order: the closest to the two types first, and then by name."""
    return sorted(
        candidates,
        key=lambda each: (-_overlap(each.source, source) - _overlap(each.target, target), each.name),
    )


def coercions_from(state: State, context: Context, source: Term) -> list[Coercion]:
    """Those from the type as written, then from each unfolding: most precise, shortest and latest first."""
    found: list[Coercion] = []
    forms = [form for form in _unfoldings(state, context, source) if not isinstance(skeleton(form, 0), Var)]
    for form in forms + [ANYTHING]:
        candidates = [each for each in _declared(state.scope, "coerces", form) if each not in found]
        candidates.sort(key=lambda each: (-_precision(each.source) - _precision(each.target), each.parts))
        found.extend([each for each in candidates if _fits(state, context, each.source, source)])
    return found


def look_up(state: State, context: Context, source: Term, target: Term) -> list[Coercion]:
    """Γ ⊢ T₁ ↣ T₂ ⇝Δ: the candidates, in the order in which to try them."""
    candidates = coercions_from(state, context, source)
    fitting = [each for each in candidates if _fits(state, context, each.target, target)]
    # A target that is itself a definition may unfold to the expected type.
    return fitting + [
        each
        for each in candidates
        if each not in fitting
        and isinstance(head := head_of(each.target), Const)
        and unfold(state.env, context, head) is not head
    ]


def _apply_coercion(
    state: State, context: Context, node: tree.Node, coercion: Coercion, typed: Typed, arity: int
) -> Typed | None:
    """c ?₁ … t … ?ₙ and its type. The arguments that stay open are side conditions."""
    args: list[Term] = []
    type = coercion.type
    for position in range(arity):
        type = state.whnf(context, type)
        if not isinstance(type, Product):
            return None
        if position != coercion.position:
            args.append(state.hole(context, type.domain, node, position > coercion.position))
        elif state.unifier.unify(context, typed[1], type.domain, cumulative=True):
            args.append(typed[0])
        else:
            return None
        type = substitute(type.body, [args[-1]])
    return contract(coercion.term, args), type


def coerce(state: State, context: Context, node: tree.Node, typed: Typed, expected: Term) -> Term | None:
    """𝒞-coercion"""
    candidates = look_up(state, context, typed[1], expected)
    if candidates and not state.mode & COERCIONS:
        state.run.missed_coercions += 1
        return None
    by_name = _by_name(candidates, typed[1], expected)
    if state.as_matita or state.mode & BY_NAME:
        candidates = by_name
    for index, coercion in enumerate(candidates):
        # With an open target, the coercion may stop short of its arity and so give a function.
        fewest = coercion.position + 1 if isinstance(coercion.target, Var) else coercion.arity
        for arity in range(coercion.arity, fewest - 1, -1):
            with Choice(state) as choice:
                result = _apply_coercion(state, context, node, coercion, typed, arity)
                if result is not None and state.unifier.unify(context, result[1], expected, cumulative=True):
                    state.add_info(info.COERCION, node, context, result[0], result[1])
                    if any(each in by_name[: by_name.index(coercion)] for each in candidates[index + 1 :]):
                        state.run.used |= BY_NAME
                        state.emit(Kind.COERCION_CHOSEN, node)
                    return choice.keep(result[0])
    have, want = state.whnf(context, typed[1]), state.whnf(context, expected)
    if isinstance(have, Product) and isinstance(want, Product):
        with Choice(state) as choice:
            if (term := _coerce_function(state, context, node, typed[0], have, want)) is not None:
                return choice.keep(term)
    return None


def _coerce_function(
    state: State, context: Context, node: tree.Node, function: Term, have: Product, want: Product
) -> Term | None:
    """f : Πx:A.B becomes λy:A'. c₂ (f (c₁ y)) : Πy:A'.B'"""
    inner = context.assume("x" if want.name == "_" else want.name, want.domain)
    argument: Term | None = var(0)
    same = state.unifier.unify(context, want.domain, have.domain)
    if not same and not state.unifier.unify(context, want.domain, have.domain, cumulative=True):
        argument = coerce(state, inner, node, (var(0), lift(want.domain, 1)), lift(have.domain, 1))
    elif (
        not same and not state.mode & COERCIONS
    ):  # with a smaller universe, the abstraction is the whole coercion
        state.run.missed_coercions += 1
        return None
    if argument is None:
        return None
    result = contract(lift(function, 1), [argument]), substitute(lift(have.body, 1, 1), [argument])
    body: Term | None = result[0]
    if same or not state.unifier.unify(inner, result[1], want.body, cumulative=True):
        body = coerce(state, inner, node, result, want.body)
    return None if body is None else Lambda(inner.name, want.domain, body)


def try_cast(state: State, context: Context, node: tree.Node, typed: Typed, expected: Term) -> Term | None:
    """𝒞-ok, then 𝒞-coercion"""
    if state.unifier.unify(context, typed[1], expected, cumulative=True):
        return typed[0]
    return coerce(state, context, node, typed, expected)


def cast_to(
    state: State, context: Context, node: tree.Node, typed: Typed, expected: Term, origin: TypeOrigin | None
) -> Term:
    """𝒞:  Γ ⊢ t : T₁ ≟ T₂ ⇝ t'"""
    term = try_cast(state, context, node, typed, expected)
    if term is None:
        raise mismatch(context, node, typed, expected, origin)
    return term


def conclude(state: State, judgment: Judgment, term: Term, type: Term) -> Typed:
    """The end of a rule that has found `term : type`: 𝒞 to the expected type, if there is one."""
    context, node, expected = judgment.context, judgment.node, judgment.expected
    state.add_info(info.TERM, node, context, term, type)
    if expected is None:
        return term, type
    return cast_to(state, context, node, (term, type), expected, judgment.origin), expected


def mismatch(
    context: Context, node: tree.Node, typed: Typed, expected: Term, origin: TypeOrigin | None
) -> RefineError:
    template = "{0} has type {1}, but {2} is expected"
    return RefineError(node, "type-mismatch", template, [typed[0], typed[1], expected], context, origin)


def declare_coercion(state: State, coercion: Coercion, composites: bool) -> None:
    """Add c to Δ with every cᵢ ∘ c, c ∘ cⱼ and cᵢ ∘ c ∘ cⱼ that is well typed."""
    added = [coercion]
    if isinstance(coercion.term, Const):
        state.scope.bind(const_key("coercion", coercion.term), coercion)
    if composites:
        before = () if isinstance(coercion.source, Var) else _declared(state.scope, "yields", coercion.source)
        after = () if isinstance(coercion.target, Var) else _declared(state.scope, "coerces", coercion.target)
        for first in before:
            _add_composite(state, added, first, coercion)
        for first in added.copy():
            for then in after:
                _add_composite(state, added, first, then)
    for each in reversed(added):
        state.scope.bind(_key("coerces", each.source), each)
        state.scope.bind(_key("yields", each.target), each)


def _add_composite(state: State, added: list[Coercion], first: Coercion, then: Coercion) -> None:
    """The paths between two types may be exponentially many, so only the first few are kept."""
    known = list(_declared(state.scope, "coerces", first.source)) + added
    state.env.tick(len(known))
    parallel = sum(equal(each.source, first.source) and equal(each.target, then.target) for each in known)
    if parallel < _MAX_PARALLEL and (composite := _compose(state, first, then)) is not None:
        added.append(composite)


def _compose(state: State, first: Coercion, then: Coercion) -> Coercion | None:
    """λx⃗ y⃗. then … (first x⃗) … y⃗, where y⃗ are the arguments of `then` that the types leave open."""
    if equal(first.source, then.target):
        return None
    context, type = EMPTY, first.type
    for _ in range(first.arity):
        type = state.whnf(context, type)
        if not isinstance(type, Product):
            return None
        context, type = context.assume(type.name, type.domain), type.body
    inner = contract(first.term, [var(index) for index in range(first.arity - 1, -1, -1)])
    result = _apply_coercion(state, context, tree.Node(0, 0), then, (inner, type), then.arity)
    if result is None or flexible_head(result[1]) is not None:
        return None
    term, type = result
    extended = context
    for variable in sorted(unassigned([term, type], deep=True), key=lambda each: each.serial):
        assert variable.type is not None
        extended = extended.assume("x", lift(variable.type, extended.length - context.length))
        variable.value = Const("", str(extended.length - 1))  # stands for that level, until it is bound
    arity = extended.length
    term = _bind_levels(EMPTY, instantiate(abstract(extended, EMPTY, lift(term, arity - first.arity))))
    type = _bind_levels(EMPTY, instantiate(generalize(extended, EMPTY, lift(type, arity - first.arity))))
    name = f"{first.name}__o__{then.name}"  # Matita's
    return Coercion(
        name, term, type, arity, first.position, first.source, then.target, first.parts + then.parts
    )


def _bind_levels(context: Context, term: Term) -> Term:
    if isinstance(term, Const) and not term.module:
        return var(context.length - 1 - int(term.name))
    if term.size >= LARGE and all(const.module for const in constants_of([term])):
        return term
    return map_children(context, term, _bind_levels)


def coercion_of_constant(
    state: State, const: Const, position: int | None = None, kept: int = 0
) -> Coercion | None:
    """The constant as a coercion of its argument at `position`, by default its last. With `kept`, it
    coerces to a function of that many arguments."""
    type = state.env.type_of(const)
    products = products_of(state, type)
    arity = len(products) - kept
    position = arity - 1 if position is None else position
    if not 0 <= position < arity:
        return None
    source, target = skeleton(products[position].domain), skeleton(products[arity - 1].body)
    return Coercion(const.name, const, type, arity, position, source, target)


def on_carrier(state: State, coercion: Coercion) -> Coercion | None:
    """Given a coercion from a projection such as `carrier reals`, the same from what that reduces to."""
    head = head_of(coercion.source)
    declaration = state.env.declaration(head) if isinstance(head, Const) else None
    if not isinstance(declaration, Fixpoint) or not declaration.projection:
        return None
    context, rest = telescope(state.env, EMPTY, coercion.type, coercion.position)
    product = state.whnf(context, rest)
    assert isinstance(product, Product)
    source = skeleton(unfold(state.env, context, product.domain))
    named = isinstance(head_of(source), Const) and head_of(source) is not head
    return replace(coercion, source=source) if named else None


def products_of(state: State, type: Term) -> list[Product]:
    """The leading products of the type, as far as they show without unfolding a definition."""
    products: list[Product] = []
    context = EMPTY
    while isinstance(type := whnf(state.env, context, type, NO_DELTA), Product):
        products.append(type)
        context, type = context.assume(type.name, type.domain), type.body
    return products
