"""What every tactic works with: making goals, closing them, refining the terms that a script gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from temperino.kernel.declarations import Inductive
from temperino.kernel.errors import KernelError
from temperino.kernel.substitution import substitute
from temperino.kernel.terms import NO_TERMS, Const, Context, Product, Term, apply, head_of
from temperino.kernel.typecheck import TypeChecker
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError, echo, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import local_index
from temperino.refiner.state import State, Typed
from temperino.refiner.unification.metas import (
    CREATED_LENGTH,
    LAST_SERIAL,
    SORT,
    START,
    TRAIL_LENGTH,
    Mark,
    Metavariable,
    occurrence,
    silence,
    unassigned,
)
from temperino.syntax import steps, tree
from temperino.tactics.tidy import Tidier

T = TypeVar("T")

Goals = list[Metavariable]
"""What a tactic returns: the goals that must come first. Any other that it opened follows them."""


def still_open(goals: Goals) -> Goals:
    return [goal for goal in dict.fromkeys(goals) if goal.value is None]


class ChoicePoint:
    """A group of goals, as they were at `mark`, that a search closed or left open.

    The script may need the opposite. Flipping the choice leaves `closed` goals open, and tries harder on
    the others: see `backtracking`. Unlike the refiner's `Choice`, it outlives the step that made it.
    """

    def __init__(
        self, key: tuple[int, int], goals: Goals, search: steps.Search, mark: Mark, closed: bool
    ) -> None:
        self.key = key  # the index of its step, and the number of its group in that step
        self.goals = goals
        self.search = search
        self.mark = mark
        self.closed = closed
        self.alone = False  # whether the search had no other goals
        self.equations = 0  # how many their proof uses
        self.closable = False  # whether trying harder closes them; known once `cost` is not 0
        self.cost = 0  # in steps: of their proof, or of trying harder once that is known


class Automation:
    """Proof search, which lies in a later package. The tactics raise `RefineError` when they fail."""

    def try_harder(self, prover: Prover, goals: Goals, search: steps.Search) -> bool:
        """Close all the goals or none, by a stronger search than Matita's."""
        return False

    def search(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        """Close those of the goals that it can, and at least one."""
        raise prover.failure("unsupported", "automation is not available")

    def smart_apply(self, prover: Prover, goal: Metavariable, term: tree.Node) -> Goals:
        """`applyS`"""
        raise prover.failure("unsupported", "automation is not available")


class Prover:
    """The state that the tactics of one script share. New goals and errors get the range `place`. While
    `tentative`, the caller catches any failure, so no time is spent on working out a good error."""

    def __init__(self, state: State, automation: Automation) -> None:
        self.state = state
        self.env = state.env
        self.metas = state.metas
        self.automation = automation
        self.tidier = Tidier(state.env, state.metas)
        self.place = tree.Node(0, 0)
        self.tentative = False
        self.optional = False  # under `try` or `repeat`, where the script goes on after a failure
        self.dry_run = False  # whether only success matters, so that no advice or fix is worked out
        self.choice_points: list[ChoicePoint] = []  # made by the current step
        self.flipped: tuple[ChoicePoint, ...] = ()  # the choice points that backtracking has reversed
        self.step = steps.Step(0, 0)  # of the script; `place` may be a part of it
        self.index = 0  # of `step` in the script
        self.groups = 0  # how many groups of goals this step has searched for
        self.stray: Goals = []  # those of the current tactic that are goals though no proof mentions them
        self.remarks: list[tuple[RefineError, str]] = []  # reports that end no branch, with their severity
        state.any_name_is_local = True

    def refuel(self) -> None:
        """Reset the step count and the conversion cache, so that a step costs the same when it is resumed."""
        self.env.refuel()
        self.state.unifier.converter.forget()

    def next_group(self) -> tuple[int, int]:
        """The key of the choice point for one more group of goals."""
        self.groups += 1
        return self.index, self.groups

    def is_flipped(self, key: tuple[int, int], closed: bool) -> bool:
        return any(each.key == key and each.closed == closed for each in self.flipped)

    def failure(
        self,
        code: str,
        template: str,
        terms: list[Term] = NO_TERMS,
        context: Context | None = None,
        place: tree.Node | None = None,
    ) -> RefineError:
        error = RefineError(place or self.place, code, template, [instantiate(term) for term in terms])
        if context is not None:
            error.context = context
        return error

    def refine(self, work: Callable[[], T]) -> T:
        """Refine a user's term. Its errors go to `state.errors`; an `echo` is then raised."""
        result = refine(self.state, work, not self.tentative)
        if self.state.errors:
            raise echo(self.place)
        return result

    def infer(self, context: Context, node: tree.Node) -> Typed:
        term, type = self.refine(lambda: self.state.infer(context, node))
        return instantiate(term), instantiate(type)

    def force_type(self, context: Context, node: tree.Node) -> Term:
        return instantiate(self.refine(lambda: self.state.force_type(context, node)))

    def saturated(self, context: Context, node: tree.Node) -> tuple[Term, Term, Goals]:
        """The term applied to a `?` for each product of its type; that type, reduced; and the new goals."""
        mark = self.metas.mark()
        term, type = self.infer(context, node)
        goals = self.metas.goals_since(mark)
        while isinstance(type := self.state.whnf(context, type), Product):
            goals.append(self.goal(context, type.domain, type.name))
            term, type = apply(term, [occurrence(goals[-1])]), substitute(type.body, [occurrence(goals[-1])])
        return term, type, goals

    def inductive_of(self, context: Context, node: tree.Node, typed: Typed) -> Const:
        head = head_of(typed[1])
        if not isinstance(head, Const) or not isinstance(self.env.declaration(head), Inductive):
            template = "{0} has type {1}, which is not an inductive type"
            raise self.failure("not-inductive", template, [typed[0], typed[1]], context, node)
        return head

    def goal(self, context: Context, type: Term, name: str = "") -> Metavariable:
        variable = self.metas.declare(context, type)
        variable.start, variable.end = self.place.start, self.place.end
        variable.name = "" if name == "_" else name
        return variable

    def conclusion(self, goal: Metavariable) -> Term:
        return instantiate(goal.sequent_type())

    def close(self, goal: Metavariable, term: Term) -> None:
        """Solve the goal with a term, which the caller knows to have the goal's type."""
        if goal.value is None and goal not in unassigned([term]):
            self.metas.assign(goal, term)
        elif not self.state.unifier.unify(goal.context, occurrence(goal), term):
            raise self.failure("tactic", "the goal would have to be solved in terms of itself")

    def give_up(self, goal: Metavariable) -> None:
        """Close the goal with an error term, so that an error already reported causes no other."""
        goal = goal.current()
        if goal.value is None:
            silence([goal.sequent_type()])
            self.metas.assign(goal, self.state.error_term(goal.context, goal.sequent_type()))

    def no_hypothesis(self, context: Context, name: tree.Name) -> RefineError:
        error = self.failure("unknown-name", f"no hypothesis is named {quoted(name.name)}", [], context, name)
        error.misspelt = name.name
        error.only_hypotheses = True
        return error

    def hypothesis(self, context: Context, name: tree.Name) -> int:
        index = local_index(self.state, context, name.name)
        if index < 0:
            raise self.no_hypothesis(context, name)
        self.state.infer(context, name)  # for the note that lets editors follow the name
        return index

    def hypothesis_if_any(self, context: Context, name: tree.Name) -> int | None:
        """For the places where Matita ignores an unknown name, as real scripts rely on. It gets a warning."""
        if local_index(self.state, context, name.name) >= 0:
            return self.hypothesis(context, name)
        self.remarks.append((self.no_hypothesis(context, name), "warning"))
        return None

    def is_well_typed(self, context: Context, term: Term) -> bool:
        """Check a motive that a tactic has built. In doubt this says yes: the kernel has the last word."""
        term = instantiate(term)
        try:
            if not term.has_meta:
                TypeChecker(self.env).infer(context, term)
        except KernelError as error:
            return any(unassigned([each]) for each in error.terms)
        return True

    def opened(self, mark: Mark, first: Goals) -> Goals:
        """The goals made since the mark that the proof so far mentions, with `first` before the others. An
        older goal that was pruned counts as solved, and the one that it was pruned to as new.
        """
        metas = self.metas
        made = {each.current() for each in metas.created[mark[CREATED_LENGTH] :]}
        older = [each for each in metas.trail[mark[TRAIL_LENGTH] :] if each.current() not in made]
        candidates = [goal.current() for goal in first] + metas.goals_since(mark)
        goals = [goal for goal in dict.fromkeys(candidates) if goal.value is None and goal.kind != SORT]
        if len(goals) > len(first):
            holders = [each for each in older if each.serial <= mark[LAST_SERIAL]] + self.stray
            held = set(unassigned([occurrence(each) for each in holders], deep=True))
            goals = [goal for goal in goals if goal in held or goal in first]
        metas.created[mark[CREATED_LENGTH] :] = [goal for goal in reversed(goals) if goal in made]
        pruned_to = {each.current() for each in older if each.current().value is None}
        if pruned_to:
            goals += [each for each in metas.goals_since(START) if each in pruned_to and each not in goals]
        return goals
