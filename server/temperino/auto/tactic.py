"""The tactics that search: `//`, `/n … by …/`, `/demod/` and `applyS`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto.equations import Premise
from temperino.auto.inference import Effort, Inference, Sequent
from temperino.auto.knowledge import Candidate, Knowledge
from temperino.auto.replay import Replay, ReplayError
from temperino.auto.search import Search, Task, clusters
from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import lift
from temperino.kernel.terms import EMPTY, Context, Term, head_of
from temperino.refiner import notes
from temperino.refiner.metas import Mark, Unknown, occurrence, unassigned
from temperino.refiner.state import State
from temperino.syntax import steps, tree
from temperino.tactics.prover import Automation, Goals, Prover, still_open

DEFAULT_WIDTH: Final = 4

_USUAL: Final = Effort(depth=1, expansions=2, rounds=0, solutions=2)
_THOROUGH: Final = Effort(depth=3, expansions=12, rounds=1, solutions=4)

_STEPS_PER_LEVEL: Final = 100_000
_THOROUGH_STEPS: Final = 1_000_000


@final
class Auto(Automation):
    """One for each script. Nothing that it remembers outlives the item."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.knowledge = Knowledge(state.env, state.scope)
        self._exhausted = 0  # the bound on steps that the last attempt reached

    def search(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        if "demod" in search.options:
            for goal in goals:
                self._demodulate(prover, goal, search)
            return
        depth = 1 if search.depth is None else search.depth
        width = _number(prover, search, "width", DEFAULT_WIDTH)
        groups = [
            [task.goal for task in group] for group in clusters([Task(goal, 0, None) for goal in goals])
        ]
        closed = False
        for group in groups:
            closed = self._close(prover, group, search, depth, width, False) or closed
        if not closed and not prover.tentative:
            # The script would stop here, so going further than it expects can do no harm.
            for group in groups:
                closed = self._close(prover, group, search, depth, width, True) or closed
        if not closed:
            goal = groups[-1][0]
            bound = f"within {self._exhausted:,} steps" if self._exhausted else f"of depth {depth} or less"
            template = f"automation found no proof of {{0}} {bound}"
            raise prover.failure("no-proof", template, [goal.sequent_type()], goal.context)

    def _close(
        self, prover: Prover, goals: Goals, options: steps.Search, depth: int, width: int, thorough: bool
    ) -> bool:
        goals = still_open(goals)
        if not goals:
            return False
        context, type = goals[0].context, goals[0].sequent_type()
        mark = prover.metas.mark()
        given = self._given(prover, _common_context(goals), options)
        inference = Inference(self.state, self.knowledge, _THOROUGH if thorough else _USUAL)
        hidden = context.length if "nohyps" in options.options else 0
        search = Search(inference, given, hidden, width + DEFAULT_WIDTH if thorough else width)
        budget = _THOROUGH_STEPS if thorough else _STEPS_PER_LEVEL * depth
        if not self._within(budget, lambda: search.run(goals, depth)):
            _undo_keeping_notes(prover, mark)
            return False
        self._note(prover, goals[0], type, inference.used)
        return True

    def _given(self, prover: Prover, context: Context, search: steps.Search) -> list[Candidate] | None:
        if search.lemmas is None:
            return None
        found: list[Candidate] = []
        for node in search.lemmas:
            found.extend(self._candidates(prover, context, node))
        return found

    def _candidates(self, prover: Prover, context: Context, node: tree.Node) -> list[Candidate]:
        term, type = prover.infer(context, node)
        return self.knowledge.candidates(node, context if term.loose else EMPTY, term, type)

    def _within(self, budget: int, work: Callable[[], bool]) -> bool:
        """False, too, if the work takes more steps than that. The caller undoes a failure."""
        env = self.state.env
        limit, depth = env.max_steps, env.depth
        env.max_steps = min(limit, env.steps + budget)
        self._exhausted = 0
        try:
            return work()
        except LimitError:
            if env.steps > limit:
                raise
            self._exhausted = budget
            env.depth = depth
            return False
        finally:
            env.max_steps = limit

    def _note(self, prover: Prover, goal: Unknown, type: Term, used: list[Premise]) -> None:
        if not self.state.record:
            return
        context = goal.context
        terms: dict[Term, None] = {}
        for premise in used:
            extra = context.length - premise.context.length
            if extra >= 0 and (premise.context is EMPTY or context.entry(extra) is premise.context):
                terms[head_of(lift(premise.term, extra))] = None
        place = prover.place
        note = notes.Note(
            notes.AUTOMATION, place.start, place.end, context, occurrence(goal), type, list(terms)
        )
        prover.metas.notes.append(note)

    def _demodulate(self, prover: Prover, goal: Unknown, search: steps.Search) -> None:
        context = goal.context
        hidden = context.length if "nohyps" in search.options else 0
        local = (self._given(prover, context, search) or []) + self.knowledge.hypotheses(context, hidden)
        sequent = Sequent(self.knowledge, context, goal.sequent_type(), local)
        trace = self.knowledge.theory(local, 0).rewriter.normalize(sequent.node)[1]
        used: list[Premise] = []
        try:
            proof = Replay(self.state, context, used).simplify(sequent.type, trace)
        except ReplayError:
            trace = None
        if trace is None:
            raise prover.failure("no-proof", "no equation simplifies {0}", [sequent.type], context)
        prover.close(goal, proof)
        self._note(prover, goal, sequent.type, used)

    def smart_apply(self, prover: Prover, goal: Unknown, term: tree.Node) -> Goals:
        context, count = goal.context, prover.metas.count
        candidates = self._candidates(prover, context, term)
        local = self.knowledge.hypotheses(context, 0)
        type = prover.conclusion(goal)
        proofs: list[Term] = []
        for effort in (_USUAL, _THOROUGH):
            inference = Inference(self.state, self.knowledge, effort)
            mark = prover.metas.mark()
            work = partial(_apply_modulo, inference, context, type, local, candidates, proofs)
            if self._within(_THOROUGH_STEPS, work):
                prover.close(goal, proofs[0])
                self._note(prover, goal, type, inference.used)
                opened = [each for each in unassigned(proofs) if each.serial > count]
                for each in opened:
                    each.start, each.end = prover.place.start, prover.place.end
                return sorted(opened, key=lambda each: each.serial)
            prover.metas.undo(mark)
        template = "no equations make {0} the conclusion of this term"
        raise prover.failure("no-proof", template, [type], context, term)


def _apply_modulo(
    inference: Inference,
    context: Context,
    type: Term,
    local: list[Candidate],
    candidates: list[Candidate],
    proofs: list[Term],
) -> bool:
    state = inference.state
    for form in (type, state.whnf(context, type)):
        sequent = Sequent(inference.knowledge, context, form, local)
        for candidate in candidates:
            if candidate.pattern.head is sequent.node.head or candidate.pattern.flexible:
                for proof in inference.modulo_equations(sequent, candidate):
                    proofs.append(proof)
                    return True
                plain = inference.plainly(sequent, candidate)
                if plain is not None:
                    proofs.append(plain)
                    return True
    return False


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


def _undo_keeping_notes(prover: Prover, mark: Mark) -> None:
    """Editors still follow the names after `by`."""
    kept = prover.metas.notes[mark[1] :]
    prover.metas.undo(mark)
    prover.metas.notes.extend(kept)
