"""Consuming the arguments of an application: eat-products ℰᵀ and eat-arguments ℰₜ, vectors included."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import resolve, substitute
from temperino.kernel.terms import App, Context, Meta, Product, Term, Var, apply, head_of
from temperino.kernel.traverse import uses_variable
from temperino.refiner import info
from temperino.refiner.coercions import cast_to, coerce, mismatch, try_cast
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.state import State, Typed
from temperino.refiner.unification.metas import flexible_head, occurrence, variable_of
from temperino.syntax import tree

MAX_VECTOR: Final = 200
_MAX_ATTEMPTS: Final = 5_000  # for all the vectors of one application


@final
class Spine:
    """`node` applies `head_node` to `nodes`. What is refined so far is `head` applied to `args`."""

    def __init__(
        self,
        context: Context,
        node: tree.Node,
        head_node: tree.Node,
        head: Term,
        nodes: list[tree.Node],
        expected: Term | None,
        origin: TypeOrigin | None,
    ) -> None:
        self.context = context
        self.node = node
        self.head_node = head_node
        self.head = head
        self.nodes = nodes
        self.expected = expected
        self.origin = origin
        self.attempts = 0
        self.inherited = 0  # this many leading arguments were read off the expected type

    def origin_of(self, domain: Term, bound: int, position: int) -> TypeOrigin | None:
        """Why argument `position` has the type `domain`, which lies under `bound` earlier arguments."""
        origin = self.origin
        if origin is not None and bound == position and self.inherited:
            source = origin.node
            if isinstance(domain, Var) and isinstance(source, tree.Apply):
                param = bound - 1 - domain.index
                if 0 <= param < min(self.inherited, len(source.args)):
                    return TypeOrigin(source.args[param], origin.reason)
            if uses_variable(domain, bound - min(self.inherited, bound), self.inherited):
                return origin
        return TypeOrigin(self.head_node, "the expected type is that of this function's argument")


def eat_products(state: State, spine: Spine, args: list[Term], type: Term, position: int) -> Typed:
    """ℰᵀ:  Γ ⊢ head args : type ▴ nodes[position:] ⇝ v : V, cast to the expected type if there is one.

    The arguments from `done` on are yet to be substituted in `type`.
    """
    context, nodes = spine.context, spine.nodes
    done = len(args)
    while position < len(nodes):
        node = nodes[position]
        if isinstance(node, tree.Vector):
            return _eat_vector(state, spine, args, substitute(type, args, done), position)
        if not isinstance(type, Product):
            written = substitute(type, args, done)
            type = state.whnf(context, written)
            done = len(args)
            if isinstance(head_of(type), Meta):
                type = _eat_flexible(state, spine, args, type, node)
                done = len(args)
                position += 1
                continue
            if not isinstance(type, Product):
                return _eat_coerced(state, spine, args, written, position)
        # ℰᵀ-prod
        domain = substitute(type.domain, args, done)
        origin = spine.origin_of(type.domain, len(args) - done, len(args)) if state.recovering else None
        args.append(state.check(context, node, domain, origin))
        if isinstance(node, tree.Hole):
            _name_hole(args[-1], type.name)
        type = type.body
        position += 1
    return finish(state, spine, apply(spine.head, args), substitute(type, args, done))  # ℰᵀ-empty


def _name_hole(term: Term, name: str) -> None:
    if isinstance(term, Meta) and name != "_":
        variable_of(term).name = name


def finish(state: State, spine: Spine, term: Term, type: Term) -> Typed:
    state.add_info(info.TERM, spine.node, spine.context, term, type)
    if spine.expected is None:
        return term, type
    return cast_to(
        state, spine.context, spine.node, (term, type), spine.expected, spine.origin
    ), spine.expected


def _eat_flexible(state: State, spine: Spine, args: list[Term], type: Term, node: tree.Node) -> Term:
    """ℰᵀ-flexible: the type becomes Πx:U.?k, where U is as dependent as can be. Gives ?k[u/x]."""
    context = spine.context
    head = head_of(type)
    assert isinstance(head, Meta)
    if variable_of(head).poison:
        state.check_in_vain(context, [node])
        args.append(state.typed_placeholder(context)[0])
        return type
    arg, domain = state.infer(context, node)
    type = resolve(type)
    if isinstance(type, App) and isinstance(type.head, Meta) and state.unifier.expand(type):
        type = resolve(type)
    if isinstance(type, Meta):
        # Building the product in the variable's own context keeps the codomain's context well typed.
        variable = variable_of(type)
        own = state.unifier.delift(context, type, domain)
        if own is not None and variable.value is None:
            codomain = state.hole(variable.context.assume("x", own), None, node, False)
            state.unifier.unify(variable.context, occurrence(variable), Product("x", own, codomain))
    product = state.whnf(context, type)
    if not isinstance(product, Product):
        template = "{0} cannot be applied to {1}: no type for it would fit an argument of type {2}"
        raise RefineError(node, "type-mismatch", template, [apply(spine.head, args), arg, domain], context)
    args.append(cast_to(state, context, node, (arg, domain), product.domain, None))
    return substitute(product.body, [args[-1]])


def _eat_coerced(state: State, spine: Spine, args: list[Term], type: Term, position: int) -> Typed:
    """ℰᵀ-coercion: the head so far is no function, but may be coerced to one."""
    context, node = spine.context, spine.nodes[position]
    function = apply(spine.head, args)
    domain = state.metas.fresh_type(context)
    product = Product("x", domain, state.metas.fresh_type(context.assume("x", domain)))
    head = coerce(state, context, spine.head_node, (function, type), product)
    if head is None:
        template = "{0} has type {1}, and takes no " + ("further " if args else "") + "argument"
        state.complain(RefineError(node, "not-a-function", template, [function, type], context))
        state.check_in_vain(context, spine.nodes[position:])
        return state.typed_placeholder(context)
    rest = Spine(context, spine.node, spine.head_node, head, spine.nodes, spine.expected, spine.origin)
    return eat_products(state, rest, [], state.retyper.type_of(context, head), position)


def _eat_vector(state: State, spine: Spine, args: list[Term], type: Term, position: int) -> Typed:
    """ℰᵀ-…-0, and ℰᵀ-…+1 when that fails: the shortest expansion that makes the application fit."""
    context, vector = spine.context, spine.nodes[position]
    last = position == len(spine.nodes) - 1
    first = len(args)
    best: RefineError | None = None
    while True:
        mark = state.metas.mark()
        state.add_info(info.VECTOR, vector, context, spine.head, type, args[first:])
        if last and spine.expected is not None:
            typed = apply(spine.head, args.copy()), type
            state.add_info(info.TERM, spine.node, context, typed[0], type)
            term = try_cast(state, context, spine.node, typed, spine.expected)
            if term is not None:
                return term, spine.expected
        elif last or len(args) == first or flexible_head(type) is None:  # else nothing would solve the vector
            try:
                return eat_products(state, spine, args.copy(), type, position + 1)
            except RefineError as error:
                if error.is_final:
                    raise
                if best is None or error.progress >= best.progress:
                    best = error
        state.metas.undo(mark)
        spine.attempts += 1
        if spine.attempts > _MAX_ATTEMPTS:
            raise LimitError(f"the `…` of one application expand in more than {_MAX_ATTEMPTS:,} ways")
        product = state.whnf(context, type)
        if not isinstance(product, Product) or len(args) - first >= MAX_VECTOR:
            break
        args.append(state.hole(context, product.domain, vector, True))
        _name_hole(args[-1], product.name)
        type = substitute(product.body, [args[-1]])
    if best is None:
        assert spine.expected is not None
        best = mismatch(context, spine.node, (apply(spine.head, args), type), spine.expected, spine.origin)
    raise best


def eat_arguments(
    state: State, spine: Spine, type: Term, params: list[Term], args: list[Term], position: int
) -> Typed:
    """ℰₜ: unify the leading arguments of a constructor of that type with `params`, then go on with ℰᵀ."""
    context, nodes = spine.context, spine.nodes
    while len(args) < len(params):
        if position == len(nodes):
            break
        node, param = nodes[position], params[len(args)]
        if isinstance(node, tree.Vector):
            return _eat_parameter_vector(state, spine, type, params, args, position)
        if isinstance(node, tree.Hole):
            if state.keeps_info:
                state.add_info(info.HOLE, node, context, param, state.retyper.type_of(context, param))
            args.append(param)
        else:  # ℰₜ-base
            product = state.whnf(context, state.retyper.applied(context, type, args))
            assert isinstance(product, Product)
            args.append(require_value(state, spine, node, state.check(context, node, product.domain), param))
        position += 1
    return eat_products(state, spine, args, state.retyper.applied(context, type, args), position)  # ℰₜ-empty


def require_value(state: State, spine: Spine, node: tree.Node, term: Term, value: Term) -> Term:
    if state.unifier.unify(spine.context, term, value) or state.retyper.is_proof(spine.context, term):
        return term
    template = "{0} is given, but the expected type calls for {1}"
    state.complain(RefineError(node, "type-mismatch", template, [term, value], spine.context, spine.origin))
    return value


def _eat_parameter_vector(
    state: State, spine: Spine, type: Term, params: list[Term], args: list[Term], position: int
) -> Typed:
    """ℰₜ-…-0, and ℰₜ-…+1 when that fails."""
    context = spine.context
    first = len(args)
    mark = state.metas.mark()
    for count in range(first, len(params)):
        if position + 1 < len(spine.nodes):
            try:
                state.add_info(
                    info.VECTOR, spine.nodes[position], context, spine.head, type, params[first:count]
                )
                return eat_arguments(state, spine, type, params, args + params[first:count], position + 1)
            except RefineError as error:
                if error.is_final:
                    raise
                state.metas.undo(mark)
    args = args + params[first:]
    result = eat_products(state, spine, args, state.retyper.applied(context, type, args), position)
    for note in state.metas.info[mark[1] :]:
        if note.kind == info.VECTOR and note.start == spine.nodes[position].start:
            note.extra = params[first:] + note.extra
    return result


def guess_arguments(state: State, spine: Spine, type: Term) -> list[Term] | None:
    """A metavariable for each argument, with the result unified with the expected type; else None."""
    assert spine.expected is not None
    context = spine.context
    guesses: list[Term] = []
    for node in spine.nodes:
        product = state.whnf(context, type)
        if not isinstance(product, Product):
            return None
        guesses.append(
            state.hole(context, product.domain, node, isinstance(node, tree.Hole) and node.written)
        )
        _name_hole(guesses[-1], product.name)
        type = substitute(product.body, [guesses[-1]])
    if isinstance(head_of(resolve(type)), Meta) and not isinstance(resolve(type), Meta):
        return None  # with its arguments unknown, `?P ?x` would only be guessed wrong
    return guesses if state.unifier.unify(context, type, spine.expected, cumulative=True) else None


def eat_guided(state: State, spine: Spine, type: Term, guesses: list[Term]) -> Typed:
    """Beyond the paper: the `?` among the arguments are those that the expected type has already met."""
    context = spine.context
    spine.inherited = 0
    while spine.inherited < len(guesses) and isinstance(spine.nodes[spine.inherited], tree.Hole):
        spine.inherited += 1
    args: list[Term] = []
    bound = 0
    for node, guess in zip(spine.nodes, guesses, strict=True):
        if not isinstance(type, Product):
            type, bound = state.whnf(context, substitute(type, args, len(args) - bound)), 0
            if not isinstance(type, Product):
                break
        if isinstance(node, tree.Hole):
            state.add_info(info.HOLE, node, context, guess, state.retyper.type_of(context, guess))
            args.append(guess)
        else:
            domain = substitute(type.domain, args, len(args) - bound)
            args.append(state.check(context, node, domain, spine.origin_of(type.domain, bound, len(args))))
            if uses_variable(type.body, 0):
                state.unifier.unify(context, guess, args[-1])  # a clash shows in the result's type
        type, bound = type.body, bound + 1
    return eat_products(state, spine, args, substitute(type, args, len(args) - bound), len(args))
