"""The functions that come with an inductive type: its induction principles, and a record's projections."""

from __future__ import annotations

from temperino.kernel.environment import Environment
from temperino.kernel.objects import Function
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variable_type, variables
from temperino.kernel.terms import (
    CPROP,
    EMPTY,
    PROP,
    PROP_SORT,
    TYPE,
    Const,
    Context,
    Lambda,
    Match,
    Sort,
    Term,
    apply,
    args_of,
    head_of,
    universe,
    var,
)
from temperino.kernel.traverse import uses_constant, uses_variable
from temperino.kernel.typecheck import generalize, may_eliminate, motive_context
from temperino.refiner.rebuild import abstract


def target_sorts(env: Environment) -> list[Sort]:
    """Prop, and both families at each declared universe; at 0 to 2 where none is declared."""
    names = env.universes.names() or ["0", "1", "2"]
    return [PROP_SORT] + [universe(name, family) for family in (TYPE, CPROP) for name in names]


def principle_suffix(sort: Sort) -> str:
    if sort.family == PROP:
        return "ind"
    return ("rect_Type" if sort.family == TYPE else "rect_CProp") + sort.levels[0][0]


def induction_principle(env: Environment, inductive: Const, sort: Sort, const: Const) -> Function:
    """Πparams. ΠQ. a case for each constructor → Πindices. Πx. Q indices x

    A case takes all the fields, then a hypothesis for each recursive one.
    """
    retyper = Retyper(env)
    declaration = env.inductive(inductive)
    count = declaration.params
    params, _ = telescope(env, EMPTY, declaration.type, count)
    subject = motive_context(retyper, params, inductive, variables(count))
    cases = params.assume("Q_", generalize(subject, params, sort))

    def open_case(context: Context, constructor: Const) -> tuple[Context, Term]:
        above = context.length - count
        type = retyper.branch_type(context, constructor, variables(count, above), var(above - 1))
        return telescope(env, context, type, env.constructor(constructor).fields)

    for constructor in declaration.constructors:
        fields, conclusion = open_case(cases, constructor)
        inner = fields
        for scope, args in _recursive_fields(env, inductive, fields, fields.length - cases.length):
            hypothesis = generalize(scope, fields, apply(var(scope.length - count - 1), args))
            inner = inner.assume("_", lift(hypothesis, inner.length - fields.length))
        cases = cases.assume(
            constructor.name, generalize(inner, cases, lift(conclusion, inner.length - fields.length))
        )
    whole = motive_context(retyper, cases, inductive, variables(count, cases.length - count))
    bound = declaration.indices + 1
    branches: list[Term] = []
    for index, constructor in enumerate(declaration.constructors):
        fields, _ = open_case(whole, constructor)
        given = variables(fields.length - whole.length)
        for scope, args in _recursive_fields(env, inductive, fields, len(given)):
            given.append(
                abstract(
                    scope, fields, apply(const, variables(cases.length, scope.length - cases.length) + args)
                )
            )
        branches.append(abstract(fields, whole, apply(var(fields.length - count - 2 - index), given)))
    result = apply(var(whole.length - count - 1), variables(bound))
    body = Match(inductive, lift(abstract(whole, cases, result), bound), var(0), branches)
    return Function(const, generalize(whole, EMPTY, result), abstract(whole, EMPTY, body), whole.length - 1)


def _recursive_fields(
    env: Environment, inductive: Const, fields: Context, count: int
) -> list[tuple[Context, list[Term]]]:
    """For each field f : Πy⃗. I params M⃗, the context with the y⃗, and M⃗ followed by f y⃗."""
    found: list[tuple[Context, list[Term]]] = []
    for index in range(count - 1, -1, -1):
        if uses_constant(fields.entry(index).type, [inductive]):
            scope, conclusion = telescope(env, fields, variable_type(fields, index))
            if head_of(conclusion) is inductive:
                extra = scope.length - fields.length
                indices = args_of(conclusion)[env.inductive(inductive).params :]
                found.append((scope, indices + [apply(var(index + extra), variables(extra))]))
    return found


def projection(env: Environment, record: Const, earlier: list[Const | None], const: Const) -> Function | None:
    """The projection of the field after those of `earlier`. None if the record may not give it away."""
    declaration = env.inductive(record)
    count, position = declaration.params, len(earlier)
    fields, _ = telescope(env, EMPTY, env.type_of(declaration.constructors[0]))
    entry = fields.entry(fields.length - count - 1 - position)
    sort = Retyper(env).sort_of(entry.parent, entry.type)
    if not isinstance(sort, Sort) or not may_eliminate(env, record, sort):
        return None
    values = variables(count, 1)
    for index, other in enumerate(earlier):
        if other is None and uses_variable(entry.type, position - 1 - index):
            return None
        values.append(PROP_SORT if other is None else apply(other, variables(count + 1)))
    result = substitute(entry.type, values)
    params = fields.entry(fields.length - count)
    whole = params.assume("x", apply(record, variables(count)))
    branch = lift(abstract(fields, params, var(fields.length - count - 1 - position)), 1)
    body = Match(record, lift(Lambda("x", whole.type, result), 1), var(0), [branch])
    return Function(const, generalize(whole, EMPTY, result), abstract(whole, EMPTY, body), count)
