"""The rules for applications, and the order in which they are tried."""

from __future__ import annotations

from temperino.kernel.allowance import UNLIMITED, Allowance
from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import Const, Product, Term, args_of, head_of
from temperino.refiner import info
from temperino.refiner.backtracking import Choice
from temperino.refiner.coercions import coercions_from
from temperino.refiner.errors import RefineError
from temperino.refiner.extensions import check_redex, check_result_first, expansions, unify_result
from temperino.refiner.mode import EXTENSIONS
from temperino.refiner.names import Call
from temperino.refiner.spines import Spine, eat_products, infer_head
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import INFO_LENGTH
from temperino.syntax import tree
from temperino.syntax.events import Kind


def refine_application(state: State, judgment: Judgment, call: Call) -> Typed:
    """Strict. In two shapes of application the expected type may enter the head; in any other it cannot."""
    expected = judgment.expected
    if expected is not None and call.has_only_vector():
        with Choice(state) as choice:
            return choice.keep(state.check(judgment.context, call.head, expected, judgment.origin)), expected
    if expected is not None and call.is_redex() and state.mode & EXTENSIONS:
        with Choice(state) as choice:
            return choice.keep(refine_spine(state, infer_head(state, judgment, call)))
        state.emit_extension(Kind.REDEX_CHECKED, judgment.node)
        return check_redex(state, judgment, call, expected), expected
    return refine_spine(state, infer_head(state, judgment, call))


def refine_spine(state: State, spine: Spine) -> Typed:
    mark, expected = state.metas.mark(), spine.expected
    typed = infer_application(state, spine) if expected is None else check_application(state, spine, expected)
    if spine.nodes:
        state.metas.reverse_goals(mark)
    return typed


def infer_application(state: State, spine: Spine) -> Typed:
    """ℛ⇑-appl:  Γ ⊢ t u⃗ ⇝ v : V, by Γ ⊢ t ⇝ t' : T and Γ ⊢ t' : T ▴ u⃗ ⇝ v : V

    Given an expected type this is ℛ⇓-default. ℰᵀ then makes the cast, since a `…` grows until that succeeds.
    """
    return eat_products(state, spine, [], spine.type, 0)


def check_application(state: State, spine: Spine, expected: Term) -> Typed:
    """ℛ⇓-appl-k, else ℛ⇓-default, else the result first. Scripts depend on the solution that comes first."""
    params = expected_parameters(state, spine)
    if not params and not any(isinstance(node, (tree.Hole, tree.Vector)) for node in spine.nodes):
        return infer_application(state, spine)  # there is nothing for the expected type to fill in
    choice = Choice(state)
    if params:
        with choice:
            return choice.keep(check_constructor(state, spine, params, [], 0))
    # After ℛ⇓-appl-k, inferring helps only if the expected type is partly unknown, or has coercions.
    may_infer = not params or expected.has_meta or bool(coercions_from(state, spine.context, expected))
    if may_infer:
        with choice:
            return choice.keep(infer_application(state, spine))
    ordinary = len(choice.errors)
    # Of a type without indices, ℛ⇓-appl-k has already used all that there is to know.
    if state.mode & EXTENSIONS and (not params or _has_indices(state, spine, expected, params)):
        for expanded in expansions(state, spine):
            with choice:
                unknowns = unify_result(state, expanded)
                if unknowns is not None and state.metas.assigned_since(choice.mark):
                    state.memo.retrying = True  # the arguments are about to be refined again
                    typed = check_result_first(state, expanded, unknowns)
                    state.emit_extension(Kind.RESULT_FIRST, spine.node)
                    return choice.keep(typed)
    raise choice.errors[-1 if len(choice.errors) > ordinary else 0]  # the attempt that knew the most


def _has_indices(state: State, spine: Spine, expected: Term, params: list[Term]) -> bool:
    return len(args_of(state.whnf(spine.context, expected))) > len(params)


def expected_parameters(state: State, spine: Spine) -> list[Term]:
    """The v⃗ of E ▷ I v⃗ w⃗, if the head is a constructor of I. Otherwise none."""
    head = spine.head
    if not isinstance(head, Const) or spine.expected is None:
        return []
    inductive = head_of(expected := state.whnf(spine.context, spine.expected))
    if not isinstance(inductive, Const) or expected is inductive:
        return []
    # Reading the inductive type, not the head, keeps a mere call from depending on a function's body.
    declaration = state.env.declaration(inductive)
    if not isinstance(declaration, Inductive) or head not in declaration.constructors:
        return []
    return args_of(expected)[: declaration.params]


def check_constructor(state: State, spine: Spine, params: list[Term], args: list[Term], start: int) -> Typed:
    """ℛ⇓-appl-k:  Γ ⊢ k t⃗ u⃗ : I v⃗ w⃗, by t⃗ ≟ v⃗ (ℰₜ), Γ ⊢ k t⃗' : T ▴ u⃗ ⇝ r : R (ℰᵀ) and R ≟ I v⃗ w⃗

    `params` are the v⃗. After a `…`, the rule is resumed at node `start`, with the `args` found so far.
    """
    position = eat_arguments(state, spine, params, args, start)
    if len(args) < len(params) and position < len(spine.nodes):
        return _eat_parameter_vector(state, spine, params, args, position)
    return eat_products(state, spine, args, state.retyper.applied(spine.context, spine.type, args), position)


def eat_arguments(state: State, spine: Spine, params: list[Term], args: list[Term], position: int) -> int:
    """ℰₜ: unify the nodes from `position` on with `params`, into `args`. Stops at a `…`, and says where."""
    context, nodes = spine.context, spine.nodes
    while len(args) < len(params) and position < len(nodes) and not isinstance(nodes[position], tree.Vector):
        node, param = nodes[position], params[len(args)]
        if isinstance(node, tree.Hole):  # ℰₜ-base, with no need for a metavariable
            if state.keeps_info:
                with Allowance(UNLIMITED):
                    state.add_info(info.HOLE, node, context, param, state.retyper.type_of(context, param))
            args.append(param)
        else:  # ℰₜ-base
            product = state.whnf(context, state.retyper.applied(context, spine.type, args))
            assert isinstance(product, Product)
            term = state.check(context, node, product.domain)
            if not state.unifier.unify(context, term, param) and not state.retyper.is_proof(context, term):
                template = "{0} is given, but the expected type calls for {1}"
                state.fail(RefineError(node, "type-mismatch", template, [term, param], context, spine.origin))
                term = param
            args.append(term)
        position += 1
    return position  # ℰₜ-empty


def _eat_parameter_vector(
    state: State, spine: Spine, params: list[Term], args: list[Term], position: int
) -> Typed:
    """ℰₜ-…-0, and ℰₜ-…+1 when that fails. A `…` that has taken every parameter goes on to ℰᵀ."""
    vector, first = spine.nodes[position], len(args)
    choice = Choice(state)
    if position + 1 < len(spine.nodes):
        for count in range(first, len(params)):
            with choice:
                taken = params[first:count]
                state.add_info(info.VECTOR, vector, spine.context, spine.head, spine.type, taken)
                return choice.keep(check_constructor(state, spine, params, args + taken, position + 1))
    typed = check_constructor(state, spine, params, args + params[first:], position)
    for each in state.metas.info[choice.mark[INFO_LENGTH] :]:
        if each.kind == info.VECTOR and each.start == vector.start:
            each.extra = params[first:] + each.extra
    return typed
