"""What one search can draw on: hypotheses, given terms and indexed lemmas, each prepared on demand."""

from __future__ import annotations

from typing import final

from temperino.auto import index
from temperino.auto.equational.embedding import Embedding, Signature
from temperino.auto.equational.equations import Premise
from temperino.auto.equational.nodes import Node
from temperino.auto.shared_sets import shared_sets
from temperino.auto.statements import HypothesisUnfoldings, Unfolding, saturated, unfoldings
from temperino.kernel.environment import Environment
from temperino.kernel.terms import EMPTY, Const, Context, Term, Var, head_of, var
from temperino.kernel.traverse import constants_of, equal
from temperino.refiner.instantiation import instantiate
from temperino.syntax.scope import Scope, is_unfinished
from temperino.tactics.procedural.structural import hides_function


def predicate_of(context: Context, conclusion: Term, arity: int) -> Const | Context | None:
    """The constant or the hypothesis at its head, if that is what stands there."""
    head = head_of(conclusion)
    if isinstance(head, Var) and head.index >= arity:
        return context.entry(head.index - arity)
    return head if isinstance(head, Const) else None


def rests_on_unfinished(scope: Scope, term: Term) -> bool:
    return any(is_unfinished(scope, const) for const in constants_of([term]))


@final
class Cited:
    """A term that a script gives, with its type."""

    def __init__(self, context: Context, term: Term, type: Term) -> None:
        self.context = context
        self.term = term
        self.type = type


@final
class Candidate:
    """One unfolding of something that may be applied. All the unfoldings of one thing have the same `source`.

    `full` is the one that takes all the arguments.
    """

    __slots__ = ("_pattern", "exact", "full", "predicate", "premise", "premises", "source", "usual")

    def __init__(self, source: object, premise: Premise, full: Premise, premises: int, usual: bool) -> None:
        self.full = full
        self.source = source
        self.premise = premise
        self.premises = premises
        self.usual = usual
        self.predicate = predicate_of(premise.context, premise.conclusion, premise.arity)
        self.exact = False  # known once the pattern is
        self._pattern: Node | None = None

    def concludes_variable(self) -> bool:
        """Whether the head of its conclusion is one of its own arguments."""
        head = head_of(self.premise.conclusion)
        return isinstance(head, Var) and head.index < self.premise.arity

    def pattern(self, signature: Signature) -> Node:
        if self._pattern is None:
            embedding = Embedding(signature, self.premise.context, self.premise.arity)
            self._pattern = embedding.node(self.premise.conclusion)
            self.exact = embedding.exact
        return self._pattern


@final
class PremiseDatabase:
    """With `finished_only`, it leaves out the lemmas and the given terms that are not `ok`."""

    def __init__(
        self, env: Environment, scope: Scope, memory: HypothesisUnfoldings, finished_only: bool = False
    ) -> None:
        self.env = env
        self.scope = scope
        self.finished_only = finished_only
        self.shared_sets = shared_sets()
        self.signature = Signature(env, scope, self.shared_sets.alphabet)
        self._memory = memory
        self._lemmas: dict[str, list[Candidate]] = {}
        self._own: dict[Context, tuple[Term, list[Candidate]]] = {}
        self._settled: dict[Context, list[Candidate]] = {}
        self._introduced: dict[tuple[Context, Node], Context] = {}

    def of_finished(self) -> PremiseDatabase:
        return PremiseDatabase(self.env, self.scope, self._memory, True)

    def admits(self, term: Term) -> bool:
        """Whether the search may use the term. Asking is a recorded read, so ask only of a term that fits."""
        return not (self.finished_only and rests_on_unfinished(self.scope, term))

    def lemmas(self, kind: str, goal: Term) -> list[Candidate]:
        """The indexed lemmas under the goal's keys. The caller filters them with `admits`."""
        found: list[Candidate] = []
        for key in index.keys_of(self.env, kind, goal):
            candidates = self._lemmas.get(key)
            if candidates is None:
                candidates = self._lemmas[key] = [
                    _indexed(each) for each in index.lemmas_under(self.scope, key)
                ]
            found.extend(candidates)
        return found

    def introduce(self, context: Context, name: str, type: Term) -> Context:
        """Assuming the same type twice gives the same context, so that failures cached in it are found."""
        if type.has_meta:
            return context.assume(name, type)
        embedding = Embedding(self.signature, context, 0)
        key = (context, embedding.node(type))
        inner = self._introduced.get(key)
        if inner is None or not embedding.exact:
            inner = self._introduced[key] = context.assume(name, type)
        return inner

    def hypotheses(self, context: Context, hidden: int) -> list[Candidate]:
        """The hypotheses after the first `hidden`, latest first."""
        found = self._settled.get(context)
        if found is None:
            found = []
            settled = True
            for entry in reversed(context.entries()[hidden:]):
                if not hides_function(entry):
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
            if self.admits(each.term):
                ways = unfoldings(self.env, each.context, each.type)
                found += _candidates(each, each.context, each.term, ways)
        return found


def _indexed(lemma: index.Lemma) -> Candidate:
    premise = full = Premise(EMPTY, lemma.const, lemma.arity, lemma.conclusion)
    if lemma.full_arity != lemma.arity:
        full = Premise(EMPTY, lemma.const, lemma.full_arity, lemma.full_conclusion)
    return Candidate(lemma.const, premise, full, lemma.premises, lemma.usual)


def _candidates(source: object, context: Context, term: Term, found: list[Unfolding]) -> list[Candidate]:
    last = saturated(found)
    full = Premise(context, term, last.arity, last.conclusion)
    candidates: list[Candidate] = []
    for each in found:
        premise = full if each is last else Premise(context, term, each.arity, each.conclusion)
        candidates.append(Candidate(source, premise, full, each.premises, each.usual))
    return candidates
