"""Equalities, known by their shape, and the proofs about them that a `match` is enough for."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.kernel.conversion import Converter
from temperino.kernel.declarations import Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import contract, lift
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
from temperino.kernel.traverse import all_equal, uses_variable
from temperino.kernel.typecheck import TypeChecker, generalize, motive_context
from temperino.refiner.rebuild import abstract
from temperino.syntax import library_names
from temperino.syntax.scope import Scope


@dataclass(frozen=True)
class Equality:
    """Leibniz's `I … x y` or, when `heterogeneous`, John Major's `I A x B y`.

    `polymorphic` says that the parameters are a type and an element of it.
    """

    inductive: Const
    reflexivity: Const
    heterogeneous: bool
    polymorphic: bool

    def between(self, left_type: Term, left: Term, right_type: Term, right: Term) -> Term:
        """The equation between the two terms. The equality must be polymorphic."""
        if self.heterogeneous:
            return apply(self.inductive, [left_type, left, right_type, right])
        return apply(self.inductive, [left_type, left, right])

    def reaches(self, env: Environment, context: Context, type: Term) -> bool:
        """Whether the type is small enough for this polymorphic equality."""
        arity = env.type_of(self.inductive)
        assert isinstance(arity, Product)
        converter = Converter(env)
        return converter.convertible(context, converter.retyper.type_of(context, type), arity.domain, True)


@dataclass(frozen=True)
class Equation:
    """An equality applied to its two sides. `fixed` are the parameters before the left side."""

    equality: Equality
    fixed: list[Term]
    left: Term
    right: Term

    @property
    def params(self) -> list[Term]:
        return self.fixed + [self.left]

    def reflexivity(self, side: Term) -> Term:
        return apply(self.equality.reflexivity, self.fixed + [side])


def equality_of(env: Environment, const: Const) -> Equality | None:
    inductive = env.declaration(const)
    if not isinstance(inductive, Inductive) or len(inductive.constructors) != 1 or inductive.params == 0:
        return None
    constructor = env.constructor(inductive.constructors[0])
    result = constructor.type
    while isinstance(result, Product):
        result = result.body
    arity = inductive.type
    polymorphic = (
        inductive.params == 2
        and isinstance(arity, Product)
        and isinstance(arity.body, Product)
        and arity.body.domain is var(0)
    )
    indices = args_of(result)[inductive.params :]
    heterogeneous = polymorphic and all_equal(indices, [var(1), var(0)])
    if constructor.fields or not (heterogeneous or all_equal(indices, [var(0)])):
        return None
    return Equality(const, inductive.constructors[0], heterogeneous, polymorphic)


def named_equality(env: Environment, scope: Scope, heterogeneous: bool) -> Equality | None:
    """`eq` or `jmeq`: what a tactic uses when it has to state an equation of its own."""
    for const in scope.constants(library_names.JMEQ if heterogeneous else library_names.EQ):
        equality = equality_of(env, const) if env.is_declared(const) else None
        if equality is not None and equality.polymorphic and equality.heterogeneous == heterogeneous:
            return equality
    return None


def equation_of(env: Environment, context: Context, type: Term) -> Equation | None:
    """Read a weak head normal form as an equation. John Major's counts only between terms of one type."""
    head, args = head_of(type), args_of(type)
    equality = equality_of(env, head) if isinstance(head, Const) else None
    if equality is None:
        return None
    if not equality.heterogeneous:
        return Equation(equality, args[:-2], args[-2], args[-1])
    if not Converter(env).convertible(context, args[0], args[2]):
        return None
    return Equation(equality, args[:1], args[1], args[3])


def right_context(env: Environment, context: Context, equation: Equation) -> Context:
    """Γ; y; e : left = y"""
    return motive_context(Retyper(env), context, equation.equality.inductive, equation.params)


def left_context(env: Environment, context: Context, equation: Equation) -> Context:
    """Γ; x; e : x = right"""
    fixed = [lift(each, 1) for each in equation.fixed]
    return context.assume("x", right_context(env, context, equation).parent.type).assume(
        "e", apply(equation.equality.inductive, fixed + [var(0), lift(equation.right, 1)])
    )


def transport_back(
    env: Environment, context: Context, equation: Equation, proof: Term, sort: Sort, motive: Term, body: Term
) -> Term:
    """From `body : motive right refl` to `motive left proof`, where the motive gives types in `sort`.

    match proof return λy e. ∀P. P y refl → P left e with [ refl ⇒ λP h. h ]

    If the motive ignores the proof, the equation is turned round instead, so that the guards see the body.
    """
    equality = equation.equality
    over = right_context(env, context, equation)
    if not equality.heterogeneous and _ignores_proof(motive):
        fixed = [lift(each, 2) for each in equation.fixed]
        turned = abstract(over, context, apply(equality.inductive, [*fixed, var(1), lift(equation.left, 2)]))
        symmetric = Match(equality.inductive, turned, proof, [equation.reflexivity(equation.left)])
        back = right_context(env, context, Equation(equality, equation.fixed, equation.right, equation.left))
        returned = abstract(back, context, contract(lift(motive, 2), [var(1), var(0)]))
        return Match(equality.inductive, returned, symmetric, [body])
    to_y = Equation(equality, [lift(each, 2) for each in equation.fixed], lift(equation.left, 2), var(1))
    with_p = over.assume("P", generalize(left_context(env, over, to_y), over, sort))
    given = with_p.assume("_", apply(var(0), [var(2), lift(to_y.reflexivity(var(1)), 1)]))
    wanted = apply(var(1), [lift(equation.left, 4), var(2)])
    returned = abstract(over, context, generalize(given, over, wanted))
    same = Retyper(env).branch_type(context, equality.reflexivity, equation.params, returned)
    assert isinstance(same, Product) and isinstance(same.body, Product)
    identity = Lambda("P", same.domain, Lambda("h", same.body.domain, var(0)))
    return apply(Match(equality.inductive, returned, proof, [identity]), [motive, body])


def _ignores_proof(motive: Term) -> bool:
    inner = motive.body if isinstance(motive, Lambda) else None
    return isinstance(inner, Lambda) and not inner.body.has_meta and not uses_variable(inner.body, 0)


def from_reflexivity(
    env: Environment, context: Context, equation: Equation, proof: Term, sort: Sort, motive: Term, body: Term
) -> Term:
    """From `body : motive refl` to `motive proof`, for an equation in Prop whose sides are convertible.

    Conversion ignores the proofs that a variable is applied to, so the motive is passed as one: to a `match`,
    since a substitution would contract a β-redex.
    """
    inductive, trivial = equation.equality.inductive, equation.reflexivity(equation.left)
    family = Product("_", Retyper(env).type_of(context, trivial), sort)
    given = apply(var(0), [lift(trivial, 1)])
    claim = Product("P", family, Product("_", given, apply(var(1), [lift(proof, 2)])))
    over = right_context(env, context, equation)
    returned = abstract(over, context, lift(claim, over.length - context.length))
    identity = Lambda("P", family, Lambda("h", given, var(0)))
    return apply(Match(inductive, returned, trivial, [identity]), [motive, body])


def to_leibniz(
    env: Environment, scope: Scope, context: Context, equation: Equation, proof: Term
) -> tuple[Equation, Term] | None:
    """Turn John Major's equation into one in `eq`. None if there is no `eq` that can compare types."""
    if not equation.equality.heterogeneous:
        return equation, proof
    leibniz = named_equality(env, scope, False)
    function = None if leibniz is None else _homogenizer(env, context, equation.equality, leibniz)
    if leibniz is None or function is None:
        return None
    same = Equation(leibniz, equation.fixed, equation.left, equation.right)
    return same, apply(function, equation.params + [equation.right, proof])


def _homogenizer(env: Environment, context: Context, major: Equality, leibniz: Equality) -> Term | None:
    """λA x y (h : x ≃ y). match h return λB y _. ∀p : A = B. cast p x = y with [ refl ⇒ … ] (refl A)"""
    arity = env.type_of(major.inductive)
    assert isinstance(arity, Product)
    sort = arity.domain
    inner = context.assume("A", sort).assume("x", var(0)).assume("y", var(1))
    inner = inner.assume("h", major.between(var(2), var(1), var(2), var(0)))

    def claim(source: Term, element: Term, target: Term, other: Term, proof: Term) -> Term:
        """cast proof element = other"""
        motive = Lambda("B", sort, Lambda("_", leibniz.between(sort, lift(source, 1), sort, var(0)), var(1)))
        return leibniz.between(target, Match(leibniz.inductive, motive, proof, [element]), target, other)

    retyper = Retyper(env)
    over = motive_context(retyper, inner, major.inductive, [var(3), var(2)])
    general = Product(
        "p", leibniz.between(sort, var(6), sort, var(2)), claim(var(7), var(6), var(3), var(2), var(0))
    )
    loop = leibniz.between(sort, var(3), sort, var(3))
    at_loop = claim(var(4), var(3), var(4), var(3), var(0))
    level = retyper.sort_of(inner.assume("p", loop), at_loop)
    if not isinstance(level, Sort):
        return None
    trivial = apply(leibniz.reflexivity, [sort, var(3)])
    branch = from_reflexivity(
        env,
        inner.assume("p", loop),
        Equation(leibniz, [sort], var(4), var(4)),
        var(0),
        level,
        lift(Lambda("p", loop, at_loop), 1),
        apply(leibniz.reflexivity, [var(4), var(3)]),
    )
    body = Match(major.inductive, abstract(over, inner, general), var(0), [Lambda("p", loop, branch)])
    function = abstract(inner, context, apply(body, [trivial]))
    try:
        TypeChecker(env).infer(context, function)
    except KernelError:
        return None
    return function
