"""The bound on the term nodes that a piece of work builds, and so on its memory.

Terms are built in too many places to hand a counter to each, so their constructors charge one global counter.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.limits import MAX_NODES, LimitError

UNLIMITED: Final = 1 << 60


@final
class NodeCounter:
    __slots__ = ("limit", "used")

    def __init__(self) -> None:
        self.limit = UNLIMITED
        self.used = 0

    def charge(self, nodes: int) -> None:
        self.used += nodes
        if self.used > self.limit:
            raise LimitError(f"checking builds or compares more than {self.limit:,} term nodes")


NODES: Final = NodeCounter()


@final
class Allowance:
    """A `with` block that may build so many nodes, anew after each `Environment.refuel`.

    They are not charged to an enclosing block. So work that a check may or may not do, such as reading the
    cache or answering an editor, goes in a block of its own, and changes no verdict.
    """

    def __init__(self, limit: int = MAX_NODES) -> None:
        self._limit = limit
        self._outer = (UNLIMITED, 0)

    def __enter__(self) -> None:
        self._outer = (NODES.limit, NODES.used)
        NODES.limit, NODES.used = self._limit, 0

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        NODES.limit, NODES.used = self._outer
