"""Matching a notation's template against a kernel term: expansion, backwards."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Product,
    Sort,
    Term,
    Var,
    apply,
)
from temperino.kernel.traverse import equal
from temperino.printer.names import Names
from temperino.printer.views import UNKNOWN, Views, as_lambda, symbol_arguments
from temperino.syntax.terms.rules import FRESH_PREFIX, Shape

_MAX_ROUNDS: Final = 50_000
"""Rounds of `fold` for one printed term: a list that does not end well is tried anew from each element."""


@final
class Subterm:
    __slots__ = ("context", "term")

    def __init__(self, context: Context, term: Term) -> None:
        self.context = context
        self.term = term


# A value is a `Subterm`, the name of a bound variable, or a list of these.
Values = dict[str, object]


def _same(one: Subterm, other: Subterm) -> bool:
    gap = other.context.length - one.context.length
    return equal(lift(one.term, gap), other.term) if gap >= 0 else _same(other, one)


@final
class Matcher:
    """`score` counts how much of the term the template accounted for. `shown` is the pattern's nesting."""

    def __init__(self, views: Views, names: Names) -> None:
        self.views = views
        self.names = names
        self.shown: dict[str, str] = {}
        self.values: Values = {}
        self.score = 0
        self.rounds = 0
        self.captured = False  # a name that suited one binder did not suit another that shares it
        self.cautious = False  # whether binders take only names that hide nothing

    def run(self, template: Shape, shown: dict[str, str], context: Context, term: Term) -> bool:
        self.shown = shown
        self.captured = False
        if not (
            self.afresh(template, context, term, False)
            or (self.captured and self.afresh(template, context, term, True))
        ):
            return False
        # An operand that is the whole term would be printed for ever.
        return not any(isinstance(value, Subterm) and value.term is term for value in self.values.values())

    def afresh(self, template: Shape, context: Context, term: Term, cautious: bool) -> bool:
        self.values = {}
        self.score = 0
        self.cautious = cautious
        return self.fits(template, context, term)

    def attempt(self, shape: Shape, context: Context, term: Term) -> bool:
        """As `fits`, but a failure leaves no trace."""
        values, score = dict(self.values), self.score
        if self.fits(shape, context, term):
            return True
        self.values, self.score = values, score
        return False

    def fits(self, shape: Shape, context: Context, term: Term) -> bool:
        kind, parts = shape.kind, shape.parts
        if kind == "hole" or kind == "absent":
            return True
        if kind == "name" and shape.text.startswith("$"):
            return self.variable(shape.text, Subterm(context, term))
        if kind == "default":
            return self.attempt(parts[0], context, term) or self.fits(parts[1], context, term)
        if kind == "if":
            return self.fits(parts[1 if self.attempt(parts[0], context, term) else 2], context, term)
        if kind == "fold-right" or kind == "fold-left":
            return self.fold(shape, context, term)
        if kind == "cast":
            return self.fits(parts[0], context, term)
        self.score += 1
        if kind == "symbol":
            return self.symbol(shape, context, term)
        if kind == "name":
            return _name_of(context, term) == shape.text
        if kind == "number":
            return str(self.views.numeral(term)) == shape.text
        if isinstance(term, App):
            return kind == "apply" and self.application(parts, context, term)
        if isinstance(term, Lambda):
            return kind == "lambda" and self.under(parts[0], parts[1], context, term)
        if isinstance(term, Product):
            function = Lambda(term.name, term.domain, term.body)
            return kind == "product" and self.under(parts[0], parts[1], context, function)
        if isinstance(term, Let):
            if kind != "let" or not self.fits(parts[1], context, term.value):
                return False
            return self.under(parts[0], parts[2], context, Lambda(term.name, term.type, term.body))
        if isinstance(term, Match):
            return kind == "match" and self.match(shape, context, term)
        if isinstance(term, Sort) and kind == "sort":
            family, _, level = shape.text.partition(":")
            return term.family == int(family) and term.levels == (((level, 0),) if level else ())
        return False

    def variable(self, name: str, subterm: Subterm) -> bool:
        known = self.values.get(name)
        if known is None:
            self.values[name] = subterm
            return True
        if isinstance(known, Subterm):
            return _same(known, subterm)
        return _name_of(subterm.context, subterm.term) == known

    def all_fit(self, shapes: tuple[Shape, ...], context: Context, terms: list[Term]) -> bool:
        """Match the arguments one by one. The first `…` takes those that are left over."""
        spare = len(terms) - len([shape for shape in shapes if shape.kind != "vector"])
        if spare < 0:
            return False
        index = 0
        for shape in shapes:
            if shape.kind == "vector":
                index += spare
                spare = 0
            elif self.fits(shape, context, terms[index]):
                index += 1
            else:
                return False
        return spare == 0

    def symbol(self, shape: Shape, context: Context, term: Term) -> bool:
        for meaning in self.views.interpretations(term):
            args = symbol_arguments(meaning, term) if meaning.symbol == shape.text else None
            if args is not None:
                values, score = dict(self.values), self.score
                if self.all_fit(shape.parts, context, args):
                    self.score += meaning.pattern.size
                    return True
                self.values, self.score = values, score
        return False

    def application(self, parts: tuple[Shape, ...], context: Context, term: App) -> bool:
        head = parts[0]
        taken = max(len(term.args) - len(parts) + 1, 0) if head.text.startswith("$") else 0
        self.score += len(term.args) - taken
        if not self.fits(head, context, apply(term.head, term.args[:taken])):
            return False
        return self.all_fit(parts[1:], context, term.args[taken:])

    def under(self, binder: Shape, body: Shape, context: Context, function: Lambda) -> bool:
        inner = self.bind(binder, context, function)
        return inner is not None and self.fits(body, inner, function.body)

    def bind(self, binder: Shape, context: Context, function: Lambda) -> Context | None:
        domain = binder.parts[0]
        if not self.fits(domain, context, function.domain):
            return None
        if domain.kind != "absent":  # a notation that shows the type is better, if there is one to show
            self.score += -1 if function.domain is UNKNOWN else 1
        name = binder.text
        if name in self.shown and name not in self.values:
            # `_` is no identifier: where the pattern wants one, make one up.
            wanted = function.name
            if wanted in ("_", "") or (self.cautious and self.names.hides(wanted, context)):
                wanted = self.names.variant(wanted, context)
            inner = self.names.bind(wanted, function.domain, context, function.body)
            self.values[name] = inner.name
            return inner
        if name.startswith("$"):
            known = self.values.get(name)
            name = known if isinstance(known, str) and not name.startswith(FRESH_PREFIX) else "_"
        if not self.names.suits(name, context, function.body):
            self.captured = self.captured or binder.text in self.shown
            return None
        self.score += 1
        return self.names.bind(name, function.domain, context, function.body)

    def match(self, shape: Shape, context: Context, term: Match) -> bool:
        constructors = self.views.constructors(term.inductive)
        branches = {branch.text: branch for branch in shape.parts[2:]}
        if not branches or sorted(branches) != sorted([constructor.name for constructor in constructors]):
            return False
        motive = shape.parts[1]
        if motive.kind == "lambda" or motive.text in self.shown:
            if not self.fits(motive, context, term.motive):
                return False
        elif self.views.is_dependent(term, self.names):
            return False
        if len(constructors) != len(term.branches) or not self.fits(shape.parts[0], context, term.scrutinee):
            return False
        for index, constructor in enumerate(constructors):
            if not self.branch(branches[constructor.name].parts, context, term.branches[index]):
                return False
        return True

    def branch(self, parts: tuple[Shape, ...], context: Context, term: Term) -> bool:
        for binder in parts[:-1]:
            function = as_lambda(term)
            inner = self.bind(binder, context, function)
            if inner is None:
                return False
            context, term = inner, function.body
        return self.fits(parts[-1], context, term)

    def fold(self, shape: Shape, context: Context, term: Term) -> bool:
        """Match the step of a `fold` as often as it fits, and then its base."""
        lists: dict[str, list[object]] = {name: [] for name in shape.names if "*" in self.shown.get(name, "")}
        while True:
            self.rounds += 1
            if self.rounds > _MAX_ROUNDS:
                return False
            values, score = dict(self.values), self.score
            rest = self.values.pop(shape.text, None) if self.fits(shape.parts[1], context, term) else None
            if not isinstance(rest, Subterm) or rest.term is term or not lists.keys() <= self.values.keys():
                self.values, self.score = values, score
                break
            for name, elements in lists.items():
                elements.append(self.values.pop(name))
            context, term = rest.context, rest.term
        for name, elements in lists.items():
            self.values[name] = elements[::-1] if shape.kind == "fold-left" else elements
        return self.fits(shape.parts[0], context, term)


def _name_of(context: Context, term: Term) -> str:
    if isinstance(term, Var):
        return context.entry(term.index).name if term.index < context.length else ""
    return term.name if isinstance(term, Const) else ""
