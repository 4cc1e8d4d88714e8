"""A set of unit equations, completed one step as each is added.

The *active* equations are kept in normal form with respect to one another, and rewrite. The critical pairs
of each with those before it are *passive*: they only ever join two terms in a single step.
"""

from __future__ import annotations

from functools import partial
from typing import Final, final

from temperino.auto.budget import within
from temperino.auto.equational.embedding import Signature
from temperino.auto.equational.equations import EITHER, UP, Equation, Rule, rules_of
from temperino.auto.equational.matching import renumbered
from temperino.auto.equational.nodes import OPAQUE, SLOTS, Node, Symbol, collect_heads
from temperino.auto.equational.rewriting import Rewriter, Source
from temperino.kernel.allowance import UNLIMITED, Allowance
from temperino.kernel.environment import Environment

_MAX_SIMPLIFICATIONS: Final = 200  # that one new equation sets off
_MAX_PARTNERS: Final = 200  # the latest equations with one symbol that a new one is set against
_PAIR_STEPS: Final = 50_000

Heads = tuple[Symbol, Symbol | None]  # of the sides of a passive equation; None for a variable

_NO_RULES: Final[list[Rule]] = []


@final
class _Active:
    """An equation with its rules, and the heads of its subterms."""

    def __init__(self, signature: Signature, equation: Equation) -> None:
        self.equation = equation
        self.rules = rules_of(signature.ordering, equation)
        self.heads: dict[Symbol, None] = {}
        collect_heads(equation.sides, self.heads)


@final
class ActiveSet:
    """A persistent set: it holds only what differs from its `parent`, and caches its passive equations.

    A `shared` one serves many searches, so its critical pairs count against the steps of none.
    """

    def __init__(self, parent: ActiveSet | None = None, shared: bool = False) -> None:
        self.parent = parent
        self.shared = shared
        self._rules: dict[Symbol, list[Rule]] = {}
        self._containing: dict[Symbol, list[_Active]] = {}
        self._added: _Active | None = None  # until its critical pairs are made
        self._complete = parent is None
        self._pairs: dict[Heads, list[Rule]] = {}
        self._passive: dict[Heads, list[Rule]] = {}

    def rules(self, head: Symbol) -> list[Rule]:
        """The rules that may decrease a term with this head: those read left to right first, then by age."""
        active_set: ActiveSet | None = self
        while active_set is not None:
            found = active_set._rules.get(head)
            if found is not None:
                return found
            if active_set.shared and head.const is None and head.kind != OPAQUE:
                break
            active_set = active_set.parent
        return _NO_RULES

    def every_rule(self, head: Symbol) -> list[Rule]:
        """As `rules`, with those that increase the term."""
        return [rule for active in self._around(head) for rule in active.rules if rule.left.head is head]

    def _around(self, head: Symbol) -> list[_Active]:
        active_set: ActiveSet | None = self
        while active_set is not None:
            found = active_set._containing.get(head)
            if found is not None:
                return found
            active_set = active_set.parent
        return []

    def extended(self, signature: Signature, equation: Equation, shared: bool) -> ActiveSet:
        """The set with one more equation, after forward and backward simplification."""
        active_set = ActiveSet(self, shared)
        pending, own = [equation], equation
        for _ in range(_MAX_SIMPLIFICATIONS):
            if not pending:
                break
            given = pending.pop()
            simple = Rewriter(signature, active_set.rules).derive(
                given, signature.bank.adopt(given.sides), None
            )
            if simple is None:
                continue
            active = _Active(signature, simple)
            for stale in active_set._simplified_by(signature, active):
                active_set._change(stale, False)
                pending.append(stale.equation)
            active_set._change(active, True)
            if given is own:
                own, active_set._added = simple, active
        return self if active_set._added is None else active_set

    def _simplified_by(self, signature: Signature, active: _Active) -> list[_Active]:
        rewriter = Rewriter(signature, _only(active))
        found: list[_Active] = []
        for other in self._partners(active):
            sides = signature.bank.adopt(other.equation.sides)
            if rewriter.normalize(sides)[0] is not sides or rewriter.subsumes(sides):
                found.append(other)
        return found

    def _partners(self, active: _Active) -> list[_Active]:
        """The other equations in which its rules might apply."""
        found: dict[_Active, None] = {}
        for rule in active.rules:
            if rule.slope != UP:
                for other in self._around(rule.left.head)[-_MAX_PARTNERS:]:
                    if other is not active:
                        found[other] = None
        return list(found)

    def _change(self, active: _Active, add: bool) -> None:
        for head in active.heads:
            around = self._around(head)
            self._containing[head] = (
                [*around, active] if add else [each for each in around if each is not active]
            )
        for rule in active.rules:
            if rule.slope != UP:
                rules = [each for each in self.rules(rule.left.head) if each is not rule]
                if add:
                    rules.insert(sum([each.forward for each in rules]) if rule.forward else len(rules), rule)
                self._rules[rule.left.head] = rules

    def passive(self, signature: Signature, heads: Heads) -> list[Rule]:
        """The critical pairs whose sides have these heads, oldest first. Each is listed one way round."""
        found = self._passive.get(heads)
        if found is None:
            self._complete_all(signature)
            batches: list[list[Rule]] = []
            active_set: ActiveSet | None = self
            while active_set is not None:
                known = active_set._passive.get(heads)
                batch = active_set._pairs.get(heads) if known is None else known
                if batch:
                    batches.append(batch)
                if known is not None:
                    break
                active_set = active_set.parent
            found = batches[0] if len(batches) == 1 else [rule for each in batches[::-1] for rule in each]
            if found or not self.shared:
                self._passive[heads] = found
        return found

    def _complete_all(self, signature: Signature) -> None:
        waiting: list[ActiveSet] = []
        active_set: ActiveSet | None = self
        while active_set is not None and not active_set._complete:
            waiting.append(active_set)
            active_set = active_set.parent
        for each in reversed(waiting):
            if each._complete:  # by an editor's query, answered in the middle of this loop
                continue
            own = aside(signature) if each.shared else signature
            pairs: dict[Heads, list[Rule]] = {}
            with Allowance(UNLIMITED):
                within(own.env, _PAIR_STEPS, partial(each._critical_pairs, own, pairs))
            each._pairs, each._added, each._complete = pairs, None, True

    def _critical_pairs(self, signature: Signature, pairs: dict[Heads, list[Rule]]) -> bool:
        added = self._added
        assert added is not None
        rewriter, inner = Rewriter(signature, self.rules), _only(added)
        seen: set[Node] = set()
        for outer in [added, *self._partners(added)]:
            sides = renumbered(signature.bank, outer.equation.sides, SLOTS)
            for result, trace in rewriter.overlaps(sides, rewriter.rules if outer is added else inner, True):
                equation = rewriter.derive(outer.equation, result, trace)
                if equation is not None and equation.sides not in seen:
                    seen.add(equation.sides)
                    rule = Rule(equation, not equation.sides.args[0].flexible, EITHER, False)
                    if not rule.left.flexible:
                        heads = (rule.left.head, None if rule.right.flexible else rule.right.head)
                        pairs.setdefault(heads, []).append(rule)
        return True


def aside(signature: Signature) -> Signature:
    """For work whose result outlives the search: it takes none of its steps, and records no read."""
    env = Environment(signature.env.globals, signature.env.universes, signature.env.poll)
    return Signature(env, signature.scope, signature.alphabet, signature.ordering.computing)


def _only(active: _Active) -> Source:
    return lambda head: [rule for rule in active.rules if rule.left.head is head and rule.slope != UP]
