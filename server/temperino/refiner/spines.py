"""Consuming the arguments of an application: the judgment ℰᵀ, or eat-products."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import resolve, substitute
from temperino.kernel.terms import App, Meta, Product, Term, Var, apply, head_of
from temperino.kernel.traverse import uses_variable
from temperino.refiner import info
from temperino.refiner.backtracking import Choice
from temperino.refiner.coercions import cast_to, coerce, conclude, mismatch, try_cast
from temperino.refiner.errors import RefineError, TypeOrigin, furthest
from temperino.refiner.mode import RECOVERY
from temperino.refiner.names import Call
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import flexible_head, occurrence, variable_of
from temperino.syntax import tree

MAX_VECTOR: Final = 200
_MAX_ATTEMPTS: Final = 5_000  # for all the vectors of one application


@final
class Spine(Judgment):
    """A judgment on `head_node` applied to `nodes`, once the head is refined to `head : type`."""

    def __init__(
        self, whole: Judgment, head_node: tree.Node, head: Term, type: Term, nodes: list[tree.Node]
    ) -> None:
        super().__init__(whole.context, whole.node, whole.expected, whole.origin)
        self.head_node = head_node
        self.head = head
        self.type = type
        self.nodes = nodes
        self.attempts = 0  # at the lengths of its vectors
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


def infer_head(state: State, judgment: Judgment, call: Call) -> Spine:
    """Γ ⊢ t ⇝ t' : T, the premise that the rules for `t u⃗` share."""
    head: Term
    if call.const is None:
        head, type = state.infer(judgment.context, call.head)
    else:
        head, type = call.const, state.env.type_of(call.const)
        if state.keeps_info:
            kind = info.NAME if isinstance(call.head, tree.Name) else info.SYMBOL
            state.add_info(kind, call.head, judgment.context, head, type, [head])
    return Spine(judgment, call.head, head, type, call.args)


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
        origin = spine.origin_of(type.domain, len(args) - done, len(args)) if state.mode & RECOVERY else None
        args.append(state.check(context, node, domain, origin))
        if isinstance(node, tree.Hole):
            name_hole(args[-1], type.name)
        type = type.body
        position += 1
    return conclude(state, spine, apply(spine.head, args), substitute(type, args, done))  # ℰᵀ-empty


def name_hole(term: Term, name: str) -> Term:
    """After the binder that it fills, so that a script can select the goal."""
    if isinstance(term, Meta) and name != "_":
        variable_of(term).name = name
    return term


def _eat_flexible(state: State, spine: Spine, args: list[Term], type: Term, node: tree.Node) -> Term:
    """ℰᵀ-flexible: the type becomes Πx:U.?k, where U is as dependent as can be. Gives ?k[u/x]."""
    context = spine.context
    head = head_of(type)
    assert isinstance(head, Meta)
    if variable_of(head).poison:
        state.check_orphans(context, [node])
        args.append(state.typed_error_term(context)[0])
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
        state.fail(RefineError(node, "not-a-function", template, [function, type], context))
        state.check_orphans(context, spine.nodes[position:])
        return state.typed_error_term(context)
    rest = Spine(spine, spine.head_node, head, state.retyper.type_of(context, head), spine.nodes)
    return eat_products(state, rest, [], rest.type, position)


def _eat_vector(state: State, spine: Spine, args: list[Term], type: Term, position: int) -> Typed:
    """ℰᵀ-…-0, and ℰᵀ-…+1 when that fails: the shortest expansion that makes the application fit."""
    context, vector = spine.context, spine.nodes[position]
    last = position == len(spine.nodes) - 1
    first = len(args)
    errors: list[RefineError] = []
    while True:
        with Choice(state) as choice:
            state.add_info(info.VECTOR, vector, context, spine.head, type, args[first:])
            if last and spine.expected is not None:
                typed = apply(spine.head, args.copy()), type
                state.add_info(info.TERM, spine.node, context, typed[0], type)
                if not _is_passed_over(state, spine, type, spine.expected):
                    term = try_cast(state, context, spine.node, typed, spine.expected)
                    if term is not None:
                        return choice.keep(term), spine.expected
            elif last or len(args) == first or flexible_head(type) is None:  # else nothing would solve it
                return choice.keep(eat_products(state, spine, args.copy(), type, position + 1))
        errors += choice.errors
        spine.attempts += 1
        if spine.attempts > _MAX_ATTEMPTS:
            raise LimitError(f"the `…` of one application expand in more than {_MAX_ATTEMPTS:,} ways")
        product = state.whnf(context, type)
        if not isinstance(product, Product) or len(args) - first >= MAX_VECTOR:
            break
        args.append(name_hole(state.hole(context, product.domain, vector, True), product.name))
        type = substitute(product.body, [args[-1]])
    if errors:
        raise furthest(errors[::-1])
    assert spine.expected is not None
    raise mismatch(context, spine.node, (apply(spine.head, args), type), spine.expected, spine.origin)


def _is_passed_over(state: State, spine: Spine, type: Term, expected: Term) -> bool:
    """Whether `?R → B → C` is to be `?A → ?D`, for an unknown proposition ?R and an unknown type ?A.

    Matita fails to unify those two, and so gives the `…` one more argument. Scripts count on that.
    """
    if not (isinstance(type, Product) and isinstance(type.body, Product) and isinstance(expected, Product)):
        return False
    return (
        flexible_head(type.domain) is not None
        and flexible_head(expected.domain) is not None
        and state.retyper.is_proposition(spine.context, type.domain)
        and not state.retyper.is_proposition(spine.context, expected.domain)
    )
