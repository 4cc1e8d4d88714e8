"""The clauses of a recursive function, as equations that hold by conversion."""

from __future__ import annotations

from temperino.auto.embedding import Embedding, Signature
from temperino.auto.equations import Equation
from temperino.auto.matching import renumbered
from temperino.kernel.declarations import Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import NO_DELTA, whnf
from temperino.kernel.substitution import contract, variables
from temperino.kernel.terms import EMPTY, App, Const, Context, Lambda, Match, Term, Var, apply


def clauses(signature: Signature, function: Const) -> list[Equation]:
    """`f … (k x⃗) … = t` for each constructor k, if f begins by matching and t is first-order."""
    env = signature.env
    fixpoint = env.declaration(function)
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
        embedding = Embedding(signature, EMPTY, count + extra)
        left = embedding.node(App(function, args))
        right = embedding.node(contract(branch.branches[number], variables(constructor.fields)))
        if embedding.exact:
            found.append(
                Equation(renumbered(signature.bank, signature.bank.pair(left, right), 0), function, None)
            )
    return found


def computed(env: Environment, context: Context, function: Const, term: Term) -> Term:
    """What its clause makes of a call of the function."""
    fixpoint = env.declaration(function)
    if not isinstance(term, App) or term.head is not function or not isinstance(fixpoint, Fixpoint):
        return term
    return whnf(env, context, contract(fixpoint.body, term.args), NO_DELTA)
