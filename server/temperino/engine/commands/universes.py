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
    job.scope.bind(UNIVERSES, UniverseConstraint(command.low, command.high))
    warn_of_cycle(job, "this constraint closes")


def warn_of_cycle(job: Job, culprit: str = "the included files together close") -> bool:
    constraints = _constraints(job.scope)
    if not universes_in(job.scope).is_cyclic() or any(each.warned for each in constraints):
        return False
    message = f"{culprit} a cycle of universes, so `False` becomes provable"
    message += " (numbered universes also count as ordered by number)"
    job.report(job.item.start, job.item.end, "cyclic-universes", message, "warning")
    job.scope.bind(UNIVERSES, replace(constraints[0], warned=True))
    return True
