"""The ways to take one step back from a goal: by equations alone, or by applying a hypothesis or a lemma."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from temperino.auto.budget import within
from temperino.auto.equational.embedding import Embedding
from temperino.auto.equational.equations import Premise
from temperino.auto.equational.matching import renumbered
from temperino.auto.equational.nodes import SLOTS, Node
from temperino.auto.equational.replay import Replay, ReplayError
from temperino.auto.local_sets import LocalSets
from temperino.auto.premises import Candidate, PremiseDatabase, predicate_of
from temperino.auto.statements import exposed, is_equation
from temperino.auto.strength import Strength
from temperino.kernel.errors import KernelError
from temperino.kernel.terms import App, Const, Context, Term
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.instantiation import instantiate
from temperino.refiner.state import State
from temperino.refiner.unification.metas import Mark

_ILL_TYPED: Final = 4  # solutions of one problem, before it is given up


@final
class PreparedGoal:
    """A goal as it stands now, with the hypotheses that may serve it."""

    def __init__(
        self, database: PremiseDatabase, context: Context, type: Term, local: list[Candidate]
    ) -> None:
        self.context = context
        self.type: Term = exposed(instantiate(type))
        self.local = local
        self.predicate = predicate_of(context, self.type, 0)
        embedding = Embedding(database.signature, context, 0)
        self.node: Node = embedding.node(self.type)
        self.exact: bool = embedding.exact
        self.is_equation: bool = is_equation(database.env, self.type)


@final
class Miss:
    """A first step of a search that fitted, how many goals it opened, and one that found no proof."""

    def __init__(self, premise: Premise, opened: int, context: Context, goal: Term) -> None:
        self.premise = premise
        self.opened = opened
        self.context = context
        self.goal = goal


@final
class Inference:
    """Each method gives proofs of the sequent, in which new metavariables stand for what is left to prove.

    When the next is asked for, all that was done since the last is undone.
    """

    def __init__(self, state: State, database: PremiseDatabase, strength: Strength) -> None:
        self.state = state
        self.database = database
        self.strength = strength
        self.signature = database.signature
        self.bank = database.signature.bank
        self.bank.curried = strength.beyond
        self.local_sets = [LocalSets(database, False)]
        if strength.beyond:
            self.local_sets.append(LocalSets(database, True))
        self.used: list[Premise] = []
        self.met_unknown_function = False  # in an equation, which Matita may solve by unifying otherwise
        self.tried: dict[Premise, None] = {}
        self.miss: Miss | None = None
        self._refused: dict[Node, set[Premise | None]] = {}

    def undo(self, mark: Mark, used: int) -> None:
        self.state.metas.undo(mark)
        del self.used[used:]

    def _refusals(self, sequent: PreparedGoal) -> set[Premise | None]:
        """What is known not to unify with the goal. None stands for reflexivity."""
        return self._refused.setdefault(sequent.node, set()) if sequent.exact else set()

    def _unify(self, context: Context, one: Term, other: Term, budget: int, cumulative: bool) -> bool:
        """Terms that differ may take long to unfold, and must not use up the steps of the whole search."""
        state = self.state
        with Choice(state, NONE) as choice:
            if within(state.env, budget, lambda: state.unifier.unify(context, one, other, cumulative)):
                return choice.keep(True)
        return False

    def reflexivity(self, sequent: PreparedGoal) -> Term | None:
        """It may take most of the steps that are left: it is the one way to prove by computation."""
        env, type, refused = self.state.env, sequent.type, self._refusals(sequent)
        assert isinstance(type, App) and isinstance(type.head, Const)
        budget = (env.max_steps - env.steps) * 3 // 4
        if None not in refused and self._unify(sequent.context, type.args[1], type.args[2], budget, False):
            return App(env.inductive(type.head).constructors[0], type.args[:2])
        refused.add(None)
        return None

    def plainly(self, sequent: PreparedGoal, premise: Premise) -> Term | None:
        refused = self._refusals(sequent)
        if premise in refused:
            return None
        self.tried[premise] = None
        mark, used = self.state.metas.mark(), len(self.used)
        try:
            proof, type = Replay(self.state, sequent.context, self.used).saturate(premise)
            if self._unify(sequent.context, type, sequent.type, self.strength.patience, True):
                return proof
        except (ReplayError, KernelError):
            pass
        self.undo(mark, used)
        refused.add(premise)
        return None

    def by_equations(self, sequent: PreparedGoal) -> Iterator[Term]:
        if sequent.exact:
            yield from self._modulo(sequent, None, self.bank.pair(sequent.node.args[1], sequent.node.args[2]))

    def modulo_equations(self, sequent: PreparedGoal, candidate: Candidate) -> Iterator[Term]:
        """A goal that is an equation is also read from right to left."""
        pattern, type = candidate.pattern(self.signature), sequent.type
        if not sequent.exact or not candidate.exact:
            return
        problem = self.bank.pair(pattern, renumbered(self.bank, sequent.node, SLOTS))
        yield from self._modulo(sequent, candidate, problem)
        if sequent.is_equation and isinstance(type, App):
            turned = App(type.head, [type.args[0], type.args[2], type.args[1]])
            mirror = PreparedGoal(self.database, sequent.context, turned, sequent.local)
            problem = self.bank.pair(pattern, renumbered(self.bank, mirror.node, SLOTS))
            for proof in self._modulo(mirror, candidate, problem):
                yield Replay(self.state, sequent.context, self.used).mirrored(proof, turned)

    def _modulo(self, sequent: PreparedGoal, candidate: Candidate | None, problem: Node) -> Iterator[Term]:
        mark, used = self.state.metas.mark(), len(self.used)
        for sets in self.local_sets:
            found = refused = 0
            # With nothing to instantiate, one proof of an equation is as good as another.
            most = _ILL_TYPED if candidate is None and not problem.top else self.strength.solutions
            for trace in sets.reasoner(sequent.local, problem).solutions(problem, self.strength.detours):
                replay = Replay(self.state, sequent.context, self.used)
                proof: Term | None = None
                try:
                    if candidate is None:
                        proof = replay.prove_equation(sequent.type, trace)
                    else:
                        proof = replay.apply_modulo(candidate.premise, sequent.type, trace)
                except (ReplayError, KernelError):
                    refused += 1
                if proof is not None:
                    found += 1
                    yield proof
                self.undo(mark, used)
                if found == most or refused == _ILL_TYPED:
                    break
