"""Terms as text in the core syntax, with every type, argument and return clause written out."""

from __future__ import annotations

from typing import Final, final

from temperino.export.blocks import is_named
from temperino.export.names import Names, is_name, stem
from temperino.kernel.declarations import Constructor, Inductive
from temperino.kernel.terms import (
    PROP,
    TYPE,
    App,
    Const,
    Lambda,
    Let,
    Match,
    Product,
    Sort,
    Term,
    Var,
)
from temperino.kernel.traverse import uses_variable

_ONE_LINE: Final = 28  # nodes
_MOST_INDENTED: Final = 40


class Unwritable(Exception):
    """The message says what the language has no syntax for."""


@final
class Writer:
    """Prints the `Explicit` terms of one command, naming variables so that none hides a name in use."""

    def __init__(self, names: Names, spelled: dict[Const, str]) -> None:
        self.names = names
        self.spelled = spelled
        self.has_arrow = False
        self._parts: list[str] = []
        self._bound: list[str] = []
        self.taken = {*spelled.values(), "rec", "corec"}
        self._numbers: dict[str, int] = {}  # below which every number after that stem is taken

    def text(self) -> str:
        return "".join(self._parts)

    def put(self, text: str) -> None:
        self._parts.append(text)

    def bind(self, wanted: str) -> str:
        """A name for the next variable, which is in scope from `enter` on."""
        if is_name(wanted) and wanted not in self.taken:
            return wanted
        base = stem(wanted)
        number = self._numbers.get(base, 0)
        while f"{base}{number}" in self.taken:
            number += 1
        self._numbers[base] = number
        return f"{base}{number}"

    def enter(self, name: str) -> None:
        self._bound.append(name)
        self.taken.add(name)

    def leave(self, count: int) -> None:
        for _ in range(count):
            name = self._bound.pop()
            self.taken.discard(name)
            self._numbers.pop(name.rstrip("0123456789"), None)

    def gap(self, term: Term, indent: int) -> None:
        """A space, or a new line if the term is large."""
        self.put(" " if term.size <= _ONE_LINE else "\n" + " " * min(indent, _MOST_INDENTED))

    def term(self, term: Term, indent: int) -> None:
        if isinstance(term, Var):
            self.put(self._bound[-1 - term.index])
        elif isinstance(term, Const):
            self.put(self.spelled[term])
        elif isinstance(term, App):
            self._application(term, indent)
        elif isinstance(term, (Lambda, Product)):
            self._binder(term, indent)
        elif isinstance(term, Let):
            self._let(term, indent)
        elif isinstance(term, Match):
            self._match(term, indent)
        else:
            assert isinstance(term, Sort)
            self.put(_sort(term))

    def closed(self, term: Term, indent: int) -> None:
        """Write a term, in parentheses if it could otherwise extend over what follows."""
        if isinstance(term, (Lambda, Product, Let)):
            self._atom(term, indent)
        else:
            self.term(term, indent)

    def _atom(self, term: Term, indent: int) -> None:
        if term.size == 1:
            self.term(term, indent)
        else:
            self.put("(")
            self.term(term, indent + 1)
            self.put(")")

    def _application(self, term: App, indent: int) -> None:
        self._atom(term.head, indent)
        filled = term.head.size
        for arg in term.args:
            filled += arg.size
            if filled > _ONE_LINE:
                self.gap(term, indent + 1)
                filled = arg.size
            else:
                self.put(" ")
            self._atom(arg, indent + 1)

    def _name_of(self, binder: Lambda | Product) -> str:
        return "_" if binder.name == "_" and not uses_variable(binder.body, 0) else self.bind(binder.name)

    def _binder(self, term: Lambda | Product, indent: int) -> None:
        count = filled = 0
        body: Term = term
        while isinstance(body, (Lambda, Product)) and type(body) is type(term):
            filled += body.domain.size + 2
            if count and filled > _ONE_LINE:
                self.gap(term, indent)
                filled = body.domain.size + 2
            elif count:
                self.put(" ")
            name = self._name_of(body)
            if name == "_" and isinstance(body, Product):
                self.has_arrow = True
                self.closed(body.domain, indent)
                self.put(" →")
            else:
                self.put(f"{'λ' if isinstance(body, Lambda) else '∀'}{name}:")
                self.closed(body.domain, indent + 2)
                self.put(".")
            self.enter(name)
            count, body = count + 1, body.body
        self.gap(term if filled + body.size > _ONE_LINE else body, indent)
        if isinstance(body, Let):
            self._atom(body, indent)
        else:
            self.term(body, indent)
        self.leave(count)

    def _let(self, term: Let, indent: int) -> None:
        name = self.bind(term.name)
        self.put(f"let {name} : ")
        self.closed(term.type, indent + 2)
        self.put(" ≝")
        self.gap(term.value, indent + 2)
        self.closed(term.value, indent + 2)
        self.put(" in")
        self.gap(term, indent)
        self.enter(name)
        self.term(term.body, indent)
        self.leave(1)

    def _match(self, term: Match, indent: int) -> None:
        self.put("match ")
        self.closed(term.scrutinee, indent + 2)
        self.put(f" in {self.spelled[term.inductive]} return")
        self.gap(term.motive, indent + 2)
        self.closed(term.motive, indent + 2)
        self.put(" with")
        inductive = self.names.globals.declaration(term.inductive)
        assert isinstance(inductive, Inductive)
        for index, constructor in enumerate(inductive.constructors):
            self.gap(term, indent)
            self.put(f"{'|' if index else '['} {self.names.own(constructor)}")
            declaration, body = self.names.globals.declaration(constructor), term.branches[index]
            assert isinstance(declaration, Constructor)
            for _ in range(declaration.fields):
                assert isinstance(body, Lambda)
                self.parameter(self.bind(body.name), body.domain, indent + 4)
                body = body.body
            self.put(" ⇒")
            self.gap(body, indent + 2)
            self.term(body, indent + 2)
            self.leave(declaration.fields)
        self.put(" ]" if inductive.constructors else " [ ]")

    def parameter(self, name: str, type: Term, indent: int) -> None:
        """Write `(name:type)`, and bring the name into scope."""
        self.gap(type, indent)
        self.put(f"({name}:")
        self.term(type, indent + 2)
        self.put(")")
        self.enter(name)


def _sort(sort: Sort) -> str:
    if not is_named(sort):
        raise Unwritable("it needs a universe above those that are declared")
    if sort.family == PROP:
        return "Prop"
    return f"{'Type' if sort.family == TYPE else 'CProp'}[{sort.levels[0][0]}]"
