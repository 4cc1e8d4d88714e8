"""Ordered rewriting to normal form, and the superposition of rules on a pair of terms."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.auto.equational.embedding import Signature
from temperino.auto.equational.equations import DOWN, EITHER, UP, Equation, Rule, Trace, slope_of, then
from temperino.auto.equational.matching import Bindings, instance, match, may_unify, renumbered, solved, unify
from temperino.auto.equational.nodes import SLOTS, Node, Position, Symbol, places

_MAX_REWRITES: Final = 400  # in one normalization: a variable at the head can defeat the ordering
LARGEST_NODE: Final = 4_000

Reduct = tuple[Node, Trace | None]
Source = Callable[[Symbol], list[Rule]]


@final
class Rewriter:
    """`rules(head)` gives the rules that may decrease a term with that head. Its answers are cached."""

    def __init__(self, signature: Signature, rules: Source) -> None:
        self.env = signature.env
        self.bank = signature.bank
        self.ordering = signature.ordering
        self._source = rules
        self._rules: dict[Symbol, list[Rule]] = {}
        self._forms: dict[Node, Node] = {}
        self._traces: dict[Node, Trace] = {}
        self._fuel = 0

    def rules(self, head: Symbol) -> list[Rule]:
        rules = self._rules.get(head)
        if rules is None:
            rules = self._rules[head] = self._source(head)
        return rules

    def normalize(self, node: Node) -> Reduct:
        """Innermost first."""
        self._fuel = _MAX_REWRITES
        return self._normal(node), self._traces.get(node)

    def _normal(self, node: Node) -> Node:
        if node.flexible:
            return node
        known = self._forms.get(node)
        if known is not None:
            return known
        self.env.tick()
        trace: Trace | None = None
        form = node
        changed: list[Node] | None = None
        for index in range(len(node.args)):
            if node.head.rewrites(index):
                arg = node.args[index]
                reduced = self._normal(arg)
                if reduced is not arg:
                    if changed is None:
                        changed = list(node.args)
                    changed[index] = reduced
                    trace = Trace(trace, (index,), None, self._traces[arg])
        if changed is not None:
            form = self.bank.make(node.head, tuple(changed))
        elif self._fuel > 0 and node.size < LARGEST_NODE:
            for rule in self.rules(node.head):
                result = self.rewrite(rule, node)
                if result is not None:
                    form, trace = result, Trace(None, (), rule, None)
                    self._fuel -= 1
                    break
        if form is not node:
            self._forms[node] = node  # should rewriting come back to it
            last = self._normal(form)
            if last is not form:
                trace = then(trace, self._traces[form])
            form = last
        self._forms[node] = form
        if trace is not None and form is not node:
            self._traces[node] = trace
        return form

    def rewrite(self, rule: Rule, node: Node) -> Node | None:
        """Rewrite the term at its root, if that makes it smaller."""
        if not rule.closed or not may_unify(rule.left, node):
            return None
        bindings: Bindings = {}
        if not match(self.bank, rule.left, node, bindings):
            return None
        result = instance(self.bank, rule.right, bindings)
        return result if rule.slope == DOWN or self.ordering.greater(node, result) else None

    def subsumes(self, sides: Node) -> bool:
        """Whether the pair is an instance of one equation."""
        for index in range(2):
            one, other = sides.args[index], sides.args[1 - index]
            for rule in self.rules(one.head):
                if may_unify(rule.right, other) and may_unify(rule.left, one):
                    bindings: Bindings = {}
                    if match(self.bank, rule.left, one, bindings) and match(
                        self.bank, rule.right, other, bindings
                    ):
                        return True
        return False

    def overlaps(self, pair: Node, rules: Source, ordered: bool) -> list[Reduct]:
        """Each way to unify a subterm with the left side of a rule, and put its right side.

        The variables of the pair, and of the results, are those of a goal. If `ordered`, the step is in a
        side that is not the smaller, and does not increase it. Later and deeper places come first.
        """
        ordering = self.ordering
        slope = slope_of(ordering, pair.args[0], pair.args[1]) if ordered else EITHER
        parts: list[tuple[Position, Node]] = []
        for side in range(2):
            if slope != (UP if side == 0 else DOWN):
                places(pair.args[side], (side,), parts)
        found: list[Reduct] = []
        for position, part in reversed(parts):
            for rule in rules(part.head):
                if may_unify(rule.left, part):
                    result = self._superpose(pair, position, part, rule, ordered, ordered and slope == EITHER)
                    if result is not None:
                        found.append((result, Trace(None, position, rule, None)))
        return found

    def _superpose(
        self, pair: Node, position: Position, part: Node, rule: Rule, ordered: bool, undecided: bool
    ) -> Node | None:
        self.env.tick(2)
        bank = self.bank
        bindings: Bindings = {}
        if not unify(bank, bank.adopt(rule.left), part, bindings):
            return None
        right = solved(bank, bank.adopt(rule.right), bindings)
        if ordered and rule.slope == EITHER and self._at_most(solved(bank, part, bindings), right):
            return None
        if undecided and part.top:
            sides = solved(bank, pair, bindings).args
            if self._at_most(sides[position[0]], sides[1 - position[0]]):
                return None
        result = bank.replace(pair, position, right)
        return renumbered(bank, solved(bank, result, bindings) if part.top else result, SLOTS)

    def _at_most(self, one: Node, other: Node) -> bool:
        return one is other or self.ordering.greater(other, one)

    def derive(self, origin: Equation, sides: Node, trace: Trace | None) -> Equation | None:
        """The equation that the trace led to, in normal form. None if it says nothing new."""
        sides, more = self.normalize(sides)
        if sides.args[0] is sides.args[1] or sides.size > LARGEST_NODE or self.subsumes(sides):
            return None
        sides = renumbered(self.bank, sides, 0)
        return Equation(sides, origin, then(trace, more)) if sides.top <= SLOTS else None
