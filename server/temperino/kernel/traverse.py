"""Syntactic questions about terms. None of them reduces, or follows an assigned metavariable."""

from __future__ import annotations

from temperino.kernel.terms import (
    NO_TERMS,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Product,
    Sort,
    Term,
    Var,
)


def equal(one: Term, other: Term) -> bool:
    """α-equivalence."""
    if one is other:
        return True
    if one.size != other.size or one.loose != other.loose:
        return False
    if isinstance(one, App):
        return isinstance(other, App) and equal(one.head, other.head) and all_equal(one.args, other.args)
    if isinstance(one, Var):
        return isinstance(other, Var)  # `loose` is the index
    if isinstance(one, Product):
        return isinstance(other, Product) and equal(one.domain, other.domain) and equal(one.body, other.body)
    if isinstance(one, Lambda):
        return isinstance(other, Lambda) and equal(one.domain, other.domain) and equal(one.body, other.body)
    if isinstance(one, Sort):
        return isinstance(other, Sort) and one.family == other.family and one.levels == other.levels
    if isinstance(one, Meta):
        return (
            isinstance(other, Meta)
            and one.variable is other.variable
            and (one.shift == other.shift or len(one.prefix) == one.variable.context.length)
            and all_equal(one.prefix, other.prefix)
        )
    if isinstance(one, Match):
        return (
            isinstance(other, Match)
            and one.inductive is other.inductive
            and all_equal(children(one), children(other))
        )
    return isinstance(one, Let) and isinstance(other, Let) and all_equal(children(one), children(other))


def all_equal(ones: list[Term], others: list[Term]) -> bool:
    if len(ones) != len(others):
        return False
    index = 0
    while index < len(ones) and equal(ones[index], others[index]):
        index += 1
    return index == len(ones)


def children(term: Term) -> list[Term]:
    """In reading order. The last child of a binder lies under it."""
    if isinstance(term, App):
        return [term.head] + term.args
    if isinstance(term, (Lambda, Product)):
        return [term.domain, term.body]
    if isinstance(term, Let):
        return [term.type, term.value, term.body]
    if isinstance(term, Match):
        return [term.scrutinee, term.motive] + term.branches
    if isinstance(term, Meta):
        return term.prefix
    return NO_TERMS


def children_in(context: Context, term: Term) -> list[tuple[Context, Term]]:
    """Each child with its own context."""
    if isinstance(term, (Lambda, Product)):
        return [(context, term.domain), (context.assume(term.name, term.domain), term.body)]
    if isinstance(term, Let):
        inner = context.define(term.name, term.type, term.value)
        return [(context, term.type), (context, term.value), (inner, term.body)]
    return [(context, child) for child in children(term)]


def uses_variable(term: Term, index: int, count: int = 1) -> bool:
    """Whether one of the `count` variables from `index` on is free in the term."""
    if term.loose <= index or count == 0:
        return False
    if isinstance(term, Var):
        return term.index < index + count
    if isinstance(term, (Lambda, Product)):
        return uses_variable(term.domain, index, count) or uses_variable(term.body, index + 1, count)
    if isinstance(term, Let):
        return (
            uses_variable(term.type, index, count)
            or uses_variable(term.value, index, count)
            or uses_variable(term.body, index + 1, count)
        )
    if isinstance(term, Meta):
        rest = term.variable.context.length - len(term.prefix)
        if rest > 0 and term.shift < index + count and index < term.shift + rest:
            return True
    return any(uses_variable(child, index, count) for child in children(term))


def uses_constant(term: Term, constants: list[Const]) -> bool:
    if isinstance(term, Const):
        return term in constants
    if isinstance(term, Match) and term.inductive in constants:
        return True
    return any(uses_constant(child, constants) for child in children(term))


def collect_constants(term: Term, found: dict[Const, None]) -> None:
    """Add the term's constants to an ordered set."""
    if isinstance(term, Const):
        found[term] = None
    elif isinstance(term, App):
        collect_constants(term.head, found)
        for arg in term.args:
            collect_constants(arg, found)
    elif not isinstance(term, Var):
        if isinstance(term, Match):
            found[term.inductive] = None
        for child in children(term):
            collect_constants(child, found)
