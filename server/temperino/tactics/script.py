"""Running a script step by step. A failed branch is given up, and its siblings still run."""

from __future__ import annotations

from dataclasses import dataclass, replace

from temperino.kernel.errors import KernelError
from temperino.refiner.backtracking import Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.unification.metas import Mark, silence
from temperino.syntax import steps, tree
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.events import Kind
from temperino.tactics.certainty import is_uncertain
from temperino.tactics.declarative import narrative
from temperino.tactics.dispatch import run_tactic
from temperino.tactics.prover import ChoicePoint, Prover, still_open
from temperino.tactics.stack import PUNCTUATION, Stack, move


@dataclass(frozen=True)
class Progress:
    """Where a script stands. `skipping`, unless negative, counts the brackets opened since a failure."""

    stack: Stack
    failed: bool = False
    skipping: int = -1
    forks: tuple[Fork, ...] = ()  # since the last failure


@dataclass(frozen=True)
class Fork:
    """A doubt, with where the script stood before the step that raised it."""

    doubt: ChoicePoint
    before: Progress
    mark: Mark


def advance(prover: Prover, progress: Progress, step: steps.Step) -> Progress:
    """Errors go to `prover.state.errors`."""
    stack = progress.stack
    if progress.skipping >= 0:
        ends = isinstance(step, (steps.NextBranch, steps.CloseBranches)) and stack.kind == "branch"
        if progress.skipping > 0 or not (ends or narrative.resumes(stack, step)):
            change = isinstance(step, steps.OpenBranches) - isinstance(step, steps.CloseBranches)
            if progress.skipping == 0:
                stack = narrative.after_failure(prover, stack, step)
            return replace(progress, stack=stack, skipping=max(progress.skipping + change, 0))
    prover.refuel()
    prover.place = tree.Node(step.start, step.end)
    prover.choice_points, prover.step, prover.groups = [], step, 0
    with Choice(prover.state, keeps_info=True) as choice:
        try:
            _emit_miscount(prover, progress, step)
            moved = choice.keep(_run(prover, stack, step))
            if any(level == "error" for _, level in prover.remarks):
                return Progress(moved, True)
            forks = progress.forks + tuple(
                [Fork(doubt, progress, choice.mark) for doubt in prover.choice_points]
            )
            return Progress(moved, progress.failed, -1, () if isinstance(step, steps.Prefer) else forks)
        except RefineError as error:
            prover.state.report(error)
        except KernelError as refusal:
            prover.state.report(
                prover.failure(refusal.code, refusal.template, refusal.terms, refusal.context)
            )
    stack = narrative.after_failure(prover, stack, step)
    return Progress(_give_up(prover, stack), True, int(isinstance(step, steps.OpenBranches)))


def _run(prover: Prover, stack: Stack, step: steps.Step) -> Stack:
    if isinstance(step, steps.Unreadable):
        raise prover.failure("", "")
    moved = narrative.narrate(prover, stack, step) or move(prover, stack, step)
    if moved is None:
        moved = stack.with_goals(run_tactic(prover, stack.focused, step))
    return replace(moved, focused=[prover.tidier.goal(goal) for goal in moved.focused])


def _emit_miscount(prover: Prover, progress: Progress, step: steps.Step) -> None:
    """For a step that has fewer goals than it is meant for, unless a search may have closed too many."""
    stack, place, goals = progress.stack, prover.place, progress.stack.focused
    fixes: tuple[Fix, ...] = ()
    if isinstance(step, steps.CloseBranches) and stack.lone is not None:
        kind, place = Kind.BRANCHING_ON_ONE_GOAL, tree.Node(*stack.lone)
        fixes = (Fix("Remove the brackets", (Edit(*stack.lone, ""), Edit(step.start, step.end, ""))),)
    elif not goals and isinstance(step, (steps.Auto, steps.Rewrite)):
        kind = Kind.TACTIC_WITHOUT_GOAL
    elif len(still_open(goals)) < len(set(goals)) and not isinstance(step, PUNCTUATION):
        kind = Kind.TACTIC_ON_SOLVED_GOAL
        fixes = () if still_open(goals) else (Fix("Change to `skip`", (Edit(step.start, step.end, "skip"),)),)
    else:
        return
    if not stack.damaged and not any(is_uncertain(prover, fork.doubt) for fork in progress.forks):
        prover.state.emit(kind, place, None, fixes)


def _give_up(prover: Prover, stack: Stack) -> Stack:
    for goal in still_open(stack.focused + stack.postponed):
        silence([goal.sequent_type()])
        prover.metas.assign(goal, prover.state.error_term(goal.context, goal.sequent_type()))
    return replace(stack, focused=[], postponed=[], untouched=0, damaged=True)
