"""Finding lemmas by the shape of their statement.

The pattern is matched as it is written, not refined, so an overloaded name or symbol has all its meanings.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Final

from temperino.engine.document import Document, Location
from temperino.ide.lookup.sandbox import parse_term, scope_inside
from temperino.ide.refusal import Refused
from temperino.kernel.declarations import Constructor
from temperino.kernel.environment import Environment
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    EMPTY,
    GENERATED,
    Const,
    Lambda,
    Product,
    Sort,
    Term,
    Var,
    apply,
    args_of,
    head_of,
)
from temperino.kernel.traverse import children as subterms
from temperino.kernel.traverse import equal
from temperino.refiner.errors import RefineError
from temperino.refiner.names import interpret, interpretations_of
from temperino.syntax import library_names, tree
from temperino.syntax.scope import Scope
from temperino.syntax.walk import children

MAX_FOUND: Final = 200
_VARIABLE: Final = re.compile(r"[a-zA-Z][0-9]*'*")

Values = dict[str, tuple[Term, int]]
"""What each variable of the pattern stands for, and under how many binders."""


@dataclass(frozen=True)
class Lemma:
    name: str
    type: str
    location: Location


def find_lemmas(document: Document, offset: int, pattern: str) -> list[Lemma]:
    """The lemmas in scope that match: first those that conclude the pattern, then those that contain it."""
    item = document.item_at(offset)
    if item is None:
        return []
    scope = item.scope_after() if offset >= item.end else scope_inside(item)
    node = parse_term(pattern, scope)
    _require_known(node, scope, frozenset())
    matcher = _Matcher(scope, item.environment())
    ranked: list[tuple[int, int, Const, Term]] = []
    for name in scope.names():
        for const in dict.fromkeys(scope.constants(name)):
            declaration = None if const.variant == GENERATED else item.document.globals.declaration(const)
            if declaration is not None and (rank := matcher.rank(node, declaration.type)) is not None:
                ranked.append((rank, declaration.type.size, const, declaration.type))
    ranked.sort(key=lambda each: each[:2])
    return [
        Lemma(const.name, " ".join(item.printer.term(EMPTY, type).split()), location)
        for _, _, const, type in ranked[:MAX_FOUND]
        if (location := document.declaration_of(const)) is not None
    ]


def _require_known(node: tree.Node, scope: Scope, bound: frozenset[str]) -> None:
    if isinstance(node, tree.Let | tree.Match):
        raise Refused("a pattern holds no `match` or `let`: write `?` in its place")
    if isinstance(node, tree.Name) and not (
        node.name in bound or scope.constants(node.name) or _VARIABLE.fullmatch(node.name)
    ):
        raise Refused(f"unknown name `{node.name}`")
    if isinstance(node, tree.Symbol):
        try:
            interpretations_of(scope, node)
        except RefineError as error:
            raise Refused(error.template.format()) from None
    if isinstance(node, tree.Lambda | tree.Product):
        bound |= {node.binder.name}
    for child in children(node):
        _require_known(child, scope, bound)


class _Matcher:
    def __init__(self, scope: Scope, env: Environment) -> None:
        self.scope = scope
        self.env = env
        self._expansions: dict[tree.Node, list[tuple[tree.Node, list[tree.Node]]]] = {}

    def rank(self, pattern: tree.Node, statement: Term) -> int | None:
        """0 if the statement ends in the pattern, 1 if its conclusion holds it, 2 if a premise does."""
        premises: list[Term] = []
        while not self.matches(pattern, statement):
            if not isinstance(statement, Product):
                if self.occurs(pattern, statement):
                    return 1
                return 2 if any(self.occurs(pattern, premise) for premise in premises) else None
            premises.append(statement.domain)
            statement = statement.body
        return 0

    def occurs(self, pattern: tree.Node, term: Term) -> bool:
        if self.matches(pattern, term):
            return True
        for part in subterms(term):
            if self.occurs(pattern, part):
                return True
        return False

    def matches(self, pattern: tree.Node, term: Term) -> bool:
        return bool(self.match(pattern, term, 0, {}))

    def expansions(self, node: tree.Symbol) -> list[tuple[tree.Node, list[tree.Node]]]:
        if node not in self._expansions:
            self._expansions[node] = [interpret(node, each) for each in interpretations_of(self.scope, node)]
        return self._expansions[node]

    def match(self, node: tree.Node | None, term: Term, depth: int, values: Values) -> list[Values]:
        self.env.tick()
        if node is None or isinstance(node, tree.Hole | tree.Vector):
            return [values]
        if isinstance(node, tree.Name):
            return self.name(node.name, term, depth, values)
        if isinstance(node, tree.Apply):
            return self.application(node.head, node.args, term, depth, values)
        if isinstance(node, tree.Cast):
            return self.match(node.term, term, depth, values)
        ways: list[Values] = []
        if isinstance(node, tree.Symbol):
            for head, args in self.expansions(node):
                ways += self.application(head, args, term, depth, values)
        elif isinstance(node, tree.Lambda | tree.Product):
            if isinstance(term, Lambda | Product) and isinstance(node, tree.Lambda) == isinstance(
                term, Lambda
            ):
                for found in self.match(node.binder.type, term.domain, depth, values):
                    inner = {**found, node.binder.name: (Var(0), depth + 1)}
                    ways += self.match(node.body, term.body, depth + 1, inner)
        elif _is_literal(self.env, node, term):
            ways.append(values)
        return ways

    def name(self, name: str, term: Term, depth: int, values: Values) -> list[Values]:
        """A letter that names nothing stands for any term, the same one each time."""
        if name in values:
            value, level = values[name]
            deepest = max(level, depth)
            return [values] if equal(lift(value, deepest - level), lift(term, deepest - depth)) else []
        if not self.scope.constants(name):
            return [{**values, name: (term, depth)}]
        return [values] if isinstance(term, Const) and term.name == name else []

    def application(
        self, head: tree.Node, nodes: list[tree.Node], term: Term, depth: int, values: Values
    ) -> list[Values]:
        """Match an application from its last argument back, so that a `?` at the head takes what is left."""
        function, args = head_of(term), args_of(term)
        if isinstance(head, tree.Exact) and isinstance(head.term, Const) and head.term is not function:
            return []
        if not nodes:
            return self.match(head, term, depth, values)
        ways: list[Values] = []
        if isinstance(nodes[-1], tree.Vector):
            for count in range(len(args), -1, -1):
                ways += self.application(head, nodes[:-1], apply(function, args[:count]), depth, values)
        elif args:
            for found in self.application(head, nodes[:-1], apply(function, args[:-1]), depth, values):
                ways += self.match(nodes[-1], args[-1], depth, found)
        return ways


def _is_literal(env: Environment, node: tree.Node, term: Term) -> bool:
    if isinstance(node, tree.Exact):
        return equal(node.term, term)
    if isinstance(node, tree.Universe):
        return isinstance(term, Sort) and term.family == node.family
    if not isinstance(node, tree.Number):
        return False
    count = 0
    while _constructor_index(env, head_of(term)) == 1 and len(args_of(term)) == 1:
        count, term = count + 1, args_of(term)[0]
    return count == node.value and _constructor_index(env, term) == 0


def _constructor_index(env: Environment, term: Term) -> int:
    """0 for the zero of `nat`, 1 for its successor, else -1."""
    declaration = env.globals.declaration(term) if isinstance(term, Const) else None
    return (
        declaration.index
        if isinstance(declaration, Constructor) and declaration.inductive.name == library_names.NAT
        else -1
    )
