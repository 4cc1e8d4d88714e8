"""The rules for `match`: ℛ⇑-match, and ℛ⇓-match, which makes the motive from the expected type.

The paper has only the first, and its conclusion calls for the second.
"""

from __future__ import annotations

from typing import final

from temperino.kernel.declarations import Constructor, Inductive
from temperino.kernel.errors import KernelError
from temperino.kernel.substitution import contract, lift, resolve, substitute, variables
from temperino.kernel.terms import (
    PROP_SORT,
    Const,
    Context,
    Match,
    Product,
    Sort,
    Term,
    apply,
    args_of,
    head_of,
)
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import (
    TypeChecker,
    elimination_error,
    generalize,
    may_eliminate,
    motive_context,
)
from temperino.kernel.universes import BOTTOM
from temperino.refiner import info
from temperino.refiner.backtracking import Choice
from temperino.refiner.coercions import cast_to, conclude
from temperino.refiner.errors import RefineError, TypeOrigin, annotation, counted, echo, furthest, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.mode import EXTENSIONS, RECOVERY
from temperino.refiner.names import constants_named, is_usable
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import flexible_head, is_poisoned
from temperino.syntax import tree
from temperino.syntax.events import Kind


def refine_match(state: State, judgment: Judgment, node: tree.Match) -> Typed:
    """Without a `return`, the motive is as dependent as it can be; failing that, it is constant."""
    context, expected = judgment.context, judgment.expected
    match = _Match(state, judgment, node)
    if node.motive is not None and not isinstance(node.motive, tree.Hole):
        motive = state.check(context, node.motive, generalize(match.inner, context, state.metas.fresh_sort()))
        if expected is not None and motive.has_meta and not state.as_matita:
            state.emit(Kind.MATCH_CHECKED, node)
            state.unifier.unify(context, contract(motive, match.subjects), expected)
        return infer_match(state, match, motive, annotation(node.motive))
    if expected is not None and flexible_head(expected) is None and not state.as_matita:
        state.emit(Kind.MATCH_CHECKED, node)
        return check_match(state, match, expected)
    unknown = abstract(match.inner, context, state.hole(match.inner, None, node, False))
    if state.as_matita:
        return _infer_then_cast(state, match, unknown)
    with Choice(state) as choice:
        return choice.keep(infer_match(state, match, unknown, match.origin))
    state.emit(Kind.MATCH_CHECKED, node)
    constant = match.constant_motive(expected or state.hole(context, None, node, False))
    return infer_match(state, match, constant, match.origin)


@final
class _Match(Judgment):
    """A judgment on a `match`, once its scrutinee is refined:  Γ ⊢ t : I u⃗ v⃗ ⇝ t'

    `params` are the u⃗. `subjects` are v⃗ and t', which the motive takes; `inner` binds a variable for each.
    """

    def __init__(self, state: State, whole: Judgment, node: tree.Match) -> None:
        super().__init__(whole.context, node, whole.expected, whole.origin)
        inductive, scrutinee, args = _scrutinee(state, whole.context, node)
        count = state.env.inductive(inductive).params
        self.scrutinee_node = node.scrutinee
        self.inductive = inductive
        self.params = args[:count]
        self.subjects = args[count:] + [scrutinee]
        self.bodies = _sort_branches(state, whole.context, node, inductive)
        self.inner = motive_context(state.retyper, whole.context, inductive, self.params)

    def constant_motive(self, type: Term) -> Term:
        return abstract(self.inner, self.context, lift(type, len(self.subjects)))


def infer_match(state: State, match: _Match, motive: Term, origin: TypeOrigin | None) -> Typed:
    """ℛ⇑-match:  Γ ⊢ match t return P with [kᵢ y⃗ ⇒ bᵢ] : P v⃗ t', by Γ ⊢ λy⃗.bᵢ : Πy⃗. P w⃗ᵢ (kᵢ u⃗ y⃗)"""
    context, constructors = match.context, state.env.inductive(match.inductive).constructors
    order = list(range(len(match.bodies)))
    if not state.mode & RECOVERY:
        order.reverse()  # existing files count on the last branch to settle an open motive
    branches: list[Term] = [PROP_SORT] * len(order)
    for index in order:
        type = state.retyper.branch_type(context, constructors[index], match.params, resolve(motive))
        branches[index] = state.check(context, match.bodies[index], type, origin)
    term = Match(match.inductive, motive, match.subjects[-1], branches)
    _check_elimination(state, match, term)
    return conclude(state, match, term, contract(resolve(motive), match.subjects))


def _infer_then_cast(state: State, match: _Match, motive: Term) -> Typed:
    """Matita's way: the branches alone settle the motive. If the type is then not the expected one, it is
    enough that each branch has the type that ℛ⇓-match asks of it, or can be coerced to that."""
    context, expected = match.context, match.expected
    match.expected = None
    typed = infer_match(state, match, motive, None)
    match.expected = expected
    with Choice(state) as choice:
        return choice.keep(conclude(state, match, typed[0], typed[1]))
    assert expected is not None and isinstance(typed[0], Match)
    match.bodies = [
        tree.Exact(body.start, body.end, instantiate(branch), context.length)
        for body, branch in zip(match.bodies, typed[0].branches, strict=True)
    ]
    wanted = _dependent_motive(state, match, expected) or match.constant_motive(expected)
    return infer_match(state, match, wanted, None)


def check_match(state: State, match: _Match, expected: Term) -> Typed:
    """ℛ⇓-match:  Γ ⊢ match t with … : E, by ℛ⇑-match with P ≔ λx⃗ x. E[v⃗/x⃗, t'/x], or else P ≔ λx⃗ x. E"""
    choice = Choice(state)
    with choice:
        dependent = _dependent_motive(state, match, expected)
        if dependent is not None:
            return choice.keep(infer_match(state, match, dependent, match.origin))
    motive = match.constant_motive(expected)
    if dependent is not None:
        if state.mode & EXTENSIONS:
            with choice:
                typed = infer_match(state, match, motive, match.origin)
                state.run.used |= EXTENSIONS
                return choice.keep(typed)
        error = furthest(choice.errors)
        if not state.mode & RECOVERY:
            raise error
        motive = dependent if error is choice.errors[0] else motive
    return infer_match(state, match, motive, match.origin)


def _dependent_motive(state: State, match: _Match, expected: Term) -> Term | None:
    """The expected type abstracted over the subjects, if it speaks of them and stays a type."""
    context, inner = match.context, match.inner
    hole = state.hole(inner, None, match.node, False)
    if not state.unifier.unify(context, contract(abstract(inner, context, hole), match.subjects), expected):
        return None
    body = instantiate(hole)
    usable = uses_variable(body, 0, len(match.subjects)) and _is_type(state, inner, body)
    return abstract(inner, context, body) if usable else None


def _is_type(state: State, context: Context, term: Term) -> bool:
    """Abstracting may make a type ill typed. One with metavariables is left for the kernel to refuse."""
    if term.has_meta:
        return True
    try:
        TypeChecker(state.env).infer(context, term)
    except KernelError:
        return False
    return True


def _candidates(state: State, node: tree.Match) -> list[Const]:
    """The inductive types named by the `in` clause, or else those that own the most patterns."""
    if node.inductive is not None:
        named = constants_named(state, node.inductive)
        found = [const for const in named if isinstance(state.env.declaration(const), Inductive)]
        if not found:
            raise RefineError(node.inductive, "not-inductive", "{0} is not an inductive type", [named[0]])
        return found
    votes: dict[Const, int] = {}
    for branch in node.branches:
        if branch.constructor is not None:
            for const in dict.fromkeys(state.scope.constants(branch.constructor.name)):
                if not is_usable(state, const):
                    raise echo(branch.constructor)
                if isinstance(declaration := state.env.declaration(const), Constructor):
                    votes[declaration.inductive] = votes.get(declaration.inductive, 0) + 1
    most = max(votes.values(), default=0)
    return [const for const, count in votes.items() if count == most]


def _scrutinee(state: State, context: Context, node: tree.Match) -> tuple[Const, Term, list[Term]]:
    """Γ ⊢ t : I ?u⃗ ?v⃗ ⇝ t'. Gives I, t' and the arguments of I."""
    candidates = _candidates(state, node)
    typed: Typed | None = None
    if len(candidates) != 1:
        typed = state.infer(context, node.scrutinee)
        type = state.whnf(context, typed[1])
        head = head_of(type)
        if (
            isinstance(head, Const)
            and isinstance(state.env.declaration(head), Inductive)
            and (head in candidates or not candidates)
        ):
            return head, typed[0], args_of(type)
        if not candidates:
            template = "{0} has type {1}, which is not an inductive type: it cannot be matched"
            raise RefineError(node.scrutinee, "not-inductive", template, [typed[0], typed[1]], context)
    inductive = candidates[0]
    if node.inductive is not None:
        state.add_info(info.NAME, node.inductive, context, inductive, state.env.type_of(inductive))
    args: list[Term] = []
    arity = state.whnf(context, state.env.type_of(inductive))
    while isinstance(arity, Product):
        args.append(state.hole(context, arity.domain, node.scrutinee, False))
        arity = state.whnf(context, substitute(arity.body, [args[-1]]))
    first = node.inductive or next((each.constructor for each in node.branches if each.constructor), None)
    origin = None if first is None else TypeOrigin(first, "the expected type comes from this pattern")
    if typed is None:
        scrutinee = state.check(context, node.scrutinee, apply(inductive, args), origin)
    else:
        scrutinee = cast_to(state, context, node.scrutinee, typed, apply(inductive, args), origin)
    return inductive, scrutinee, [instantiate(arg) for arg in args]


def _sort_branches(state: State, context: Context, node: tree.Match, inductive: Const) -> list[tree.Node]:
    """For each constructor in turn, its branch as a function of the fields."""
    constructors = state.env.inductive(inductive).constructors
    names = [constructor.name for constructor in constructors]
    bodies: dict[int, tree.Node] = {}
    foreign = False
    for branch in node.branches:
        pattern = branch.constructor
        if pattern is None:
            if len(bodies) == len(names):
                state.fail(RefineError(branch, "bad-match", "no constructor is left for this branch"))
            for index, constructor in enumerate(constructors):
                if index not in bodies:
                    bodies[index] = _as_function(branch, [], state.env.constructor(constructor).fields)
        elif pattern.name not in names:
            error = RefineError(
                pattern, "bad-match", quoted(pattern.name) + " is not a constructor of {0}", [inductive]
            )
            error.suggestions = names
            state.fail(error)
            foreign = True
        elif (index := names.index(pattern.name)) in bodies:
            state.fail(RefineError(pattern, "bad-match", quoted(pattern.name) + " already has a branch"))
        else:
            constructor = constructors[index]
            state.add_info(info.NAME, pattern, context, constructor, state.env.type_of(constructor))
            fields = state.env.constructor(constructor).fields
            bodies[index] = _as_function(branch, branch.binders, fields)
            if len(branch.binders) != fields:
                template = (
                    f"{{0}} has {counted(fields, 'field')}, but this pattern names {len(branch.binders)}"
                )
                state.fail(RefineError(pattern, "bad-match", template, [constructor]))
                bodies[index] = tree.Broken(branch.start, branch.end)
    missing = [each for index, each in enumerate(constructors) if index not in bodies]
    if missing and not foreign:
        listed = ", ".join(quoted(each.name) for each in missing)
        error = RefineError(node, "missing-branch", f"this match has no branch for {listed}")
        error.suggestions = [each.name + " _" * state.env.constructor(each).fields for each in missing]
        state.fail(error)
    return [bodies.get(index) or tree.Broken(node.start, node.end) for index in range(len(names))]


def _as_function(branch: tree.Branch, binders: list[tree.Binder], fields: int) -> tree.Node:
    body = branch.body
    for index in range(fields - 1, -1, -1):
        if index < len(binders):
            binder = binders[index]
        else:
            binder = tree.Binder(branch.start, branch.start, "_", None)
            binder.written = False
        body = tree.Lambda(branch.start, branch.end, binder, body)
        body.written = False
    return body


def _check_elimination(state: State, match: _Match, term: Match) -> None:
    """(s, s') ∈ elim(PTS)"""
    if may_eliminate(state.env, term.inductive, BOTTOM) or is_poisoned([term.motive]):
        return
    context, inner, extra = match.context, match.inner, len(match.subjects)
    sort = state.retyper.sort_of(inner, contract(lift(resolve(term.motive), extra), variables(extra)))
    if not isinstance(sort, Sort):
        state.unifier.unify(inner, sort, PROP_SORT)
    elif not may_eliminate(state.env, term.inductive, sort):
        refusal = elimination_error(context, term.scrutinee, term.inductive, sort)
        if not term.motive.has_meta or not instantiate(term.motive).has_meta:
            node = match.scrutinee_node
            state.fail(RefineError(node, refusal.code, refusal.template, refusal.terms, context))
