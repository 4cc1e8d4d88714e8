"""The loop that runs a script. It keeps a snapshot after each step, and can go back to any of them.

Checking a proof, trying a fix and backtracking all use it, each with its own `before_step` and `after_step`.
"""

from __future__ import annotations

from dataclasses import dataclass

from temperino.refiner.unification.metas import Mark
from temperino.syntax import steps
from temperino.tactics.prover import ChoicePoint, Prover
from temperino.tactics.script import Progress, advance


@dataclass(frozen=True)
class Snapshot:
    """The state of a proof between two steps. It refers to steps by index, so their text may move."""

    progress: Progress
    mark: Mark
    flipped: tuple[ChoicePoint, ...] = ()
    looks_ahead: bool = False  # whether it also depends on later steps, as it does after backtracking


def resumption_point(snapshots: list[Snapshot], unchanged: int) -> int:
    """The index of the last snapshot that still holds, if only the first `unchanged` steps are the same."""
    while snapshots[unchanged].looks_ahead:
        unchanged -= 1
    return unchanged


class Runner:
    """`snapshots[i]` is the state before `script[i]`. The prover must be in the state of the last one."""

    def __init__(self, prover: Prover, script: list[steps.Step], snapshots: list[Snapshot]) -> None:
        self.prover = prover
        self.script = script
        self.snapshots = snapshots
        # How many steps have been looked at, when that is more than have run: by backtracking, or for the
        # advice on an error. A snapshot that is taken before the last of them `looks_ahead`.
        self.steps_seen = 0

    @property
    def index(self) -> int:
        """The index of the step that is running, or is the next to run."""
        return len(self.snapshots) - 1

    @property
    def progress(self) -> Progress:
        return self.snapshots[-1].progress

    def run(self, end: int) -> bool:
        """Run the steps before `script[end]`. False if `after_step` stopped it, at `script[self.index]`."""
        while self.index < end:
            step = self.script[self.index]
            self.prover.state.errors, self.prover.remarks = [], []
            self.before_step(step)
            if not self.after_step(step, advance(self.prover, self.progress, self.script, self.index)):
                return False
        return True

    def before_step(self, step: steps.Step) -> None:
        raise NotImplementedError

    def after_step(self, step: steps.Step, after: Progress) -> bool:
        """Either `accept` the step or `rewind`, and return True; or return False to stop."""
        raise NotImplementedError

    def accept(self, after: Progress) -> None:
        looks_ahead = self.steps_seen > len(self.snapshots)
        self.snapshots.append(Snapshot(after, self.prover.metas.mark(), self.prover.flipped, looks_ahead))

    def rewind(self, index: int) -> None:
        """Undo `script[index]` and the steps after it."""
        del self.snapshots[index + 1 :]
        self.prover.metas.undo(self.snapshots[index].mark)
        self.prover.flipped = self.snapshots[index].flipped

    def has_error(self, step: steps.Step, after: Progress) -> bool:
        """Whether the step that has just run has an error of its own, not the echo of an earlier one."""
        if isinstance(step, steps.Qed):
            return not after.failed and bool(after.stack.every_goal())
        return any(error.code for error in self.prover.state.errors) or any(
            level == "error" for _, level in self.prover.remarks
        )
