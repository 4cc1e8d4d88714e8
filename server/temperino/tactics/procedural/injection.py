"""Constructors are disjoint and injective: what an equation between two of them gives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from temperino.kernel.conversion import Converter
from temperino.kernel.declarations import Constructor
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variables
from temperino.kernel.terms import (
    Const,
    Context,
    Lambda,
    Match,
    Product,
    Sort,
    Term,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import generalize, may_eliminate, motive_context
from temperino.refiner.rebuild import abstract
from temperino.tactics.procedural.equality import Equality, Equation, right_context

_MOST_TRANSPORTS: Final = 5  # a transported term grows exponentially with their number


def fields_of(env: Environment, context: Context, constructor: Const, params: list[Term]) -> Context:
    """Γ followed by the constructor's fields."""
    type = Retyper(env).applied(context, env.type_of(constructor), params)
    return telescope(env, context, type, env.constructor(constructor).fields)[0]


@dataclass(frozen=True)
class _Sides:
    """The fields on either side, and the proofs found so far that they are equal; all live in `context`."""

    context: Context
    lefts: list[Term]
    rights: list[Term]
    proofs: dict[int, Term]

    def under(self, name: str, type: Term) -> _Sides:
        return _Sides(
            self.context.assume(name, type),
            [lift(each, 1) for each in self.lefts],
            [lift(each, 1) for each in self.rights],
            {field: lift(each, 1) for field, each in self.proofs.items()},
        )

    def having(self, field: int, right: Term, proof: Term | None) -> _Sides:
        proofs = {other: each for other, each in self.proofs.items() if other != field}
        if proof is not None:
            proofs[field] = proof
        return _Sides(
            self.context, self.lefts, self.rights[:field] + [right] + self.rights[field + 1 :], proofs
        )


class _Fields:
    """The equations between the fields of two applications of a constructor, in the equality of `model`.

    Where a field's type mentions earlier ones, Leibniz's equality needs the left side transported along
    their equations. A field that the equality cannot speak of gets no equation.
    """

    def __init__(self, env: Environment, context: Context, model: Equation, constructor: Const) -> None:
        self.env = env
        self.home = context
        self.equality: Equality = model.equality
        self.fixed = model.fixed
        count = env.constructor(constructor).params
        args = args_of(model.left)
        self.lefts = args[count:]
        entries = fields_of(env, context, constructor, args[:count]).entries()[context.length :]
        self.types = [entry.type for entry in entries]
        self.needs: list[list[int]] = []
        self.stated: list[int] = []
        carrier = Retyper(env).type_of(context, model.left)
        for field, type in enumerate(self.types):
            direct = [other for other in range(field) if uses_variable(type, field - 1 - other)]
            needs = sorted(set(direct + [far for near in direct for far in self.needs[near]]))
            self.needs.append([] if self.equality.heterogeneous else needs)
            own = self._type(context, field, self.lefts)
            if self.equality.polymorphic:
                fits = self.equality.reaches(env, context, own)
            else:
                fits = not needs and Converter(env).convertible(context, own, carrier)
            needs = self.needs[field]
            if fits and len(needs) <= _MOST_TRANSPORTS and all(other in self.stated for other in needs):
                self.stated.append(field)

    def _type(self, context: Context, field: int, values: list[Term]) -> Term:
        return substitute(lift(self.types[field], context.length - self.home.length, field), values, 0, field)

    def reflexivities(self) -> list[Term]:
        return [
            apply(
                self.equality.reflexivity,
                ([self._type(self.home, field, self.lefts)] if self.equality.polymorphic else self.fixed)
                + [self.lefts[field]],
            )
            for field in self.stated
        ]

    def equations(self, context: Context, rights: list[Term]) -> Context:
        """The context followed by an equation for each stated field."""
        sides = _Sides(
            context, [lift(each, context.length - self.home.length) for each in self.lefts], rights, {}
        )
        for field in self.stated:
            sides = self._assume_equal(sides, field)
        return sides.context

    def _assume_equal(self, sides: _Sides, field: int) -> _Sides:
        context, left, right = sides.context, self._transported(sides, field), sides.rights[field]
        if self.equality.polymorphic:
            type = self._type(context, field, sides.rights)
            own = self._type(context, field, sides.lefts) if self.equality.heterogeneous else type
            equation = self.equality.between(own, left, type, right)
        else:
            fixed = [lift(each, context.length - self.home.length) for each in self.fixed]
            equation = apply(self.equality.inductive, fixed + [left, right])
        sides = sides.under("e", equation)
        return sides.having(field, sides.rights[field], var(0))

    def _assume_any(self, sides: _Sides, fields: list[int]) -> _Sides:
        """Bind a right side and an equation for each of the fields."""
        for field in fields:
            sides = sides.under("x", self._type(sides.context, field, sides.rights)).having(
                field, var(0), None
            )
            sides = self._assume_equal(sides, field)
        return sides

    def _transported(self, sides: _Sides, field: int) -> Term:
        """The left field, cast to the right one's type by cases on each equation that this type needs."""
        needs = [other for other in self.needs[field] if other in sides.proofs]
        if not needs:
            return sides.lefts[field]
        first, rest = needs[0], needs[1:]
        opened = self._assume_any(sides, [first])
        inner = self._assume_any(opened, rest)
        result = generalize(inner.context, opened.context, self._type(inner.context, field, inner.rights))
        settled = self._assume_any(sides.having(first, sides.lefts[first], None), rest)
        branch = abstract(settled.context, sides.context, self._transported(settled, field))
        motive = abstract(opened.context, sides.context, result)
        return apply(
            Match(self.equality.inductive, motive, sides.proofs[first], [branch]),
            [part for other in rest for part in (sides.rights[other], sides.proofs[other])],
        )


def implies(inner: Context, outer: Context, sort: Sort) -> Term:
    """∀P. (the hypotheses that `inner` adds to `outer` → P) → P"""
    count = inner.length - outer.length
    # The premises are quantified first, over a stand-in for P, which is then put in its place.
    premise = lift(generalize(inner, outer, sort), 1)
    return Product("P", sort, Product("_", _ending_in(premise, count, var(count)), var(1)))


def _ending_in(type: Term, count: int, conclusion: Term) -> Term:
    if count == 0:
        return conclusion
    assert isinstance(type, Product)
    return Product(type.name, type.domain, _ending_in(type.body, count - 1, conclusion))


def hand_over(statement: Term, proofs: list[Term]) -> Term:
    """λP k. k proofs, for a statement that `implies` made."""
    assert isinstance(statement, Product) and isinstance(statement.body, Product)
    body = apply(var(0), [lift(proof, 2) for proof in proofs])
    return Lambda("P", statement.domain, Lambda("k", statement.body.domain, body))


def no_confusion(
    env: Environment, context: Context, equation: Equation, proof: Term, model: Equation, sort: Sort
) -> tuple[Term, Context] | None:
    """A proof of `∀P:sort. P` if the two sides have different constructors, else of `∀P:sort. (Δ → P) → P`.

    It comes with Γ; Δ, where Δ are equations like `model` between the fields. None if the constructors
    belong to a proposition whose proofs cannot be told apart.
    """
    retyper = Retyper(env)
    constructor = head_of(equation.left)
    assert isinstance(constructor, Const)
    declaration = env.constructor(constructor)
    params = args_of(equation.left)[: declaration.params]
    fields = _Fields(env, context, model, constructor)
    conflict = head_of(equation.right) is not constructor
    if conflict:
        fields.stated = []
    trivial = implies(fields.equations(context, fields.lefts), context, sort)
    level = retyper.sort_of(context, trivial)
    if not isinstance(level, Sort):
        return None
    if not may_eliminate(env, declaration.inductive, env.universes.type_of(level)):
        return None
    branches: list[Term] = []
    for other in env.inductive(declaration.inductive).constructors:
        inner = fields_of(env, context, other, params)
        claim: Term = Product("P", sort, var(0))
        if other is constructor:
            claim = implies(fields.equations(inner, variables(inner.length - context.length)), inner, sort)
        branches.append(lift(abstract(inner, context, claim), 2))
    constant = abstract(motive_context(retyper, context, declaration.inductive, params), context, level)
    told = Match(declaration.inductive, lift(constant, 2), var(1), branches)
    motive = abstract(right_context(env, context, equation), context, told)
    term = Match(equation.equality.inductive, motive, proof, [hand_over(trivial, fields.reflexivities())])
    return term, context if conflict else fields.equations(context, args_of(equation.right)[len(params) :])


def is_constructed(env: Environment, term: Term) -> bool:
    """Whether the term, as written, is a constructor with all its arguments."""
    head = head_of(term)
    if not isinstance(head, Const) or not isinstance(declaration := env.declaration(head), Constructor):
        return False
    return len(args_of(term)) == declaration.params + declaration.fields
