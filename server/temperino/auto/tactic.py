"""The tactics that search: `//`, `/n … by …/`, `/demod/` and `applyS`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto.equations import Premise
from temperino.auto.inference import NARROWING, PLAIN, REWRITING, THOROUGH, Effort, Inference, Sequent
from temperino.auto.knowledge import Candidate, Knowledge
from temperino.auto.replay import Replay, ReplayError
from temperino.auto.search import Search, Task, clusters
from temperino.auto.statements import Readings
from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import lift
from temperino.kernel.terms import EMPTY, Context, Term, head_of
from temperino.refiner import notes
from temperino.refiner.metas import Unknown, occurrence, unassigned
from temperino.refiner.state import State
from temperino.syntax import steps, tree
from temperino.tactics.prover import Automation, Goals, Prover

DEFAULT_WIDTH: Final = 4

_STEPS_PER_PASS: Final = 60_000
_THOROUGH_STEPS: Final = 400_000

Pass = tuple[int, Effort]


def _passes(depth: int) -> list[Pass]:
    """The cheap ones first: a step of narrowing costs about as much as two levels of depth."""
    found: list[Pass] = []
    for level in range(1, depth + 2):
        if level <= depth:
            found += [(level, PLAIN), (level, REWRITING)]
        if level > 1:
            found.append((level - 1, NARROWING))
    return found


@final
class Auto(Automation):
    """One for each script. A call's result and its cost do not depend on the calls before it."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._readings = Readings(state.env)
        self._exhausted = False  # whether this call reached a bound on steps

    def _inference(self) -> Inference:
        self._exhausted = False
        return Inference(self.state, Knowledge(self.state.env, self.state.scope, self._readings))

    def search(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        if "demod" in search.options:
            for goal in goals:
                self._demodulate(prover, goal, search)
            return
        depth = 1 if search.depth is None else search.depth
        width = _number(prover, search, "width", DEFAULT_WIDTH)
        inference = self._inference()
        pending: list[tuple[Goals, Search]] = []
        for cluster in clusters([Task(goal, 0, None) for goal in goals]):
            group = [task.goal for task in cluster]
            context = _common_context(group)
            given = _given(prover, inference.knowledge, context, search)
            pending.append((group, Search(inference, given, _hidden(context, search), width)))
        count = len(pending)
        for each in _passes(depth):
            pending = self._run(prover, pending, each, _STEPS_PER_PASS)
            if len(pending) < count and _left(pending) <= prover.expected:
                return
        # Going further than scripts count on is harmless only where this one would otherwise fail.
        if not prover.tentative:
            for level in range(1, depth + 1):
                if len(pending) == count or 0 <= prover.expected < _left(pending):
                    pending = self._run(prover, pending, (level, THOROUGH), _THOROUGH_STEPS)
        if len(pending) == count:
            goal = pending[0][0][0]
            template = f"automation found no proof of {{0}} of depth {depth} or less"
            if self._exhausted:
                template += " before it reached its limit on steps; name the lemmas to use after `by`"
            raise prover.failure("no-proof", template, [goal.sequent_type()], goal.context)

    def _run(
        self, prover: Prover, pending: list[tuple[Goals, Search]], how: Pass, budget: int
    ) -> list[tuple[Goals, Search]]:
        """The groups of goals that are still open after one pass over each."""
        left: list[tuple[Goals, Search]] = []
        for goals, search in pending:
            inference, mark = search.inference, prover.metas.mark()
            inference.effort, inference.used = how[1], []
            if self._within(budget, partial(search.run, goals, how[0])):
                self._note(prover, goals[0], goals[0].sequent_type(), inference.used)
            else:
                prover.metas.undo(mark)
                left.append((goals, search))
        return left

    def _within(self, budget: int, work: Callable[[], bool]) -> bool:
        """False, too, if the work takes more steps than that. The caller undoes a failure."""
        env = self.state.env
        limit, depth = env.max_steps, env.depth
        env.max_steps = min(limit, env.steps + budget)
        env.next_poll = env.steps  # the limit is looked at only then, so it must not depend on earlier work
        try:
            return work()
        except LimitError:
            if env.steps > limit:
                raise
            self._exhausted = True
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
        knowledge = self._inference().knowledge
        local = _given(prover, knowledge, context, search) or []
        local += knowledge.hypotheses(context, _hidden(context, search))
        sequent = Sequent(knowledge, context, goal.sequent_type(), local)
        trace = knowledge.theory(local, 0).rewriter.normalize(sequent.node)[1]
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
        inference = self._inference()
        candidates = _cited(prover, inference.knowledge, context, term)
        local = inference.knowledge.hypotheses(context, 0)
        type = prover.conclusion(goal)
        proofs: list[Term] = []
        for effort in (NARROWING, THOROUGH):
            inference.effort, inference.used = effort, []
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
            if candidate.predicate is sequent.predicate or candidate.predicate is None:
                for proof in inference.modulo_equations(sequent, candidate):
                    proofs.append(proof)
                    return True
                plain = inference.plainly(sequent, candidate)
                if plain is not None:
                    proofs.append(plain)
                    return True
    return False


def _left(pending: list[tuple[Goals, Search]]) -> int:
    return sum([len(goals) for goals, _ in pending])


def _given(
    prover: Prover, knowledge: Knowledge, context: Context, search: steps.Search
) -> list[Candidate] | None:
    if search.lemmas is None:
        return None
    return [each for node in search.lemmas for each in _cited(prover, knowledge, context, node)]


def _cited(prover: Prover, knowledge: Knowledge, context: Context, node: tree.Node) -> list[Candidate]:
    term, type = prover.infer(context, node)
    return knowledge.given(node, context if term.loose or type.loose else EMPTY, term, type)


def _hidden(context: Context, search: steps.Search) -> int:
    return context.length if "nohyps" in search.options else 0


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
