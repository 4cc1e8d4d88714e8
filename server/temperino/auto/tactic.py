"""The tactics that search: `//`, `/n … by …/`, `/demod/` and `applyS`."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.inference import Inference, Sequent
from temperino.auto.knowledge import Cited, Knowledge
from temperino.auto.passes import Call, Request, note_use
from temperino.auto.replay import Replay, ReplayError
from temperino.auto.smart import apply_modulo
from temperino.auto.statements import Readings
from temperino.kernel.terms import EMPTY, Context
from temperino.refiner.metas import Unknown, unassigned
from temperino.refiner.state import State
from temperino.syntax import steps, tree
from temperino.tactics.prover import Automation, Goals, Prover

_DEFAULT_WIDTH: Final = 4


@final
class Auto(Automation):
    """One for each script. A call's result and its cost do not depend on the calls before it."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._readings = Readings(state.env)

    def inference(self, folding: bool) -> Inference:
        return Inference(self.state, Knowledge(self.state.env, self.state.scope, self._readings, folding))

    def search(self, prover: Prover, goals: Goals, search: steps.Search) -> None:
        if "demod" in search.options:
            for goal in goals:
                if goal.value is None:
                    self._demodulate(prover, goal, search)
            return
        depth = 1 if search.depth is None else search.depth
        request = Request(depth, _number(prover, search, "width", _DEFAULT_WIDTH), "nohyps" in search.options)
        call = Call(prover, request, self.inference)
        call.add_goals(goals, lambda context: _given(prover, context, search))
        if not call.run():
            goal = call.first_goal()
            template = f"automation found no proof of {{0}} of depth {depth} or less"
            if call.exhausted:
                template += " within its limit on steps; name the lemmas to use after `by`"
            raise prover.failure("no-proof", template, [goal.sequent_type()], goal.context)

    def _demodulate(self, prover: Prover, goal: Unknown, search: steps.Search) -> None:
        context = goal.context
        inference = self.inference(False)
        knowledge = inference.knowledge
        local = knowledge.given(_given(prover, context, search) or [])
        local += knowledge.hypotheses(context, context.length if "nohyps" in search.options else 0)
        sequent = Sequent(knowledge, context, goal.sequent_type(), local)
        trace = knowledge.theory(local, 0).rewriter.normalize(sequent.node)[1]
        try:
            proof = Replay(self.state, context, inference.used).simplify(sequent.type, trace)
        except ReplayError:
            trace = None
        if trace is None:
            raise prover.failure("no-proof", "no equation simplifies {0}", [sequent.type], context)
        prover.close(goal, proof)
        note_use(prover, goal, inference.used)

    def smart_apply(self, prover: Prover, goal: Unknown, term: tree.Node) -> Goals:
        context, count, type = goal.context, prover.metas.count, prover.conclusion(goal)
        found = apply_modulo(
            [self.inference(True), self.inference(False)], context, type, _cited(prover, context, term)
        )
        if found is None:
            template = "no equations make {0} the conclusion of this term"
            raise prover.failure("no-proof", template, [type], context, term)
        prover.close(goal, found[0])
        note_use(prover, goal, found[1])
        opened = [each for each in unassigned([found[0]]) if each.serial > count]
        for each in opened:
            each.start, each.end = prover.place.start, prover.place.end
        return sorted(opened, key=lambda each: -each.serial)  # as scripts expect: the last premise first


def _given(prover: Prover, context: Context, search: steps.Search) -> list[Cited] | None:
    return None if search.lemmas is None else [_cited(prover, context, node) for node in search.lemmas]


def _cited(prover: Prover, context: Context, node: tree.Node) -> Cited:
    term, type = prover.infer(context, node)
    return Cited(context if term.loose or type.loose else EMPTY, term, type)


def _number(prover: Prover, search: steps.Search, name: str, default: int) -> int:
    text = search.options.get(name)
    if text is None:
        return default
    if not text.isdecimal():
        raise prover.failure("tactic", f"`{name}` needs a number, as in `{name}={default}`")
    return int(text)
