"""Universe constraints. A cycle is accepted, with one warning where it first shows."""

from __future__ import annotations

from dataclasses import replace
from typing import Final, cast

from temperino.engine.commands.job import Job
from temperino.kernel.universes import Universes
from temperino.syntax import commands
from temperino.syntax.scope import UNIVERSES, Scope, UniverseConstraint

_MAX_ORDERS: Final = 64
_ORDERS: Final[dict[tuple[tuple[str, str], ...], Universes]] = {}


def _constraints(scope: Scope) -> tuple[UniverseConstraint, ...]:
    return cast("tuple[UniverseConstraint, ...]", scope.get(UNIVERSES))


def universes_in(scope: Scope) -> Universes:
    pairs = tuple([(each.low, each.high) for each in _constraints(scope)])
    universes = _ORDERS.get(pairs)
    if universes is None:
        if len(_ORDERS) >= _MAX_ORDERS:
            _ORDERS.clear()
        universes = _ORDERS[pairs] = Universes(pairs)
    return universes


def declare_constraint(job: Job, command: commands.DeclareConstraint) -> None:
    low, high = command.low, command.high
    job.scope.bind(UNIVERSES, UniverseConstraint(low, high))
    # Files that declare nothing order numbered universes by number, and may be included beside this one.
    backwards = low.isdigit() and high.isdigit() and (len(low), low) >= (len(high), high)
    if not warn_of_cycle(job, "this constraint closes") and backwards:
        message = "this constraint closes a cycle with any file that orders these universes by number"
        job.report(job.item.start, job.item.end, "cyclic-universes", message, "warning")


def warn_of_cycle(job: Job, culprit: str = "the included files together close") -> bool:
    constraints = _constraints(job.scope)
    if not universes_in(job.scope).is_cyclic() or any(each.warned for each in constraints):
        return False
    message = f"{culprit} a cycle of universes, so `False` becomes provable"
    job.report(job.item.start, job.item.end, "cyclic-universes", message, "warning")
    job.scope.bind(UNIVERSES, replace(constraints[0], warned=True))
    return True
