"""Running a script step by step. A failed branch is given up, and its siblings still run."""

from __future__ import annotations

from dataclasses import dataclass, replace

from temperino.kernel.errors import KernelError
from temperino.refiner.errors import RefineError
from temperino.refiner.unification.metas import Mark, silence
from temperino.syntax import steps, tree
from temperino.syntax.departures import departure, superfluous
from temperino.syntax.diagnostics import Diagnostic, Edit
from temperino.tactics.certainty import is_uncertain
from temperino.tactics.declarative import narrative
from temperino.tactics.dispatch import run_tactic
from temperino.tactics.prover import Doubt, Prover, still_open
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

    doubt: Doubt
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
    prover.doubts, prover.step, prover.groups = [], step, 0
    mark = prover.metas.mark()
    try:
        miscount = None if stack.damaged else _miscount(stack, step)
        if miscount is not None and not any(is_uncertain(prover, fork.doubt) for fork in progress.forks):
            prover.state.depart(miscount)
        stack = _run(prover, stack, step)
        if any(level == "error" for _, level in prover.remarks):
            return Progress(stack, True)
        forks = progress.forks + tuple([Fork(doubt, progress, mark) for doubt in prover.doubts])
        return Progress(stack, progress.failed, -1, () if isinstance(step, steps.Prefer) else forks)
    except RefineError as error:
        failure = error
    except KernelError as refusal:
        failure = prover.failure(refusal.code, refusal.template, refusal.terms, refusal.context)
    prover.state.recovering = True
    prover.state.complain(failure)
    prover.state.recovering = False
    notes = prover.metas.info[mark[1] :]  # hovering over a failed step still tells what was understood
    prover.metas.undo(mark)
    prover.metas.info.extend(notes)
    prover.env.depth = 0
    stack = narrative.after_failure(prover, stack, step)
    return Progress(_give_up(prover, stack), True, int(isinstance(step, steps.OpenBranches)))


def _run(prover: Prover, stack: Stack, step: steps.Step) -> Stack:
    if isinstance(step, steps.Unreadable):
        raise prover.failure("", "")
    moved = narrative.narrate(prover, stack, step) or move(prover, stack, step)
    if moved is None:
        moved = stack.with_goals(run_tactic(prover, stack.focused, step))
    return replace(moved, focused=[prover.tidier.goal(goal) for goal in moved.focused])


def _miscount(stack: Stack, step: steps.Step) -> Diagnostic | None:
    """Why Matita would refuse the step for the goals that it has."""
    start, end, goals = step.start, step.end, stack.focused
    if isinstance(step, steps.CloseBranches) and stack.lone is not None:
        edits = Edit(*stack.lone, ""), Edit(start, end, "")
        return departure(
            *stack.lone, "Matita refuses `[` when there is only one goal", "Remove the brackets", *edits
        )
    if not goals and isinstance(step, (steps.Auto, steps.Rewrite)):
        return superfluous(start, end, "Matita refuses this tactic when no goal is left")
    if len(still_open(goals)) < len(set(goals)) and not isinstance(step, PUNCTUATION):
        message = "Matita runs no tactic on a goal that is already solved, but for `skip`"
        return departure(
            start,
            end,
            message,
            "Change to `skip`",
            *([] if still_open(goals) else [Edit(start, end, "skip")]),
        )
    return None


def _give_up(prover: Prover, stack: Stack) -> Stack:
    for goal in still_open(stack.focused + stack.postponed):
        silence([goal.sequent_type()])
        prover.metas.assign(goal, prover.state.placeholder(goal.context, goal.sequent_type()))
    return replace(stack, focused=[], postponed=[], untouched=0, damaged=True)
