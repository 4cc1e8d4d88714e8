"""Inversion: elimination that keeps, as equations, what the indices of the eliminated term were."""

from __future__ import annotations

from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variable_type, variables
from temperino.kernel.terms import (
    EMPTY,
    GENERATED,
    Const,
    Context,
    Match,
    Product,
    Sort,
    Term,
    apply,
    args_of,
    var,
)
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import generalize, motive_context
from temperino.refiner.eliminators import principle_suffix
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import Typed
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import library_names, steps
from temperino.syntax.events import Kind
from temperino.syntax.scope import Scope
from temperino.tactics.procedural.elimination import allowed_sort, motive_over
from temperino.tactics.procedural.equality import Equality, named_equality
from temperino.tactics.procedural.structural import bring_down
from temperino.tactics.prover import Goals, Prover


def derived_constant(scope: Scope, inductive: Const, suffix: str) -> Const | None:
    for const in scope.constants(f"{inductive.name}_{suffix}"):
        if const.variant == GENERATED and const.module == inductive.module:
            return const
    return None


def inversion_equality(env: Environment, scope: Scope) -> Equality | None:
    return named_equality(env, scope, True) or named_equality(env, scope, False)


def inversion_principle(
    env: Environment,
    scope: Scope,
    inductive: Const,
    sort: Sort,
    equality: Equality,
    selected: list[bool] | None,
) -> Typed | None:
    """Πparams x⃗ (H : I params x⃗) P. (for each constructor: Πfields. x⃗ = its indices → P …) → P x⃗

    Without a selection of indices, H has an equation too, and P takes it, wherever the equality allows.
    None if the equality is too small for one of the types.
    """
    retyper, declaration = Retyper(env), env.inductive(inductive)
    count = declaration.params
    dependent = selected is None and (equality.heterogeneous or declaration.indices == 0)
    chosen = ([True] * declaration.indices if selected is None else selected) + [dependent]
    params, _ = telescope(env, EMPTY, declaration.type, count)
    subject = _renamed(motive_context(retyper, params, inductive, variables(count)))
    bound = declaration.indices + 1

    def again(context: Context) -> Context:
        return motive_context(retyper, context, inductive, variables(count, context.length - count))

    domains = again(subject)
    with_p = subject.assume("P", generalize(domains if dependent else domains.parent, subject, sort))
    over = premises = again(with_p)
    proofs: list[Term] = []
    for position in range(bound):
        if chosen[position]:
            old, new = premises.length - count - 1 - position, premises.length - with_p.length - 1 - position
            own_type = variable_type(premises, old)
            if not equality.reaches(env, premises, own_type):
                return None
            if not equality.heterogeneous and uses_variable(premises.entry(old).type, 0, position):
                old = new  # the two have different types: only a trivial equation can hold the place
            equation = equality.between(
                variable_type(premises, old), var(old), variable_type(premises, new), var(new)
            )
            premises = premises.assume("_", equation)
            index = bound - position
            proofs.append(apply(equality.reflexivity, [variable_type(with_p, index), var(index)]))
    taken = bound if dependent else bound - 1
    claim = apply(var(bound + len(proofs)), variables(bound, len(proofs))[:taken])
    motive = abstract(over, with_p, generalize(premises, over, claim))
    own_params = variables(count, with_p.length - count)
    eliminator = derived_constant(scope, inductive, principle_suffix(sort))
    whole = with_p
    if eliminator is None:
        for constructor in declaration.constructors:
            case = retyper.branch_type(with_p, constructor, own_params, motive)
            whole = whole.assume(constructor.name, lift(case, whole.length - with_p.length))
    else:
        rest = retyper.applied(with_p, env.type_of(eliminator), own_params + [motive])
        whole, _ = telescope(env, with_p, rest, len(declaration.constructors))
    cases = whole.length - with_p.length
    targets, motive = variables(bound, cases + 1), lift(motive, cases)
    body: Term = Match(inductive, motive, targets[-1], variables(cases))
    if eliminator is not None:
        body = apply(
            eliminator, [lift(each, cases) for each in own_params] + [motive] + variables(cases) + targets
        )
    body = apply(body, [lift(proof, cases) for proof in proofs])
    return abstract(whole, EMPTY, body), generalize(whole, EMPTY, apply(var(cases), targets[:taken]))


def _renamed(subject: Context) -> Context:
    renamed = EMPTY
    for entry in subject.parent.entries():
        renamed = renamed.assume(f"x{entry.length}", entry.type)
    return renamed.assume("Hterm", subject.type)


def _lemma(prover: Prover, inductive: Const, sort: Sort) -> Typed:
    """The type's inversion lemma. A type declared before the equality has none, so one is made here."""
    env, scope = prover.env, prover.state.scope
    const = derived_constant(scope, inductive, "inv_" + principle_suffix(sort))
    if const is not None:
        if inductive.name == library_names.EQ:
            prover.state.emit(Kind.INVERSION_LEMMA_MADE, prover.place)
        return const, env.type_of(const)
    equality = inversion_equality(env, scope)
    if equality is None:
        raise prover.failure("tactic", "`inversion` states equations, and needs an equality named `eq`")
    lemma = inversion_principle(env, scope, inductive, sort, equality, None)
    if lemma is None:
        template = "{0} cannot be inverted: the terms to compare have a type too large for {1}"
        raise prover.failure("tactic", template, [inductive, equality.inductive])
    prover.state.emit(Kind.INVERSION_LEMMA_MADE, prover.place)
    return lemma


def inversion(prover: Prover, goal: Metavariable, step: steps.Inversion) -> Goals:
    goal, path = bring_down(prover, goal, step.pattern)
    context, retyper = goal.context, prover.state.retyper
    term, type, premises = prover.saturated(context, step.term)
    inductive = prover.inductive_of(context, step.term, (term, type))
    declaration = prover.env.inductive(inductive)
    lemma, statement = _lemma(prover, inductive, allowed_sort(prover, goal, term, inductive))
    args = args_of(instantiate(type)) + [term]
    rest = retyper.applied(context, statement, args)
    assert isinstance(rest, Product)
    inner, _ = telescope(prover.env, context, rest.domain)
    subjects = args[declaration.params :][: inner.length - context.length]
    args.append(motive_over(prover, goal, inner, subjects, step.pattern, path))
    rest = substitute(rest.body, args[-1:])
    goals: Goals = []
    for constructor in declaration.constructors:
        assert isinstance(rest, Product)
        goals.append(prover.goal(context, rest.domain, constructor.name))
        args.append(occurrence(goals[-1]))
        rest = substitute(rest.body, args[-1:])
    prover.close(goal, apply(lemma, args))
    return goals + premises[::-1]
