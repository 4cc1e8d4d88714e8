"""Running one procedural tactic on the focused goals."""

from __future__ import annotations

from typing import Final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Product
from temperino.refiner.backtracking import ALL, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.names import local_index
from temperino.refiner.unification.metas import Metavariable, is_same_point
from temperino.syntax import steps, tree
from temperino.syntax.events import Kind
from temperino.tactics.certainty import is_uncertain
from temperino.tactics.declarative import narrative
from temperino.tactics.procedural import computation, elimination, queries, structural
from temperino.tactics.procedural.destruct import destruct
from temperino.tactics.procedural.inversion import inversion
from temperino.tactics.prover import Goals, Prover, still_open

_MOST_REPEATS: Final = 2_000


def run_tactic(prover: Prover, goals: Goals, step: steps.Step) -> Goals:
    """Run the tactic on each goal that is still open when its turn comes. Gives the goals that result."""
    if isinstance(step, steps.Block):
        for inner in step.tactics:
            needs_goal = isinstance(inner, (steps.Auto, steps.Rewrite))
            if needs_goal and not goals and not any(is_uncertain(prover, p) for p in prover.choice_points):
                prover.state.emit(Kind.TACTIC_WITHOUT_GOAL, tree.Node(inner.start, inner.end))
            goals = run_tactic(prover, goals, inner)
        return goals
    goals = still_open(goals)
    if isinstance(step, steps.Check):
        queries.check(prover, goals, step.term)
        prover.state.emit(Kind.QUERY, tree.Node(step.start, step.end))
        return goals
    if isinstance(step, steps.Assert):
        queries.assert_goals(prover, goals, step)
        return goals
    if isinstance(step, steps.Auto) and goals:
        prover.place = tree.Node(step.start, step.end)
        mark = prover.metas.mark()
        paramodulates = "paramod" in step.search.options or "fast_paramod" in step.search.options
        unfit = paramodulates and not all(
            elimination.is_equality(prover, prover.conclusion(g)) for g in goals
        )
        prover.automation.search(prover, goals, step.search)
        if unfit or (paramodulates and still_open(goals)):
            prover.state.emit(Kind.PARAMODULATION_LEAVES_GOAL, prover.place)
        return prover.opened(mark, goals)
    opened: Goals = []
    for goal in goals:
        if goal.value is None:
            prover.place = tree.Node(step.start, step.end)
            prover.env.tick()
            prover.stray = []
            mark = prover.metas.mark()
            try:
                opened.extend(prover.opened(mark, _run_on(prover, goal, step)))
            except RefineError as failure:
                if not prover.tentative:
                    for error in [failure, *prover.state.errors]:
                        _advise(error, goal, goals)
                raise
    return still_open(opened)


def _advise(error: RefineError, goal: Metavariable, goals: Goals) -> None:
    """Add advice for two common mistakes: using a variable before introducing it, and expecting a tactic to
    act on the first goal only."""
    type = resolve(goal.sequent_type())
    while isinstance(type, Product) and type.name != error.misspelt:
        type = resolve(type.body)
    if error.misspelt and isinstance(type, Product):
        error.advice = f"The goal still binds `{type.name}`: introduce it first, with `#{type.name}`."
        error.misspelt = ""
    elif len(goals) > 1:
        error.advice = (
            f"This tactic runs on {len(goals)} goals, and fails on goal {goals.index(goal) + 1}; "
            "`[ … | … ]` gives each goal its own tactics."
        )


def _attempt(prover: Prover, goals: Goals, step: steps.Step) -> Goals | None:
    tentative, optional, count = prover.tentative, prover.optional, len(prover.choice_points)
    prover.tentative = prover.optional = True
    stops_matita = False
    try:
        with Choice(prover.state, ALL) as choice:
            try:
                return choice.keep(run_tactic(prover, goals, step))
            except structural.CannotClear:
                stops_matita = True
                raise
    finally:
        prover.tentative, prover.optional = tentative, optional
    if stops_matita:
        prover.state.emit(Kind.FAILED_CLEAR_CAUGHT, tree.Node(step.start, step.end))
    prover.choice_points[count:] = [
        each for each in prover.choice_points[count:] if is_same_point(each.mark, choice.mark)
    ]
    return None


def _run_on(prover: Prover, goal: Metavariable, step: steps.Step) -> Goals:
    if isinstance(step, steps.Intro):
        return structural.intro(prover, goal, step.name)
    if isinstance(step, steps.ApplyTerm):
        return structural.apply_term(prover, goal, step.term)
    if isinstance(step, steps.Rewrite):
        return elimination.rewrite(prover, goal, step)
    if isinstance(step, steps.Clear):
        name = step.name.name
        if name in prover.state.pending and local_index(prover.state, goal.context, name) < 0:
            return structural.hide_function(prover, goal, prover.state.pending[name])
        structural.clear_named(prover, goal, step.name)
        return []  # the pruned goal keeps its place among those that it prunes
    if isinstance(step, steps.CaseFirst):
        return elimination.case_first(prover, goal, step.name)
    if isinstance(step, steps.Construct):
        return structural.construct(prover, goal, step)
    if isinstance(step, steps.Cases):
        return elimination.cases(prover, goal, step.term, step.pattern)
    if isinstance(step, steps.Elim):
        return elimination.elim(prover, goal, step.term, step.pattern)
    if isinstance(step, steps.Destruct):
        return destruct(prover, goal, step)
    if isinstance(step, steps.Inversion):
        return inversion(prover, goal, step)
    if isinstance(step, steps.Reduce):
        return computation.reduce(prover, goal, step)
    if isinstance(step, steps.Change):
        return computation.change(prover, goal, step)
    if isinstance(step, steps.Cut):
        return structural.cut(prover, goal, step.term)
    if isinstance(step, steps.LApply):
        return structural.lapply(prover, goal, step.term)
    if isinstance(step, steps.LetIn):
        return structural.let_in(prover, goal, step)
    if isinstance(step, steps.Generalize):
        return structural.generalize(prover, goal, step.pattern)
    if isinstance(step, steps.Assumption):
        return structural.assumption(prover, goal)
    if isinstance(step, steps.IntroAll):
        return structural.intro_all(prover, goal)
    if isinstance(step, steps.SmartApply):
        return prover.automation.smart_apply(prover, goal, step.term)
    if isinstance(step, steps.Try):
        result = _attempt(prover, [goal], step.tactic)
        return [goal] if result is None else result
    if isinstance(step, steps.Repeat):
        goals, runs = [goal], 0
        while goals and (result := _attempt(prover, goals, step.tactic)) is not None:
            goals, runs = result, runs + len(result)
            if runs > _MOST_REPEATS:
                raise prover.failure(
                    "limit",
                    f"`repeat` has made {_MOST_REPEATS:,} goals, and may never stop",
                    place=tree.Node(step.start, step.end),
                )
        if not goals and not isinstance(step.tactic, (steps.Auto, steps.Rewrite, steps.Block)):
            prover.state.emit(Kind.REPEAT_CLOSES_GOAL, tree.Node(step.start, step.end))
        return goals
    if isinstance(step, steps.Declarative):
        return narrative.on_goal(prover, goal, step)
    raise prover.failure("unsupported", "this tactic is not supported")
