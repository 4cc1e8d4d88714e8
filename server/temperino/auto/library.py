"""The indexed equations as rewrite rules, fetched one head symbol at a time.

There is no global completion, which would make every search depend on every equation. Instead the rules
for a head come with the consequences that rewriting misses most: those of commutativity, those of two
rules that apply to one term, and the form that a left side has once its arguments are normal.
"""

from __future__ import annotations

from typing import final

from temperino.auto import index
from temperino.auto.computation import clauses, unfolding
from temperino.auto.embedding import Embedding, Signature
from temperino.auto.equations import DOWN, UP, Equation, Premise, Rule, Trace, rules_of
from temperino.auto.matching import renumbered
from temperino.auto.nodes import SLOTS, Node, Position, Symbol, places
from temperino.auto.rewriting import Rewriter
from temperino.kernel.terms import EMPTY, Const, args_of
from temperino.syntax.scope import Scope


@final
class Library:
    """If `thorough`, rules also overlap inside their left sides, and functions compute by their clauses."""

    def __init__(self, signature: Signature, scope: Scope, thorough: bool) -> None:
        self.thorough = thorough
        self.signature = signature
        self.scope = scope
        self._equations: dict[Const, list[Rule]] = {}
        self._stated: dict[Symbol, list[Rule]] = {}
        self._rules: dict[Symbol, list[Rule]] = {}
        self._expansions: dict[Symbol, list[Rule]] = {}
        self._completed: set[Symbol] = set()
        self._known: set[Node] = set()

    def rules(self, head: Symbol) -> list[Rule]:
        """Those whose left side has this head, and that may decrease. Other heads may add to the list."""
        if head not in self._completed:
            self._completed.add(head)
            self._complete(head)
        return self._rules.setdefault(head, [])

    def containing(self, head: Symbol) -> list[Rule]:
        """Those with this head somewhere inside their left side."""
        return [rule for rule in self._fetch(index.CONTAINS, head) if rule.slope != UP]

    def expansions(self, head: Symbol) -> list[Rule]:
        """Those whose left side has this head, and that increase."""
        rules = self._expansions.get(head)
        if rules is None:
            rules = self._expansions[head] = [rule for rule in self._sides(head, True) if rule.slope == UP]
        return rules

    def _sides(self, head: Symbol, increasing: bool = False) -> list[Rule]:
        """The index is laid out for the usual order: in the folding one, any side may be the larger."""
        folding = self.signature.ordering.folding
        rules = self._fetch(index.REWRITES, head) if folding or not increasing else []
        if folding or increasing:
            rules += self._fetch(index.YIELDS, head)
        return [rule for rule in dict.fromkeys(rules) if rule.left.head is head]

    def _fetch(self, kind: str, head: Symbol) -> list[Rule]:
        found: list[Rule] = []
        if head.const is not None:
            for lemma in index.equations_for(self.scope, kind, head.const):
                found.extend(self._rules_of(lemma))
        return found

    def _rules_of(self, lemma: index.Lemma) -> list[Rule]:
        rules = self._equations.get(lemma.const)
        if rules is None:
            bank = self.signature.bank
            embedding = Embedding(self.signature, EMPTY, lemma.arity)
            args = args_of(lemma.conclusion)
            sides = renumbered(bank, bank.pair(embedding.node(args[1]), embedding.node(args[2])), 0)
            equation = Equation(sides, Premise(EMPTY, lemma.const, lemma.arity, lemma.conclusion), None)
            rules = rules_of(self.signature.ordering, equation)
            if renumbered(bank, bank.pair(sides.args[1], sides.args[0]), 0) is sides:
                rules = rules[:1]
            self._equations[lemma.const] = rules
        return rules

    def _stated_rules(self, head: Symbol) -> list[Rule]:
        rules = self._stated.get(head)
        if rules is None:
            rules = [each for each in self._sides(head) if each.slope != UP]
            if self.thorough and head.const is not None:
                ordering = self.signature.ordering
                equations = clauses(self.signature, head.const)
                if not rules:  # else the lemmas about it know better
                    equations += unfolding(self.signature, head.const)
                own = [Rule(ordering, each, True) for each in equations]
                rules = [each for each in own if each.slope == DOWN] + rules
            rules = self._stated[head] = _oriented_first(rules)
        return rules

    def _complete(self, head: Symbol) -> None:
        stated = self._stated_rules(head)
        if not stated:
            return
        rewriter = Rewriter(self.signature, self._stated_rules)
        rules = list(stated)
        for rule in stated:
            for equation in self._variants(rewriter, rule):
                rules += [each for each in rules_of(self.signature.ordering, equation) if each.slope != UP]
        bank = self.signature.bank
        for rule in _oriented_first(rules):
            sides = renumbered(bank, bank.pair(rule.left, rule.right), 0)
            if sides not in self._known and (rule.left.head is head or rule.slope == DOWN):
                self._known.add(sides)
                self._rules.setdefault(rule.left.head, []).append(rule)

    def _variants(self, rewriter: Rewriter, rule: Rule) -> list[Equation]:
        if _is_commutativity(rule) or isinstance(rule.equation.origin, Const):
            return []
        side = 0 if rule.forward else 1
        sides = renumbered(self.signature.bank, rule.equation.sides, SLOTS)
        found = [rewriter.derive(rule.equation, sides, None)]
        parts: list[tuple[Position, Node]] = []
        places(sides.args[side], (side,), parts)
        for position, part in parts:
            for other in self._stated_rules(part.head):
                oriented = rule.slope == DOWN and other.slope == DOWN
                if _is_commutativity(other) or (oriented and (self.thorough or len(position) == 1)):
                    result = rewriter.superpose(sides, position, part, other)
                    if result is not None:
                        found.append(
                            rewriter.derive(rule.equation, result, Trace(None, position, other, None))
                        )
        return [equation for equation in found if equation is not None]


def _oriented_first(rules: list[Rule]) -> list[Rule]:
    return [rule for rule in rules if rule.slope == DOWN] + [rule for rule in rules if rule.slope != DOWN]


def _is_commutativity(rule: Rule) -> bool:
    left, right = rule.left.args, rule.right.args
    return (
        rule.left.head is rule.right.head
        and len(left) == len(right) >= 2
        and left[-1].flexible
        and left[-2].flexible
        and left[-1] is right[-2]
        and left[-2] is right[-1]
    )
