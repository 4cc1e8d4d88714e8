"""The lexicographic path ordering, which decides the direction in which an equation rewrites.

Locals come above defined constants, those above what they are defined from, and constructors last: so
rewriting goes the way computation does, and replaces a local by what a hypothesis says it is. The
`folding` order is the reverse: it factors sums and keeps locals, and scripts count on it in `applyS`.
"""

from __future__ import annotations

from typing import final

from temperino.auto.nodes import CONSTANT, Node, Symbol, has_variable
from temperino.kernel.environment import Environment


@final
class Ordering:
    def __init__(self, env: Environment, folding: bool) -> None:
        self.env = env
        self.folding = folding
        self._known: dict[Node, dict[Node, bool]] = {}

    def greater(self, one: Node, other: Node) -> bool:
        if one is other:
            return False
        if other.flexible:
            return has_variable(one, other.head.number) and self._above_arguments(one, other)
        if one.flexible or other.top > one.top:
            return False
        known = self._known.get(one)
        if known is None:
            known = self._known[one] = {}
        result = known.get(other)
        if result is None:
            self.env.tick()
            result = known[other] = self._compare(one, other)
        return result

    def _compare(self, one: Node, other: Node) -> bool:
        head = one.head
        if head is other.head and len(one.args) == len(other.args):
            for index in range(len(one.args)):
                if one.args[index] is not other.args[index] and head.rewrites(index):
                    if self.greater(one.args[index], other.args[index]):
                        return self._above_arguments(one, other)
                    break
        elif len(one.args) > len(other.args) if head is other.head else self._precedes(other.head, head):
            return self._above_arguments(one, other)
        for index in range(len(one.args)):
            arg = one.args[index]
            if head.rewrites(index) and (arg is other or self.greater(arg, other)):
                return True
        return False

    def _above_arguments(self, one: Node, other: Node) -> bool:
        """Arguments that are never rewritten, types above all, do not count."""
        for index in range(len(other.args)):
            if (other.flexible or other.head.rewrites(index)) and not self.greater(one, other.args[index]):
                return False
        return True

    def _precedes(self, low: Symbol, high: Symbol) -> bool:
        one, other = low.const, high.const
        if one is None or other is None:
            return (
                low.number < high.number if low.kind == high.kind else (low.kind < high.kind) != self.folding
            )
        assert low.kind == CONSTANT
        height, other_height = self.env.height(one), self.env.height(other)
        if height != other_height:
            return (height < other_height) != self.folding
        if len(low.rewritable) != len(high.rewritable):
            return len(low.rewritable) < len(high.rewritable)
        # Not by module: its name holds a path, which differs from one machine to the next.
        return one.name > other.name if one.name != other.name else low.number < high.number
