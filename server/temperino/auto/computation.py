"""A short definition, or the clauses of a recursive function, as equations that hold by conversion."""

from __future__ import annotations

from typing import Final

from temperino.auto.embedding import Embedding, Signature
from temperino.auto.equations import Equation
from temperino.auto.matching import renumbered
from temperino.kernel.declarations import Definition, Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import NO_DELTA, telescope, whnf
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import contract, variables
from temperino.kernel.terms import EMPTY, App, Const, Context, Lambda, Match, Sort, Term, Var, apply

_LARGEST_BODY: Final = 40


def unfolding(signature: Signature, function: Const) -> list[Equation]:
    """`f x⃗ = t`, if f is not recursive and t is a first-order term that is no proof or proposition."""
    env = signature.env
    retyper = Retyper(env)
    if retyper.is_proof(EMPTY, function) or isinstance(telescope(env, EMPTY, env.type_of(function))[1], Sort):
        return []
    definition = env.declaration(function)
    if not isinstance(definition, Definition) or definition.body.size > _LARGEST_BODY:
        return []
    body, count = definition.body, 0
    while isinstance(body, Lambda):
        body, count = body.body, count + 1
    return _equation(signature, function, count, variables(count), body) if count else []


def _equation(
    signature: Signature, function: Const, arity: int, args: list[Term], value: Term
) -> list[Equation]:
    embedding = Embedding(signature, EMPTY, arity)
    sides = signature.bank.pair(embedding.node(App(function, args)), embedding.node(value))
    return [Equation(renumbered(signature.bank, sides, 0), function, None)] if embedding.exact else []


def clauses(signature: Signature, function: Const) -> list[Equation]:
    """`f … (k x⃗) … = t` for each constructor k, if f begins by matching and t is first-order."""
    env = signature.env
    fixpoint = None if Retyper(env).is_proof(EMPTY, function) else env.declaration(function)
    if not isinstance(fixpoint, Fixpoint):
        return []
    body, count = fixpoint.body, 0
    while isinstance(body, Lambda):
        body, count = body.body, count + 1
    position = fixpoint.decreasing
    if not isinstance(body, Match) or not isinstance(body.scrutinee, Var):
        return []
    if body.scrutinee.index != count - 1 - position:
        return []
    found: list[Equation] = []
    for number, const in enumerate(env.inductive(body.inductive).constructors):
        constructor = env.constructor(const)
        extra = constructor.params + constructor.fields
        args = variables(count, extra)
        args[position] = apply(const, variables(extra))
        branch = contract(fixpoint.body, args)
        assert isinstance(branch, Match)
        value = contract(branch.branches[number], variables(constructor.fields))
        found += _equation(signature, function, count + extra, args, value)
    return found


def computed(env: Environment, context: Context, function: Const, term: Term) -> Term:
    """What its definition, or its clause, makes of a call of the function."""
    declaration = env.declaration(function)
    if isinstance(term, App) and term.head is function:
        if isinstance(declaration, Definition):
            return contract(declaration.body, term.args)
        if isinstance(declaration, Fixpoint):
            return whnf(env, context, contract(declaration.body, term.args), NO_DELTA)
    return term
