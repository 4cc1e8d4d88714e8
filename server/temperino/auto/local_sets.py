"""The active set at a goal: the indexed unit equations, and then its hypotheses, the latest first."""

from __future__ import annotations

from typing import Final, final

from temperino.auto import index
from temperino.auto.equational.active_set import ActiveSet
from temperino.auto.equational.computation import clauses
from temperino.auto.equational.embedding import Embedding
from temperino.auto.equational.equations import Equation, unit_equation
from temperino.auto.equational.narrowing import Reasoner
from temperino.auto.equational.nodes import Node, Symbol, collect_heads
from temperino.auto.premises import Candidate, PremiseDatabase
from temperino.auto.statements import is_equation
from temperino.kernel.terms import EMPTY, App, Const, var
from temperino.syntax import library_names

_MAX_FUNCTIONS: Final = 16


@final
class LocalSets:
    """The active sets of one search, under one term order. With `computing`, that order is the one in which
    reduction goes, and the clauses of functions count as equations."""

    def __init__(self, database: PremiseDatabase, computing: bool) -> None:
        self.database = database
        self.signature = database.signature.computing() if computing else database.signature
        self._equations: dict[Candidate, Equation | None] = {}
        self._clauses: dict[Symbol, list[Equation]] = {}
        self._equated: dict[Symbol, bool] = {}
        self._shared: ActiveSet | None = None
        self._reasoners: dict[tuple[bool, tuple[Equation, ...]], Reasoner] = {}

    def reasoner(self, local: list[Candidate], problem: Node) -> Reasoner:
        equations = [each for candidate in local if (each := self._equation(candidate)) is not None]
        heads: dict[Symbol, None] = {}
        collect_heads(problem, heads)
        for equation in equations:
            collect_heads(equation.sides, heads)
        if self.signature.ordering.computing:
            equations = self._computations(heads) + equations
        key = (any(self._is_equated(head) for head in heads), tuple(equations))
        reasoner = self._reasoners.get(key)
        if reasoner is None:
            active_set = self._indexed() if key[0] else ActiveSet()
            for equation in equations:
                active_set = active_set.extended(self.signature, equation, False)
            reasoner = self._reasoners[key] = Reasoner(self.signature, active_set)
        return reasoner

    def _indexed(self) -> ActiveSet:
        if self._shared is None:
            self._shared = self.database.shared_sets.active_set(self.signature, self.database.admits)
        return self._shared

    def _is_equated(self, head: Symbol) -> bool:
        known = self._equated.get(head)
        if known is None:
            known = self._equated[head] = index.is_equated(self.database.scope, head)
        return known

    def _equation(self, candidate: Candidate) -> Equation | None:
        """None unless it is a unit equation of first-order terms."""
        if candidate.premises:
            return None
        if candidate not in self._equations:
            signature, equation = self.signature, None
            if is_equation(signature.env, candidate.premise.conclusion):
                pattern = candidate.pattern(signature)
                if candidate.exact:
                    equation = unit_equation(signature.bank, signature.ordering, candidate.premise, pattern)
            self._equations[candidate] = equation
        return self._equations[candidate]

    def _computations(self, heads: dict[Symbol, None]) -> list[Equation]:
        """The clauses of these symbols, and of those that they lead to, which are added to them."""
        found: list[Equation] = []
        done = functions = 0
        while done < len(heads) and functions < _MAX_FUNCTIONS:
            equations = self._clauses_of(list(heads)[done])
            done, functions = done + 1, functions + bool(equations)
            for equation in equations:
                collect_heads(equation.sides, heads)
            found += equations
        return found

    def _clauses_of(self, head: Symbol) -> list[Equation]:
        found = self._clauses.get(head)
        if found is None:
            signature, equality = self.signature, self._equality()
            found = []
            if head.const is not None and equality is not None:
                for premise in clauses(signature.env, equality, head.const):
                    embedding = Embedding(signature, EMPTY, premise.arity)
                    pattern = embedding.node(premise.conclusion)
                    equation = unit_equation(signature.bank, signature.ordering, premise, pattern)
                    if embedding.exact and equation is not None:
                        found.append(equation)
            self._clauses[head] = found
        return found

    def _equality(self) -> Const | None:
        for const in self.database.scope.constants(library_names.EQ):
            if is_equation(self.signature.env, App(const, [var(2), var(1), var(0)])):
                return const
        return None
