"""Ordered rewriting to normal form, and the superposition of one rule on a term."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.auto.embedding import Signature
from temperino.auto.equations import DOWN, UP, Equation, Rule, Trace, then
from temperino.auto.matching import Bindings, instance, match, may_unify, renumbered, solved, unify
from temperino.auto.nodes import SLOTS, Node, Position, Symbol

_MAX_REWRITES: Final = 400  # in one normalization: a variable at the head can defeat the ordering
_MAX_EXPANSIONS: Final = 12  # nested in one another
LARGEST_NODE: Final = 4_000

Reduct = tuple[Node, Trace | None]
Source = Callable[[Symbol], list[Rule]]


@final
class Rewriter:
    """`rules` gives those for a head, and is asked once for each.

    With `expansions`, which gives the increasing ones, an argument may grow so that a rule applies above it.
    """

    def __init__(self, signature: Signature, rules: Source, expansions: Source | None = None) -> None:
        self._expansions = expansions
        self.env = signature.env
        self.bank = signature.bank
        self.ordering = signature.ordering
        self._source = rules
        self._rules: dict[Symbol, list[Rule]] = {}
        self._forms: dict[Node, Node] = {}
        self._traces: dict[Node, Trace] = {}
        self._surfaces: dict[tuple[Symbol, Node], Reduct] = {}
        self._fuel = 0

    def rules(self, head: Symbol) -> list[Rule]:
        rules = self._rules.get(head)
        if rules is None:
            rules = self._rules[head] = self._source(head)
        return rules

    def normalize(self, node: Node) -> Reduct:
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
            form, trace = self._at_root(node)
            if form is not node:
                self._fuel -= 1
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

    def _at_root(self, node: Node) -> Reduct:
        rules = self.rules(node.head)
        for rule in rules:
            result = self.rewrite(rule, node)
            if result is not None:
                return result, Trace(None, (), rule, None)
        if self._expansions is not None and node.top == 0:
            for rule in rules:
                if rule.slope == DOWN:
                    grown, trace = self._shaped_like(rule.left, node, _MAX_EXPANSIONS)
                    result = None if trace is None else self.rewrite(rule, grown)
                    if result is not None and self.ordering.greater(node, result):
                        return result, Trace(trace, (), rule, None)
        return node, None

    def _shaped_like(self, pattern: Node, node: Node, depth: int) -> Reduct:
        """Expand each argument to the head that the pattern has there, as `S (a + b)` to `a + S b`."""
        trace: Trace | None = None
        for index in range(min(len(pattern.args), len(node.args))):
            wanted, arg = pattern.args[index], node.args[index]
            if not wanted.flexible and wanted.head is not arg.head and node.head.rewrites(index):
                grown, inner = self.surfaced(wanted.head, arg, depth)
                if inner is None:
                    return node, None
                node, trace = self.bank.replace(node, (index,), grown), Trace(trace, (index,), None, inner)
        return node, trace

    def surfaced(self, head: Symbol, node: Node, depth: int = _MAX_EXPANSIONS) -> Reduct:
        """An expansion of the ground term that has this head. Without a trace, none was found."""
        known = self._surfaces.get((head, node))
        if known is not None:
            return known
        self.env.tick()
        found: Reduct = (node, None)
        if depth > 0 and node.args and self._expansions is not None:
            for rule in self._expansions(node.head):
                if rule.right.head is head and rule.closed:
                    grown, trace = self._shaped_like(rule.left, node, depth - 1)
                    bindings: Bindings = {}
                    if match(self.bank, rule.left, grown, bindings):
                        found = (instance(self.bank, rule.right, bindings), Trace(trace, (), rule, None))
                        break
        self._surfaces[head, node] = found
        return found

    def rewrite(self, rule: Rule, node: Node) -> Node | None:
        """At the root, if that makes it smaller."""
        if rule.slope == UP or not rule.closed or not may_unify(rule.left, node):
            return None
        bindings: Bindings = {}
        if not match(self.bank, rule.left, node, bindings):
            return None
        result = instance(self.bank, rule.right, bindings)
        return result if rule.slope == DOWN or self.ordering.greater(node, result) else None

    def superpose(self, whole: Node, position: Position, part: Node, rule: Rule) -> Node | None:
        """Unify the rule's left side with `part`, the subterm of `whole` there, and put its right side.

        The variables of `whole`, and of the result, are those of a goal.
        """
        if not may_unify(rule.left, part):
            return None
        self.env.tick()
        bank = self.bank
        bindings: Bindings = {}
        if not unify(bank, rule.left, part, bindings):
            return None
        right = solved(bank, rule.right, bindings)
        result = bank.replace(whole, position, right)
        return renumbered(bank, solved(bank, result, bindings) if part.top else result, SLOTS)

    def derive(self, origin: Equation, sides: Node, trace: Trace | None) -> Equation | None:
        """The equation that the trace led to, in normal form. None if it says nothing."""
        sides, more = self.normalize(sides)
        if sides.args[0] is sides.args[1] or sides.size > LARGEST_NODE:
            return None
        sides = renumbered(self.bank, sides, 0)
        return Equation(sides, origin, then(trace, more)) if sides.top <= SLOTS else None
