"""Running one step of a script. A failed branch is given up, and its siblings still run."""

from __future__ import annotations

from dataclasses import dataclass, replace

from temperino.kernel.errors import KernelError
from temperino.refiner.backtracking import Choice
from temperino.refiner.errors import RefineError, echo
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import SORT, START, unassigned
from temperino.syntax import steps, tree
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.events import Kind
from temperino.tactics.certainty import is_uncertain
from temperino.tactics.declarative import narrative, strictness
from temperino.tactics.dispatch import run_tactic
from temperino.tactics.prover import ChoicePoint, Prover, still_open
from temperino.tactics.stack import PUNCTUATION, Stack, move


@dataclass(frozen=True)
class Progress:
    """Where a script stands."""

    stack: Stack
    failed: bool = False  # whether any step so far has failed
    skipping: int = -1  # while the rest of a failed branch is passed over, the brackets opened in that rest
    choice_points: tuple[ChoicePoint, ...] = ()  # those since the last failure, in order


def first_progress(prover: Prover, draft: Draft) -> Progress:
    held = set(unassigned(draft.terms(), deep=True))
    if any(goal.poison for goal in held):  # the goals are not those that the script was written for
        return Progress(Stack([], []), True, 0)
    goals = [goal for goal in prover.metas.goals_since(START) if goal in held and goal.kind != SORT]
    return Progress(Stack(goals, []))


def advance(prover: Prover, progress: Progress, script: list[steps.Step], index: int) -> Progress:
    """Run `script[index]`. Errors go to `prover.state.errors`."""
    step, stack = script[index], progress.stack
    if isinstance(step, steps.Qed):
        return progress
    if progress.skipping >= 0:
        ends = isinstance(step, (steps.NextBranch, steps.CloseBranches)) and stack.kind == "branch"
        if progress.skipping > 0 or not (ends or narrative.resumes(stack, step)):
            change = isinstance(step, steps.OpenBranches) - isinstance(step, steps.CloseBranches)
            if progress.skipping == 0:
                stack = narrative.after_failure(prover, stack, step)
            return replace(progress, stack=stack, skipping=max(progress.skipping + change, 0))
    prover.refuel()
    prover.place = tree.Node(step.start, step.end)
    prover.choice_points, prover.step, prover.index, prover.groups = [], step, index, 0
    with Choice(prover.state, undoes_info=False) as choice:
        try:
            _emit_miscount(prover, progress, script)
            moved = choice.keep(_run(prover, stack, step))
            if any(level == "error" for _, level in prover.remarks):
                return Progress(moved, True)
            points = () if isinstance(step, steps.Prefer) else progress.choice_points
            return Progress(moved, progress.failed, -1, points + tuple(prover.choice_points))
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
        raise echo(prover.place)
    strictness.emit_misplaced(prover, stack, step)
    moved = narrative.narrate(prover, stack, step) or move(prover, stack, step)
    if moved is None:
        moved = stack.with_goals(run_tactic(prover, stack.focused, step))
    elif isinstance(step, steps.Declarative):
        moved = strictness.remember(moved, step)
    return replace(moved, focused=[prover.tidier.goal(goal) for goal in moved.focused])


def _emit_miscount(prover: Prover, progress: Progress, script: list[steps.Step]) -> None:
    """Note a step that has fewer goals than it was written for, unless a search may have closed too many."""
    step, stack, place, goals = prover.step, progress.stack, prover.place, progress.stack.focused
    fixes: tuple[Fix, ...] = ()
    if isinstance(step, steps.CloseBranches) and stack.lone is not None:
        kind, place = Kind.BRANCHING_ON_ONE_GOAL, tree.Node(script[stack.lone].start, script[stack.lone].end)
        fixes = (
            Fix("Remove the brackets", (Edit(place.start, place.end, ""), Edit(step.start, step.end, ""))),
        )
    elif not goals and isinstance(step, (steps.Auto, steps.Rewrite)):
        kind = Kind.TACTIC_WITHOUT_GOAL
    elif len(still_open(goals)) < len(set(goals)) and not isinstance(step, PUNCTUATION):
        kind = Kind.TACTIC_ON_SOLVED_GOAL
        fixes = () if still_open(goals) else (Fix("Change to `skip`", (Edit(step.start, step.end, "skip"),)),)
    else:
        return
    if not stack.damaged and not any(is_uncertain(prover, point) for point in progress.choice_points):
        prover.state.emit(kind, place, None, fixes)


def _give_up(prover: Prover, stack: Stack) -> Stack:
    for goal in still_open(stack.focused + stack.postponed):
        prover.give_up(goal)
    return replace(stack, focused=[], postponed=[], untouched=0, damaged=True)
