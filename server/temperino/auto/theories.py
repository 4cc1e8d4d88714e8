"""The equations in force at a goal: the laws of the index, and then its hypotheses, the latest first."""

from __future__ import annotations

from typing import Final, final

from temperino.auto import index
from temperino.auto.equational.computation import clauses
from temperino.auto.equational.embedding import Embedding
from temperino.auto.equational.equations import Equation, unit_equation
from temperino.auto.equational.narrowing import Reasoner
from temperino.auto.equational.nodes import Node, Symbol, collect_heads
from temperino.auto.equational.theory import Theory
from temperino.auto.knowledge import Candidate, Knowledge
from temperino.auto.statements import is_equation
from temperino.kernel.terms import EMPTY, App, Const, var
from temperino.syntax import library_names

_MAX_FUNCTIONS: Final = 16


@final
class Theories:
    """Those of one search, in one order. In that of computation, functions bring their clauses."""

    def __init__(self, knowledge: Knowledge, computing: bool) -> None:
        self.knowledge = knowledge
        self.signature = knowledge.signature.computing() if computing else knowledge.signature
        self._equations: dict[Candidate, Equation | None] = {}
        self._clauses: dict[Symbol, list[Equation]] = {}
        self._equated: dict[Symbol, bool] = {}
        self._laws: Theory | None = None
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
            theory = self._indexed() if key[0] else Theory()
            for equation in equations:
                theory = theory.extended(self.signature, equation, False)
            reasoner = self._reasoners[key] = Reasoner(self.signature, theory)
        return reasoner

    def _indexed(self) -> Theory:
        if self._laws is None:
            self._laws = self.knowledge.library.theory(self.signature, self.knowledge.admits)
        return self._laws

    def _is_equated(self, head: Symbol) -> bool:
        known = self._equated.get(head)
        if known is None:
            known = self._equated[head] = index.is_equated(self.knowledge.scope, head)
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
        for const in self.knowledge.scope.constants(library_names.EQ):
            if is_equation(self.signature.env, App(const, [var(2), var(1), var(0)])):
                return const
        return None
