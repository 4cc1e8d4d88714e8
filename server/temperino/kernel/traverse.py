"""Syntactic questions about terms. None of them reduces, or follows an assigned metavariable."""

from __future__ import annotations

from typing import Final

from temperino.kernel.allowance import NODES
from temperino.kernel.limits import LARGE
from temperino.kernel.terms import (
    EMPTY,
    NO_TERMS,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Numeral,
    Product,
    Sort,
    Term,
    Var,
)

Pairs = set[tuple[Term, Term]]

_PAIRS_PER_NODE: Final = 5  # one step may compare any number of large subterms, so they are charged for too


def equal(one: Term, other: Term, met: Pairs | None = None) -> bool:
    """α-equivalence. A pair that was `met` before is equal, or the comparison would have ended there."""
    if one is other:
        return True
    if one.size != other.size or one.loose != other.loose:
        return False
    if one.size >= LARGE:
        if met is None:
            met = set()
        elif (one, other) in met:
            return True
        met.add((one, other))
        if len(met) % _PAIRS_PER_NODE == 0:
            NODES.charge(1)
    if isinstance(one, App):
        return (
            isinstance(other, App)
            and equal(one.head, other.head, met)
            and all_equal(one.args, other.args, met)
        )
    if isinstance(one, Var):
        return isinstance(other, Var)  # `loose` is the index
    if isinstance(one, Product):
        return (
            isinstance(other, Product)
            and equal(one.domain, other.domain, met)
            and equal(one.body, other.body, met)
        )
    if isinstance(one, Lambda):
        return (
            isinstance(other, Lambda)
            and equal(one.domain, other.domain, met)
            and equal(one.body, other.body, met)
        )
    if isinstance(one, Sort):
        return isinstance(other, Sort) and one.family == other.family and one.levels == other.levels
    if isinstance(one, Meta):
        return (
            isinstance(other, Meta)
            and one.variable is other.variable
            and (one.shift == other.shift or len(one.prefix) == one.variable.context.length)
            and all_equal(one.prefix, other.prefix, met)
        )
    if isinstance(one, Match):
        return (
            isinstance(other, Match)
            and one.inductive is other.inductive
            and all_equal(children(one), children(other), met)
        )
    if isinstance(one, Numeral):
        return isinstance(other, Numeral) and one.inductive is other.inductive and one.value == other.value
    return isinstance(one, Let) and isinstance(other, Let) and all_equal(children(one), children(other), met)


def all_equal(ones: list[Term], others: list[Term], met: Pairs | None = None) -> bool:
    if len(ones) != len(others):
        return False
    index = 0
    while index < len(ones) and equal(ones[index], others[index], met):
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


def free_variables(term: Term) -> int:
    """Bit i is set if variable i is free in the term. The term remembers the answer."""
    if term.loose <= 0:
        return 0
    if term.free < 0:
        if isinstance(term, Var):
            free = 1 << term.index
        elif isinstance(term, App):
            free = free_variables(term.head) | _free_in_any(term.args)
        elif isinstance(term, (Lambda, Product)):
            free = free_variables(term.domain) | free_variables(term.body) >> 1
        elif isinstance(term, Let):
            free = free_variables(term.type) | free_variables(term.value) | free_variables(term.body) >> 1
        else:
            free = _free_in_any(children(term))
        if isinstance(term, Meta) and (rest := term.variable.context.length - len(term.prefix)) > 0:
            free |= ((1 << rest) - 1) << term.shift
        term.free = free
    return term.free


def _free_in_any(terms: list[Term]) -> int:
    free = 0
    for term in terms:
        free |= free_variables(term)
    return free


def uses_variable(term: Term, index: int, count: int = 1) -> bool:
    """Whether one of the `count` variables from `index` on is free in the term."""
    return term.loose > index and (free_variables(term) >> index) & ((1 << count) - 1) != 0


def context_used(context: Context, term: Term) -> Context:
    """The context from the term's innermost free variable outwards. The rest cannot matter to the term."""
    free = free_variables(term)
    index = (free & -free).bit_length() - 1
    return context.entry(index) if 0 <= index < context.length else EMPTY


def uses_constant(term: Term, constants: list[Const]) -> bool:
    found = constants_of([term])
    return any(const in found for const in constants)


def constants_of(terms: list[Term]) -> dict[Const, None]:
    """An ordered set."""
    found: dict[Const, None] = {}
    met: set[Term] = set()
    for term in terms:
        _collect(term, found, met)
    return found


def _collect(term: Term, found: dict[Const, None], met: set[Term]) -> None:
    if term.size >= LARGE:
        if term in met:
            return
        met.add(term)
    if isinstance(term, Const):
        found[term] = None
    elif isinstance(term, App):
        _collect(term.head, found, met)
        for arg in term.args:
            _collect(arg, found, met)
    elif not isinstance(term, Var):
        if isinstance(term, (Match, Numeral)):
            found[term.inductive] = None
        for child in children(term):
            _collect(child, found, met)
