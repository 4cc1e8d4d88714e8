"""One attempt at one group of a call's goals."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto.budget import within
from temperino.auto.clusters import assumed, mentions
from temperino.auto.equational.equations import Premise
from temperino.auto.index import note_dependence
from temperino.auto.inference import Inference
from temperino.auto.preference import prefer_finished
from temperino.auto.premises import Cited
from temperino.auto.search import Search
from temperino.kernel.substitution import lift
from temperino.kernel.terms import EMPTY, Const, Context, Lambda, Term, head_of
from temperino.refiner import info
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.unification.metas import START, Mark, occurrence
from temperino.syntax import steps, tree
from temperino.syntax.events import Kind
from temperino.tactics.prover import Goals, Prover

_DEFAULT_WIDTH: Final = 4

_LARGEST_GOAL: Final = 20_000  # nodes: a larger one is mostly shared


@final
class Call:
    """What a script asks of the search, for goals that are closed all together or not at all."""

    def __init__(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        self.prover = prover
        self.goals = goals
        self.search = search
        self.key = (0, 0)  # see `ChoicePoint`
        self.context = _common_context(goals)
        self.depth = 1 if search.depth is None else search.depth
        self.width = _number(prover, search, "width", _DEFAULT_WIDTH)
        self.hidden = self.context.length if "nohyps" in search.options else 0

    def given(self) -> list[Cited] | None:
        lemmas = self.search.lemmas
        return None if lemmas is None else [cited(self.prover, self.context, node) for node in lemmas]

    def is_watched(self) -> bool:
        """Whether the goals share a metavariable with one that is not among them."""
        goals = self.goals
        if any(each not in goals for goal in goals for each in mentions(goal)):
            return True
        others = self.prover.metas.goals_since(START) if len(goals) > 1 else []
        self.prover.env.tick(sum([min(other.sequent_type().size, _LARGEST_GOAL) for other in others]) >> 3)
        return any(
            each in goals
            for other in others
            if other not in goals
            for each in mentions(other) + assumed(other)
        )

    def close(self, inference: Inference, watched: bool, named: list[Cited] | None = None) -> bool | None:
        """Whether it closed the goals; None if the steps ran out. `named` replaces the terms after `by`."""
        with Choice(self.prover.state, NONE) as choice:
            search = self._search(inference, named)
            inference.used = []
            work = partial(search.run, self.goals, self.depth, watched)
            if outcome := within(self.prover.env, inference.strength.steps, work):
                return choice.keep(True)
        return outcome

    def keep(self, mark: Mark, inference: Inference, watched: bool) -> list[Premise]:
        """See `keep_proof`."""

        def attempt(other: Inference) -> bool:
            return self._search(other, None).run(self.goals, self.depth, watched)

        return keep_proof(self.prover, self.goals, mark, inference, attempt)

    def _search(self, inference: Inference, named: list[Cited] | None) -> Search:
        return Search(inference, self.context, named or self.given(), self.hidden, self.width)


def cited(prover: Prover, context: Context, node: tree.Node) -> Cited:
    term, type = prover.infer(context, node)
    return Cited(context if term.loose or type.loose else EMPTY, term, type)


def heads_used(context: Context, used: list[Premise]) -> list[Term]:
    """The lemmas and hypotheses used, but for those that the search introduced and clauses of functions."""
    terms: dict[Term, None] = {}
    for premise in used:
        extra = context.length - premise.context.length
        if extra >= 0 and (premise.context is EMPTY or context.entry(extra) is premise.context):
            terms[head_of(lift(premise.term, extra))] = None
    return [term for term in terms if not isinstance(term, Lambda)]


def keep_proof(
    prover: Prover, goals: Goals, mark: Mark, inference: Inference, attempt: Callable[[Inference], bool]
) -> list[Premise]:
    """As `prefer_finished`, with notes: for editors on the proof that stays, for `--matita` on the first."""
    state, place, goal = prover.state, prover.place, goals[0]
    used = prefer_finished(prover, goals, mark, inference, attempt)
    for premise in used:
        note_dependence(state.scope, premise.term)
    for premise in inference.used:
        equality = head_of(premise.conclusion)
        if premise.rewrites and isinstance(equality, Const):
            state.emit(Kind.SEARCH_REWRITES, place, equality)
    if state.keeps_info:
        proof, type, terms = occurrence(goal), goal.sequent_type(), heads_used(goal.context, used)
        state.metas.info.append(
            info.InfoNode(info.AUTOMATION, place.start, place.end, goal.context, proof, type, terms)
        )
    return used


def _common_context(goals: Goals) -> Context:
    context = goals[0].context
    for goal in goals[1:]:
        while context.length and (
            context.length > goal.context.length
            or goal.context.entry(goal.context.length - context.length) is not context
        ):
            context = context.parent
    return context


def _number(prover: Prover, search: steps.Search, name: str, default: int) -> int:
    text = search.options.get(name)
    if text is None:
        return default
    if not text.isdecimal():
        raise prover.failure("tactic", f"`{name}` needs a number, as in `{name}={default}`")
    return int(text)
