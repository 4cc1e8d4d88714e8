"""Running the script of an object, and recording the goals at each step for editors."""

from __future__ import annotations

from temperino.auto.tactic import Auto
from temperino.engine.commands.aliases import add_alias
from temperino.engine.commands.checkpoints import Checkpoint
from temperino.engine.commands.job import Job
from temperino.engine.commands.snapshots import Camera
from temperino.engine.outcome import ProofState, Sequent
from temperino.refiner.errors import RefineError
from temperino.refiner.metas import SORT, START, Unknown, unassigned
from temperino.refiner.objects import Draft
from temperino.syntax import steps
from temperino.syntax.commands import Alias
from temperino.tactics.lookahead import goals_expected
from temperino.tactics.prover import Prover, still_open
from temperino.tactics.script import Progress, advance
from temperino.tactics.stack import Stack


def run_script(job: Job, draft: Draft) -> tuple[list[Unknown], bool]:
    """The goals left, and whether a step failed."""
    script = job.item.script
    prover = Prover(job.refiner, Auto(job.refiner))
    camera = Camera()
    checkpoints = job.checkpoints
    if checkpoints is not None and checkpoints.saved:
        progress = checkpoints.saved[-1].progress
        job.outcome.diagnostics = list(checkpoints.saved[-1].diagnostics)
        job.outcome.states = [each.state for each in checkpoints.saved]
        job.outcome.resumed = len(checkpoints.saved) - 1
    else:
        progress = _start(prover, draft)
        _record(job, camera, None, progress)
    for index, step in enumerate(script):
        if isinstance(step, steps.Prefer):
            _prefer(job, step)
        if index >= job.outcome.resumed and not isinstance(step, steps.Qed):
            job.env.refuel()
            prover.state.unifier.converter.forget()  # a step costs the same, run afresh or after others
            prover.expected = goals_expected(script, index)
            progress = advance(prover, progress, step)
            job.flush_errors()
            while prover.remarks:
                job.report_error(*prover.remarks.pop(0))
            _record(job, camera, step, progress)
    left = progress.stack.every_goal()
    for goal in left:
        goal.written = True
    last = script[-1]
    if isinstance(last, steps.Qed) and left and not progress.failed:
        count = "1 goal is" if len(left) == 1 else f"{len(left)} goals are"
        job.report(last.start, last.end, "unfinished-proof", f"the proof is not finished: {count} still open")
    return left, progress.failed


def _prefer(job: Job, step: steps.Prefer) -> None:
    """An `alias` between two steps holds from there on, after the proof too."""
    try:
        add_alias(job, Alias(step.kind, step.name, step.target, step.start, step.end))
    except RefineError as error:
        job.report_error(error)


def _start(prover: Prover, draft: Draft) -> Progress:
    held = set(unassigned(draft.terms(), deep=True))
    if any(goal.poison for goal in held):  # the goals are not those that the script was written for
        return Progress(Stack([], []), True, 0)
    goals = [goal for goal in prover.metas.goals_since(START) if goal in held and goal.kind != SORT]
    return Progress(Stack(goals, []))


def _record(job: Job, camera: Camera, step: steps.Step | None, progress: Progress) -> None:
    if not job.record or (progress.skipping >= 0 and step is not None):
        return
    camera.advance()
    stack = progress.stack
    sequents = [
        Sequent(camera.context(goal.context), camera.term(goal.sequent_type())) for goal in stack.every_goal()
    ]
    offset = job.item.start if step is None else step.end
    state = ProofState(offset, tuple(sequents), len(still_open(stack.focused)))
    job.outcome.states.append(state)
    if job.checkpoints is not None and not progress.failed:
        found = tuple(job.outcome.diagnostics)
        job.checkpoints.save(Checkpoint(step, job.refiner.metas.mark(), progress, found, state), job.env)
