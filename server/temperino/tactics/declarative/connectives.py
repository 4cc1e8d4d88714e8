"""The declarative steps that take a conjunction or an existential statement apart."""

from __future__ import annotations

from temperino.kernel.declarations import Inductive
from temperino.kernel.reduction import telescope
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    EMPTY,
    Const,
    Context,
    Lambda,
    Match,
    Term,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import equal
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import abstract
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import library_names, steps, tree
from temperino.syntax.scope import symbol_key
from temperino.tactics.declarative.claims import bound
from temperino.tactics.declarative.justification import cited, justify
from temperino.tactics.procedural import elimination
from temperino.tactics.procedural.injection import fields_of
from temperino.tactics.procedural.structural import exact
from temperino.tactics.prover import Goals, Prover


def obtain_both(prover: Prover, goal: Metavariable, step: steps.ObtainBoth) -> Goals:
    context = goal.context
    known = _cited_pair(prover, context, step.justification, False)
    left, right = prover.force_type(context, step.left), prover.force_type(context, step.right)
    fields = bound(prover, bound(prover, context, step.left_name, left), step.right_name, lift(right, 1))
    claim = _connect(prover, context, known, "and", [left, right])
    hint: list[tuple[tree.Node, str]] = [
        (step.left, "the left side of the conjunction is {1}, not {0}"),
        (step.right, "the right side of the conjunction is {1}, not {0}"),
    ]
    return _take_apart(prover, goal, claim, fields, known, step.justification, hint)


def obtain_witness(prover: Prover, goal: Metavariable, step: steps.ObtainWitness) -> Goals:
    context = goal.context
    known = _cited_pair(prover, context, step.justification, True)
    type = prover.force_type(context, step.type)
    with_witness = bound(prover, context, step.witness, type)
    property = prover.force_type(with_witness, step.property)
    claim = _connect(prover, context, known, "exists", [type, Lambda(step.witness.name, type, property)])
    hint: list[tuple[tree.Node, str]] = [
        (step.type, "what exists is an element of {1}, not of {0}"),
        (step.property, "what is known of this element is {1}, not {0}"),
    ]
    fields = bound(prover, with_witness, step.name, property)
    return _take_apart(prover, goal, claim, fields, known, step.justification, hint)


def _is_pair(prover: Prover, head: Term, dependent: bool) -> bool:
    """Whether it has the shape of `∃` or else of `∧`: two parameters, and a field made from each."""
    inductive = prover.env.declaration(head) if isinstance(head, Const) else None
    if not isinstance(inductive, Inductive) or (inductive.params, inductive.indices) != (2, 0):
        return False
    if len(inductive.constructors) != 1 or prover.env.constructor(inductive.constructors[0]).fields != 2:
        return False
    fields = telescope(prover.env, EMPTY, prover.env.type_of(inductive.constructors[0]))[0]
    return fields.parent.type is var(1) and equal(fields.type, apply(var(1), [var(0)] if dependent else []))


def _cited_pair(
    prover: Prover, context: Context, justification: steps.Justification, dependent: bool
) -> Term | None:
    """What the justification says, if it cites one fact and that is a conjunction, or an existential."""
    reasons = cited(justification)
    if len(reasons) != 1:
        return None
    with Choice(prover.state, NONE):
        type = instantiate(prover.state.whnf(context, prover.infer(context, reasons[0])[1]))
    return type if not type.has_meta and _is_pair(prover, head_of(type), dependent) else None


def _connect(prover: Prover, context: Context, known: Term | None, symbol: str, args: list[Term]) -> Term:
    """The connective of the cited fact, or else the one that the usual notation or name stands for."""
    scope, dependent = prover.state.scope, symbol == "exists"
    heads = [] if known is None else [head_of(known)]
    heads += [head_of(each.pattern) for each in scope.interpretations(symbol_key(symbol))]
    names = library_names.EXISTS if dependent else (library_names.AND,)
    heads += [const for name in names for const in scope.constants(name)]
    for head in heads:
        if _is_pair(prover, head, dependent) and prover.is_well_typed(context, apply(head, args)):
            return apply(head, args)
    what = "existential quantifier" if dependent else "conjunction"
    raise prover.failure(
        "wrong-step", f"no {what} that is in scope can be made of {{0}} and {{1}}", args, context
    )


def _misquotation(
    prover: Prover, context: Context, fields: Context, known: Term, hint: list[tuple[tree.Node, str]]
) -> RefineError | None:
    """An error on the first part that the step states differently from the fact that it cites."""
    head = head_of(known)
    assert isinstance(head, Const)
    actual = fields_of(prover.env, context, prover.env.inductive(head).constructors[0], args_of(known))
    for index, (node, template) in zip((1, 0), hint, strict=True):
        entry, type = fields.entry(index), actual.entry(index).type
        if not prover.state.unifier.unify(entry.parent, entry.type, type):
            return prover.failure("wrong-statement", template, [entry.type, type], entry.parent, node)
    return None


def _take_apart(
    prover: Prover,
    goal: Metavariable,
    claim: Term,
    fields: Context,
    known: Term | None,
    justification: steps.Justification,
    hint: list[tuple[tree.Node, str]],
) -> Goals:
    context, conclusion, head = goal.context, prover.conclusion(goal), head_of(claim)
    assert isinstance(head, Const)
    proof = prover.goal(context, claim)
    elimination.allowed_sort(prover, goal, claim, head)
    rest = prover.goal(fields, lift(conclusion, 2), goal.name)
    branch = abstract(fields, context, occurrence(rest))
    prover.close(goal, Match(head, Lambda("_", claim, lift(conclusion, 1)), occurrence(proof), [branch]))
    reason = cited(justification)[0] if known is not None else None
    wrong = None if known is None else _misquotation(prover, context, fields, known, hint)
    if reason is not None and wrong is None:
        return exact(prover, proof, reason) + [rest]
    said = len(prover.remarks)
    premises = justify(prover, proof, justification, None)
    if wrong is not None and len(prover.remarks) > said:
        prover.remarks[said:] = [(wrong, "error")]
    return premises + [rest]
