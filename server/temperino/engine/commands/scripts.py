"""Running the script of an object, and recording the goals at each step for editors."""

from __future__ import annotations

from temperino.auto.tactic import Auto
from temperino.engine.commands.aliases import add_alias
from temperino.engine.commands.checkpoints import StepReport
from temperino.engine.commands.compatibility import emit_ending
from temperino.engine.commands.job import Job
from temperino.engine.commands.outcome import ProofState, Sequent
from temperino.engine.commands.zonking import Zonker
from temperino.kernel.allowance import Allowance
from temperino.kernel.limits import LimitError
from temperino.refiner.errors import RefineError
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import steps
from temperino.syntax.commands import Alias
from temperino.syntax.diagnostics import shift_diagnostic
from temperino.tactics.backtracking import backtrack, may_help
from temperino.tactics.prover import Prover, still_open
from temperino.tactics.runner import Runner, Snapshot, resumption_point
from temperino.tactics.script import Progress, first_progress


def run_script(job: Job, draft: Draft) -> tuple[list[Metavariable], bool]:
    """The goals left, and whether a step failed."""
    script, runner = job.item.script, _Checker(job, draft)
    runner.run(len(script))
    runner.reach(job.item.end)
    first, progress = runner.snapshots[0].progress.stack.focused, runner.progress
    left = progress.stack.every_goal()
    for goal in left:
        goal.explicit = True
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


class _Checker(Runner):
    """Reports each step's errors and goals, and goes on after a failure. It resumes the job's checkpoints."""

    def __init__(self, job: Job, draft: Draft) -> None:
        prover, checkpoints = Prover(job.refiner, Auto(job.refiner)), job.checkpoints
        super().__init__(prover, job.item.script, [] if checkpoints is None else checkpoints.snapshots)
        self._job = job
        self._reports: list[StepReport] = [] if checkpoints is None else checkpoints.reports
        self._zonker = Zonker()
        self._reported = 0  # how many of the outcome's diagnostics are in `_reports`
        self._open: list[Metavariable] = []  # those of the first `_made` metavariables that are unassigned
        self._made = 0
        if self.snapshots:
            job.outcome.resumed = self.index
            self.rewind(self.index)
        else:
            progress = first_progress(prover, draft)
            self._keep(progress, job.item.start, self._show(progress, job.item.start))
        for step in self.script[: self.index]:
            if isinstance(step, steps.Prefer):
                prefer(job, step)

    def before_step(self, step: steps.Step) -> None:
        self.reach(step.start)
        if isinstance(step, steps.Prefer):
            prefer(self._job, step)

    def after_step(self, step: steps.Step, after: Progress) -> bool:
        job, prover = self._job, self.prover
        backtracks = self.has_error(step, after) and may_help(prover, self.progress)
        faulty = job.flush_errors()
        for error, severity in prover.remarks:
            job.report_error(error, severity)
        is_skipped = isinstance(step, steps.Qed) or after.skipping >= 0
        state = None if is_skipped else self._show(after, step.end)
        if backtracks:
            self.reach(step.end)  # an editor need not wait for what most likely fails
            if backtrack(self):
                return True
        if faulty:  # the advice on an error may come from the next step
            self.steps_seen = max(self.steps_seen, self.index + 2)
        self._keep(after, step.start, state)
        return True

    def rewind(self, index: int) -> None:
        """The outcome is made again from the reports that stay, each placed where its step is now."""
        super().rewind(index)
        del self._reports[index + 1 :]
        outcome = self._job.outcome
        outcome.diagnostics, outcome.states, outcome.resumed = [], [], min(outcome.resumed, index)
        starts = [self._job.item.start] + [step.start for step in self.script[:index]]
        for report, start in zip(self._reports, starts, strict=True):
            outcome.diagnostics += [shift_diagnostic(each, start) for each in report.diagnostics]
            if report.state is not None:
                outcome.states.append(report.state.shifted(start))
        self._zonker, self._reported, self._open, self._made = Zonker(), len(outcome.diagnostics), [], 0

    def reach(self, offset: int) -> None:
        """Tell an editor that all before the offset is known, and let it interrupt."""
        job = self._job
        if job.keeps_info and job.env.poll is not None:
            job.outcome.reached = offset
            job.env.poll()

    def _show(self, progress: Progress, offset: int) -> ProofState | None:
        """Add the goals to the outcome, if an editor wants them."""
        if not self._job.keeps_info:
            return None
        zonker, stack = self._zonker, progress.stack
        zonker.invalidate()
        try:
            with Allowance():
                sequents = [
                    Sequent(zonker.context(goal.context), zonker.term(goal.sequent_type()), goal.serial)
                    for goal in stack.every_goal()
                ]
        except LimitError:  # the goals are too large to show, which must not change the verdict
            return None
        state = ProofState(offset, tuple(sequents), len(still_open(stack.focused)))
        self._job.outcome.states.append(state)
        return state

    def _keep(self, after: Progress, start: int, state: ProofState | None) -> None:
        """Accept the step that begins at `start`, with a report of what it added to the outcome."""
        job, created = self._job, self.prover.metas.created
        found = [shift_diagnostic(each, -start) for each in job.outcome.diagnostics[self._reported :]]
        self._reported += len(found)
        if job.checkpoints is not None:
            self._open = [each for each in self._open + created[self._made :] if each.current().value is None]
            self._made = len(created)
        quiet = frozenset([each.serial for each in self._open if each.current().quiet])
        shifted = None if state is None else state.shifted(-start)
        self._reports.append(StepReport(found, shifted, quiet, job.read_names))
        self.accept(after)


class DryRunner(Runner):
    """Runs edited versions of one script up to their first error, each from its last step before the edit."""

    def __init__(self, job: Job, draft: Draft) -> None:
        prover = Prover(job.refiner, Auto(job.refiner))
        prover.tentative = prover.dry_run = True
        super().__init__(prover, [], [Snapshot(first_progress(prover, draft), prover.metas.mark())])
        self.job = job
        self.suspect_range = (0, 0)
        self._max_steps = self._max_edited_steps = job.env.max_steps

    def attempt(
        self, script: list[steps.Step], suspect_range: tuple[int, int], max_edited_steps: int
    ) -> bool:
        """The edit starts the suspect range. No step in that range tries harder, or is backtracked from."""
        unchanged, first_edit = 0, min(suspect_range[0], self.suspect_range[0])
        while unchanged < min(self.index, len(script)) and (
            script[unchanged].end == self.script[unchanged].end < first_edit
        ):
            unchanged += 1
        self.rewind(resumption_point(self.snapshots, unchanged))
        self.script, self.suspect_range, self.steps_seen = script, suspect_range, 0
        self._max_edited_steps = max_edited_steps
        return self.run(len(script))

    def _is_suspect(self, step: steps.Step) -> bool:
        return self.suspect_range[0] <= step.end and step.start <= self.suspect_range[1]

    def before_step(self, step: steps.Step) -> None:
        if not isinstance(step, steps.Qed):
            is_edited = step.start <= self.suspect_range[0] <= step.end
            self.prover.env.max_steps = self._max_edited_steps if is_edited else self._max_steps
            self.prover.optional = self._is_suspect(step)
        if isinstance(step, steps.Prefer):
            prefer(self.job, step)

    def after_step(self, step: steps.Step, after: Progress) -> bool:
        if self.has_error(step, after):
            return not self._is_suspect(step) and backtrack(self)
        if not after.failed:
            self.accept(after)
        return not after.failed
