"""The tables of `memoization`, and their keys.

A node ends the same way again when its context and its expected type are the same, up to the names of open
metavariables. Each distinct structure is given a number (hash-consing), so equal keys mean equal problems.
"""

from __future__ import annotations

from typing import Final, NamedTuple, final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Const, Context, Match, Meta, MetaVar, Numeral, Sort, Term, Var
from temperino.kernel.traverse import children
from temperino.refiner.errors import RefineError
from temperino.syntax import tree

_MAX_FAILURES: Final = 48
"""A node that has failed under this many keys is given up."""

_MAX_KEY: Final = 50_000
"""In nodes. A larger problem gets a key that no other has."""

Key = tuple[int, int, int]
"""The numbers of a context and of an expected type, and whether coercions are allowed."""


class Success(NamedTuple):
    """A term and its type, both without metavariables, and whether a coercion might have helped."""

    term: Term
    type: Term
    missed_coercion: bool


@final
class Memo:
    def __init__(self) -> None:
        self.retrying = False  # until something has failed, no success is worth keeping
        self.reused = 0  # how often a remembered success has stood in for a subterm
        self.successes: dict[tuple[tree.Node, Key], Success] = {}
        self._failures: dict[tree.Node, dict[Key, RefineError]] = {}
        self._numbers: dict[object, int] = {}
        self._ground: dict[Context, int] = {}  # the numbers of contexts that no assignment can change
        self._variables: dict[MetaVar, int] = {}  # of the key being made, in order of appearance
        self._room = 0  # for the key being made

    def clear(self) -> None:
        """Outcomes hold for one run. Numbers are kept while they are few, since a script's contexts recur."""
        self.retrying = False
        self.successes.clear()
        self._failures.clear()
        if len(self._numbers) > _MAX_KEY:
            self._numbers, self._ground = {}, {}

    def failure(
        self, node: tree.Node, context: Context, expected: Term | None, mode: int
    ) -> RefineError | None:
        errors = self._failures.get(node) if self._failures else None
        if errors is None:
            return None
        if len(errors) >= _MAX_FAILURES:
            return next(iter(errors.values()))
        return errors.get(self.key(context, expected, mode))

    def remember_failure(
        self, node: tree.Node, context: Context, expected: Term | None, mode: int, error: RefineError
    ) -> None:
        self.retrying = True
        self._failures.setdefault(node, {})[self.key(context, expected, mode)] = error

    def key(self, context: Context, expected: Term | None, mode: int) -> Key:
        self._variables, self._room = {}, _MAX_KEY
        entries: list[Context] = []
        while context.length and context not in self._ground:
            entries.append(context)
            context = context.parent
        number, ground = self._ground.get(context, -1), True
        for entry in reversed(entries):
            value = entry.value
            number = self._number((number, self._term(entry.type), self._term(value)))
            ground = ground and not entry.type.has_meta and (value is None or not value.has_meta)
            if ground:
                self._ground[entry] = number
        return number, self._term(expected), mode

    def _number(self, structure: object) -> int:
        return self._numbers.setdefault(structure, len(self._numbers))

    def _term(self, term: Term | None) -> int:
        if term is None:
            return -1
        self._room -= 1
        if self._room < 0:
            return self._number(object())
        term = resolve(term)
        if isinstance(term, Var):
            return self._number(term.index)
        if isinstance(term, Const):
            return self._number(term)
        if isinstance(term, Sort):
            return self._number((term.family, term.levels))
        if isinstance(term, Numeral):
            return self._number((term.inductive, term.value))
        parts = [self._term(child) for child in children(term)]
        if isinstance(term, Match):
            parts.append(self._number(term.inductive))
        elif isinstance(term, Meta):
            variable = term.variable
            if variable not in self._variables:
                self._variables[variable] = len(self._variables)
                parts.append(self._term(variable.type))
            parts += [self._variables[variable], term.shift]
        return self._number((type(term), tuple(parts)))
