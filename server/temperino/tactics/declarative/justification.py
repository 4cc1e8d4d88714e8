"""Justifying a claim in a declarative proof, and recording mistakes after which the proof can go on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from temperino.kernel.terms import Term
from temperino.refiner.backtracking import ALL, NONE, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import steps, tree
from temperino.tactics.procedural.structural import apply_term
from temperino.tactics.prover import Goals, Prover

_DEPTH: Final = 3


def blame(prover: Prover, error: RefineError) -> None:
    """Report an error without ending the branch: the proof has failed, but later steps still make sense."""
    if prover.tentative:
        raise error
    error.terms = [instantiate(term) for term in error.terms]
    prover.remarks.append((error, "error"))


def succeeds(prover: Prover, work: Callable[[], bool]) -> bool:
    """Whether the work returns True without an error. Otherwise all that it did is undone."""
    tentative, prover.tentative = prover.tentative, True
    try:
        with Choice(prover.state, ALL) as choice:
            if work():
                return choice.keep(True)
    finally:
        prover.tentative = tentative
    return False


def cited(justification: steps.Justification) -> list[tree.Node]:
    return [justification.term] if isinstance(justification, steps.Using) else justification.lemmas or []


def search(prover: Prover, goals: Goals, request: steps.Search) -> None:
    prover.automation.search(
        prover, goals, request if request.depth is not None else replace(request, depth=_DEPTH)
    )


def justify(
    prover: Prover, goal: Metavariable, justification: steps.Justification, claim: tree.Node | None
) -> Goals:
    """Prove the goal, which is written at `claim`. `using` may leave the premises of its term to prove."""

    def work() -> None:
        if isinstance(justification, steps.Using):
            apply_term(prover, goal, justification.term)
        else:
            search(prover, [goal], justification)

    return establish(prover, goal, work, justification, claim)


def establish(
    prover: Prover,
    goal: Metavariable,
    work: Callable[[], None],
    justification: steps.Justification,
    claim: tree.Node | None,
) -> Goals:
    """If the work fails, the step is blamed and its claim is taken on trust."""
    place = prover.place
    with Choice(prover.state, NONE, undoes_info=False) as choice:
        try:
            work()
            return choice.keep(prover.opened(choice.mark, []))
        except RefineError as error:
            if prover.tentative:
                raise
            errors, prover.state.errors = prover.state.errors + [error], []
        for each in errors:
            each.terms = [instantiate(term) for term in each.terms]
    prover.place = place
    if errors[0].code and (errors[0].start, errors[0].end) == (place.start, place.end):
        errors = [_unjustified(prover, goal, cited(justification), claim)]
    for each in errors:
        blame(prover, each)
    prover.give_up(goal)
    return []


def _unjustified(
    prover: Prover, goal: Metavariable, reasons: list[tree.Node], claim: tree.Node | None
) -> RefineError:
    terms: list[Term] = [goal.sequent_type()]

    def recall() -> bool:
        terms.extend(prover.infer(goal.context, reasons[0]))
        return False

    if len(reasons) == 1:
        succeeds(prover, recall)
    template = "no proof of {0} was found: name the facts that it follows from after `by`"
    if len(terms) > 1:
        template = "no proof of {0} was found from {1}, which says {2}: cite the other facts needed"
    elif reasons:
        template = "no proof of {0} was found from the facts cited: cite the others needed"
    return prover.failure("not-justified", template + ", or take a smaller step", terms, goal.context, claim)
