"""What to say of a search that fails, and what to write for one that only trying harder makes succeed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from temperino.auto.calls import Call, heads_used
from temperino.auto.equational.equations import Premise
from temperino.auto.index import note_dependence
from temperino.auto.inference import Inference
from temperino.auto.premises import Cited
from temperino.kernel.terms import EMPTY, Const, Sort, Term, Var, head_of
from temperino.kernel.traverse import uses_variable
from temperino.printer import Printer
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import local_index
from temperino.refiner.state import State
from temperino.refiner.unification.metas import occurrence
from temperino.syntax.diagnostics import Edit, Fix

_LARGEST_PROOF: Final = 600
_MOST_NAMED: Final = 5
_LONGEST_GOAL: Final = 100


def what_was_tried(state: State, inference: Inference) -> str:
    names = list(dict.fromkeys(filter(None, map(_name_of, inference.tried))))
    for premise in inference.tried:
        note_dependence(state.scope, premise.term)
    if not names:
        return "No hypothesis or lemma has a conclusion like it."
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    text = f"It tried {', '.join(names[:_MOST_NAMED])}{more}."
    miss = inference.miss
    if miss is not None and _name_of(miss.premise):
        note_dependence(state.scope, miss.premise.term)
        goal = " ".join(Printer(state.scope, state.env).term(miss.context, miss.goal).split())
        goal = goal if len(goal) <= _LONGEST_GOAL else goal[:_LONGEST_GOAL] + " ⋯"
        text += f" The nearest miss: {_name_of(miss.premise)} applies, and leaves `{goal}`."
    return text


def _name_of(premise: Premise) -> str:
    head = head_of(premise.term)
    name = head.name if isinstance(head, Const) else ""
    if isinstance(head, Var):
        name = premise.context.entry(head.index).name
    return "" if name in ("", "_") or isinstance(premise.conclusion, Sort) else f"`{name}`"


def written_out(call: Call) -> str:
    """The tactic that applies the proof just found, if that can be written."""
    goal, state = call.goals[0], call.prover.state
    proof, context = instantiate(occurrence(goal)), goal.context
    if len(call.goals) > 1 or proof.has_meta or proof.size > _LARGEST_PROOF:
        return ""
    for index in range(context.length):
        name = context.entry(index).name
        if uses_variable(proof, index) and (name in ("", "_") or local_index(state, context, name) != index):
            return ""
    return "@(" + " ".join(Printer(state.scope, state.env).term(context, proof).split()) + ")"


def with_lemmas(call: Call, used: list[Premise], usual: Callable[[], Inference]) -> str:
    """The search that names the lemmas used, if it closes the goals, which are open again and stay so."""
    state = call.prover.state
    lemmas = [
        each
        for each in heads_used(call.context, used)
        if isinstance(each, Const) and _is_nameable(call, each)
    ]
    named = [Cited(EMPTY, each, state.env.type_of(each)) for each in lemmas]
    least = max(call.depth, 2)
    for depth in range(least, least + 2) if named else range(0):
        call.depth = depth
        with Choice(state, NONE):
            closed = call.close(usual(), False, named)
        if closed:
            width = f" width={call.width}" if "width" in call.search.options else ""
            return f"/{call.depth}{width} by {', '.join([each.name for each in lemmas])}/"
    return ""


def _is_nameable(call: Call, lemma: Const) -> bool:
    state = call.prover.state
    found: tuple[Term, ...] = state.scope.constants(lemma.name)
    return found[:1] == (lemma,) and local_index(state, call.context, lemma.name) < 0


def replacing(call: Call, focused: list[int], closed_others: bool, title: str, tactic: str) -> Fix:
    """`focused` holds the positions of the goals among those of the step, unless they are all of them."""
    step = call.prover.step
    if focused:
        tactic = f"[{','.join([str(each) for each in focused])}: {tactic} ]"
    edit = Edit(step.start, step.start, tactic + " ") if closed_others else Edit(step.start, step.end, tactic)
    return Fix(title, (edit,))
