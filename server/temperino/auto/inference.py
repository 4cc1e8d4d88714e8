"""The ways to take one step back from a goal: by equations alone, or by applying a hypothesis or a lemma."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from temperino.auto import index
from temperino.auto.budget import within
from temperino.auto.embedding import Embedding
from temperino.auto.equations import Premise
from temperino.auto.knowledge import Candidate, Cited, Knowledge, predicate_of
from temperino.auto.matching import renumbered, resembles
from temperino.auto.narrowing import Narrowing
from temperino.auto.nodes import SLOTS, Node
from temperino.auto.replay import Replay, ReplayError
from temperino.auto.statements import exposed, is_equation
from temperino.auto.theory import Theory
from temperino.kernel.errors import KernelError
from temperino.kernel.substitution import instantiate
from temperino.kernel.terms import App, Const, Context, Term
from temperino.refiner.metas import Mark
from temperino.refiner.state import State


@final
class Effort:
    """How far equational reasoning goes: see `Narrowing` and `Theory`.

    `solutions` is how many ways of applying one lemma modulo equations are tried, and `patience` how many
    steps one unification may take. The order of the premises matters to those that share a metavariable,
    and neither suits every lemma, so efforts differ in `last_first`.
    """

    def __init__(
        self, depth: int, expansions: int, rounds: int, solutions: int, patience: int, last_first: bool
    ) -> None:
        self.depth = depth
        self.expansions = expansions
        self.rounds = rounds
        self.solutions = solutions
        self.patience = patience
        self.last_first = last_first


PLAIN: Final = Effort(0, 0, 0, 0, 3_000, True)
REWRITING: Final = Effort(0, 0, 0, 2, 3_000, False)
NARROWING: Final = Effort(1, 2, 0, 2, 3_000, False)
COMPLETED: Final = Effort(1, 2, 1, 2, 3_000, False)
THOROUGH: Final = Effort(3, 12, 1, 4, 3_000, True)
PATIENT: Final = Effort(0, 0, 0, 0, 5_000_000, True)

_REFLEXIVITY_PATIENCE: Final = 8  # times that of a lemma: it is the one way to prove by computation


@final
class Sequent:
    """A goal as it stands now, and what may be applied to it apart from the indexed lemmas."""

    def __init__(self, knowledge: Knowledge, context: Context, type: Term, local: list[Candidate]) -> None:
        self.context = context
        self.type: Term = exposed(instantiate(type))
        self.local = local
        self.predicate = predicate_of(context, self.type, 0)
        embedding = Embedding(knowledge.signature, context, 0)
        self.node: Node = embedding.node(self.type)
        self.exact: bool = embedding.exact
        self.is_equation: bool = is_equation(knowledge.env, self.type)
        self.theory: Theory | None = None


@final
class Inference:
    """Each method gives proofs of the sequent, in which new metavariables stand for what is left to prove.

    When the next is asked for, all that was done since the last is undone.
    """

    def __init__(self, state: State, knowledge: Knowledge) -> None:
        self.state = state
        self.knowledge = knowledge
        self.signature = knowledge.signature
        self.bank = knowledge.signature.bank
        self.effort = PLAIN
        self.used: list[Premise] = []
        self._refused: dict[Node, set[Candidate | None]] = {}
        self._narrowings: dict[tuple[Effort, Theory, Node], Narrowing] = {}

    def undo(self, mark: Mark, used: int) -> None:
        self.state.metas.undo(mark)
        del self.used[used:]

    def _refusals(self, sequent: Sequent) -> set[Candidate | None]:
        """What is known not to unify with the goal. None stands for reflexivity."""
        refused = self._refused.get(sequent.node)
        remembered = sequent.exact and self.effort is not PATIENT
        if refused is None or not remembered:
            refused = set()
            if remembered:
                self._refused[sequent.node] = refused
        return refused

    def _unify(self, context: Context, one: Term, other: Term, budget: int, cumulative: bool) -> bool:
        """Terms that differ may take long to unfold, and must not use up the steps of the whole search."""
        state = self.state
        mark = state.metas.mark()
        if within(state.env, budget, lambda: state.unifier.unify(context, one, other, cumulative)):
            return True
        state.metas.undo(mark)
        return False

    def reflexivity(self, sequent: Sequent) -> Term | None:
        type, refused = sequent.type, self._refusals(sequent)
        assert isinstance(type, App) and isinstance(type.head, Const)
        budget = self.effort.patience * _REFLEXIVITY_PATIENCE
        if None not in refused and self._unify(sequent.context, type.args[1], type.args[2], budget, False):
            return App(self.state.env.inductive(type.head).constructors[0], type.args[:2])
        refused.add(None)
        return None

    def plainly(self, sequent: Sequent, candidate: Candidate) -> Term | None:
        refused = self._refusals(sequent)
        if candidate in refused:
            return None
        mark, used = self.state.metas.mark(), len(self.used)
        try:
            proof, type = Replay(self.state, sequent.context, self.used).saturate(candidate.premise)
            if self._unify(sequent.context, type, sequent.type, self.effort.patience, True):
                return proof
        except (ReplayError, KernelError):
            pass
        self.undo(mark, used)
        refused.add(candidate)
        return None

    def by_equations(self, sequent: Sequent) -> Iterator[Term]:
        if sequent.exact:
            yield from self._modulo(sequent, None, self.bank.pair(sequent.node.args[1], sequent.node.args[2]))

    def modulo_equations(self, sequent: Sequent, candidate: Candidate) -> Iterator[Term]:
        """An equation may also be applied from right to left."""
        pattern = candidate.pattern(self.signature)
        if sequent.exact and candidate.exact:
            goal = renumbered(self.bank, sequent.node, SLOTS)
            yield from self._modulo(sequent, candidate, self.bank.pair(pattern, goal))
            if sequent.is_equation and pattern.head is goal.head:
                mirror = candidate.mirror()
                yield from self._modulo(sequent, mirror, self.bank.pair(mirror.pattern(self.signature), goal))

    def _modulo(self, sequent: Sequent, candidate: Candidate | None, problem: Node) -> Iterator[Term]:
        effort, theory = self.effort, sequent.theory
        if theory is None:
            theory = sequent.theory = self.knowledge.theory(sequent.local, effort.rounds)
        narrowing = self._narrowings.get((effort, theory, problem))
        if narrowing is None:
            narrowing = Narrowing(theory, problem, effort.depth, effort.expansions)
            self._narrowings[effort, theory, problem] = narrowing
        mark, used = self.state.metas.mark(), len(self.used)
        found = tried = 0
        most = effort.solutions
        if candidate is not None and isinstance(candidate.source, Cited):  # there are few, and they are meant
            most *= 3
        while found < most and tried <= 2 * most and narrowing.has_solution(tried):
            replay, trace = Replay(self.state, sequent.context, self.used), narrowing.solutions[tried]
            tried += 1
            try:
                if candidate is None:
                    proof = replay.prove_equation(sequent.type, trace)
                else:
                    proof = replay.apply_modulo(candidate.premise, sequent.type, trace)
            except (ReplayError, KernelError):
                self.undo(mark, used)
                continue
            found += 1
            yield proof
            self.undo(mark, used)

    def candidates(self, sequent: Sequent, facts: bool, library: bool) -> list[Candidate]:
        """Those with the goal's predicate: the ones that match it best first, then by their premises."""
        pool = [
            each
            for each in sequent.local
            if (each.premises == 0) == facts
            and (each.predicate is sequent.predicate or each.predicate is None or sequent.predicate is None)
        ]
        if library:
            indexed = self.knowledge.lemmas(index.FACT if facts else index.RULE, sequent.type)
            pool = indexed + pool if facts and not sequent.type.has_meta else pool + indexed
        self.state.env.tick(len(pool) >> 2)
        close: list[Candidate] = []
        far: list[Candidate] = []
        for each in pool:
            pattern = each.pattern(self.signature)
            if resembles(pattern, sequent.node, False):
                close.append(each)
            elif resembles(pattern, sequent.node, True) and not (
                facts and sequent.is_equation and isinstance(each.source, Const)
            ):
                far.append(each)
        return close + far if facts else sorted(close + far, key=lambda each: each.premises)
