"""The lexicographic path ordering, which decides the direction in which an equation rewrites.

Matita's order folds: constructors come above defined constants, those above what is defined from them, and
hypotheses last. The `computing` order is its reverse, and so rewrites the way that reduction goes.
"""

from __future__ import annotations

from typing import final

from temperino.auto.equational.nodes import CONSTANT, Node, Symbol, has_variable
from temperino.kernel.environment import Environment


@final
class Ordering:
    def __init__(self, env: Environment, computing: bool) -> None:
        self.env = env
        self.computing = computing
        self._known: dict[Node, dict[Node, bool]] = {}

    def greater(self, one: Node, other: Node) -> bool:
        if one is other or other.top > one.top:
            return False
        if not other.args:
            if other.flexible:
                return has_variable(one, other.head.number)
            if one.args and not self.computing:
                return True
        if not one.args and (one.flexible or (bool(other.args) and not self.computing)):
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
        if one.head is other.head:
            for index in range(min(len(one.args), len(other.args))):
                if one.args[index] is not other.args[index]:
                    if self.greater(one.args[index], other.args[index]):
                        return self._above_arguments(one, other)
                    break
        elif not one.flexible and not other.flexible and self._precedes(other.head, one.head):
            return self._above_arguments(one, other)
        for arg in one.args:
            if arg is other or self.greater(arg, other):
                return True
        return False

    def _above_arguments(self, one: Node, other: Node) -> bool:
        """When computing, the arguments that are never rewritten, types above all, do not count."""
        for index in range(len(other.args)):
            counts = not self.computing or other.head.rewrites(index)
            if counts and not self.greater(one, other.args[index]):
                return False
        return True

    def _precedes(self, low: Symbol, high: Symbol) -> bool:
        if low.kind != high.kind:
            return (low.kind < high.kind) != self.computing
        if low.kind == CONSTANT and low.height != high.height:
            return (low.height > high.height) != self.computing
        return low.number < high.number
