"""Reading a statement as a rule: its binders, its conclusion, and the premises that these leave."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.allowance import NODES
from temperino.kernel.declarations import Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import NO_DELTA, unfold, unfolding_height, whnf
from temperino.kernel.substitution import contract, lift, resolve
from temperino.kernel.terms import App, Const, Context, Lambda, Product, Term, args_of, var
from temperino.kernel.traverse import equal, uses_variable
from temperino.refiner.instantiation import instantiate

_MAX_UNFOLDINGS: Final = 8


@final
class Unfolding:
    """`conclusion` lies under `arity` binders. Matita finds a statement only by its `usual` unfoldings: as it
    is written, and with its head unfolded down to a lower definition.

    `premises` counts the binders that the conclusion does not determine when it has unfolded to the end.
    """

    __slots__ = ("arity", "conclusion", "premises", "usual")

    def __init__(self, arity: int, conclusion: Term, usual: bool) -> None:
        self.arity = arity
        self.conclusion = conclusion
        self.usual = usual
        self.premises = 0


def exposed(term: Term) -> Term:
    """Without an assigned metavariable or a β-redex at the head."""
    term = resolve(term)
    while isinstance(term, App) and isinstance(term.head, Lambda):
        term = resolve(contract(term.head, term.args))
    return term


def unfoldings(env: Environment, context: Context, statement: Term) -> list[Unfolding]:
    """As it is written, and then again each time that the head of its conclusion unfolds."""
    found: list[Unfolding] = []
    inner, height = context, 0
    while len(found) < _MAX_UNFOLDINGS:
        statement = exposed(statement)
        if isinstance(statement, Product):
            inner, statement = inner.assume(statement.name, statement.domain), statement.body
            continue
        reduced = whnf(env, inner, statement, NO_DELTA)
        if reduced is statement or equal(reduced, statement):
            own = unfolding_height(env, statement)
            found.append(Unfolding(inner.length - context.length, statement, not found or own < height))
            height = own if len(found) == 1 else 0 if own < height else height
            reduced = unfold(env, inner, statement)
            if reduced is statement or equal(reduced, statement):
                break
        statement = reduced
    found[-1].usual = found[-1].usual or height > 0
    premises = _premises(inner, found[-1].arity, found[-1].conclusion)
    for unfolding in found:
        unfolding.premises = premises
    return found


def saturated(found: list[Unfolding]) -> Unfolding:
    """The first unfolding that takes all the arguments."""
    return next(each for each in found if each.arity == found[-1].arity)


@final
class HypothesisUnfoldings:
    """A cache for the hypotheses of one script. They cost the same when they are remembered, so that a
    script taken up half way gives the same result."""

    def __init__(self, env: Environment) -> None:
        self.env = env
        self._known: dict[Context, tuple[list[Unfolding], int, int]] = {}

    def of_hypothesis(self, entry: Context) -> list[Unfolding]:
        known = self._known.get(entry)
        steps, nodes = self.env.steps, NODES.used
        if known is not None:
            self.env.tick(known[1])
            NODES.charge(known[2])
            return known[0]
        found = unfoldings(self.env, entry, lift(instantiate(entry.type), 1))
        if not entry.type.has_meta and not any(each.conclusion.has_meta for each in found):
            self._known[entry] = (found, self.env.steps - steps, NODES.used - nodes)
        return found


def _premises(inner: Context, arity: int, conclusion: Term) -> int:
    determined: list[tuple[int, Term]] = [(0, conclusion)]
    for index in range(arity):
        for outside, term in determined:
            if uses_variable(term, index - outside):
                determined.append((index + 1, inner.type))
                break
        inner = inner.parent
    return arity + 1 - len(determined)


def is_equation(env: Environment, term: Term) -> bool:
    """`I A x y`, for a type `I` that is defined as Leibniz equality is."""
    if not isinstance(term, App) or len(term.args) != 3 or not isinstance(term.head, Const):
        return False
    inductive = env.declaration(term.head)
    if not isinstance(inductive, Inductive) or inductive.params != 2 or len(inductive.constructors) != 1:
        return False
    constructor = env.constructor(inductive.constructors[0])
    result = constructor.type
    while isinstance(result, Product):
        result = result.body
    return constructor.fields == 0 and inductive.indices == 1 and args_of(result)[-1:] == [var(0)]
