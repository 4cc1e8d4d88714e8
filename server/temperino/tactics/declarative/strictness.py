"""The declarative steps that Matita refuses, or runs otherwise, because of where they stand."""

from __future__ import annotations

from dataclasses import replace

from temperino.kernel.terms import Product
from temperino.syntax import steps
from temperino.syntax.events import Kind
from temperino.tactics.prover import Prover, still_open
from temperino.tactics.stack import Stack

_INTRODUCTIONS = (steps.Assume, steps.Suppose, steps.InductionHypothesis)


def emit_misplaced(prover: Prover, stack: Stack, step: steps.Step) -> None:
    """Note what Matita would say of the step that is about to run."""
    kind = None if stack.damaged else _misplacement(prover, stack, step)
    if kind is not None:
        prover.state.emit(kind, prover.place)


def _misplacement(prover: Prover, stack: Stack, step: steps.Step) -> Kind | None:
    goals = still_open(stack.focused)
    if isinstance(step, steps.NextBranch):
        closed = stack.said == "done" and not stack.agenda and not still_open(goals + list(stack.left_over))
        return Kind.BRANCH_AFTER_DONE if closed else None
    if not isinstance(step, steps.Declarative) or isinstance(step, steps.Case):
        return None
    if isinstance(step, steps.ChainLink) and stack.topic != "chain":
        return Kind.LINK_WITHOUT_CHAIN
    if isinstance(step, steps.Equivalent) and not stack.topic:
        return Kind.NOTHING_TO_RESTATE
    if isinstance(step, steps.InductionHypothesis) and not stack.in_induction:
        return Kind.HYPOTHESIS_WITHOUT_INDUCTION
    if not goals:
        return None if stack.said == "done" else Kind.TACTIC_WITHOUT_GOAL
    if len(goals) > 1 and not isinstance(step, steps.Done):
        return Kind.STEP_ON_FIRST_GOAL
    if isinstance(step, _INTRODUCTIONS) and not isinstance(prover.conclusion(goals[0]), Product):
        return Kind.PRODUCT_BY_CONVERSION
    return None


def remember(stack: Stack, step: steps.Step) -> Stack:
    """Record what the declarative step that has just run allows later ones to do."""
    if isinstance(step, steps.Proceed):
        return replace(stack, topic="", in_induction=stack.in_induction or step.induction)
    if isinstance(step, steps.StartChain):
        return replace(stack, topic="chain")
    if isinstance(step, (steps.ObtainBoth, steps.ObtainWitness)):
        return replace(stack, topic="")
    if isinstance(step, (steps.Done, steps.ChainLink, steps.Equivalent)):
        return stack
    return replace(stack, topic="statement")
