"""Bounds on the steps of a part of the work, within those of the item."""

from __future__ import annotations

from collections.abc import Callable

from temperino.kernel.allowance import NODES
from temperino.kernel.environment import Environment
from temperino.kernel.limits import LimitError


def within(env: Environment, budget: int, work: Callable[[], bool]) -> bool | None:
    """None if the work takes more steps than that; the caller then undoes it. Budgets may nest."""
    limit, depth = env.max_steps, env.depth
    env.max_steps = min(limit, env.steps + budget)
    env.next_poll = min(env.next_poll, env.max_steps + 1)
    try:
        return work()
    except LimitError:
        if env.steps > limit or NODES.used > NODES.limit:
            raise
        env.depth = depth
        return None
    finally:
        env.max_steps = limit
