"""Making two terms equal modulo a theory, by instantiating their variables and rewriting them.

A problem is a pair. It is tried as it stands and in normal form; then after each step of narrowing.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import final

from temperino.auto.equations import Rule, Trace, then
from temperino.auto.matching import Bindings, may_unify, renumbered, solved, unify
from temperino.auto.nodes import SLOTS, Node, Position, places
from temperino.auto.rewriting import LARGEST_NODE, Reduct
from temperino.auto.theory import Theory


@final
class _Closure:
    """Joins the sides of a problem by unification, and by single steps at disjoint places."""

    def __init__(self, theory: Theory, top: int) -> None:
        self.theory = theory
        self.bank = theory.bank
        self.fresh = max(top, SLOTS)
        self.bindings: Bindings = {}
        self.trace: Trace | None = None

    def join(self, one: Node, other: Node, position: Position) -> bool:
        """A failure leaves `bindings` and `trace` as they were."""
        if one is other:
            return True
        bank = self.bank
        one, other = solved(bank, one, self.bindings), solved(bank, other, self.bindings)
        if self._unify(one, other, position):
            return True
        if one.flexible or other.flexible:
            return False
        self.theory.signature.env.tick()
        if one.head is other.head and len(one.args) == len(other.args) and self._inside(one, other, position):
            return True
        if self._step(one, other, position, 0) or self._step(other, one, position, 1):
            return True
        return self.theory.library.thorough and self._expanded(one, other, position)

    def _expanded(self, pattern: Node, term: Node, position: Position) -> bool:
        """Match a lemma's `a + b` with `S (x + y)`."""
        if pattern.top == 0 or term.top or pattern.head is term.head:
            return False
        grown, trace = self.theory.rewriter.surfaced(pattern.head, term)
        if trace is None or len(grown.args) != len(pattern.args):
            return False
        before, self.trace = self.trace, Trace(self.trace, (1, *position), None, trace)
        if self._inside(pattern, grown, position):
            return True
        self.trace = before
        return False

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

    def _inside(self, one: Node, other: Node, position: Position) -> bool:
        bindings, trace = self.bindings, self.trace
        count = len(one.args)
        # Variables first: they cannot fail, and what they become narrows the choice for the others.
        for easy in (True, False):
            for index in range(count):
                left, right = one.args[index], other.args[index]
                if left is right or easy != (left.flexible or right.flexible):
                    continue
                place = (*position, index)
                if one.head.rewrites(index):
                    joined = self.join(left, right, place)
                else:
                    joined = self._unify(left, right, place)
                if not joined:
                    self.bindings, self.trace = bindings, trace
                    return False
        return True

    def _step(self, one: Node, other: Node, position: Position, side: int) -> bool:
        for rules in (self.theory.rewriter.rules(one.head), self.theory.closing_rules(one.head)):
            for rule in rules:
                if may_unify(rule.right, other) and may_unify(rule.left, one) and self._by(rule, one, other):
                    rewritten = Trace(self.trace, (side, *position), rule, None)
                    self.trace = Trace(rewritten, position, None, None)
                    return True
        return False

    def _by(self, rule: Rule, one: Node, other: Node) -> bool:
        bank = self.bank
        self.theory.signature.env.tick()
        bindings: Bindings = {}
        if not (unify(bank, rule.left, one, bindings) and unify(bank, rule.right, other, bindings)):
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


@final
class Narrowing:
    """Takes up to `depth` steps from a problem, and goes on from at most `expansions`, the smallest first.

    Past a depth of one, a step may also make a term larger. Solutions are found as they are asked for.
    """

    def __init__(self, theory: Theory, problem: Node, depth: int, expansions: int) -> None:
        self.theory = theory
        self.depth = depth
        self.expansions = expansions
        self.solutions: list[Trace | None] = []
        problem = renumbered(theory.bank, problem, SLOTS)
        self._fresh: list[Reduct] = [theory.rewriter.normalize(problem), (problem, None)]  # next last
        if theory.signature.ordering.folding:
            self._fresh.reverse()
        self._level = 0
        self._seen: set[Node] = set()
        self._queue: list[tuple[int, int]] = []
        self._waiting: list[tuple[Node, Trace | None, int]] = []

    def has_solution(self, number: int) -> bool:
        while len(self.solutions) <= number:
            if self._fresh:
                node, trace = self._fresh.pop()
                if node not in self._seen:
                    self._seen.add(node)
                    self._examine(node, trace)
            elif self._queue and self.expansions:
                self.expansions -= 1
                node, trace, level = self._waiting[heappop(self._queue)[1]]
                self._fresh = self._successors(node, trace)[::-1]
                self._level = level + 1
            else:
                return False
        return True

    def _examine(self, problem: Node, trace: Trace | None) -> None:
        closure, level = _Closure(self.theory, problem.top), self._level
        joined = closure.join(problem.args[0], problem.args[1], ())
        if joined:
            self.solutions.append(then(trace, closure.trace))
        # A problem with variables may have other solutions, of more use to the premises of a lemma.
        if level < self.depth and problem.size < LARGEST_NODE and (not joined or (problem.top and not level)):
            heappush(self._queue, (problem.size + 4 * level if level else 0, len(self._waiting)))
            self._waiting.append((problem, trace, level))

    def _successors(self, problem: Node, trace: Trace | None) -> list[Reduct]:
        theory, increasing = self.theory, self.depth > 1
        rewriter = theory.rewriter
        parts: list[tuple[Position, Node]] = []
        _differences(problem.args[0], problem.args[1], (), parts)
        found: list[Reduct] = []
        for position, part in parts:
            for rules in (rewriter.rules(part.head), theory.other_rules(part.head, increasing)):
                for rule in rules:
                    result = rewriter.superpose(problem, position, part, rule)
                    if result is not None:
                        step = Trace(trace, position, rule, None)
                        if increasing or result.top:
                            found.append((result, step))
                        normal, more = rewriter.normalize(result)
                        found.append((normal, then(step, more)))
                        if increasing and rule.equation.sides.top == 0:
                            found.append(self._everywhere(problem, trace, parts, rule))
        return found

    def _everywhere(
        self, problem: Node, trace: Trace | None, parts: list[tuple[Position, Node]], rule: Rule
    ) -> Reduct:
        """A ground hypothesis, used at each occurrence in a single step."""
        for position, part in parts:
            if part is rule.left:
                problem = self.theory.bank.replace(problem, position, rule.right)
                trace = Trace(trace, position, rule, None)
        return problem, trace


def _differences(one: Node, other: Node, position: Position, found: list[tuple[Position, Node]]) -> None:
    """The places of both sides that are worth rewriting: none in a part that they have in common."""
    if one is other:
        return
    if one.head is other.head and len(one.args) == len(other.args) and not one.flexible:
        found.append(((0, *position), one))
        found.append(((1, *position), other))
        for index in range(len(one.args)):
            if one.head.rewrites(index):
                _differences(one.args[index], other.args[index], (*position, index), found)
    else:
        places(one, (0, *position), found)
        places(other, (1, *position), found)
