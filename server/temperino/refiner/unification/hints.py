"""Unification hints: `?x⃗ ≟ v⃗ ⊢ left ≡ right`, tried when two heads differ."""

from __future__ import annotations

from dataclasses import dataclass
from typing import cast

from temperino.kernel.substitution import substitute
from temperino.kernel.terms import EMPTY, Const, Context, Let, Product, Term, args_of, head_of
from temperino.refiner.unification.metas import Metas
from temperino.syntax.scope import Scope, const_key


@dataclass(frozen=True)
class Hint:
    """`statement` is products and lets around an application that ends in the two sides."""

    precedence: int
    statement: Term


def sides(statement: Term) -> tuple[Term, Term] | None:
    while isinstance(statement, (Product, Let)):
        statement = statement.body
    args = args_of(statement)
    return (args[-2], args[-1]) if len(args) >= 2 else None


def context_of_sides(statement: Term) -> Context:
    """Each premise is a local definition in it."""
    context = EMPTY
    while isinstance(statement, (Product, Let)):
        if isinstance(statement, Product):
            context = context.assume(statement.name, statement.domain)
        else:
            context = context.define(statement.name, statement.type, statement.value)
        statement = statement.body
    return context


def constant_heads(statement: Term) -> list[Const]:
    """Of its sides. A hint is indexed under each, so it needs one."""
    pair = sides(statement)
    heads = [] if pair is None else [head_of(pair[0]), head_of(pair[1])]
    return [head for head in dict.fromkeys(heads) if isinstance(head, Const)]


def declare_hint(scope: Scope, hint: Hint) -> None:
    for const in constant_heads(hint.statement):
        scope.bind(const_key("hint", const), hint)


def hints_on(scope: Scope, head: Const) -> tuple[Hint, ...]:
    return cast("tuple[Hint, ...]", scope.get(const_key("hint", head)))


def open_hint(metas: Metas, context: Context, hint: Hint) -> tuple[Term, Term, list[tuple[Term, Term]]]:
    """Its two sides and its premises, over new metavariables."""
    values: list[Term] = []
    premises: list[tuple[Term, Term]] = []
    statement = hint.statement
    while isinstance(statement, (Product, Let)):
        domain = statement.domain if isinstance(statement, Product) else statement.type
        meta = metas.fresh(context, substitute(domain, values))
        if isinstance(statement, Let):
            premises.append((meta, substitute(statement.value, values)))
        values.append(meta)
        statement = statement.body
    args = args_of(statement)
    return substitute(args[-2], values), substitute(args[-1], values), premises
