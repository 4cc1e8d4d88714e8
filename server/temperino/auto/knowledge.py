"""What a search can draw on: hypotheses, given terms and indexed lemmas, each prepared once for an item."""

from __future__ import annotations

from typing import final

from temperino.auto import index
from temperino.auto.embedding import Embedding, Signature
from temperino.auto.equations import Equation, Premise
from temperino.auto.library import Library
from temperino.auto.matching import renumbered
from temperino.auto.nodes import Node
from temperino.auto.statements import is_equation, readings
from temperino.auto.theory import Theory
from temperino.kernel.environment import Environment
from temperino.kernel.substitution import instantiate, lift
from temperino.kernel.terms import EMPTY, Const, Context, Term, var
from temperino.kernel.traverse import equal
from temperino.syntax.scope import Scope


@final
class Candidate:
    """One reading of something that may be applied. All the readings of one thing have the same `source`."""

    __slots__ = ("equation", "exact", "pattern", "premise", "premises", "source")

    def __init__(self, signature: Signature, source: object, premise: Premise, premises: int) -> None:
        self.source = source
        self.premise = premise
        self.premises = premises
        embedding = Embedding(signature, premise.context, premise.arity)
        self.pattern: Node = embedding.node(premise.conclusion)
        self.exact: bool = embedding.exact
        self.equation: Equation | None = None


@final
class Knowledge:
    def __init__(self, env: Environment, scope: Scope) -> None:
        self.env = env
        self.scope = scope
        self.signature = Signature(env)
        self.library = Library(self.signature, scope)
        self._lemmas: dict[tuple[Const, Term], Candidate] = {}
        self._hypotheses: dict[Context, tuple[Term, list[Candidate]]] = {}
        self._theories: dict[tuple[int, tuple[Equation, ...]], Theory] = {}

    def lemmas(self, kind: str, goal: Term) -> list[Candidate]:
        found: list[Candidate] = []
        for lemma in index.lemmas_for(self.env, self.scope, kind, goal):
            key = (lemma.const, lemma.conclusion)
            candidate = self._lemmas.get(key)
            if candidate is None:
                premise = Premise(EMPTY, lemma.const, lemma.arity, lemma.conclusion)
                candidate = self._lemmas[key] = Candidate(
                    self.signature, lemma.const, premise, lemma.premises
                )
            found.append(candidate)
        return found

    def hypotheses(self, context: Context, outermost: int) -> list[Candidate]:
        """Those past the first `outermost`, oldest first."""
        found: list[Candidate] = []
        for entry in context.entries()[outermost:]:
            type = instantiate(entry.type)
            known = self._hypotheses.get(entry)
            if known is None or not equal(known[0], type):  # a metavariable was assigned, or that was undone
                known = self._hypotheses[entry] = (type, self.candidates(entry, entry, var(0), lift(type, 1)))
            found.extend(known[1])
        return found

    def candidates(self, source: object, context: Context, term: Term, type: Term) -> list[Candidate]:
        found: list[Candidate] = []
        for reading in readings(self.env, context, type):
            premise = Premise(context, term, reading.arity, reading.conclusion)
            candidate = Candidate(self.signature, source, premise, reading.premises)
            if candidate.exact and not reading.premises and is_equation(self.env, reading.conclusion):
                bank, args = self.signature.bank, candidate.pattern.args
                candidate.equation = Equation(renumbered(bank, bank.pair(args[1], args[2]), 0), premise, None)
            found.append(candidate)
        return found

    def theory(self, local: list[Candidate], rounds: int) -> Theory:
        equations = [each.equation for each in local if each.equation is not None]
        key = (rounds, tuple(equations))
        theory = self._theories.get(key)
        if theory is None:
            theory = self._theories[key] = Theory(self.library, equations, rounds)
        return theory
