"""Tactics that replace part of a sequent by something convertible: `normalize`, `whd`, `change`."""

from __future__ import annotations

from temperino.kernel.environment import Environment
from temperino.kernel.reduction import NO_DELTA, whnf
from temperino.kernel.terms import App, Context, Match, Numeral, Term, apply
from temperino.kernel.traverse import context_used
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewrite, map_children
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import steps
from temperino.tactics.procedural.patterns import narrowed, select
from temperino.tactics.prover import Goals, Prover


def normal_form(env: Environment, context: Context, term: Term, delta: int = 0) -> Term:
    """The term, reduced everywhere. A recursive function that is stuck stays folded."""
    done: dict[tuple[Term, Context], Term] = {}  # the machine shares what it substitutes

    def visit(inner: Context, part: Term) -> Term:
        if isinstance(part, Numeral):
            return part
        key = (part, context_used(inner, part))
        result = done.get(key)
        if result is None:
            env.descend()
            result = whnf(env, inner, part, delta)
            if isinstance(result, App) and not isinstance(result.head, Match):
                result = _compact(env, result.head, [visit(inner, arg) for arg in result.args])
            else:
                result = map_children(inner, result, visit)
            env.depth -= 1
            done[key] = result
        return result

    return visit(context, term)


def _compact(env: Environment, head: Term, args: list[Term]) -> Term:
    """Apply the head to the arguments, making the successor of a numeral the next numeral."""
    last = args[-1]
    if isinstance(last, Numeral) and head is env.inductive(last.inductive).constructors[1]:
        return Numeral(last.inductive, last.value + 1)
    return apply(head, args)


def convert(prover: Prover, goal: Metavariable, pattern: steps.Pattern, rewrite: Rewrite) -> Metavariable:
    """Rewrite in place, in the hypotheses and the conclusion. In a local definition, rewrite its value."""
    rewrite = narrowed(prover, pattern, rewrite)
    context = goal.context
    named = [(prover.hypothesis_if_any(context, name), path) for name, path in pattern.hypotheses]
    paths = {context.length - index: path for index, path in named if index is not None}
    if paths:
        entries = context.entries()[min(paths) - 1 :]
        context = entries[0].parent
        for entry in entries:
            type, value, path = entry.type, entry.value, paths.get(entry.length)
            if path is not None and value is not None:
                value = select(prover, context, instantiate(value), path, rewrite)
            elif path is not None:
                type = select(prover, context, instantiate(type), path, rewrite)
            context = Context(context, entry.name, type, value)
    rest = prover.goal(
        context, select(prover, context, prover.conclusion(goal), pattern.goal, rewrite), goal.name
    )
    prover.close(goal, occurrence(rest))
    return rest


def reduce(prover: Prover, goal: Metavariable, step: steps.Reduce) -> Goals:
    function = normal_form if step.kind == "normalize" else whnf
    delta = 0 if step.delta else NO_DELTA
    return [
        convert(prover, goal, step.pattern, lambda context, term: function(prover.env, context, term, delta))
    ]


def change(prover: Prover, goal: Metavariable, step: steps.Change) -> Goals:
    state = prover.state

    def replace(context: Context, old: Term) -> Term:
        def work() -> Term:
            new = state.infer(context, step.term)[0]
            if not state.unifier.unify(context, old, new):
                state.fail(
                    RefineError(
                        step.term, "not-convertible", "{0} is not convertible with {1}", [new, old], context
                    )
                )
            return new

        return instantiate(prover.refine(work))

    return [convert(prover, goal, step.pattern, replace)]
