"""Tactics that take a term apart: `cases`, `elim`, `*`, and rewriting, which is cases on an equation."""

from __future__ import annotations

from temperino.kernel.substitution import contract, lift, resolve, substitute
from temperino.kernel.terms import (
    GENERATED,
    PROP_SORT,
    Const,
    Context,
    Match,
    Meta,
    Product,
    Sort,
    Term,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import all_equal, uses_variable
from temperino.kernel.typecheck import elimination_error, may_eliminate, motive_context
from temperino.refiner.backtracking import Choice
from temperino.refiner.coercions import coerce, coercions_from
from temperino.refiner.eliminators import principle_suffix
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import is_usable
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import Typed
from temperino.refiner.unification.metas import Metavariable, flexible_head, occurrence, variable_of
from temperino.refiner.unification.unify import tidy_sort
from temperino.syntax import steps, tree
from temperino.syntax.events import Kind
from temperino.tactics.procedural.equality import equality_of, equation_of, left_context, transport_back
from temperino.tactics.procedural.patterns import abstractor, narrowed, select, unshadowed
from temperino.tactics.procedural.structural import (
    bring_down,
    clear,
    introduce,
    product_of,
    require_well_typed,
)
from temperino.tactics.prover import Goals, Prover, still_open


def whole_goal(place: tree.Node) -> steps.Pattern:
    return steps.Pattern(None, [], tree.Selected(place.start, place.end))


def goal_sort(prover: Prover, goal: Metavariable) -> Sort:
    """The sort of the goal's type. If that is still a metavariable, it is taken for Prop."""
    sort = prover.state.retyper.sort_of(goal.context, prover.conclusion(goal))
    if isinstance(sort, Sort):
        return tidy_sort(prover.env.universes, sort)
    prover.state.unifier.unify(goal.context, sort, PROP_SORT)
    return PROP_SORT


def motive_over(
    prover: Prover,
    goal: Metavariable,
    inner: Context,
    subjects: list[Term],
    pattern: steps.Pattern,
    path: tree.Node,
) -> Term:
    """λx⃗. G[x⃗/subjects], over the variables that `inner` adds, where the pattern allows."""
    conclusion = lift(prover.conclusion(goal), len(subjects))
    scope = unshadowed(goal.context, inner)  # where the terms of the pattern are read
    body = select(
        prover, scope, conclusion, path, narrowed(prover, pattern, abstractor(prover, inner, subjects))
    )
    if not uses_variable(body, 0, len(subjects)):  # `Tidier` has reduced the goal's projections
        tidy = [prover.tidier.term(subject) for subject in subjects]
        if not all_equal(tidy, [instantiate(subject) for subject in subjects]):
            body = select(
                prover, scope, conclusion, path, narrowed(prover, pattern, abstractor(prover, inner, tidy))
            )
    motive = instantiate(abstract(inner, goal.context, body))
    if uses_variable(body, 0, len(subjects)):
        used = max(index for index in range(len(subjects)) if uses_variable(body, index))
        require_well_typed(prover, goal.context, motive, subjects[-1 - used])
    return motive


def allowed_sort(prover: Prover, goal: Metavariable, subject: Term, inductive: Const) -> Sort:
    sort = goal_sort(prover, goal)
    if not may_eliminate(prover.env, inductive, sort):
        refusal = elimination_error(goal.context, subject, inductive, sort)
        raise prover.failure(refusal.code, refusal.template, refusal.terms, goal.context)
    return sort


def motive_for(
    prover: Prover,
    goal: Metavariable,
    typed: Typed,
    inductive: Const,
    pattern: steps.Pattern,
    path: tree.Node,
) -> tuple[Term, list[Term], list[Term]]:
    """The motive, the parameters and the indices, for a term whose type is `inductive` applied."""
    args = args_of(typed[1])
    count = prover.env.inductive(inductive).params
    inner = motive_context(prover.state.retyper, goal.context, inductive, args[:count])
    return (
        motive_over(prover, goal, inner, args[count:] + [typed[0]], pattern, path),
        args[:count],
        args[count:],
    )


def case_split(
    prover: Prover,
    goal: Metavariable,
    typed: Typed,
    inductive: Const,
    pattern: steps.Pattern,
    path: tree.Node,
) -> Goals:
    """A goal for each constructor, named after it."""
    allowed_sort(prover, goal, typed[0], inductive)
    motive, params, _ = motive_for(prover, goal, typed, inductive, pattern, path)
    branch_type = prover.state.retyper.branch_type
    goals = [
        prover.goal(goal.context, branch_type(goal.context, constructor, params, motive), constructor.name)
        for constructor in prover.env.inductive(inductive).constructors
    ]
    prover.close(goal, Match(inductive, motive, typed[0], [occurrence(each) for each in goals]))
    return goals


def cases(prover: Prover, goal: Metavariable, node: tree.Node, pattern: steps.Pattern) -> Goals:
    goal, path = bring_down(prover, goal, pattern)
    term, type, premises = prover.saturated(goal.context, node)
    inductive = prover.inductive_of(goal.context, node, (term, type))
    return case_split(prover, goal, (term, type), inductive, pattern, path) + premises


def case_first(prover: Prover, goal: Metavariable, name: tree.Name | None) -> Goals:
    """`*`: introduce, proceed by cases, and clear unless the hypothesis is named."""
    hidden = product_of(prover, goal).name
    goal = introduce(prover, goal, hidden) if name is None else introduce(prover, goal, name.name, name)
    subject = tree.Exact(prover.place.start, prover.place.end, var(0), goal.context.length)
    goals = cases(prover, goal, subject, whole_goal(prover.place))
    return goals if name is not None else [clear(prover, each.current(), 0) for each in goals]


def elim(prover: Prover, goal: Metavariable, node: tree.Node, pattern: steps.Pattern) -> Goals:
    goal, path = bring_down(prover, goal, pattern)
    context = goal.context
    term, type, premises = prover.saturated(context, node)
    inductive = prover.inductive_of(context, node, (term, type))
    sort = allowed_sort(prover, goal, term, inductive)
    motive, params, indices = motive_for(prover, goal, (term, type), inductive, pattern, path)
    for const in prover.state.scope.constants(f"{inductive.name}_{principle_suffix(sort)}"):
        if const.variant == GENERATED and const.module == inductive.module:
            break
        if const.variant != GENERATED and is_usable(prover.state, const):
            with Choice(prover.state) as choice:
                own = _by_own_principle(prover, goal, const, (term, type), motive, indices)
                if own is not None:
                    return choice.keep(own + premises[::-1])
    principle = _principle(prover, inductive, sort)
    args = params + [motive]
    rest = prover.state.retyper.applied(context, prover.env.type_of(principle), args)
    goals: Goals = []
    for _ in prover.env.inductive(inductive).constructors:
        assert isinstance(rest, Product)
        goals.append(prover.goal(context, rest.domain, rest.name))
        args.append(occurrence(goals[-1]))
        rest = substitute(rest.body, [args[-1]])
    prover.close(goal, apply(principle, args + indices + [term]))
    return _among(premises, params) + goals + _among(premises, indices) + premises[::-1]


def _among(goals: Goals, terms: list[Term]) -> Goals:
    """Those of the terms that are one of the goals, types apart. Matita applies an eliminator, and such a
    goal takes that argument's place: a parameter comes before the cases, and an index right after them."""
    found = [variable_of(term) for term in terms if isinstance(term, Meta)]
    return [goal for goal in found if goal in goals and not isinstance(goal.sequent_type(), Sort)]


def _by_own_principle(
    prover: Prover, goal: Metavariable, principle: Const, typed: Typed, motive: Term, indices: list[Term]
) -> Goals | None:
    """`principle … t`, for one that the user has proved, as for a mutual type. None if it does not fit."""
    context, state = goal.context, prover.state
    args: list[Term] = []
    goals: Goals = []
    rest = prover.env.type_of(principle)
    while isinstance(rest := state.whnf(context, rest), Product):
        with Choice(state) as choice:
            if flexible_head(rest.domain) is None and state.unifier.unify(context, typed[1], rest.domain):
                result = resolve(substitute(rest.body, [typed[0]]))
                predicate = flexible_head(result)
                if predicate is not None and len(args_of(result)) == len(indices) + 1:
                    state.unifier.unify(context, predicate, motive)
                if state.unifier.unify(context, result, prover.conclusion(goal), True):
                    prover.close(goal, apply(principle, args + [typed[0]]))
                    return choice.keep(still_open([each.current() for each in goals]))
        goals.append(prover.goal(context, rest.domain, rest.name))
        args.append(occurrence(goals[-1]))
        rest = substitute(rest.body, [args[-1]])
    return None


def _principle(prover: Prover, inductive: Const, sort: Sort) -> Const:
    for const in prover.state.scope.constants(f"{inductive.name}_{principle_suffix(sort)}"):
        if const.variant == GENERATED and const.module == inductive.module:
            prover.state.emit(Kind.DERIVED_DECLARATION, prover.place, const)
            return const
    raise prover.failure(
        "tactic", "{0} has no induction principle for a goal in {1}; try `cases`", [inductive, sort]
    )


def is_equality(prover: Prover, type: Term) -> bool:
    """`I … x y`, where the one constructor of `I … x` has no field and has `x` for its index."""
    head = head_of(type)
    equality = equality_of(prover.env, head) if isinstance(head, Const) else None
    return equality is not None and not equality.heterogeneous


def as_equation(prover: Prover, context: Context, node: tree.Node, typed: Typed) -> Typed:
    """The proof of an equality, coerced to one if need be."""
    if is_equality(prover, typed[1]):
        return typed
    for coercion in coercions_from(prover.state, context, typed[1]):
        if is_equality(prover, coercion.target):
            type = head_of(coercion.target)
            while isinstance(
                arity := prover.state.whnf(context, prover.state.retyper.type_of(context, type)), Product
            ):
                type = apply(type, [prover.metas.fresh(context, arity.domain)])
            term = coerce(prover.state, context, node, typed, type)
            if term is not None:
                return instantiate(term), instantiate(type)
    raise prover.failure(
        "not-an-equation", "{0} has type {1}, which is not an equation", list(typed), context, node
    )


def rewritten(prover: Prover, goal: Metavariable, step: steps.Rewrite) -> tuple[Metavariable, Term, Goals]:
    """The goal after rewriting, the equation that was used, and its premises."""
    goal, path = bring_down(prover, goal, step.pattern)
    term, type, premises = prover.saturated(goal.context, step.term)
    equation = as_equation(prover, goal.context, step.term, (term, type))
    return rewrite_with(prover, goal, equation, step.forward, step.pattern, path), equation[1], premises


def rewrite(prover: Prover, goal: Metavariable, step: steps.Rewrite) -> Goals:
    rest, equation, premises = rewritten(prover, goal, step)
    args = args_of(equation)
    new, old = (args[-1], args[-2]) if step.forward else (args[-2], args[-1])
    return _among(premises, [new]) + [rest] + _among(premises, [old]) + premises[::-1]


def rewrite_with(
    prover: Prover,
    goal: Metavariable,
    equation: Typed,
    forward: bool,
    pattern: steps.Pattern,
    path: tree.Node,
) -> Metavariable:
    """Given e : l = r, replace l by r when `forward`, else r by l; and e by reflexivity."""
    proof, type = equation
    context = goal.context
    sides = equation_of(prover.env, context, type)
    assert sides is not None
    kind = Kind.REWRITE_FORWARD if forward else Kind.REWRITE_BACKWARD
    prover.state.emit(kind, prover.place, sides.equality.inductive)
    if not forward:
        return case_split(prover, goal, equation, sides.equality.inductive, pattern, path)[0]
    sort = allowed_sort(prover, goal, proof, sides.equality.inductive)
    motive = motive_over(
        prover, goal, left_context(prover.env, context, sides), [sides.left, proof], pattern, path
    )
    rest = prover.goal(context, contract(motive, [sides.right, sides.reflexivity(sides.right)]), goal.name)
    prover.close(goal, transport_back(prover.env, context, sides, proof, sort, motive, occurrence(rest)))
    return rest
