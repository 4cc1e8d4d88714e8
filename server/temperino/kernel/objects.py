"""Env ∪ o ⊢ WF. These functions are the only way for a constant to get a meaning.

Each binds its constants and returns the other constants that the object mentions. A constant that is
bound already is refused, and keeps its meaning. On any other failure the constants are left unbound.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from temperino.kernel.declarations import Axiom, CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.positivity import Positivity
from temperino.kernel.productivity import check_productivity
from temperino.kernel.reduction import telescope
from temperino.kernel.termination import check_termination
from temperino.kernel.terms import EMPTY, PROP, Const, Context, Declaration, Sort, Term, head_of
from temperino.kernel.traverse import constants_of
from temperino.kernel.typecheck import TypeChecker

Mentions = tuple[Const, ...]


@dataclass
class Function:
    """`decreasing` is the position of an argument; a corecursive function ignores it."""

    const: Const
    type: Term
    body: Term
    decreasing: int


@dataclass
class Family:
    """One type of a block. Its arity, and the type of each constructor, begin with the parameters."""

    const: Const
    arity: Term
    constructors: list[tuple[Const, Term]]


@contextmanager
def _declaring(env: Environment, block: list[Const], terms: list[Term]) -> Iterator[Mentions]:
    for const in block:
        env.require_fresh(const)
    for const in block:
        env.globals.bind(const, None)
    if len(set(block)) != len(block):
        raise KernelError("duplicate-name", "a name is declared twice", [])
    if any(term.has_meta or term.loose for term in terms):
        raise KernelError("open-term", "an object holds a metavariable or a free variable", [])
    try:
        yield tuple([const for const in constants_of(terms) if const not in block])
    except BaseException:
        for const in block:
            env.globals.bind(const, None)
        raise


def add_axiom(env: Environment, const: Const, type: Term) -> Mentions:
    with _declaring(env, [const], [type]) as mentions:
        TypeChecker(env).sort_of(EMPTY, type)
        env.globals.bind(const, Axiom(type))
    return mentions


def add_definition(env: Environment, const: Const, type: Term, body: Term) -> Mentions:
    with _declaring(env, [const], [type, body]) as mentions:
        checker = TypeChecker(env)
        checker.sort_of(EMPTY, type)
        checker.check(EMPTY, body, type)
        env.globals.bind(const, Definition(type, body), env.globals.height_over(mentions))
    return mentions


def add_functions(
    env: Environment, functions: list[Function], corecursive: bool = False, projection: bool = False
) -> Mentions:
    block = [function.const for function in functions]
    bodies = [function.body for function in functions]
    with _declaring(env, block, [function.type for function in functions] + bodies) as mentions:
        checker = TypeChecker(env)
        for function in functions:
            checker.sort_of(EMPTY, function.type)
        for function in functions:
            env.globals.bind(function.const, Axiom(function.type))
        for function in functions:
            checker.check(EMPTY, function.body, function.type)
        if corecursive:
            check_productivity(env, block, bodies)
        else:
            check_termination(env, block, bodies, [function.decreasing for function in functions])
        height = env.globals.height_over(mentions)
        for function in functions:
            declaration: Declaration
            if corecursive:
                declaration = CoFixpoint(function.type, function.body, block)
            else:
                declaration = Fixpoint(function.type, function.body, function.decreasing, block, projection)
            env.globals.bind(function.const, declaration, height)
    return mentions


def add_inductives(
    env: Environment, families: list[Family], params: int, coinductive: bool = False
) -> Mentions:
    block = [family.const for family in families]
    constructors = [pair for family in families for pair in family.constructors]
    terms = [family.arity for family in families] + [type for _, type in constructors]
    with _declaring(env, block + [const for const, _ in constructors], terms) as mentions:
        checker = TypeChecker(env)
        arities = [_check_arity(checker, family, params) for family in families]
        shared, _ = telescope(env, EMPTY, families[0].arity, params)
        for family in families:
            _check_parameters(checker, family.const, family.arity, shared)
        for family in families:
            env.globals.bind(family.const, Axiom(family.arity))
        declarations: list[tuple[Const, Declaration]] = []
        for family, (indices, sort) in zip(families, arities, strict=True):
            for index, (const, type) in enumerate(family.constructors):
                checker.sort_of(EMPTY, type)
                _check_parameters(checker, const, type, shared)
                fields = _check_fields(checker, family.const, sort, params, const, type)
                Positivity(env, block, params).check_constructor(const, type)
                declarations.append((const, Constructor(type, family.const, index, params, fields)))
            own = [const for const, _ in family.constructors]
            declarations.append(
                (family.const, Inductive(family.arity, params, indices, own, block, coinductive))
            )
        for const, declaration in declarations:
            env.globals.bind(const, declaration)
    return mentions


def _check_arity(checker: TypeChecker, family: Family, params: int) -> tuple[int, Sort]:
    """The number of indices, and the sort."""
    checker.sort_of(EMPTY, family.arity)
    context, sort = telescope(checker.env, EMPTY, family.arity)
    if not isinstance(sort, Sort) or not 0 <= params <= context.length:
        template = "the type of {1} must end in a sort, and {0} is none"
        raise KernelError("not-an-arity", template, [sort, family.const], context)
    return context.length - params, sort


def _check_parameters(checker: TypeChecker, const: Const, type: Term, shared: Context) -> None:
    own, _ = telescope(checker.env, EMPTY, type, shared.length)
    if own.length < shared.length or not all(
        checker.converter.convertible(theirs.parent, theirs.type, mine.type)
        for mine, theirs in zip(own.entries(), shared.entries(), strict=True)
    ):
        raise KernelError("non-uniform", "{0} does not begin with the parameters of its block", [const])


def _check_fields(
    checker: TypeChecker, inductive: Const, sort: Sort, params: int, constructor: Const, type: Term
) -> int:
    """The constructor builds its own type, from fields that are no larger. Returns how many they are."""
    context, conclusion = telescope(checker.env, EMPTY, type)
    if head_of(conclusion) is not inductive:
        template = "{1} must build a {2}, but it builds {0}"
        raise KernelError("bad-constructor", template, [conclusion, constructor, inductive], context)
    if sort.family != PROP:
        for field in context.entries()[params:]:
            size = checker.sort_of(field.parent, field.type)
            if not checker.env.universes.levels_leq(size, sort):
                template = "{0} lives in {2}, too large for a field of {1}, whose type lives in {3}"
                raise KernelError("universe", template, [field.type, constructor, size, sort], field.parent)
    return context.length - params
