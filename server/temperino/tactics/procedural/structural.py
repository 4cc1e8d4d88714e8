"""Tactics that move things between the context and the conclusion, or apply a term."""

from __future__ import annotations

from temperino.kernel.declarations import Inductive
from temperino.kernel.substitution import lift, variable_type
from temperino.kernel.terms import (
    Const,
    Context,
    Lambda,
    Let,
    Meta,
    Product,
    Sort,
    Term,
    Var,
    apply,
    head_of,
    var,
)
from temperino.kernel.traverse import uses_variable
from temperino.refiner.coercions import try_cast
from temperino.refiner.errors import RefineError, counted, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.state import Typed
from temperino.refiner.unification.delift import restrict
from temperino.refiner.unification.metas import Metavariable, flexible_head, occurrence
from temperino.syntax import steps, tree
from temperino.syntax.events import Kind
from temperino.tactics.procedural.patterns import abstractor, fresh_name, narrowed, select
from temperino.tactics.prover import Goals, Prover


class CannotClear(RefineError):
    """A failure that Matita's `try` and `repeat` do not catch."""


def exact(prover: Prover, goal: Metavariable, node: tree.Node) -> Goals:
    type = prover.conclusion(goal)
    prover.close(goal, prover.refine(lambda: prover.state.check(goal.context, node, type)))
    return []


def _vector(place: tree.Node) -> tree.Node:
    vector = tree.Vector(place.start, place.end)
    vector.written = False
    return vector


def padded(head: tree.Node, args: list[tree.Node]) -> tree.Node:
    """`head args …`"""
    vector = _vector(head)
    if isinstance(head, tree.Apply):
        return tree.Apply(head.start, head.end, head.head, head.args + args + [vector])
    return tree.Apply(head.start, head.end, head, args + [vector])


def apply_term(prover: Prover, goal: Metavariable, node: tree.Node) -> Goals:
    """`@t` is the term `t …`."""
    return exact(prover, goal, padded(node, []))


def construct(prover: Prover, goal: Metavariable, step: steps.Construct) -> Goals:
    """`%n{a b}` is the term `k … a … b …`, for the nth constructor k."""
    head = head_of(prover.state.whnf(goal.context, prover.conclusion(goal)))
    inductive = prover.env.declaration(head) if isinstance(head, Const) else None
    if not isinstance(inductive, Inductive):
        template = "`%` needs a goal of an inductive type, and {0} is none"
        raise prover.failure("not-inductive", template, [goal.sequent_type()], goal.context)
    index = 1 if step.index is None else step.index
    if not 1 <= index <= len(inductive.constructors):
        raise prover.failure(
            "tactic", f"{{0}} has {counted(len(inductive.constructors), 'constructor')}, not {index}", [head]
        )
    constructor = tree.Exact(step.start, step.end, inductive.constructors[index - 1], 0)
    args: list[tree.Node] = []
    for _ in range(0 if step.args else inductive.params):
        args.append(tree.Hole(step.start, step.end))
        args[-1].written = False
    for arg in step.args:
        args += [_vector(constructor), arg]
    return exact(prover, goal, padded(constructor, args))


def assumption(prover: Prover, goal: Metavariable) -> Goals:
    context, type = goal.context, prover.conclusion(goal)
    for index in range(context.length):
        if prover.state.unifier.unify(context, variable_type(context, index), type, cumulative=True):
            prover.close(goal, var(index))
            return []
    for index in range(context.length):
        term = try_cast(
            prover.state, context, prover.place, (var(index), variable_type(context, index)), type
        )
        if term is not None:
            prover.close(goal, term)
            return []
    raise prover.failure("tactic", "no hypothesis has type {0}", [type], context)


def product_of(prover: Prover, goal: Metavariable) -> Product:
    context = goal.context
    type = prover.state.whnf(context, prover.conclusion(goal))
    if flexible_head(type) is not None:
        domain = prover.metas.fresh_type(context)
        prover.state.unifier.unify(
            context, type, Product("x", domain, prover.metas.fresh_type(context.assume("x", domain)))
        )
        type = instantiate(type)
    if not isinstance(type, Product):
        raise prover.failure(
            "tactic", "there is nothing to introduce: the goal is {0}", [goal.sequent_type()], context
        )
    return type


def introduce(prover: Prover, goal: Metavariable, name: str, place: tree.Node | None = None) -> Metavariable:
    """`#name`. `place` is where the name is written, if it is."""
    product = product_of(prover, goal)
    binder = tree.Binder(0 if place is None else place.start, 0 if place is None else place.end, name, None)
    binder.written = place is not None
    rest = prover.goal(prover.state.bind(goal.context, binder, product.domain), product.body, goal.name)
    prover.close(goal, Lambda(name, product.domain, occurrence(rest)))
    return rest


def intro(prover: Prover, goal: Metavariable, name: tree.Name) -> Goals:
    if name.name != "_":
        return [introduce(prover, goal, name.name, name)]
    product = product_of(prover, goal)
    return [clear(prover, introduce(prover, goal, product.name), 0)]


def intro_all(prover: Prover, goal: Metavariable) -> Goals:
    """`##`"""
    prover.state.emit(Kind.INTRODUCING_ALL, prover.place)
    while isinstance(product := prover.conclusion(goal), Product):
        goal = introduce(prover, goal, fresh_name(goal.context, "H" if product.name == "_" else product.name))
    return [goal]


def clear(prover: Prover, goal: Metavariable, index: int) -> Metavariable:
    """`-H`: the hypotheses that depend on H go with it."""
    smaller = restrict(prover.env, prover.metas, goal, [index])
    if smaller is None:
        name = goal.context.entry(index).name
        what = "this hypothesis" if name == "_" else quoted(name)
        template = what + " cannot be cleared: the goal {0} depends on it"
        raise CannotClear(prover.place, "tactic", template, [prover.conclusion(goal)], goal.context)
    return smaller


def clear_named(prover: Prover, goal: Metavariable, name: tree.Name) -> None:
    index = prover.hypothesis(goal.context, name)
    if goal.context.entry(index).value is not None:
        conclusion = prover.conclusion(goal)
        if not conclusion.has_meta and uses_variable(conclusion, index):
            prover.state.emit(Kind.CLEARED_BY_UNFOLDING, prover.place)
    clear(prover, goal, index)


def hide_function(prover: Prover, goal: Metavariable, function: Const) -> Goals:
    """`-f`, for a function being defined. It is no hypothesis, so a nameless definition marks it hidden."""
    context = Context(goal.context, "", prover.env.type_of(function), function)
    inner = prover.goal(context, lift(goal.sequent_type(), 1), goal.name)
    prover.close(goal, Meta(inner, [function], 0))
    return [inner]


def hides_function(entry: Context) -> bool:
    return not entry.name and isinstance(entry.value, Const)


def cut(prover: Prover, goal: Metavariable, node: tree.Node) -> Goals:
    context = goal.context
    mark = prover.metas.mark()
    statement = prover.force_type(context, node)
    inside = prover.metas.goals_since(mark)
    proof = prover.goal(context, statement)
    rest = prover.goal(context, Product("_", statement, lift(prover.conclusion(goal), 1)), goal.name)
    prover.close(goal, apply(occurrence(rest), [occurrence(proof)]))
    return inside + [proof, rest]


def revert(prover: Prover, goal: Metavariable, typed: Typed) -> Metavariable:
    """From `G` to `∀x:T. G[x/t]`, for `t : T`."""
    context, (term, type) = goal.context, typed
    name = context.entry(term.index).name if isinstance(term, Var) else "x"
    inner = context.assume(name, type)
    conclusion = lift(prover.conclusion(goal), 1)
    body = abstractor(prover, inner, [term])(inner, conclusion)
    if not uses_variable(body, 0):
        body = conclusion
    elif not prover.is_well_typed(inner, body):
        if isinstance(type, Sort):
            prover.state.emit(Kind.LAPPLY_WITHOUT_ABSTRACTION, prover.place)
        body = conclusion
    rest = prover.goal(context, Product(name, type, body), goal.name)
    prover.close(goal, apply(occurrence(rest), [term]))
    return rest


def lapply(prover: Prover, goal: Metavariable, node: tree.Node) -> Goals:
    mark = prover.metas.mark()
    typed = prover.infer(goal.context, node)
    return prover.metas.goals_since(mark)[::-1] + [revert(prover, goal, typed)]


def bring_down(prover: Prover, goal: Metavariable, pattern: steps.Pattern) -> tuple[Metavariable, tree.Node]:
    """Move the hypotheses that the pattern names into the conclusion. Gives the path for that conclusion.

    Without `⊢`, all of the old conclusion is selected too.
    """
    path = pattern.goal or tree.Selected(prover.place.start, prover.place.end)
    for name, part in reversed(pattern.hypotheses):
        index = prover.hypothesis(goal.context, name)
        goal = revert(prover, goal, (var(index), instantiate(variable_type(goal.context, index))))
        path = tree.Product(name.start, name.end, tree.Binder(name.start, name.end, "_", part), path)
    for name, _ in pattern.hypotheses:
        if any(entry.name == name.name for entry in goal.context.entries()):  # else it moved with another
            goal = clear(prover, goal, prover.hypothesis(goal.context, name))
    return goal, path


def generalize(prover: Prover, goal: Metavariable, pattern: steps.Pattern) -> Goals:
    """The selected terms must all unify. The last is generalized, with those that are occurrences of it."""
    goal, path = bring_down(prover, goal, pattern)
    context, unifier = goal.context, prover.state.unifier
    selected: list[tuple[Metavariable, Term]] = []  # each with the variable that holds its place
    domain = prover.metas.fresh_type(context)
    subject = prover.metas.fresh(context, domain)
    inner = context.assume("_", domain)

    def take(scope: Context, part: Term) -> Term:
        depth = scope.length - inner.length
        if not unifier.unify(scope, lift(subject, depth + 1), part):
            template = (
                "{0} cannot be generalized: it differs from another selected term, or uses a bound variable"
            )
            raise prover.failure("tactic", template, [part], scope)
        selected.append((prover.metas.declare(scope, lift(domain, depth + 1)), part))
        return occurrence(selected[-1][0])

    body = select(prover, inner, lift(prover.conclusion(goal), 1), path, narrowed(prover, pattern, take))
    if len(selected) > 1:
        (place, part), last = selected[-1], prover.metas.fresh(context, domain)
        if unifier.unify(place.context, lift(last, place.context.length - context.length), part):
            subject = last
    for place, part in selected:
        depth = place.context.length - inner.length
        occurs = len(selected) == 1 or unifier.occurs_as(place.context, instantiate(subject), depth + 1, part)
        prover.metas.assign(place, var(depth) if occurs else part)
    body = instantiate(body)
    if flexible_head(subject) is not None:
        if pattern.wanted is None:
            raise prover.failure("bad-pattern", "the pattern selects nothing to generalize")
        unifier.unify(context, subject, prover.infer(context, pattern.wanted)[0])
    term = instantiate(subject)
    general = Product(
        context.entry(term.index).name if isinstance(term, Var) else "x", instantiate(domain), body
    )
    require_well_typed(prover, context, general, term)
    rest = prover.goal(context, general, goal.name)
    prover.close(goal, apply(occurrence(rest), [term]))
    return [rest]


def require_well_typed(prover: Prover, context: Context, abstraction: Term, subject: Term) -> None:
    if not prover.is_well_typed(context, abstraction):
        template = (
            "abstracting the goal over {0} gives {1}, which is ill typed: generalize what depends on it first"
        )
        raise prover.failure("ill-typed-abstraction", template, [subject, abstraction], context)


def let_in(prover: Prover, goal: Metavariable, step: steps.LetIn) -> Goals:
    goal, path = bring_down(prover, goal, step.pattern)
    value, type = prover.infer(goal.context, step.term)
    inner = prover.state.bind(
        goal.context, tree.Binder(step.name.start, step.name.end, step.name.name, None), type, value
    )
    fold = narrowed(prover, step.pattern, abstractor(prover, inner, [value]))
    rest = prover.goal(inner, select(prover, inner, lift(prover.conclusion(goal), 1), path, fold), goal.name)
    prover.close(goal, Let(inner.name, type, value, occurrence(rest)))
    return [rest]
