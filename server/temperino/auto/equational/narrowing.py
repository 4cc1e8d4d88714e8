"""Making two terms equal modulo equations, by instantiating their variables and rewriting them.

A problem is a pair. It is tried in normal form and as it stands, and then after each step of narrowing:
first against the active equations, and at the end against the passive ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import final

from temperino.auto.equational.active_set import ActiveSet, Heads
from temperino.auto.equational.embedding import Signature
from temperino.auto.equational.equations import Rule, Trace, then
from temperino.auto.equational.matching import Bindings, may_unify, renumbered, solved, unify
from temperino.auto.equational.nodes import SLOTS, Node, Position, Symbol
from temperino.auto.equational.rewriting import LARGEST_NODE, Reduct, Rewriter


@final
class Reasoner:
    """An active set, with the normal forms that one search has computed in it."""

    def __init__(self, signature: Signature, active_set: ActiveSet) -> None:
        self.signature = signature
        self.active_set = active_set
        self.rewriter = Rewriter(signature, active_set.rules)
        self._passive: dict[Heads, list[Rule]] = {}
        self._every_rule: dict[Symbol, list[Rule]] = {}

    def passive(self, one: Node, other: Node) -> list[Rule]:
        """The passive equations that might take one term to the other."""
        key = (one.head, other.head)
        rules = self._passive.get(key)
        if rules is None:
            active_set, signature = self.active_set, self.signature
            rules = self._passive[key] = active_set.passive(signature, key) + active_set.passive(
                signature, (one.head, None)
            )
        return rules

    def every_rule(self, head: Symbol) -> list[Rule]:
        rules = self._every_rule.get(head)
        if rules is None:
            rules = self._every_rule[head] = self.active_set.every_rule(head)
        return rules

    def may_join(self, one: Node, other: Node) -> bool:
        """False if they clash at a place that no equation can change."""
        if one is other or one.flexible or other.flexible:
            return True
        if self.rewriter.rules(one.head) or self.rewriter.rules(other.head):
            return True
        if one.head is other.head and len(one.args) == len(other.args):
            index = 0
            while index < len(one.args) and (
                self.may_join(one.args[index], other.args[index])
                if one.head.rewrites(index)
                else may_unify(one.args[index], other.args[index])
            ):
                index += 1
            if index == len(one.args):
                return True
        return bool(self.passive(one, other) or self.passive(other, one))

    def solutions(self, problem: Node, detours: int) -> Iterator[Trace | None]:
        """Only a problem with variables is narrowed, and downwards, and once.

        After that, up to `detours` of the smallest problems met take one more step, in any direction.
        """
        rewriter = self.rewriter
        problem = renumbered(self.signature.bank, problem, SLOTS)
        if not self.may_join(problem.args[0], problem.args[1]):
            return
        met: dict[Node, Trace | None] = {}
        starts = [rewriter.normalize(problem), (problem, None)]
        for start, before in starts:
            if start is not problem and not start.top and start.args[0] is not start.args[1]:
                met[start] = before  # as in Matita, only the passive equations may join two normal forms
            elif start not in met:
                yield from self._by_actives([(start, before)], met, False)
                if start.top:
                    yield from self._by_actives(self._steps(start, before, True), met, True)
        fresh = sorted(met, key=lambda node: 0 if node is problem or node is starts[0][0] else node.size)
        queue: list[tuple[int, int]] = []
        waiting: list[Node] = []
        while True:
            for node in fresh:
                closure = _Closure(self, node.top, True)
                if closure.join(node.args[0], node.args[1], ()):
                    yield then(met[node], closure.trace)
                if detours and node.size < LARGEST_NODE:
                    heappush(
                        queue, (0 if node is problem else _distance(node.args[0], node.args[1]), len(waiting))
                    )
                    waiting.append(node)
            if not detours or not queue:
                return
            detours -= 1
            known, node = len(met), waiting[heappop(queue)[1]]
            steps = self._steps(node, met[node], False)
            yield from self._by_actives(steps, met, True)
            yield from self._by_actives(steps, met, False)
            fresh = list(met)[known:]

    def _steps(self, problem: Node, before: Trace | None, ordered: bool) -> list[Reduct]:
        rewriter = self.rewriter
        steps = rewriter.overlaps(problem, rewriter.rules if ordered else self.every_rule, ordered)
        return [(node, then(before, step)) for node, step in steps]

    def _by_actives(
        self, problems: list[Reduct], met: dict[Node, Trace | None], normal: bool
    ) -> Iterator[Trace | None]:
        for node, trace in problems:
            if normal:
                node, more = self.rewriter.normalize(node)
                trace = then(trace, more)
            if node not in met:
                met[node] = trace
                closure = _Closure(self, node.top, False)
                if closure.join(node.args[0], node.args[1], ()):
                    yield then(trace, closure.trace)


def _distance(one: Node, other: Node) -> int:
    """The size of the parts in which they differ."""
    if one is other or one.flexible or other.flexible:
        return 0
    if one.head is not other.head or len(one.args) != len(other.args):
        return one.size + other.size
    return 1 + sum([_distance(one.args[index], other.args[index]) for index in range(len(one.args))])


@final
class _Closure:
    """Joins the sides of a problem by unification, and by single steps at disjoint places."""

    def __init__(self, reasoner: Reasoner, top: int, passive: bool) -> None:
        self.reasoner = reasoner
        self.passive = passive
        self.env = reasoner.signature.env
        self.bank = reasoner.signature.bank
        self.fresh = max(top, SLOTS)
        self.bindings: Bindings = {}
        self.trace: Trace | None = None

    def join(self, one: Node, other: Node, position: Position) -> bool:
        """Each choice is final, from left to right."""
        if one is other:
            return True
        bank = self.bank
        one, other = solved(bank, one, self.bindings), solved(bank, other, self.bindings)
        if self._unify(one, other, position):
            return True
        self.env.tick()
        if self._step(one, other, position, 0) or self._step(other, one, position, 1):
            return True
        if one.head is not other.head or len(one.args) != len(other.args):
            return False
        for index in range(len(one.args)):
            left, right, place = one.args[index], other.args[index], (*position, index)
            if not (
                self.join(left, right, place) if one.head.rewrites(index) else self._unify(left, right, place)
            ):
                return False
        return True

    def _unify(self, one: Node, other: Node, position: Position) -> bool:
        if one is other:
            return True
        if (one.top == 0 and other.top == 0) or not may_unify(one, other):
            return False
        bindings = self.bindings.copy()
        if not unify(self.bank, one, other, bindings):
            return False
        self.bindings, self.trace = bindings, Trace(self.trace, position, None, None)
        return True

    def _step(self, one: Node, other: Node, position: Position, side: int) -> bool:
        if one.flexible:
            return False
        rules = self.reasoner.passive(one, other) if self.passive else self.reasoner.rewriter.rules(one.head)
        self.env.tick(len(rules) >> 4)
        for rule in rules:
            if may_unify(rule.left, one) and may_unify(rule.right, other) and self._by(rule, one, other):
                rewritten = Trace(self.trace, (side, *position), rule, None)
                self.trace = Trace(rewritten, position, None, None)
                return True
        return False

    def _by(self, rule: Rule, one: Node, other: Node) -> bool:
        bank = self.bank
        self.env.tick()
        bindings: Bindings = {}
        if not unify(bank, bank.adopt(rule.left), one, bindings):
            return False
        if not unify(bank, bank.adopt(rule.right), other, bindings):
            return False
        if one.top or other.top:
            for slot in range(rule.equation.sides.top):  # the next rule will use the same numbers
                if slot not in bindings:
                    bindings[slot] = bank.variable(self.fresh)
                    self.fresh += 1
            self.bindings = self.bindings.copy()
            for number, value in bindings.items():
                if number >= SLOTS:
                    self.bindings[number] = solved(bank, value, bindings)
        return True
