"""Inverting a local substitution: given σ and t, find t' with t'[σ] ≡ t.

Where σ is no pattern there may be many answers: projection is preferred, as in the paper. A metavariable
of t that may use what σ cannot express is pruned.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from temperino.kernel.environment import Environment
from temperino.kernel.limits import VAST
from temperino.kernel.reduction import NO_DELTA, whnf
from temperino.kernel.substitution import lift, make_meta, resolve
from temperino.kernel.terms import (
    App,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Term,
    Var,
    apply,
    head_of,
    var,
)
from temperino.kernel.traverse import context_used
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metas, Metavariable, variable_of

Matcher = Callable[[Context, Term, int, Term], bool]


@final
class Delifter:
    """σ is given as an occurrence `meta`, whose variable must not occur. `run` gives None on failure."""

    def __init__(self, env: Environment, metas: Metas, meta: Meta, matches: Matcher | None) -> None:
        self.env = env
        self.metas = metas
        self.target = meta.variable
        self.shift = meta.shift
        self.count = len(meta.prefix)
        self.rest = meta.variable.context.length - self.count
        self.matches = matches
        self.visited = 0
        self.done: dict[object, Term] | None = None
        self.projections: dict[int, int] = {}
        self.compounds: list[tuple[int, Term]] = []
        for position in range(self.count):
            entry = resolve(meta.prefix[position])
            if isinstance(entry, Var):
                if entry.index not in self.projections:
                    self.projections[entry.index] = position
            elif matches is not None and not isinstance(head_of(entry), Meta):
                self.compounds.append((position, instantiate(entry)))

    def run(self, context: Context, term: Term, depth: int) -> Term | None:
        if not (term.has_meta or self.compounds) and (
            term.loose <= depth or (self.count == 0 and self.shift == 0 and term.loose <= depth + self.rest)
        ):
            return term
        self.visited += 1
        if self.visited < VAST or isinstance(term, Var):
            return self._invert(context, term, depth)
        # A metavariable shares its value among its occurrences, as a node does among its parents.
        shared = (term.variable, term.shift) if isinstance(term, Meta) and not term.prefix else term
        key = (shared, depth, context_used(context, term))
        if self.done is None:
            self.done = {}
        result = self.done.get(key)
        if result is None and (result := self._invert(context, term, depth)) is not None:
            self.done[key] = result
        return result

    def _invert(self, context: Context, term: Term, depth: int) -> Term | None:
        if term.has_meta:
            term = resolve(term)
            if not term.has_meta and not self.compounds:
                return self.run(context, term, depth)
        if isinstance(term, Var):
            return self._variable(context, term, depth)
        if isinstance(term, Meta):
            return self._meta(context, term, depth)
        for position, entry in self.compounds:
            assert self.matches is not None
            if self.matches(context, entry, depth, term):
                return var(position + depth)
        self.env.tick()
        result = self._parts(context, term, depth)
        if result is None and isinstance(head_of(term), (Lambda, Let, Match)):
            reduced = whnf(self.env, context, term, NO_DELTA)
            if reduced is not term:
                return self.run(context, reduced, depth)
        return result

    def _variable(self, context: Context, term: Var, depth: int) -> Term | None:
        index = term.index - depth
        if index < 0:
            return term
        if self.count:
            position = self.projections.get(index)
            if position is not None:
                return var(position + depth)
        if self.shift <= index < self.shift + self.rest:
            return var(term.index - self.shift + self.count)
        value = context.entry(term.index).value
        return None if value is None else self.run(context, lift(value, term.index + 1), depth)

    def _all(self, context: Context, terms: list[Term], depth: int) -> list[Term] | None:
        results: list[Term] = []
        for term in terms:
            result = self.run(context, term, depth)
            if result is None:
                return None
            results.append(result)
        return results

    def _parts(self, context: Context, term: Term, depth: int) -> Term | None:
        if isinstance(term, App):
            head = self.run(context, term.head, depth)
            args = None if head is None else self._all(context, term.args, depth)
            return None if head is None or args is None else apply(head, args)
        if isinstance(term, (Lambda, Product)):
            domain = self.run(context, term.domain, depth)
            if domain is None:
                return None
            body = self.run(context.assume(term.name, term.domain), term.body, depth + 1)
            if body is None:
                return None
            return (
                Lambda(term.name, domain, body)
                if isinstance(term, Lambda)
                else Product(term.name, domain, body)
            )
        if isinstance(term, Let):
            parts = self._all(context, [term.type, term.value], depth)
            body = self.run(context.define(term.name, term.type, term.value), term.body, depth + 1)
            return None if parts is None or body is None else Let(term.name, parts[0], parts[1], body)
        if isinstance(term, Match):
            parts = self._all(context, [term.motive, term.scrutinee] + term.branches, depth)
            return None if parts is None else Match(term.inductive, parts[0], parts[1], parts[2:])
        return term

    def _meta(self, context: Context, meta: Meta, depth: int) -> Term | None:
        if meta.variable is self.target:
            return None
        length = meta.variable.context.length
        prefix: list[Term] = []
        dropped: list[int] = []
        shift = meta.shift
        fits = shift + length - len(meta.prefix) <= depth + self.shift + self.rest
        for position in range(length):
            if position >= len(meta.prefix):
                if fits and shift >= depth + self.shift:
                    break  # the rest is a run of variables that σ keeps as they are
                shift += 1
            entry = self.run(context, meta.entry(position), depth)
            if entry is None:
                dropped.append(position)
            else:
                prefix.append(entry)
        if meta.variable.value is not None:  # pruning a neighbour reached it
            return self._invert(context, meta, depth)
        if not dropped:
            return make_meta(meta.variable, prefix, shift - self.shift + self.count)
        if restrict(self.env, self.metas, variable_of(meta), dropped) is None:
            return None
        return self._invert(context, meta, depth)


def restrict(
    env: Environment, metas: Metas, variable: Metavariable, dropped: list[int]
) -> Metavariable | None:
    """Assign the variable to a new one that sees neither the dropped hypotheses nor those that need them.

    None if its type needs one of them.
    """
    outermost = max(dropped)
    context = variable.context.entry(outermost).parent
    kept: list[int] = []  # innermost first

    def weakening(index: int) -> Meta:
        """The new context, seen from where the hypotheses from `index` outwards are bound."""
        return make_meta(MetaVar(context, None), [var(each - index) for each in kept], outermost + 1 - index)

    for index in range(outermost - 1, -1, -1):
        if index in dropped:
            continue
        entry = variable.context.entry(index)
        delifter = Delifter(env, metas, weakening(index + 1), None)
        type = delifter.run(entry.parent, entry.type, 0)
        value = None if entry.value is None else delifter.run(entry.parent, entry.value, 0)
        if type is not None and (value is None) == (entry.value is None):
            context = Context(context, entry.name, type, value)
            kept.insert(0, index)
    seen = weakening(0)
    goal = variable.type
    if goal is not None:
        goal = Delifter(env, metas, seen, None).run(variable.context, goal, 0)
        if goal is None:
            return None
    if variable.value is not None:
        return None
    return metas.replace(variable, context, goal, seen)
