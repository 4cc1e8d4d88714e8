"""Running the script of an object, and recording the goals at each step for editors."""

from __future__ import annotations

from temperino.auto.tactic import Auto
from temperino.engine.commands.aliases import add_alias
from temperino.engine.commands.checkpoints import Checkpoint, WatchedScope
from temperino.engine.commands.compatibility import emit_ending
from temperino.engine.commands.job import Job
from temperino.engine.commands.outcome import ProofState, Sequent
from temperino.engine.commands.zonking import Zonker
from temperino.refiner.errors import RefineError
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import SORT, START, Metavariable, unassigned
from temperino.syntax import steps
from temperino.syntax.commands import Alias
from temperino.tactics.backtracking import may_be_cured, mend, stumbled
from temperino.tactics.prover import Prover, still_open
from temperino.tactics.script import Fork, Progress, advance
from temperino.tactics.stack import Stack


def run_script(job: Job, draft: Draft) -> tuple[list[Metavariable], bool]:
    """The goals left, and whether a step failed."""
    script = job.item.script
    prover = Prover(job.refiner, Auto(job.refiner))
    recorder = _Recorder(job, prover)
    first, progress = recorder.begin(draft)
    index = job.outcome.resumed
    for step in script[:index]:
        if isinstance(step, steps.Prefer):
            prefer(job, step)
    while index < len(script):
        step = script[index]
        recorder.reach(step.start)
        if isinstance(step, steps.Prefer):
            prefer(job, step)
        after = progress if isinstance(step, steps.Qed) else advance(prover, progress, step)
        curable = stumbled(prover, step, after) and may_be_cured(prover, progress)
        index += 1
        faulty = job.flush_errors()
        while prover.remarks:
            job.report_error(*prover.remarks.pop(0))
        recorder.photograph(step, after)
        fork = None
        if curable:
            recorder.reach(step.end)  # an editor need not wait for what most likely fails
            fork = mend(prover, script, index - 1, progress)
        if fork is None:
            progress = after
            recorder.save(step, index, progress, faulty)
        else:
            index, progress = recorder.go_back(fork, index), fork.before
    recorder.reach(job.item.end)
    left = progress.stack.every_goal()
    for goal in left:
        goal.written = True
    last = script[-1]
    if not progress.failed:
        emit_ending(job, first, left)
    if isinstance(last, steps.Qed) and left and not progress.failed:
        count = "1 goal is" if len(left) == 1 else f"{len(left)} goals are"
        job.report(last.start, last.end, "unfinished-proof", f"the proof is not finished: {count} still open")
    return left, progress.failed


def prefer(job: Job, step: steps.Prefer) -> None:
    """An `alias` between two steps holds from there on, after the proof too."""
    try:
        add_alias(job, Alias(step.kind, step.name, step.target, step.start, step.end))
    except RefineError as error:
        job.report_error(error)


def first_progress(prover: Prover, draft: Draft) -> Progress:
    held = set(unassigned(draft.terms(), deep=True))
    if any(goal.poison for goal in held):  # the goals are not those that the script was written for
        return Progress(Stack([], []), True, 0)
    goals = [goal for goal in prover.metas.goals_since(START) if goal in held and goal.kind != SORT]
    return Progress(Stack(goals, []))


class _Recorder:
    """Keeps what an editor wants of a run: the goals after each step, and checkpoints for the next run."""

    def __init__(self, job: Job, prover: Prover) -> None:
        self._job = job
        self._prover = prover
        self._zonker = Zonker()
        self._state: ProofState | None = None
        self._horizon = 0
        self._open: list[Metavariable] = []  # among the first `_made` metavariables
        self._made = 0

    def begin(self, draft: Draft) -> tuple[list[Metavariable], Progress]:
        """The first goals of the script, and where it stands."""
        outcome, checkpoints = self._job.outcome, self._job.checkpoints
        if checkpoints is None or not checkpoints.saved:
            progress = first_progress(self._prover, draft)
            self.photograph(None, progress)
            self.save(None, 0, progress, False)
            return progress.stack.focused, progress
        saved = checkpoints.saved
        outcome.diagnostics = list(saved[-1].diagnostics)
        outcome.states = [each.state for each in saved if each.state is not None]
        outcome.resumed = len(saved) - 1
        self._prover.flipped = list(saved[-1].flipped)
        return saved[0].progress.stack.focused, saved[-1].progress

    def reach(self, offset: int) -> None:
        job = self._job
        if job.keeps_info and job.env.poll is not None:
            job.outcome.reached = offset
            job.env.poll()

    def photograph(self, step: steps.Step | None, progress: Progress) -> None:
        self._state = None
        job, zonker, stack = self._job, self._zonker, progress.stack
        if not job.keeps_info or isinstance(step, steps.Qed) or (progress.skipping >= 0 and step is not None):
            return
        zonker.invalidate()
        sequents = [
            Sequent(zonker.context(goal.context), zonker.term(goal.sequent_type()), goal.serial)
            for goal in stack.every_goal()
        ]
        offset = job.item.start if step is None else step.end
        self._state = ProofState(offset, tuple(sequents), len(still_open(stack.focused)))
        job.outcome.states.append(self._state)

    def save(self, step: steps.Step | None, count: int, progress: Progress, faulty: bool) -> None:
        """`count` steps are done. The advice on an error may come from the step after it."""
        job = self._job
        if job.checkpoints is None:
            return
        job.checkpoints.note_reads(job.env)
        if isinstance(step, steps.Qed):
            return
        assert isinstance(job.scope, WatchedScope)
        metas = job.refiner.metas
        self._open = [
            each for each in self._open + metas.created[self._made :] if each.current().value is None
        ]
        self._made = len(metas.created)
        self._horizon = max(self._horizon, count + int(faulty))
        checkpoint = Checkpoint(
            step,
            metas.mark(),
            progress,
            tuple(job.outcome.diagnostics),
            self._state,
            self._horizon,
            tuple(self._prover.flipped),
            frozenset([each.serial for each in self._open if each.current().quiet]),
            job.scope.names_seen,
        )
        job.checkpoints.saved.append(checkpoint)

    def go_back(self, fork: Fork, count: int) -> int:
        """Step number `count` has a cure: forget the steps from the fork on. Gives the index of the first."""
        job, start = self._job, fork.doubt.key[0]
        outcome = job.outcome
        index = [step.start for step in job.item.script].index(start)
        outcome.diagnostics = [each for each in outcome.diagnostics if each.start < start]
        outcome.states = [each for each in outcome.states if each.offset <= start]
        outcome.resumed = min(outcome.resumed, index)
        if job.checkpoints is not None:
            del job.checkpoints.saved[index + 1 :]
        self._zonker, self._horizon = Zonker(), max(self._horizon, count)
        self._open, self._made = [], 0
        return index
