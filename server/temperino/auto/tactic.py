"""The tactics that search: `//`, `/n … by …/`, `/demod/` and `applyS`."""

from __future__ import annotations

from functools import partial
from typing import final

from temperino.auto.budget import within
from temperino.auto.calls import Call, cited, keep_proof
from temperino.auto.clusters import Subgoal, clusters, opened_by
from temperino.auto.equational.replay import Replay, ReplayError
from temperino.auto.inference import Inference, PreparedGoal
from temperino.auto.premises import Cited, PremiseDatabase
from temperino.auto.remedies import replacing, what_was_tried, with_lemmas, written_out
from temperino.auto.statements import HypothesisUnfoldings, exposed
from temperino.auto.strength import HARDER, MATITA, Strength
from temperino.kernel.terms import Context, Term
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import local_index
from temperino.refiner.state import State
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import steps, tree
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.events import Kind
from temperino.tactics.certainty import is_uncertain
from temperino.tactics.prover import Automation, ChoicePoint, Goals, Prover


@final
class Auto(Automation):
    """One for each script. A call's result and its cost do not depend on the calls before it."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._unfoldings = HypothesisUnfoldings(state.env)

    def _inference(self, strength: Strength) -> Inference:
        return Inference(
            self.state, PremiseDatabase(self.state.env, self.state.scope, self._unfoldings), strength
        )

    def search(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        if "demod" in search.options:
            for goal in goals:
                if goal.value is None:
                    self._demodulate(Call(prover, [goal], search))
            return
        groups = clusters([Subgoal(goal, 0, None) for goal in goals], True)
        calls = [Call(prover, [subgoal.goal for subgoal in group], search) for group in groups]
        inference = self._inference(MATITA)
        for call in calls:
            call.key = prover.next_group()
        spared = [call for call in calls if prover.is_flipped(call.key, True)]
        insisted = [call for call in calls if prover.is_flipped(call.key, False) and call not in spared]
        outcomes = [self._as_usual(call, inference) for call in calls if call not in spared + insisted]
        usual = closed = any(outcomes)
        for call in insisted:
            closed = self._insist(call, goals, usual) or closed
        if spared and not any(is_uncertain(prover, each) for each in prover.flipped if each.closed):
            prover.state.emit(Kind.SEARCH_SPARES_GOAL, prover.place)
        harder = [] if prover.optional else [call for call in calls if call not in spared]
        if not closed and not any(self._insist(call, goals, False) for call in harder):
            template = f"automation found no proof of {{0}} of depth {calls[0].depth} or less"
            if None in outcomes:
                template += " within its limit on steps; name the lemmas to use after `by`"
            goal = calls[0].goals[0]
            failure = prover.failure("no-proof", template, [goal.sequent_type()], goal.context)
            failure.advice = (
                "" if prover.tentative or prover.dry_run else what_was_tried(self.state, inference)
            )
            raise failure
        if isinstance(prover.step, steps.Auto):
            _note_arguments(prover, goals[0].context, search)

    def _as_usual(self, call: Call, inference: Inference) -> bool | None:
        """Trying harder may help if the goals stay open, or if rewriting chose what other goals will see."""
        prover, before = call.prover, call.prover.env.steps
        mark, watched = prover.metas.mark(), call.is_watched()
        outcome = call.close(inference, watched)
        equations = len({premise for premise in inference.used if premise.rewrites})
        if outcome:
            point = ChoicePoint(call.key, call.goals, call.search, mark, True)
            point.equations, point.cost = equations, prover.env.steps - before
            point.alone = prover.groups == 1
            prover.choice_points.append(point)
            call.keep(mark, inference, watched)
        if not outcome or (watched and equations):
            prover.choice_points.append(ChoicePoint(call.key, call.goals, call.search, mark, False))
        return outcome

    def try_harder(self, prover: Prover, goals: Goals, search: steps.Search) -> bool:
        return bool(Call(prover, goals, search).close(self._inference(HARDER), False))

    def _insist(self, call: Call, focused: Goals, closed_others: bool) -> bool:
        """Try harder and, if Matita's search is sure to fail, say so."""
        prover, metas, inference = call.prover, call.prover.metas, self._inference(HARDER)
        mark = metas.mark()
        if not call.close(inference, False):
            return False
        if prover.dry_run:
            return True
        used = call.keep(mark, inference, False)
        saved, term = metas.save(mark), written_out(call)
        metas.undo(mark)
        usual = partial(self._inference, MATITA)
        again = usual()
        refused = call.close(again, call.is_watched()) is False and not again.met_unknown_function
        lemmas = with_lemmas(call, used, usual) if refused else ""
        metas.restore(saved)
        if refused:
            positions = (
                [focused.index(each) + 1 for each in call.goals] if len(call.goals) < len(focused) else []
            )
            fixes = [
                replacing(call, positions, closed_others, title, tactic)
                for title, tactic in ((f"Name the lemmas: `{lemmas}`", lemmas), ("Write out the proof", term))
                if tactic and isinstance(prover.step, steps.Auto)
            ]
            prover.state.emit(Kind.SEARCH_STRONGER, prover.place, None, tuple(fixes))
        return True

    def _demodulate(self, call: Call) -> None:
        prover, inference = call.prover, self._inference(MATITA)
        mark, attempt = prover.metas.mark(), partial(_simplify, call)
        type = exposed(instantiate(call.goals[0].sequent_type()))
        if not attempt(inference):
            raise prover.failure("no-proof", "no equation simplifies {0}", [type], call.context)
        keep_proof(prover, call.goals, mark, inference, attempt)

    def smart_apply(self, prover: Prover, goal: Metavariable, term: tree.Node) -> Goals:
        context, count, type = goal.context, prover.metas.count, prover.conclusion(goal)
        attempt = partial(_apply_modulo, prover, goal, type, cited(prover, context, term))
        for strength in [MATITA] if prover.optional else [MATITA, HARDER]:
            inference = self._inference(strength)
            with Choice(self.state, NONE) as choice:
                if within(prover.env, strength.steps, partial(attempt, inference)):
                    keep_proof(prover, [goal], choice.mark, inference, attempt)
                    if strength is HARDER:
                        prover.state.emit(Kind.SEARCH_STRONGER, prover.place)
                    opened = opened_by(occurrence(goal), count)
                    for each in opened:
                        each.start, each.end = prover.place.start, prover.place.end
                    return choice.keep(opened)  # as scripts expect: the last premise first
        template = "no equations make {0} the conclusion of this term"
        raise prover.failure("no-proof", template, [type], context, term)


def _note_arguments(prover: Prover, context: Context, search: steps.Search) -> None:
    place = prover.place
    if search.trace:
        text = "//" if search.depth is None else f"/{search.depth}/"
        fix = Fix(f"Change to `{text}`", (Edit(place.start, place.end, text),))
        prover.state.emit(Kind.SEARCH_TRACED, place, None, (fix,))
    for node in search.lemmas or []:
        for part in [node.head, *node.args] if isinstance(node, tree.Apply) else [node]:
            if isinstance(part, tree.Name) and local_index(prover.state, context, part.name) >= 0:
                prover.state.emit(Kind.SEARCH_CITES_HYPOTHESIS, part)


def _simplify(call: Call, inference: Inference) -> bool:
    goal, context, database = call.goals[0], call.context, inference.database
    local = database.given(call.given() or []) + database.hypotheses(context, call.hidden)
    sequent = PreparedGoal(database, context, goal.sequent_type(), local)
    trace = inference.local_sets[0].reasoner(local, sequent.node).rewriter.normalize(sequent.node)[1]
    if trace is None:
        return False
    try:
        proof = Replay(inference.state, context, inference.used).simplify(sequent.type, trace)
    except ReplayError:
        return False
    call.prover.close(goal, proof)
    return True


def _apply_modulo(prover: Prover, goal: Metavariable, type: Term, cited: Cited, inference: Inference) -> bool:
    """The first way is taken, even if unification alone would do: scripts count on the premises it leaves."""
    database, harder = inference.database, inference.strength is HARDER
    context, candidates = goal.context, database.given([cited])
    for form in [type, inference.state.whnf(context, type)] if harder else [type]:
        sequent = PreparedGoal(database, context, form, database.hypotheses(context, 0))
        for candidate in candidates:
            proof = inference.plainly(sequent, candidate.premise) if harder else None
            if proof is None and (candidate.predicate is sequent.predicate or candidate.predicate is None):
                proof = next(inference.modulo_equations(sequent, candidate), None)
            if proof is not None:
                prover.close(goal, proof)
                return True
    return False
