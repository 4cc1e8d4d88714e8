"""The goals that a search has yet to close, and how they depend on one another."""

from __future__ import annotations

from typing import final

from temperino.auto.equational.nodes import Node
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Context, Product, Term
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import SORT, Metavariable, flexible_head, unassigned


@final
class Subgoal:
    """A goal, with how many nested applications it may take. `statement` is set once it is worked on."""

    __slots__ = ("depth", "goal", "parent", "statement", "waited")

    def __init__(self, goal: Metavariable, depth: int, parent: Subgoal | None) -> None:
        self.goal = goal
        self.depth = depth
        self.parent = parent
        self.waited = False
        self.statement: tuple[Context, Node] | None = None


def mentions(goal: Metavariable) -> list[Metavariable]:
    return [each for each in unassigned([instantiate(goal.sequent_type())]) if each.kind != SORT]


def assumed(goal: Metavariable) -> list[Metavariable]:
    """The metavariables of its hypotheses."""
    types: list[Term] = []
    context = goal.context
    while context.length:
        if context.type.has_meta:
            types.append(context.type)
        context = context.parent
    return [each for each in unassigned(types) if each.kind != SORT]


def opened_by(proof: Term, count: int) -> list[Metavariable]:
    """The goals of a proof that were made after the first `count` metavariables, the latest first."""
    opened = [each for each in unassigned([proof]) if each.serial > count and each.kind != SORT]
    return sorted(opened, key=lambda each: -each.serial)


def clusters(
    subgoals: list[Subgoal], bound_outside: bool = False, hypotheses: bool = False
) -> list[list[Subgoal]]:
    """Groups whose statements share no metavariable, nor their `hypotheses` if those count.

    In each, a goal comes before those that its statement mentions. With `bound_outside`, all that mention a
    metavariable which is not among the goals form one group.
    """
    if len(subgoals) < 2:
        return [subgoals] if subgoals else []
    groups: list[tuple[set[Metavariable | None], list[int]]] = []
    mentioned: set[Metavariable] = set()
    goals = {subgoal.goal for subgoal in subgoals}
    for number, subgoal in enumerate(subgoals):
        inside = mentions(subgoal.goal)
        mentioned.update(inside)
        variables: set[Metavariable | None] = {subgoal.goal, *inside}
        if hypotheses:
            variables.update(assumed(subgoal.goal))
        if bound_outside and not goals.issuperset(inside):
            variables.add(None)
        members = [number]
        apart: list[tuple[set[Metavariable | None], list[int]]] = []
        for group in groups:
            if variables.isdisjoint(group[0]):
                apart.append(group)
            else:
                variables |= group[0]
                members += group[1]
        groups = [*apart, (variables, members)]
    result: list[list[Subgoal]] = []
    for members in sorted([sorted(group[1]) for group in groups]):
        chosen = [subgoals[number] for number in members]
        result.append(
            sorted(chosen, key=lambda subgoal: (subgoal.goal in mentioned, _is_unknown(subgoal.goal)))
        )
    return result


def _is_unknown(goal: Metavariable) -> bool:
    """Whether its conclusion is a metavariable. Anything would prove it, so other goals go first."""
    type = resolve(goal.sequent_type())
    while isinstance(type, Product):
        type = resolve(type.body)
    return flexible_head(type) is not None
