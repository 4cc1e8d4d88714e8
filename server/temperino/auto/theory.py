"""The equations in force at one goal: those of the library, and its hypotheses, simplified by one another."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.equations import UP, Equation, Rule, Trace, rules_of
from temperino.auto.library import Library
from temperino.auto.matching import renumbered
from temperino.auto.nodes import SLOTS, Node, Position, Symbol, places
from temperino.auto.rewriting import Rewriter

_MAX_ADDITIONS: Final = 200
_MAX_CONSEQUENCES: Final = 200

Table = dict[Symbol, list[Rule]]


@final
class _Rules:
    """Apart from the theory, so that its rewriter does not refer back to it."""

    def __init__(self, library: Library, local: list[Rule]) -> None:
        self.library = library
        self.local = local

    def for_head(self, head: Symbol) -> list[Rule]:
        own = [rule for rule in self.local if rule.left.head is head and rule.slope != UP]
        return own + self.library.rules(head) if own else self.library.rules(head)


def _rewriter(library: Library, local: list[Rule]) -> Rewriter:
    expansions = library.expansions if library.thorough else None
    return Rewriter(library.signature, _Rules(library, local).for_head, expansions)


@final
class Theory:
    """With `rounds`, that many generations of critical pairs are used for rewriting too."""

    def __init__(self, library: Library, hypotheses: list[Equation], rounds: int) -> None:
        self.library = library
        self.signature = library.signature
        self.bank = library.signature.bank
        self._stated = [rule for each in hypotheses for rule in rules_of(self.signature.ordering, each)]
        self._active: list[Rule] = []
        self.rewriter = _rewriter(library, [])
        self._closing: Table | None = None
        self._add(hypotheses)
        for _ in range(rounds):
            self._add(sorted(self._critical_pairs(), key=lambda each: each.sides.size)[:24])

    def _add(self, equations: list[Equation]) -> None:
        pending = equations[::-1]
        for _ in range(_MAX_ADDITIONS):
            if not pending:
                break
            given = pending.pop()
            equation = self.rewriter.derive(given, given.sides, None)
            if equation is None or any(rule.equation.sides is equation.sides for rule in self._active):
                continue
            rules = rules_of(self.signature.ordering, equation)
            stale = [rule.equation for rule in self._active if self._is_reducible(rule.equation.sides, rules)]
            pending.extend(dict.fromkeys(stale))
            self._active = [rule for rule in self._active if rule.equation not in stale] + rules
            self.rewriter = _rewriter(self.library, self._active)

    def _is_reducible(self, sides: Node, rules: list[Rule]) -> bool:
        parts: list[tuple[Position, Node]] = []
        places(sides, (), parts)
        for _, part in parts:
            for rule in rules:
                if rule.left.head is part.head and self.rewriter.rewrite(rule, part) is not None:
                    return True
        return False

    def closing_rules(self, head: Symbol) -> list[Rule]:
        """What may join two terms in one step without rewriting them: the hypotheses as they are stated,
        and their critical pairs."""
        if self._closing is None:
            table: Table = {}
            rules = list(self._stated)
            for equation in self._critical_pairs():
                rules.extend(rules_of(self.signature.ordering, equation))
            for rule in rules:
                table.setdefault(rule.left.head, []).append(rule)
            self._closing = table
        return self._closing.get(head) or []

    def other_rules(self, head: Symbol, increasing: bool) -> list[Rule]:
        """Those that rewriting does not use: the hypotheses as they are stated, and rules read backwards."""
        rules = [rule for rule in self._stated if rule.left.head is head]
        if increasing:
            rules += [rule for rule in self._active if rule.left.head is head and rule.slope == UP]
            rules += self.library.expansions(head)
        return rules

    def _critical_pairs(self) -> list[Equation]:
        """Of each hypothesis with the others and with the library."""
        found: dict[Node, Equation] = {}
        own = [rule for rule in self._active if rule.slope != UP]
        for rule in own:
            self._overlap(rule, None, found)
            head = rule.left.head
            for outer in self.library.containing(head):
                self._overlap(outer, rule, found)
        return list(found.values())

    def _overlap(self, outer: Rule, inner: Rule | None, found: dict[Node, Equation]) -> None:
        """Superpose `inner`, or else any rule, on the left side of `outer`."""
        side = 0 if outer.forward else 1
        sides = renumbered(self.bank, outer.equation.sides, SLOTS)
        parts: list[tuple[Position, Node]] = []
        places(sides.args[side], (side,), parts)
        for position, part in parts:
            for rule in self.rewriter.rules(part.head) if inner is None else [inner]:
                result = self.rewriter.superpose(sides, position, part, rule)
                if result is not None and len(found) < _MAX_CONSEQUENCES:
                    equation = self.rewriter.derive(outer.equation, result, Trace(None, position, rule, None))
                    if equation is not None:
                        found.setdefault(equation.sides, equation)
