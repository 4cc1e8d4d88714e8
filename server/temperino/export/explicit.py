"""From a kernel term to one that Matita can read: named sorts, branches that bind all fields, and casts."""

from __future__ import annotations

from typing import Final, final

from temperino.export.irrelevance import Casts
from temperino.export.numerals import Numerals, iterated
from temperino.export.terms import Unwritable
from temperino.kernel.declarations import Constructor
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import contract_only, lift, substitute, variables
from temperino.kernel.terms import (
    EMPTY,
    PROP,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Numeral,
    Product,
    Sort,
    Term,
    apply,
    args_of,
    universe,
    var,
)
from temperino.refiner.rebuild import abstract, map_children
from temperino.refiner.unification.unify import tidy_sort
from temperino.syntax.terms.term_parser import MAX_NESTING

_LARGEST_TERM: Final = 5_000_000
_LARGEST_UNARY: Final = MAX_NESTING // 2  # leaves room for the parentheses of the term around it


def binds(branch: Term, fields: int) -> bool:
    for _ in range(fields):
        if not isinstance(branch, Lambda):
            return False
        branch = branch.body
    return True


@final
class Explicit:
    """Rewrites the terms of one item, and gathers in `universes` those that they use.

    An inferred sort becomes the least declared universe that holds it. If there is none it stays, and the
    writer refuses it.
    """

    def __init__(self, env: Environment, casts: Casts, numerals: Numerals) -> None:
        self.env = env
        self.retyper = Retyper(env)
        self.casts = casts
        self.numerals = numerals
        self.universes: set[str] = set()

    def term(self, term: Term, type: Term | None) -> Term:
        if term.size > _LARGEST_TERM:
            raise Unwritable(f"written without sharing, it would have more than {_LARGEST_TERM:,} nodes")
        self.env.refuel()
        return self._visit(EMPTY, term) if type is None else self._check(EMPTY, term, type)

    def _check(self, context: Context, term: Term, expected: Term) -> Term:
        if isinstance(term, Lambda) and isinstance(product := whnf(self.env, context, expected), Product):
            body = self._check(context.assume(term.name, term.domain), term.body, product.body)
            return Lambda(term.name, self._visit(context, term.domain), body)
        result = self._visit(context, term)
        if not isinstance(expected, Sort):
            actual = self.retyper.type_of(context, term)
            for type in self.casts.needed(self.env.universes, context, actual, expected):
                result = App(Lambda("h", self._visit(context, type), var(0)), [result])
        return result

    def _visit(self, context: Context, term: Term) -> Term:
        if isinstance(term, Sort):
            sort = tidy_sort(self.env.universes, term)
            if sort.family != PROP and not self.env.universes.names():  # by number, `01` is `1`
                sort = universe(str(int(sort.levels[0][0])), sort.family)
            self.universes.update([name for name, _ in sort.levels])
            return sort
        if isinstance(term, Numeral):
            zero, successor = self.env.inductive(term.inductive).constructors
            return self.numerals.added(term.inductive, successor, term.value, zero)
        if term.size == 1:
            return term
        if isinstance(term, App):
            is_deep = term.depth > _LARGEST_UNARY
            return (self._successors(context, term) if is_deep else None) or self._application(context, term)
        if isinstance(term, Match):
            return self._match(context, term)
        if isinstance(term, Let):
            value = self._check(context, term.value, term.type)
            body = self._visit(context.define(term.name, term.type, term.value), term.body)
            return Let(term.name, self._visit(context, term.type), value, body)
        return map_children(context, term, self._visit)

    def _successors(self, context: Context, term: App) -> Term | None:
        """`S (S (… t))`, shortened if it is too deep to be read. None if the head is no such constructor."""
        head = term.head
        if not isinstance(head, Const) or not isinstance(self.env.declaration(head), Constructor):
            return None
        nat, type = self.env.constructor(head).inductive, self.env.type_of(head)
        if not (isinstance(type, Product) and type.domain is nat and type.body is nat):
            return None
        count = 0
        rest: Term = term
        while isinstance(rest, App) and rest.head is head:
            count, rest = count + 1, rest.args[0]
        rest = self._visit(context, rest)
        if count > _LARGEST_UNARY and not self.env.inductive(nat).coinductive:
            return self.numerals.added(nat, head, count, rest)
        return iterated(head, count, rest)

    def _application(self, context: Context, term: App) -> Term:
        """Check each argument against its parameter's type.

        To stay linear, the arguments from `done` on are substituted in `type` only when that is needed.
        """
        type, done = self.retyper.type_of(context, term.head), 0
        args: list[Term] = []
        for index, arg in enumerate(term.args):
            if not isinstance(type, Product):
                type, done = whnf(self.env, context, substitute(type, term.args, done, index)), index
            assert isinstance(type, Product)
            args.append(self._check(context, arg, substitute(type.domain, term.args, done, index)))
            type = type.body
        return apply(self._visit(context, term.head), args)

    def _match(self, context: Context, term: Match) -> Term:
        env, inductive = self.env, self.env.inductive(term.inductive)
        params = args_of(whnf(env, context, self.retyper.type_of(context, term.scrutinee)))[
            : inductive.params
        ]
        branches: list[Term] = []
        for index, constructor in enumerate(inductive.constructors):
            branch, count = term.branches[index], env.constructor(constructor).fields
            type = self.retyper.branch_type(context, constructor, params, term.motive)
            if not binds(branch, count):
                fields, _ = telescope(env, context, type, count)
                branch = abstract(fields, context, contract_only(lift(branch, count), variables(count)))
            branches.append(self._check(context, branch, type))
        motive, scrutinee = self._visit(context, term.motive), self._visit(context, term.scrutinee)
        return Match(term.inductive, motive, scrutinee, branches)
