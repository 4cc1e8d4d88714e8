"""The kernel's environment for one item, with the universes that its scope declares."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, cast

from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.universes import Universes
from temperino.syntax.scope import UNIVERSES, Scope, UniverseConstraint

_MAX_ORDERS: Final = 64
_ORDERS: Final[dict[tuple[tuple[str, str], ...], Universes]] = {}


def universes_in(scope: Scope) -> Universes:
    constraints = cast("tuple[UniverseConstraint, ...]", scope.get(UNIVERSES))
    pairs = tuple([(each.low, each.high) for each in constraints])
    universes = _ORDERS.get(pairs)
    if universes is None:
        if len(_ORDERS) >= _MAX_ORDERS:
            _ORDERS.clear()
        universes = _ORDERS[pairs] = Universes(pairs)
    return universes


def environment_for(
    globals: GlobalEnvironment, scope: Scope, poll: Callable[[], None] | None = None
) -> Environment:
    return Environment(globals, universes_in(scope), poll)
