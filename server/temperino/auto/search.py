"""Depth-bounded backward search, over goals that may share metavariables."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.clusters import Subgoal, assumed, clusters, mentions, opened_by
from temperino.auto.equational.equations import Premise
from temperino.auto.equational.nodes import Node
from temperino.auto.inference import Inference, Miss, PreparedGoal
from temperino.auto.moves import Moves
from temperino.auto.premises import Candidate, Cited
from temperino.kernel.terms import EMPTY, Context, Lambda, Product, Term
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable, occurrence, unassigned
from temperino.tactics.procedural.structural import hides_function

_SHARED_EQUATION_DEPTH: Final = 2  # an equation with unknowns has endless proofs
_GOAL_STEPS: Final = 8


@final
class Search:
    """`given` holds the terms after `by`, if there is one. The first `hidden` hypotheses are not used."""

    def __init__(
        self, inference: Inference, context: Context, given: list[Cited] | None, hidden: int, width: int
    ) -> None:
        self.inference = inference
        self.state = inference.state
        self.metas = inference.state.metas
        database = inference.database
        self.given = None if given is None else database.given(given)
        self.hidden = hidden
        self.width = 2 * width + 2 if inference.strength.beyond else width
        # The functions being defined are used as hypotheses are; the kernel checks the recursion.
        functions = list(self.state.pending.values())
        if functions:
            cleared = [entry.value for entry in context.entries() if hides_function(entry)]
            functions = [each for each in functions if each not in cleared]
        self._recursive = database.given(
            [Cited(EMPTY, each, self.state.env.type_of(each)) for each in functions]
        )
        self._extra: list[Candidate] = []
        if inference.strength.beyond:  # an equation that is given also rewrites
            self._extra = [each for each in self.given or [] if not each.premises]
        self._watched = False
        self._failed: dict[tuple[Context, Node], int] = {}  # to which depth

    def run(self, goals: list[Metavariable], depth: int, watched: bool) -> bool:
        """Close all the goals, which are `watched` if others depend on how. The caller undoes a failure."""
        self._watched = watched and not self.inference.strength.beyond
        return self._solve([Subgoal(goal, depth, None) for goal in reversed(goals)], True)

    def _solve(self, subgoals: list[Subgoal], widened: bool = False) -> bool:
        """The width is measured only when a step has `widened` the search, by opening several goals."""
        for subgoal in subgoals:
            if subgoal.goal.value is not None and subgoal.goal.current().value is None:
                subgoals = [Subgoal(each.goal.current(), each.depth, each.parent) for each in subgoals]
                break
        subgoals = [subgoal for subgoal in subgoals if subgoal.goal.value is None]
        groups = clusters(subgoals)
        if any((widened and len(group) > self.width) or group[0].depth == 0 for group in groups):
            return False
        lone = [group[0] for group in groups if len(group) == 1]
        if len(groups) > 1 and any(
            assumed(subgoal.goal) for subgoal in subgoals
        ):  # a choice in one may spoil another
            groups = clusters(subgoals, hypotheses=True)
        for group in sorted(groups, key=len):
            if not self._solve_cluster(group[0], group[1:], group[0] in lone):
                return False
        return True

    def _solve_cluster(self, subgoal: Subgoal, others: list[Subgoal], alone: bool) -> bool:
        goal = subgoal.goal
        if goal.value is not None:
            return self._solve([subgoal, *others])
        if any(each.depth < subgoal.depth for each in others):  # a witness may be sought as deep as its user
            inside = mentions(goal)
            others = [
                Subgoal(each.goal, subgoal.depth, each.parent)
                if each.depth < subgoal.depth and each.goal in inside
                else each
                for each in others
            ]
        self.state.env.descend()
        solved = self._attack(subgoal, goal.context, instantiate(goal.sequent_type()), others, alone)
        self.state.env.depth -= 1
        return solved

    def _attack(
        self, subgoal: Subgoal, context: Context, type: Term, others: list[Subgoal], alone: bool
    ) -> bool:
        """Introducing a hypothesis and unfolding the goal's head take no depth."""
        inference = self.inference
        database = inference.database
        while isinstance(type, Product):
            context, type = database.introduce(context, type.name, type.domain), type.body
        local = database.hypotheses(context, self.hidden)
        sequent = PreparedGoal(database, context, type, local + self._extra if self._extra else local)
        depth = (
            min(subgoal.depth, _SHARED_EQUATION_DEPTH) if sequent.is_equation and not alone else subgoal.depth
        )
        key = (context, sequent.node)
        self.state.env.tick(_GOAL_STEPS + sequent.node.size)
        if sequent.exact and self._failed.get(key, 0) >= depth:
            return False
        if sequent.node.top == 0 and _is_circular(subgoal, key):
            return False
        subgoal.statement = key
        if sequent.is_equation and any(side.flexible and side.args for side in sequent.node.args[1:]):
            inference.met_unknown_function = True
        reduced = self.state.whnf(context, sequent.type)
        mark, used, count = self.metas.mark(), len(inference.used), self.metas.count
        hopeless = True  # stays so if the goal fails by itself, and not because of the others
        moves = Moves(inference, sequent, reduced, self.given, depth)
        choosy = self._watched and sequent.node.top > 0
        for proof in (
            moves.as_matita(self._recursive, alone) if choosy else moves.cheapest_first(self._recursive)
        ):
            hopeless = not others
            if self._assign(subgoal.goal, context, proof):
                opened = [Subgoal(each, depth - 1, subgoal) for each in opened_by(proof, count)]
                if self._solve(opened + others, len(opened) > 1):
                    return True
                if subgoal.parent is None and opened and used < len(inference.used):
                    self._note_miss(inference.used[used], opened)
            inference.undo(mark, used)
        if isinstance(reduced, Product):
            return self._attack(subgoal, context, reduced, others, alone)
        if hopeless and sequent.exact:
            self._failed[key] = depth
        if hopeless and others and inference.strength.beyond and not subgoal.waited:
            subgoal = Subgoal(subgoal.goal, subgoal.depth, subgoal.parent)
            subgoal.waited = True  # the others may tell it more
            return self._solve([*others, subgoal])
        return False

    def _note_miss(self, premise: Premise, opened: list[Subgoal]) -> None:
        """Keep, for the error message, the first step that left the fewest goals, with one that failed."""
        left = [each for each in opened if each.goal.value is None]
        known = self.inference.miss
        if left and (known is None or len(left) < known.opened):
            goal = ([each for each in left if each.statement is not None] or left)[0].goal
            self.inference.miss = Miss(premise, len(left), goal.context, instantiate(goal.sequent_type()))

    def _assign(self, goal: Metavariable, inner: Context, proof: Term) -> bool:
        while inner.length > goal.context.length:
            proof, inner = Lambda("H" if inner.name == "_" else inner.name, inner.type, proof), inner.parent
        if goal.value is None and not (proof.has_meta and goal in unassigned([proof])):
            self.metas.assign(goal, proof)
            return True
        return self.state.unifier.unify(goal.context, occurrence(goal), proof)


def _is_circular(subgoal: Subgoal, statement: tuple[Context, Node]) -> bool:
    ancestor = subgoal.parent
    while ancestor is not None:
        seen = ancestor.statement
        if seen is not None and seen[0] is statement[0] and seen[1] is statement[1]:
            return True
        ancestor = ancestor.parent
    return False
