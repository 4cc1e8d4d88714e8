"""The steps of a declarative proof, each on one goal. `narrative` decides which goal that is.

What a step states must be convertible with what holds, and from then on the goal uses the step's words.
After a wrong statement the proof goes on with the right one.
"""

from __future__ import annotations

from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    Const,
    Context,
    Lambda,
    Meta,
    Product,
    Term,
    apply,
)
from temperino.kernel.traverse import equal, uses_variable
from temperino.refiner.backtracking import NONE, Choice
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import steps, tree
from temperino.syntax.events import Kind
from temperino.tactics.declarative.justification import blame, cited, justify, succeeds
from temperino.tactics.procedural import elimination
from temperino.tactics.prover import Goals, Prover


def stated(
    prover: Prover, context: Context, node: tree.Node, actual: Term, template: str, literal: bool = False
) -> Term:
    """The type written at `node`, if it is convertible with `actual`; else an error, whose template gets the
    two in that order. `literal` says that Matita wants the very same term here.
    """
    state = prover.state
    result = [actual]

    def read() -> bool:
        written = state.force_type(context, node)
        has_hole = isinstance(instantiate(written), Meta)
        if not state.unifier.unify(context, written, actual):
            raise prover.failure("wrong-statement", template, place=node)
        result[0] = instantiate(written)
        if literal and (has_hole or not equal(result[0], instantiate(actual))):
            state.emit(Kind.STATED_UP_TO_CONVERSION, node)
        return True

    # Inside the refinement, so that `actual` decides between the readings of an overloaded symbol.
    if not succeeds(prover, lambda: prover.refine(read)):
        written = prover.force_type(context, node)
        blame(prover, prover.failure("wrong-statement", template, [written, actual], context, node))
    return result[0]


def bound(prover: Prover, context: Context, name: tree.Name | tree.Binder, type: Term) -> Context:
    return prover.state.bind(context, tree.Binder(name.start, name.end, name.name, None), type)


def _introduce(
    prover: Prover,
    goal: Metavariable,
    name: tree.Name | tree.Binder,
    node: tree.Node,
    wrong: str,
    nothing: str,
) -> Metavariable:
    context = goal.context
    product = prover.state.whnf(context, prover.conclusion(goal))
    if not isinstance(product, Product):
        raise prover.failure("wrong-step", nothing, [goal.sequent_type()], context)
    type = stated(prover, context, node, product.domain, wrong, True)
    rest = prover.goal(bound(prover, context, name, type), product.body, goal.name)
    prover.close(goal, Lambda(name.name, type, occurrence(rest)))
    return rest


def assume(prover: Prover, goal: Metavariable, step: steps.Assume) -> Metavariable:
    wrong = "the thesis is about any element of {1}, not of {0}"
    product = prover.state.whnf(goal.context, prover.conclusion(goal))
    if isinstance(product, Product) and prover.state.retyper.is_proposition(goal.context, product.domain):
        wrong = "the next thing to suppose is {1}, not {0}"
    nothing = "there is nothing to assume: the thesis {0} does not begin with `∀`"
    return _introduce(prover, goal, step.name, step.type, wrong, nothing)


def suppose(prover: Prover, goal: Metavariable, step: steps.Suppose) -> Metavariable:
    context = goal.context
    product = prover.state.whnf(context, prover.conclusion(goal))
    if isinstance(product, Product) and uses_variable(product.body, 0):
        is_premise = prover.state.retyper.is_proposition(context, product.domain)
        if not is_premise and not _fits(prover, context, step.type, product):
            template = "the thesis {0} begins with `∀`: first `assume` an element of {1}"
            raise prover.failure("wrong-step", template, [product, product.domain], context)
    wrong = "the next thing to suppose is {1}, not {0}"
    nothing = "there is nothing to suppose: the thesis {0} is not an implication"
    return _introduce(prover, goal, step.name, step.type, wrong, nothing)


def _fits(prover: Prover, context: Context, node: tree.Node, product: Product) -> bool:
    return succeeds(
        prover, lambda: prover.state.unifier.unify(context, prover.force_type(context, node), product.domain)
    )


def case_argument(prover: Prover, goal: Metavariable, binder: tree.Binder) -> Metavariable:
    assert binder.type is not None
    prover.place = tree.Node(binder.start, binder.end)
    wrong = "this argument of the constructor has type {1}, not {0}"
    nothing = "the constructor has no more arguments: what is left to prove is {0}"
    return _introduce(prover, goal, binder, binder.type, wrong, nothing)


def induction_hypothesis(prover: Prover, goal: Metavariable, step: steps.InductionHypothesis) -> Metavariable:
    context = goal.context
    product = prover.conclusion(goal)
    if isinstance(product, Product) and uses_variable(product.body, 0):
        retyper = prover.state.retyper
        if not retyper.is_proposition(context, product.domain):
            template = "an argument of type {0} comes before the induction hypothesis: name it after `case`"
            raise prover.failure("wrong-step", template, [product.domain], context)
    wrong = "the induction hypothesis is {1}, not {0}"
    nothing = "there is no induction hypothesis here: what is left to prove is {0}"
    return _introduce(prover, goal, step.name, step.type, wrong, nothing)


def restate(
    prover: Prover, goal: Metavariable, node: tree.Node, template: str, literal: bool = False
) -> Metavariable:
    rest = prover.goal(
        goal.context,
        stated(prover, goal.context, node, prover.conclusion(goal), template, literal),
        goal.name,
    )
    prover.close(goal, occurrence(rest))
    return rest


def restate_thesis(prover: Prover, goal: Metavariable, node: tree.Node) -> Metavariable:
    return restate(prover, goal, node, "what is left to prove is {1}, not {0}", True)


def equivalent(prover: Prover, goal: Metavariable, node: tree.Node, of_hypothesis: bool) -> Metavariable:
    """`that is equivalent to`: restate the last hypothesis, or the thesis."""
    template = "unfolding definitions and computing does not turn {1} into {0}"
    if not of_hypothesis:
        return restate(prover, goal, node, template)
    entry = goal.context
    type = stated(prover, entry.parent, node, entry.type, template)
    rest = prover.goal(Context(entry.parent, entry.name, type, entry.value), goal.sequent_type(), goal.name)
    prover.close(goal, occurrence(rest))
    return rest


def lemma(
    prover: Prover, goal: Metavariable, statement: Term, name: tree.Name
) -> tuple[Metavariable, Metavariable]:
    """A goal for the statement, and the old goal with the statement as a hypothesis."""
    context = goal.context
    proof = prover.goal(context, statement)
    rest = prover.goal(bound(prover, context, name, statement), lift(prover.conclusion(goal), 1), goal.name)
    prover.close(goal, apply(Lambda(name.name, statement, occurrence(rest)), [occurrence(proof)]))
    return proof, rest


def proved(prover: Prover, goal: Metavariable, step: steps.Proved) -> Goals:
    """Without a name it only restates the thesis, as in Matita."""
    if step.name is None:
        for node in cited(step.justification):
            prover.infer(goal.context, node)
        template = "what is left to prove is {1}, not {0}; to keep a fact for later, give it a name: `(H)`"
        return [restate(prover, goal, step.type, template)]
    proof, rest = lemma(prover, goal, prover.force_type(goal.context, step.type), step.name)
    return justify(prover, proof, step.justification, step.type) + [rest]


def proceed(
    prover: Prover, goal: Metavariable, step: steps.Proceed
) -> tuple[list[tuple[Const, Metavariable]], Goals]:
    """`we proceed`: a goal for each constructor, and one for each premise of the term that is taken apart."""
    goal = restate_thesis(prover, goal, step.thesis)
    with Choice(prover.state, NONE):
        term, type, _ = prover.saturated(goal.context, step.term)
        inductive = prover.inductive_of(goal.context, step.term, (term, type))
    constructors = prover.env.inductive(inductive).constructors
    split = elimination.elim if step.induction else elimination.cases
    goals = split(prover, goal, step.term, elimination.whole_goal(step.thesis))
    if len(goals) < 2:
        prover.state.emit(Kind.PROCEEDING_TO_ONE_CASE, prover.place)
    elif step.induction and prover.env.inductive(inductive).indices:
        prover.state.emit(Kind.INDUCTION_WITH_INDICES, prover.place)
    return list(zip(constructors, goals, strict=False)), goals[len(constructors) :]
