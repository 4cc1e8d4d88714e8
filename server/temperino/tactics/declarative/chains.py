"""Chains of equations: `conclude t₀ = t₁ … = tₙ done`, and `obtain H t₀ = …`."""

from __future__ import annotations

from functools import partial

from temperino.kernel.substitution import lift
from temperino.kernel.terms import Context, Match, Term, apply, var
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import abstract
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import steps, tree
from temperino.tactics.declarative.claims import lemma
from temperino.tactics.declarative.justification import blame, cited, establish, search, succeeds
from temperino.tactics.procedural import elimination
from temperino.tactics.procedural.equality import Equation, equation_of, named_equality, right_context
from temperino.tactics.procedural.structural import apply_term
from temperino.tactics.prover import Goals, Prover


def _equation(prover: Prover, goal: Metavariable) -> Equation:
    context = goal.context
    equation = equation_of(
        prover.env, context, instantiate(prover.state.whnf(context, prover.conclusion(goal)))
    )
    if equation is None or equation.equality.heterogeneous:
        template = "a chain proves an equation, and what is left to prove is {0}"
        raise prover.failure("wrong-step", template, [goal.sequent_type()], context)
    return equation


def _between(equation: Equation, left: Term, right: Term) -> Term:
    return apply(equation.equality.inductive, equation.fixed + [left, right])


def _side(prover: Prover, context: Context, equation: Equation, node: tree.Node) -> Term:
    type = right_context(prover.env, context, equation).parent.type
    return instantiate(prover.refine(lambda: prover.state.check(context, node, type)))


def conclude(prover: Prover, goal: Metavariable, node: tree.Node) -> Metavariable:
    context, equation = goal.context, _equation(prover, goal)
    left = _side(prover, context, equation, node)
    if not prover.state.unifier.unify(context, left, equation.left):
        template = "the chain must start from {1}, the left side of the thesis, not from {0}"
        blame(prover, prover.failure("wrong-statement", template, [left, equation.left], context, node))
        left = equation.left
    rest = prover.goal(context, _between(equation, left, equation.right), goal.name)
    prover.close(goal, occurrence(rest))
    return rest


def obtain(
    prover: Prover, goal: Metavariable, name: tree.Name, node: tree.Node
) -> tuple[Metavariable, Metavariable]:
    """Two goals: the chain's equation, whose last link fills in its right side, and the old goal with it."""
    context = goal.context
    equality = named_equality(prover.env, prover.state.scope, False)
    if equality is None:
        raise prover.failure("no-equality", "`obtain` states an equation, and needs an equality named `eq`")
    left, type = prover.infer(context, node)
    return lemma(prover, goal, equality.between(type, left, type, prover.metas.fresh(context, type)), name)


def link(prover: Prover, goal: Metavariable, step: steps.ChainLink) -> tuple[Goals, Goals]:
    """The goals left to prove for this link, and those for the rest of the chain."""
    context, equation = goal.context, _equation(prover, goal)
    middle = _side(prover, context, equation, step.term)
    own = prover.goal(context, _between(equation, equation.left, middle))
    rest = prover.goal(context, _between(equation, middle, equation.right), goal.name)
    onward = Equation(equation.equality, equation.fixed, middle, equation.right)
    claim = apply(equation.equality.inductive, [lift(each, 2) for each in equation.params] + [var(1)])
    motive = abstract(right_context(prover.env, context, onward), context, claim)
    prover.close(goal, Match(equation.equality.inductive, motive, occurrence(rest), [occurrence(own)]))
    if step.last and not _is_trivial(prover, rest):
        template = "the chain must end at {1}, the right side of the thesis, not at {0}"
        blame(
            prover, prover.failure("wrong-statement", template, [middle, equation.right], context, step.term)
        )
        prover.give_up(rest)
    left = [] if step.last else [rest]
    justification = step.justification
    if justification is None:
        return [own], left
    return establish(prover, own, lambda: _prove(prover, own, justification), justification, step.term), left


def _is_trivial(prover: Prover, goal: Metavariable) -> bool:
    """Close the goal if its two sides compute to the same."""
    equation = _equation(prover, goal)
    if not prover.state.unifier.unify(goal.context, equation.left, equation.right):
        return False
    prover.close(goal, equation.reflexivity(equation.left))
    return True


def _prove(prover: Prover, goal: Metavariable, justification: steps.Justification) -> None:
    """Prove a link by computation, by one use of a cited equation in either direction, or else by search."""
    reasons = cited(justification)
    for node in reasons:  # an error in the term itself is the one to report
        with Choice(prover.state, NONE, undoes_info=False):
            prover.infer(goal.context, node)
    if _is_trivial(prover, goal) or any(_follows_at_once(prover, goal, node) for node in reasons):
        return
    if isinstance(justification, steps.Search):
        search(prover, [goal], justification)
    elif justification.once:
        raise prover.failure("not-justified", "one rewriting does not prove this link")
    else:
        search(prover, [goal], steps.Search(None, {}, reasons, False))


def _follows_at_once(prover: Prover, goal: Metavariable, node: tree.Node) -> bool:
    place, mark = prover.place, prover.metas.mark()

    def applies() -> bool:
        apply_term(prover, goal, node)
        return not prover.opened(mark, [])

    def rewrites(forward: bool, side: int) -> bool:
        parts: list[tree.Node] = [tree.Hole(place.start, place.end), tree.Hole(place.start, place.end)]
        parts[side] = tree.Selected(place.start, place.end)
        path = tree.Apply(place.start, place.end, tree.Hole(place.start, place.end), parts)
        step = steps.Rewrite(place.start, place.end, forward, node, steps.Pattern(None, [], path))
        return _is_trivial(prover, elimination.rewritten(prover, goal, step)[0]) and not prover.opened(
            mark, []
        )

    return succeeds(prover, applies) or any(
        succeeds(prover, partial(rewrites, forward, side)) for forward in (True, False) for side in (0, 1)
    )
