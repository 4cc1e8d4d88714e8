"""The lemmas `I_discr` and `I_jmdiscr`, as Matita states them. `destruct` does without them."""

from __future__ import annotations

from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variable_type, variables
from temperino.kernel.terms import EMPTY, Const, Context, Match, Product, Term, apply, universe, var
from temperino.kernel.typecheck import generalize, may_eliminate, motive_context
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import Typed
from temperino.syntax import library_names
from temperino.syntax.scope import Scope
from temperino.tactics.procedural.equality import Equality, Equation, right_context, to_leibniz
from temperino.tactics.procedural.injection import fields_of, hand_over, implies


class _Discriminator:
    """`transports[k]` is the library's `Rk`, which carries a field along the k equations before it."""

    def __init__(
        self, env: Environment, inductive: Const, equality: Equality, transports: list[Const]
    ) -> None:
        self.env = env
        self.retyper = Retyper(env)
        self.inductive = inductive
        self.declaration = env.inductive(inductive)
        self.equality = equality
        self.transports = transports

    def params(self, context: Context) -> list[Term]:
        count = self.declaration.params
        return variables(count, context.length - count)

    def fields(self, context: Context, constructor: Const, stem: str) -> Context:
        named = context
        for entry in fields_of(self.env, context, constructor, self.params(context)).entries()[
            context.length :
        ]:
            named = named.assume(f"{stem}{named.length - context.length}", entry.type)
        return named

    def table(self, context: Context, one: int, other: int) -> Term:
        """What an equation between these two variables gives, by cases on both."""
        rows: list[Term] = []
        for constructor in self.declaration.constructors:
            lefts = self.fields(context, constructor, "t")
            rows.append(
                abstract(lefts, context, self.row(lefts, other + lefts.length - context.length, constructor))
            )
        return self.by_cases(context, one, rows)

    def row(self, lefts: Context, other: int, constructor: Const) -> Term:
        cells: list[Term] = []
        for second in self.declaration.constructors:
            rights = self.fields(lefts, second, "u")
            count = rights.length - lefts.length
            cell: Term = Product("P", universe("1"), var(0))
            if second is constructor:
                cell = self.cell(rights, lefts, variables(count, count), variables(count))
            cells.append(abstract(rights, lefts, cell))
        return self.by_cases(lefts, other, cells)

    def by_cases(self, context: Context, index: int, branches: list[Term]) -> Term:
        over = motive_context(self.retyper, context, self.inductive, self.params(context))
        return Match(self.inductive, abstract(over, context, universe("2")), var(index), branches)

    def cell(self, context: Context, fields: Context, lefts: list[Term], rights: list[Term]) -> Term:
        """∀P. (lefts = rights → P) → P, where `fields` ends with the hypotheses that give their types."""
        count = len(lefts)
        shift = context.length - fields.length + count
        types = [lift(fields.entry(count - 1 - at).type, shift, at) for at in range(count)]
        inner = context
        for at in range(count):
            equation = self.equation(
                inner, types, at, _lifted(lefts, at), _lifted(rights, at), variables(at), at
            )
            inner = inner.assume("_" if self.equality.heterogeneous else f"e{at}", equation)
        return implies(inner, context, universe("1"))

    def equation(
        self,
        context: Context,
        types: list[Term],
        at: int,
        lefts: list[Term],
        rights: list[Term],
        proofs: list[Term],
        depth: int,
    ) -> Term:
        """The equation between the fields at that position. `types` live `depth` binders further out."""
        general = lift(types[at], depth, at)
        left_type, right_type = substitute(general, lefts, 0, at), substitute(general, rights, 0, at)
        if self.equality.heterogeneous:
            return self.equality.between(left_type, lefts[at], right_type, rights[at])
        args: list[Term] = []
        for field in range(at + 1):
            args += [self.family(context, types, field, lefts, depth), lefts[field]]
        for field in range(at):
            args += [rights[field], proofs[field]]
        return self.equality.between(right_type, apply(self.transports[at], args), right_type, rights[at])

    def family(self, context: Context, types: list[Term], at: int, lefts: list[Term], depth: int) -> Term:
        """λx₀ p₀ … . the type of that field, given any earlier ones x⃗ and their equations p⃗"""
        inner = context
        rights: list[Term] = []
        proofs: list[Term] = []
        for field in range(at):
            inner = inner.assume(
                f"x{field}", substitute(lift(types[field], depth + 2 * field, field), rights)
            )
            rights, proofs = _lifted(rights, 1) + [var(0)], _lifted(proofs, 1)
            shift = 2 * field + 1
            equation = self.equation(
                inner, types, field, _lifted(lefts, shift), rights, proofs, depth + shift
            )
            inner = inner.assume(f"p{field}", equation)
            rights, proofs = _lifted(rights, 1), _lifted(proofs, 1) + [var(0)]
        return abstract(inner, context, substitute(lift(types[at], depth + 2 * at, at), rights))

    def diagonal(self, context: Context, index: int) -> Term:
        """A proof of the table's entry for that variable and itself."""
        over = motive_context(self.retyper, context, self.inductive, self.params(context))
        branches: list[Term] = []
        for constructor in self.declaration.constructors:
            fields = self.fields(context, constructor, "t")
            count = fields.length - context.length
            proofs = [
                apply(self.equality.reflexivity, [variable_type(fields, each), var(each)])
                for each in range(count - 1, -1, -1)
            ]
            statement = self.cell(fields, fields, variables(count), variables(count))
            branches.append(abstract(fields, context, hand_over(statement, proofs)))
        return Match(self.inductive, abstract(over, context, self.table(over, 0, 0)), var(index), branches)


def _lifted(terms: list[Term], by: int) -> list[Term]:
    return [lift(term, by) for term in terms]


def discrimination_principle(
    env: Environment, scope: Scope, inductive: Const, equality: Equality
) -> Typed | None:
    """Πa⃗ (x y : I a⃗). x = y → (∀P. P if their constructors differ, else ∀P. (their fields are equal → P) → P)

    None if something that the statement needs is missing. The kernel may still refuse the result.
    """
    declaration = env.inductive(inductive)
    if (
        not env.universes.is_declared("1")
        or not env.universes.is_declared("2")
        or not declaration.constructors
    ):
        return None
    if not may_eliminate(env, inductive, universe("2")):
        return None
    transports: list[Const] = []
    most = max(env.constructor(constructor).fields for constructor in declaration.constructors)
    for count in range(0 if equality.heterogeneous else most):
        found = [each for each in scope.constants(library_names.transport(count)) if env.is_declared(each)]
        if not found:
            return None
        transports.append(found[0])
    builder = _Discriminator(env, inductive, equality, transports)
    whole = EMPTY
    for entry in telescope(env, EMPTY, declaration.type)[0].entries():
        whole = whole.assume(f"a{entry.length}", entry.type)
    type = apply(inductive, variables(whole.length))
    whole = whole.assume("x", type).assume("y", lift(type, 1))
    whole = whole.assume("_", equality.between(lift(type, 2), var(1), lift(type, 2), var(0)))
    plain = to_leibniz(env, scope, whole, Equation(equality, [lift(type, 3)], var(2), var(1)), var(0))
    if plain is None:
        return None
    over = right_context(env, whole, plain[0])
    motive = abstract(over, whole, builder.table(over, 4, 1))
    body = Match(plain[0].equality.inductive, motive, plain[1], [builder.diagonal(whole, 2)])
    return abstract(whole, EMPTY, body), generalize(whole, EMPTY, builder.table(whole, 2, 1))
