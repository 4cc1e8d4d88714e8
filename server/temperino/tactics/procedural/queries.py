"""Steps that look at the goals and change nothing: `check` and `assert`."""

from __future__ import annotations

from temperino.kernel.terms import EMPTY, Context, Term
from temperino.refiner.errors import counted, quoted
from temperino.refiner.unification.metas import CREATED_LENGTH, Metavariable
from temperino.syntax import steps, tree
from temperino.tactics.prover import Goals, Prover


def check(prover: Prover, goals: Goals, node: tree.Node) -> None:
    """Report the type of the term, read in the context of the first goal."""
    context, mark = goals[0].context if goals else EMPTY, prover.metas.mark()
    typed = prover.infer(context, node)
    prover.remarks.append((prover.failure("check", "{0} has type {1}", list(typed), context, node), "info"))
    del prover.metas.created[mark[CREATED_LENGTH] :]  # a `?` in the term is no goal


def assert_goals(prover: Prover, goals: Goals, step: steps.Assert) -> None:
    if len(goals) != len(step.goals):
        raise prover.failure(
            "wrong-statement", f"the focus is on {counted(len(goals), 'goal')}, not {len(step.goals)}"
        )
    for goal, asserted in zip(goals, step.goals, strict=True):
        _assert_goal(prover, goal, asserted)


def _assert_goal(prover: Prover, goal: Metavariable, asserted: steps.AssertedGoal) -> None:
    entries = goal.context.entries()
    for entry, (binder, value) in zip(entries, asserted.hypotheses, strict=False):
        if entry.name != binder.name:
            raise prover.failure(
                "wrong-statement", f"this hypothesis is named {quoted(entry.name)}", place=binder
            )
        if (entry.value is None) != (value is None):
            what = "no value" if entry.value is None else "a value"
            raise prover.failure("wrong-statement", f"{quoted(entry.name)} has {what}", place=binder)
        for node, actual in ((binder.type, entry.type), (value, entry.value)):
            if node is not None and actual is not None:
                _require(prover, entry.parent, node, actual)
    if len(entries) != len(asserted.hypotheses):
        message = f"this goal has {len(entries)} hypotheses, not {len(asserted.hypotheses)}"
        raise prover.failure("wrong-statement", message, place=asserted.conclusion)
    _require(prover, goal.context, asserted.conclusion, goal.sequent_type())


def _require(prover: Prover, context: Context, node: tree.Node, actual: Term) -> None:
    written = prover.infer(context, node)[0]
    if not prover.state.unifier.unify(context, written, actual):
        raise prover.failure(
            "wrong-statement", "the goal has {1} here, not {0}", [written, actual], context, node
        )
