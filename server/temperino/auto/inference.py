"""The ways to take one step back from a goal: by equations alone, or by applying a hypothesis or a lemma."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import final

from temperino.auto import index
from temperino.auto.embedding import Embedding
from temperino.auto.equations import Premise
from temperino.auto.knowledge import Candidate, Knowledge
from temperino.auto.matching import renumbered, resembles
from temperino.auto.narrowing import solutions
from temperino.auto.nodes import SLOTS, Node
from temperino.auto.replay import Replay, ReplayError
from temperino.auto.statements import exposed, is_equation
from temperino.auto.theory import Theory
from temperino.kernel.errors import KernelError
from temperino.kernel.substitution import instantiate
from temperino.kernel.terms import App, Const, Context, Term
from temperino.refiner.metas import Mark
from temperino.refiner.state import State


@dataclass(frozen=True)
class Effort:
    """How far equational reasoning goes: see `narrowing.solutions` and `Theory`."""

    depth: int
    expansions: int
    rounds: int
    solutions: int  # how many ways of applying one lemma modulo equations are tried


@final
class Sequent:
    """A goal as it stands now, and what may be applied to it apart from the indexed lemmas."""

    def __init__(self, knowledge: Knowledge, context: Context, type: Term, local: list[Candidate]) -> None:
        self.context = context
        self.type: Term = exposed(instantiate(type))
        self.local = local
        embedding = Embedding(knowledge.signature, context, 0)
        self.node: Node = embedding.node(self.type)
        self.exact: bool = embedding.exact
        self.is_equation: bool = is_equation(knowledge.env, self.type)


@final
class Inference:
    """Each method gives proofs of the sequent, in which new metavariables stand for what is left to prove.

    When the next is asked for, all that was done since the last is undone.
    """

    def __init__(self, state: State, knowledge: Knowledge, effort: Effort) -> None:
        self.state = state
        self.knowledge = knowledge
        self.bank = knowledge.signature.bank
        self.effort = effort
        self.used: list[Premise] = []
        self._hopeless: set[tuple[Theory, Node]] = set()

    def undo(self, mark: Mark, used: int) -> None:
        self.state.metas.undo(mark)
        del self.used[used:]

    def theory(self, sequent: Sequent) -> Theory:
        return self.knowledge.theory(sequent.local, self.effort.rounds)

    def reflexivity(self, sequent: Sequent) -> Term | None:
        type = sequent.type
        assert isinstance(type, App) and isinstance(type.head, Const)
        if not self.state.unifier.unify(sequent.context, type.args[1], type.args[2]):
            return None
        return App(self.state.env.inductive(type.head).constructors[0], type.args[:2])

    def plainly(self, sequent: Sequent, candidate: Candidate) -> Term | None:
        mark, used = self.state.metas.mark(), len(self.used)
        try:
            proof, type = Replay(self.state, sequent.context, self.used).saturate(candidate.premise)
            if self.state.unifier.unify(sequent.context, type, sequent.type, cumulative=True):
                return proof
        except (ReplayError, KernelError):
            pass
        self.undo(mark, used)
        return None

    def by_equations(self, sequent: Sequent) -> Iterator[Term]:
        if sequent.exact:
            yield from self._modulo(sequent, None, self.bank.pair(sequent.node.args[1], sequent.node.args[2]))

    def modulo_equations(self, sequent: Sequent, candidate: Candidate) -> Iterator[Term]:
        if sequent.exact and candidate.exact:
            goal = renumbered(self.bank, sequent.node, SLOTS)
            yield from self._modulo(sequent, candidate, self.bank.pair(candidate.pattern, goal))

    def _modulo(self, sequent: Sequent, candidate: Candidate | None, problem: Node) -> Iterator[Term]:
        theory, effort = self.theory(sequent), self.effort
        if (theory, problem) in self._hopeless:
            return
        mark, used = self.state.metas.mark(), len(self.used)
        replay = Replay(self.state, sequent.context, self.used)
        found = failures = 0
        for trace in solutions(theory, problem, effort.depth, effort.expansions):
            try:
                if candidate is None:
                    proof = replay.prove_equation(sequent.type, trace)
                else:
                    proof = replay.apply_modulo(candidate.premise, sequent.type, trace)
            except (ReplayError, KernelError):
                failures += 1
            else:
                found += 1
                yield proof
            self.undo(mark, used)
            if found == effort.solutions or failures > effort.solutions:
                return
        if found + failures == 0:
            self._hopeless.add((theory, problem))

    def candidates(self, sequent: Sequent, facts: bool, library: bool) -> list[Candidate]:
        """Those with the goal's predicate: the ones that match it best first, then by their premises."""
        pool = [each for each in sequent.local if (each.premises == 0) == facts]
        if library:
            indexed = self.knowledge.lemmas(index.FACT if facts else index.RULE, sequent.type)
            pool = indexed + pool if facts else pool + indexed
        close: list[Candidate] = []
        far: list[Candidate] = []
        for each in pool:
            if resembles(each.pattern, sequent.node, False):
                close.append(each)
            elif resembles(each.pattern, sequent.node, True) and not (
                facts and sequent.is_equation and isinstance(each.source, Const)
            ):
                far.append(each)
        return close + far if facts else sorted(close + far, key=lambda each: each.premises)
