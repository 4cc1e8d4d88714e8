"""Refining a command again with Matita's choices, where the first refinement made others."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Final

from temperino.engine.commands.job import Job
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import Const
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import SORT, unassigned
from temperino.syntax import commands, tree
from temperino.syntax.events import Event, Kind

# For each choice of our own, what to say if the command does not check without it.
NEEDED: Final = {
    Kind.MATCH_CHECKED: Kind.MOTIVE_NEEDED,
    Kind.COERCION_CHOSEN: Kind.COERCION_ORDER_NEEDED,
    Kind.RESULT_OMITTED: Kind.RESULT_NEEDED,
}


def emit_needed_choice(job: Job, draft: Draft, drafting: Callable[[Job], Callable[[], Draft]]) -> None:
    """The second refinement has metavariables and constants of its own, so it cannot affect the verdict."""
    choices = [event for event in job.events() if event.kind in NEEDED]
    if not choices or job.refiner.errors or _is_untyped_block(job.item.command):
        return
    module = draft.members[0].const.module
    other = Job(job.item, job.scope, job.env, lambda name, variant: Const(module, name, variant), False)
    other.refiner.as_matita = True
    blamed: Event | None = None
    job.env.refuel()
    with suppress(LimitError, KernelError):
        try:
            second = refine(other.refiner, drafting(other), recover=False)
            if (_has_goals(second) and not _has_goals(draft)) or _extends(other) > _extends(job):
                blamed = choices[-1]
        except RefineError as error:
            around = [each for each in choices if each.kind is Kind.RESULT_OMITTED] or [
                each for each in choices if each.start <= error.start and error.end <= each.end
            ]
            blamed = min(around or choices, key=lambda each: each.end - each.start)
    job.env.refuel()
    for const in other.refiner.pending.values():
        job.env.globals.bind(const, None)
    if blamed is not None:
        job.refiner.emit(NEEDED[blamed.kind], tree.Node(blamed.start, blamed.end))


def _is_untyped_block(command: commands.Command | None) -> bool:
    """Matita infers the types of such mutual functions in another order, so a failure would tell nothing."""
    functions = command.functions if isinstance(command, commands.DefineRecursive) else []
    return len(functions) > 1 and any(each.result is None for each in functions)


def _has_goals(draft: Draft) -> bool:
    return any(each.kind != SORT for each in unassigned(draft.terms(), deep=True))


def _extends(job: Job) -> int:
    """How often a rule that Matita lacks was used."""
    return len([event for event in job.events() if event.kind in (Kind.RESULT_FIRST, Kind.REDEX_CHECKED)])
