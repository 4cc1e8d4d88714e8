"""What one search can draw on: hypotheses, given terms and indexed lemmas, each prepared on demand."""

from __future__ import annotations

from typing import final

from temperino.auto import index
from temperino.auto.embedding import Embedding, Signature
from temperino.auto.equations import Equation, Premise
from temperino.auto.library import Library
from temperino.auto.matching import renumbered
from temperino.auto.nodes import Node
from temperino.auto.statements import Reading, Readings, is_equation, readings
from temperino.auto.theory import Theory
from temperino.kernel.environment import Environment
from temperino.kernel.substitution import instantiate
from temperino.kernel.terms import EMPTY, App, Const, Context, Term, Var, head_of, var
from temperino.kernel.traverse import equal
from temperino.syntax.scope import Scope


def predicate_of(context: Context, conclusion: Term, arity: int) -> Const | Context | None:
    """The constant or the hypothesis at its head, if that is what stands there."""
    head = head_of(conclusion)
    if isinstance(head, Var) and head.index >= arity:
        return context.entry(head.index - arity)
    return head if isinstance(head, Const) else None


@final
class Cited:
    """A term that a script gives, with its type."""

    def __init__(self, context: Context, term: Term, type: Term) -> None:
        self.context = context
        self.term = term
        self.type = type


@final
class Candidate:
    """One reading of something that may be applied. All the readings of one thing have the same `source`."""

    __slots__ = ("_equation", "_mirror", "_pattern", "exact", "predicate", "premise", "premises", "source")

    def __init__(self, source: object, premise: Premise, premises: int) -> None:
        self.source = source
        self.premise = premise
        self.premises = premises
        self.predicate = predicate_of(premise.context, premise.conclusion, premise.arity)
        self.exact = False  # known once the pattern is
        self._pattern: Node | None = None
        self._equation: Equation | None = None
        self._mirror: Candidate | None = None

    def pattern(self, signature: Signature) -> Node:
        if self._pattern is None:
            embedding = Embedding(signature, self.premise.context, self.premise.arity)
            self._pattern = embedding.node(self.premise.conclusion)
            self.exact = embedding.exact
        return self._pattern

    def equation(self, signature: Signature) -> Equation | None:
        """None unless it is a unit equation of first-order terms."""
        if (
            self._equation is None
            and not self.premises
            and is_equation(signature.env, self.premise.conclusion)
        ):
            bank, args = signature.bank, self.pattern(signature).args
            if self.exact:
                self._equation = Equation(
                    renumbered(bank, bank.pair(args[1], args[2]), 0), self.premise, None
                )
        return self._equation

    def mirror(self) -> Candidate:
        """Its conclusion is an equation: the same, with the sides exchanged."""
        if self._mirror is None:
            premise, conclusion = self.premise, self.premise.conclusion
            assert isinstance(conclusion, App)
            carrier, left, right = conclusion.args
            turned = App(conclusion.head, [carrier, right, left])
            self._mirror = Candidate(
                self.source,
                Premise(premise.context, premise.term, premise.arity, turned, True),
                self.premises,
            )
        return self._mirror


@final
class Knowledge:
    def __init__(self, env: Environment, scope: Scope, memory: Readings, folding: bool) -> None:
        self.env = env
        self.scope = scope
        self.signature = Signature(env, folding)
        self._libraries = [Library(self.signature, scope, thorough) for thorough in (False, True)]
        self._memory = memory
        self._lemmas: dict[str, list[Candidate]] = {}
        self._own: dict[Context, tuple[Term, list[Candidate]]] = {}
        self._settled: dict[Context, list[Candidate]] = {}
        self._introduced: dict[tuple[Context, Node], Context] = {}
        self._theories: dict[tuple[int, tuple[Equation, ...]], Theory] = {}

    def lemmas(self, kind: str, goal: Term) -> list[Candidate]:
        found: list[Candidate] = []
        for key in index.keys_of(self.env, kind, goal):
            candidates = self._lemmas.get(key)
            if candidates is None:
                candidates = self._lemmas[key] = [
                    Candidate(
                        each.const, Premise(EMPTY, each.const, each.arity, each.conclusion), each.premises
                    )
                    for each in index.lemmas_under(self.scope, key)
                ]
            found.extend(candidates)
        return found

    def introduce(self, context: Context, name: str, type: Term) -> Context:
        """The same context each time that the same is assumed, so that what was learnt in it still holds."""
        if type.has_meta:
            return context.assume(name, type)
        embedding = Embedding(self.signature, context, 0)
        key = (context, embedding.node(type))
        inner = self._introduced.get(key)
        if inner is None or not embedding.exact:
            inner = self._introduced[key] = context.assume(name, type)
        return inner

    def hypotheses(self, context: Context, hidden: int) -> list[Candidate]:
        """Those past the first `hidden`, oldest first."""
        found = self._settled.get(context)
        if found is None:
            found = []
            settled = True
            for entry in context.entries()[hidden:]:
                found.extend(self._hypothesis(entry))
                settled = settled and not entry.type.has_meta
            if settled:
                self._settled[context] = found
        return found

    def _hypothesis(self, entry: Context) -> list[Candidate]:
        type = instantiate(entry.type)
        known = self._own.get(entry)
        if known is None or not equal(known[0], type):  # a metavariable was assigned, or that was undone
            found = _candidates(entry, entry, var(0), self._memory.of_hypothesis(entry))
            known = self._own[entry] = (type, found)
        return known[1]

    def given(self, cited: list[Cited]) -> list[Candidate]:
        found: list[Candidate] = []
        for each in cited:
            found += _candidates(each, each.context, each.term, readings(self.env, each.context, each.type))
        return found

    def theory(self, local: list[Candidate], rounds: int) -> Theory:
        found = [each.equation(self.signature) for each in local]
        equations = [equation for equation in found if equation is not None]
        key = (rounds, tuple(equations))
        theory = self._theories.get(key)
        if theory is None:
            theory = self._theories[key] = Theory(self._libraries[1 if rounds else 0], equations, rounds)
        return theory


def _candidates(source: object, context: Context, term: Term, found: list[Reading]) -> list[Candidate]:
    return [
        Candidate(source, Premise(context, term, each.arity, each.conclusion), each.premises)
        for each in found
    ]
