"""Trying versions of one item quickly: up to the first error, without the kernel, declaring nothing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Final, TypeVar

from temperino.engine.commands.environment import environment_for
from temperino.engine.commands.job import Job
from temperino.engine.commands.objects import ObjectCommand, drafting, open_variables
from temperino.engine.commands.scripts import DryRunner
from temperino.engine.document import CheckedItem
from temperino.kernel.allowance import Allowance
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import Const
from temperino.printer import Printer
from temperino.refiner import info
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft
from temperino.syntax import steps, tree
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Edit

T = TypeVar("T")

_PHASE_STEPS: Final = 150_000  # for a command or a tactic
_GLANCE_STEPS: Final = 5_000  # for one name, among many, at one place
_LEAST_STEPS: Final = 20  # that any trial counts for


class Exhausted(Exception):
    """The steps for this item are used up."""


@dataclass(frozen=True)
class Result:
    """`failure` is where the first error starts, or -1. `finished` means no error and no goal."""

    failure: int
    finished: bool = False


class DryRun:
    """Tries edited versions of one item. All share one allowance of steps, of which `left` remain."""

    def __init__(self, item: CheckedItem, allowance: int) -> None:
        self.item = item
        self.left = allowance
        self._runner: DryRunner | None = None

    def spend(self, count: int) -> None:
        if self.left <= 0:
            raise Exhausted
        self.left -= count
        self.item.document.poll()

    def parse(self, edits: list[Edit]) -> Item | None:
        """The edited item. None if it has a syntax error, or leaves part of its text to the next command."""
        self.spend((self.item.end - self.item.start) // 4)
        parsed = self.item.parse_with(edits)
        end = self.item.end + sum(len(edit.text) - (edit.end - edit.start) for edit in edits)
        return None if parsed is None or parsed.errors or parsed.end < end else parsed

    def _job(self, parsed: Item, keeps_info: bool) -> Job:
        scope, module = self.item.scope_before(), self.item.document.module
        env = environment_for(self.item.globals_before(), scope, self.item.document.poll)
        env.max_steps = _PHASE_STEPS
        return Job(parsed, scope, env, lambda name, variant: Const(module, name, variant), keeps_info)

    def metered(self, job: Job, work: Callable[[], T]) -> T:
        job.env.refuel()
        before = job.env.spent
        try:
            with Allowance():
                return work()
        finally:
            job.env.refuel()
            self.left -= max(job.env.spent - before, _LEAST_STEPS)

    def _draft(self, job: Job) -> Draft | Result:
        command = job.item.command
        assert isinstance(command, ObjectCommand)
        try:
            return self.metered(job, lambda: refine(job.refiner, drafting(job, command), False))
        except RefineError as error:
            return Result(error.start)
        except (KernelError, LimitError):
            return Result(job.item.start)

    def run(self, parsed: Item, suspect_range: tuple[int, int], glance: bool = False) -> Result:
        """The text is unchanged before `suspect_range`. A `glance` allows the edited step few steps."""
        self.spend(0)
        if not isinstance(parsed.command, ObjectCommand):
            return Result(-1, True)  # only a real check can tell
        script, runner = parsed.script, self._runner
        # A runner holds a refined statement, so it serves only while the edits stay inside the script.
        if runner is None or not (
            _is_in(script, suspect_range) and _is_in(runner.script, runner.suspect_range)
        ):
            job = self._job(parsed, False)
            draft = self._draft(job)
            if isinstance(draft, Result):
                return draft
            if not script:
                return Result(-1, not open_variables(job, draft.terms()))
            runner = self._runner = DryRunner(job, draft)
        attempt = partial(runner.attempt, script, suspect_range, _GLANCE_STEPS if glance else _PHASE_STEPS)
        try:
            if self.metered(runner.job, attempt):
                return Result(-1, not runner.progress.stack.every_goal())
            return Result(script[runner.index].start)
        except (KernelError, LimitError):
            return Result(runner.prover.step.start)

    def hypotheses_at(self, offset: int) -> list[str]:
        """The hypotheses of the first goal at the offset, or where the last run stopped. The latest first."""
        runner = self._runner
        if runner is None:
            return []
        done = [step for step in runner.script[: runner.index] if step.end < runner.suspect_range[0]]
        goals = runner.snapshots[sum(step.end <= offset for step in done)].progress.stack.focused
        return [entry.name for goal in goals[:1] for entry in goal.context.entries()][::-1]

    def gap(self, start: int, end: int, text: str) -> Gap | None:
        """`text` holds a `?`, and takes the place of the range. None if the command fails all the same."""
        parsed = self.parse([Edit(start, end, text)])
        if parsed is None:
            return None
        job, place = self._job(parsed, True), start + text.index("?")
        if isinstance(self._draft(job), Result):
            return None
        seen = [hole for hole in job.refiner.metas.info if hole.kind == info.HOLE and hole.start == place]
        return Gap(self, job, seen[-1]) if seen else None


def _is_in(script: list[steps.Step], suspect_range: tuple[int, int]) -> bool:
    return bool(script) and suspect_range[0] >= script[0].start


class Gap:
    """A `?` in a command that otherwise checks, with the type and value that the rest forces on it."""

    def __init__(self, dry_run: DryRun, job: Job, hole: info.InfoNode) -> None:
        self._dry_run = dry_run
        self._job = job
        self._hole = hole
        job.refiner.keeps_info, job.refiner.any_name_is_local = False, True
        job.env.max_steps = _GLANCE_STEPS

    def value(self) -> str:
        """The term that the `?` must be, as text; "" if the rest does not determine it."""
        term, job = instantiate(self._hole.term), self._job
        return (
            ""
            if term.has_meta
            else " ".join(Printer(job.scope, job.env).term(self._hole.context, term).split())
        )

    def admits(self, node: tree.Node) -> bool:
        state, hole = self._job.refiner, self._hole
        self._dry_run.spend(0)
        mark = state.metas.mark()

        def fits() -> bool:
            term = refine(state, lambda: state.check(hole.context, node, hole.type), False)
            return state.unifier.unify(hole.context, term, hole.term)

        try:
            return self._dry_run.metered(self._job, fits)
        except (RefineError, KernelError, LimitError):
            return False
        finally:
            state.metas.undo(mark)
