"""Running the script of an object."""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.refiner.metas import Unknown
from temperino.refiner.objects import Draft
from temperino.syntax import steps


def run_script(job: Job, draft: Draft) -> tuple[list[Unknown] | None, bool]:
    """The goals to report, and whether a step failed."""
    first = job.item.script[0]
    if isinstance(first, steps.Qed):
        return None, False
    job.report(first.start, first.end, "unsupported", "proof scripts are not supported")
    return [], True
