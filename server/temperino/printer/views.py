"""What kernel terms stand for in the surface language: symbols, numerals, branches and sorts."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import Constructor, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    PROP,
    TYPE,
    App,
    Const,
    Declaration,
    Lambda,
    Match,
    Meta,
    Numeral,
    Sort,
    Term,
    Var,
    apply,
    args_of,
    head_of,
    universe,
    var,
)
from temperino.kernel.traverse import equal
from temperino.kernel.universes import Universes
from temperino.printer.names import Names
from temperino.syntax import library_names
from temperino.syntax.scope import Interpretation, Scope, const_key

UNKNOWN: Final = Const("", "?")
"""Stands for what the term does not hold, such as the domain of an η-expansion."""


def as_lambda(term: Term) -> Lambda:
    return term if isinstance(term, Lambda) else Lambda("_", UNKNOWN, apply(lift(term, 1), [var(0)]))


def _expand(term: Term, count: int) -> Term:
    if count == 0:
        return term
    function = as_lambda(term)
    return Lambda(function.name, function.domain, _expand(function.body, count - 1))


def symbol_arguments(meaning: Interpretation, term: Term) -> list[Term] | None:
    """The arguments with which the symbol denotes the term, those past its parameters included."""
    patterns, args = args_of(meaning.pattern), args_of(term)
    if len(args) < len(patterns):
        return None
    found: list[Term] = [UNKNOWN] * meaning.arity
    for index, pattern in enumerate(patterns):
        if not _fits(pattern, args[index], found):
            return None
    return [_expand(arg, meaning.etas[index]) for index, arg in enumerate(found)] + args[len(patterns) :]


def _fits(pattern: Term, term: Term, found: list[Term]) -> bool:
    if isinstance(pattern, Var):
        if pattern.index >= len(found):
            return True
        if found[pattern.index] is UNKNOWN:
            found[pattern.index] = term
            return True
        return equal(found[pattern.index], term)
    if not isinstance(pattern, App):
        return equal(pattern, term)
    args = args_of(term)
    extra = len(args) - len(pattern.args)
    if extra < 0 or not _fits(pattern.head, apply(head_of(term), args[:extra]), found):
        return False
    for index, part in enumerate(pattern.args):
        if not _fits(part, args[extra + index], found):
            return False
    return True


@final
class Views:
    """Reads the scope and the environment. A constant that is not declared yet is merely a name."""

    def __init__(self, scope: Scope, env: Environment) -> None:
        self.scope = scope
        self.env = env
        self.meanings: dict[Const, tuple[Interpretation, ...]] = {}
        self.digits: list[Const] | None = None
        self.unfinished: set[Term] = set()  # terms known to be no numeral: successors that do not end in zero

    def declaration(self, const: Const) -> Declaration | None:
        try:
            return self.env.declaration(const)
        except KernelError:
            return None

    def interpretations(self, term: Term) -> tuple[Interpretation, ...]:
        head = head_of(term)
        if not isinstance(head, Const):
            return ()
        found = self.meanings.get(head)
        if found is None:
            found = self.meanings[head] = self.scope.interpretations(const_key("denotes", head))
        return found

    def constructors(self, inductive: Const) -> list[Const]:
        declaration = self.declaration(inductive)
        return declaration.constructors if isinstance(declaration, Inductive) else []

    def fields(self, constructor: Const) -> int:
        declaration = self.declaration(constructor)
        return declaration.fields if isinstance(declaration, Constructor) else 0

    def numeral(self, term: Term) -> int:
        """The number that the term is in the `nat` in scope, or -1."""
        if self.digits is None:
            found = self.scope.constants(library_names.NAT)
            digits = self.constructors(found[0]) if found else []
            self.digits = digits if [self.fields(digit) for digit in digits] == [0, 1] else []
        if not self.digits or term in self.unfinished:
            return -1
        passed: list[Term] = []
        while isinstance(term, App) and term.head is self.digits[1] and len(term.args) == 1:
            passed.append(term)
            term = term.args[0]
        if term is self.digits[0]:
            return len(passed)
        if isinstance(term, Numeral) and self.constructors(term.inductive) == self.digits:
            return len(passed) + term.value
        self.unfinished.update(passed)
        return -1

    def is_dependent(self, match: Match, names: Names) -> bool:
        declaration = self.declaration(match.inductive)
        binders = (declaration.indices if isinstance(declaration, Inductive) else 0) + 1
        body = match.motive
        for _ in range(binders):
            if not isinstance(body, Lambda):
                return not isinstance(head_of(body), Meta)
            body = body.body
        return not isinstance(head_of(body), Meta) and names.uses(body, 0, binders)


def sort_text(sort: Sort, universes: Universes) -> str:
    if sort.family == PROP:
        return "Prop"
    return f"{'Type' if sort.family == TYPE else 'CProp'}[{_universe_text(sort, universes)}]"


def _universe_text(sort: Sort, universes: Universes) -> str:
    levels = sort.levels
    if len(levels) == 1 and levels[0][0] and levels[0][1] == 0:
        return levels[0][0]
    declared = universes.names()
    if not declared and all(not name or universes.is_declared(name) for name, _ in levels):
        return str(max([int(name or "0") + offset for name, offset in levels], default=0))
    for name in declared:
        # Lowest first: this one stands for the sort if it is what one of the levels alone comes to.
        if universes.levels_leq(sort, universe(name)):
            if any(_least_above(Sort(TYPE, (level,)), declared, universes) == name for level in levels):
                return name
            break
    terms = [f"{name or '0'}+{offset}" if offset else name or "0" for name, offset in levels]
    return terms[0] if len(terms) == 1 else f"max({', '.join(terms)})"


def _least_above(sort: Sort, declared: list[str], universes: Universes) -> str:
    for name in declared:
        if universes.levels_leq(sort, universe(name)):
            return name
    return ""
