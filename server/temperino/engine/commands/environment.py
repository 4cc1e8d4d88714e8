"""The kernel's environment for one item, with the universes that its scope declares."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import cast

from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.universes import Universes
from temperino.syntax.scope import UNIVERSES, Scope, UniverseConstraint


@lru_cache(maxsize=64)
def _universes(pairs: tuple[tuple[str, str], ...]) -> Universes:
    return Universes(pairs)


def universes_in(scope: Scope) -> Universes:
    constraints = cast("tuple[UniverseConstraint, ...]", scope.get(UNIVERSES))
    return _universes(tuple([(each.low, each.high) for each in constraints]))


def environment_for(
    globals: GlobalEnvironment, scope: Scope, poll: Callable[[], None] | None = None
) -> Environment:
    return Environment(globals, universes_in(scope), poll)
