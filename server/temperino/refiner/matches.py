"""ℛ⇑-match, and the forcing rule that the paper's conclusion asks for."""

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
from temperino.refiner.coercions import cast_to
from temperino.refiner.errors import RefineError, TypeOrigin, annotation, counted, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import constants_named, is_usable
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import State, Typed
from temperino.refiner.unification.metas import flexible_head, is_poisoned
from temperino.syntax import tree


def refine_match(
    state: State, context: Context, node: tree.Match, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    """Without a `return`, the motive is as dependent as it can be; failing that, it is constant."""
    analysis = _Analysis(state, context, node, expected, origin)
    if node.motive is not None and not isinstance(node.motive, tree.Hole):
        return analysis.with_written_motive(node.motive)
    if expected is None or flexible_head(expected) is not None:
        return analysis.with_inferred_motive()
    return analysis.with_expected_motive(expected)


@final
class _Analysis:
    """A match whose scrutinee is refined. `inner` binds what the motive takes: the `subjects`."""

    def __init__(
        self,
        state: State,
        context: Context,
        node: tree.Match,
        expected: Term | None,
        origin: TypeOrigin | None,
    ) -> None:
        inductive, scrutinee, args = _scrutinee(state, context, node)
        count = state.env.inductive(inductive).params
        self.state = state
        self.context = context
        self.node = node
        self.expected = expected
        self.origin = origin
        self.inductive = inductive
        self.params = args[:count]
        self.subjects = args[count:] + [scrutinee]
        self.bodies = _sort_branches(state, context, node, inductive)
        self.inner = motive_context(state.retyper, context, inductive, self.params)

    def with_written_motive(self, node: tree.Node) -> Typed:
        state, context = self.state, self.context
        motive = state.check(context, node, generalize(self.inner, context, state.metas.fresh_sort()))
        if self.expected is not None and motive.has_meta:
            state.unifier.unify(context, contract(motive, self.subjects), self.expected)
        return self._finish(motive, annotation(node))

    def with_inferred_motive(self) -> Typed:
        state, context = self.state, self.context
        result = self._attempt(abstract(self.inner, context, state.hole(self.inner, None, self.node, False)))
        if not isinstance(result, RefineError):
            return result
        type = self.expected or state.hole(context, None, self.node, False)
        return self._finish(self._constant(type), self.origin)

    def with_expected_motive(self, expected: Term) -> Typed:
        state, context = self.state, self.context
        mark = state.metas.mark()
        hole = state.hole(self.inner, None, self.node, False)
        solved = state.unifier.unify(
            context, contract(abstract(self.inner, context, hole), self.subjects), expected
        )
        body = instantiate(hole)
        if (
            not solved
            or not uses_variable(body, 0, len(self.subjects))
            or not _is_type(state, self.inner, body)
        ):
            state.metas.undo(mark)
            return self._finish(self._constant(expected), self.origin)
        dependent = abstract(self.inner, context, body)
        first = self._attempt(dependent)
        if not isinstance(first, RefineError):
            return first
        if not state.inventive:
            raise first
        state.metas.undo(mark)
        second = self._attempt(self._constant(expected))
        if not isinstance(second, RefineError):
            state.invented(self.node, "Matita infers a dependent type for this `match`: give it a `return`")
            return second
        further = second.progress > first.progress
        if not state.recovering:
            raise second if further else first
        return self._finish(self._constant(expected) if further else dependent, self.origin)

    def _constant(self, type: Term) -> Term:
        return abstract(self.inner, self.context, lift(type, len(self.subjects)))

    def _attempt(self, motive: Term) -> Typed | RefineError:
        """Strictly, and undone if it fails."""
        state = self.state
        mark, recovering = state.metas.mark(), state.recovering
        state.recovering = False
        try:
            return self._finish(motive, self.origin)
        except RefineError as error:
            if error.is_final and not recovering:
                raise
            state.metas.undo(mark)
            return error
        finally:
            state.recovering = recovering

    def _finish(self, motive: Term, origin: TypeOrigin | None) -> Typed:
        state, context, node = self.state, self.context, self.node
        branches = _branches(state, context, self.inductive, self.params, motive, self.bodies, origin)
        term = Match(self.inductive, motive, self.subjects[-1], branches)
        _check_elimination(state, context, self.inner, node, term)
        type = contract(resolve(motive), self.subjects)
        state.add_info(info.TERM, node, context, term, type)
        if self.expected is None:
            return term, type
        return cast_to(state, context, node, (term, type), self.expected, self.origin), self.expected


def _is_type(state: State, context: Context, term: Term) -> bool:
    """Abstracting may break a dependent type. With metavariables about, the kernel has the last word."""
    if term.has_meta:
        return True
    try:
        TypeChecker(state.env).infer(context, term)
    except KernelError:
        return False
    return True


def _candidates(state: State, node: tree.Match) -> list[Const]:
    """The inductive types that the `in` clause, or else most of the patterns, may speak of."""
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
                    raise RefineError(branch.constructor, "", "")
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
                state.complain(RefineError(branch, "bad-match", "no constructor is left for this branch"))
            for index, constructor in enumerate(constructors):
                if index not in bodies:
                    bodies[index] = _as_function(branch, [], state.env.constructor(constructor).fields)
        elif pattern.name not in names:
            error = RefineError(
                pattern, "bad-match", quoted(pattern.name) + " is not a constructor of {0}", [inductive]
            )
            error.suggestions = names
            state.complain(error)
            foreign = True
        elif (index := names.index(pattern.name)) in bodies:
            state.complain(RefineError(pattern, "bad-match", quoted(pattern.name) + " already has a branch"))
        else:
            constructor = constructors[index]
            state.add_info(info.NAME, pattern, context, constructor, state.env.type_of(constructor))
            fields = state.env.constructor(constructor).fields
            bodies[index] = _as_function(branch, branch.binders, fields)
            if len(branch.binders) != fields:
                template = (
                    f"{{0}} has {counted(fields, 'field')}, but this pattern names {len(branch.binders)}"
                )
                state.complain(RefineError(pattern, "bad-match", template, [constructor]))
                bodies[index] = tree.Broken(branch.start, branch.end)
    missing = [each for index, each in enumerate(constructors) if index not in bodies]
    if missing and not foreign:
        listed = ", ".join(quoted(each.name) for each in missing)
        error = RefineError(node, "missing-branch", f"this match has no branch for {listed}")
        error.suggestions = [each.name + " _" * state.env.constructor(each).fields for each in missing]
        state.complain(error)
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


def _branches(
    state: State,
    context: Context,
    inductive: Const,
    params: list[Term],
    motive: Term,
    bodies: list[tree.Node],
    origin: TypeOrigin | None,
) -> list[Term]:
    constructors = state.env.inductive(inductive).constructors
    order = list(range(len(bodies)))
    if not state.recovering:
        order.reverse()  # existing files count on the last branch to settle an open motive
    branches: list[Term] = [PROP_SORT] * len(bodies)
    for index in order:
        type = state.retyper.branch_type(context, constructors[index], params, resolve(motive))
        branches[index] = state.check(context, bodies[index], type, origin)
    return branches


def _check_elimination(state: State, context: Context, inner: Context, node: tree.Match, term: Match) -> None:
    """(s, s') ∈ elim(PTS)"""
    if may_eliminate(state.env, term.inductive, BOTTOM) or is_poisoned([term.motive]):
        return
    extra = inner.length - context.length
    sort = state.retyper.sort_of(inner, contract(lift(resolve(term.motive), extra), variables(extra)))
    if not isinstance(sort, Sort):
        state.unifier.unify(inner, sort, PROP_SORT)
    elif not may_eliminate(state.env, term.inductive, sort):
        refusal = elimination_error(context, term.scrutinee, term.inductive, sort)
        if not term.motive.has_meta or not instantiate(term.motive).has_meta:
            state.complain(
                RefineError(node.scrutinee, refusal.code, refusal.template, refusal.terms, context)
            )
