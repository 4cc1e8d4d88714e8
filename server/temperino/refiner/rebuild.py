"""Rebuilding a term from its rewritten parts."""

from __future__ import annotations

from collections.abc import Callable

from temperino.kernel.limits import LARGE
from temperino.kernel.substitution import lift, make_meta
from temperino.kernel.terms import (
    PROP_SORT,
    App,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Product,
    Term,
    Var,
    apply,
    var,
)
from temperino.kernel.traverse import context_used, equal, uses_variable
from temperino.refiner.instantiation import instantiate

Rewrite = Callable[[Context, Term], Term]
Rewritten = dict[tuple[Term, int, Context], Term]
"""What one traversal has made of the large subterms, which may be shared."""


def map_children(context: Context, term: Term, rewrite: Rewrite, done: Rewritten | None = None) -> Term:
    """Rewrite each child, in the context that the original term gives it. An unchanged term stays shared."""
    if done is None or term.size < LARGE:
        return _map_children(context, term, rewrite)
    key = (term, context.length, context_used(context, term))
    result = done.get(key)
    if result is None:
        result = done[key] = _map_children(context, term, rewrite)
    return result


def _map_children(context: Context, term: Term, rewrite: Rewrite) -> Term:
    if isinstance(term, App):
        head = rewrite(context, term.head)
        args = [rewrite(context, arg) for arg in term.args]
        return term if head is term.head and args == term.args else apply(head, args)
    if isinstance(term, (Lambda, Product)):
        domain = rewrite(context, term.domain)
        body = rewrite(context.assume(term.name, term.domain), term.body)
        if domain is term.domain and body is term.body:
            return term
        return (
            Lambda(term.name, domain, body) if isinstance(term, Lambda) else Product(term.name, domain, body)
        )
    if isinstance(term, Let):
        type, value = rewrite(context, term.type), rewrite(context, term.value)
        body = rewrite(context.define(term.name, term.type, term.value), term.body)
        same = type is term.type and value is term.value and body is term.body
        return term if same else Let(term.name, type, value, body)
    if isinstance(term, Match):
        motive, scrutinee = rewrite(context, term.motive), rewrite(context, term.scrutinee)
        branches = [rewrite(context, each) for each in term.branches]
        same = motive is term.motive and scrutinee is term.scrutinee and branches == term.branches
        return term if same else Match(term.inductive, motive, scrutinee, branches)
    if isinstance(term, Meta) and term.prefix:
        return make_meta(term.variable, [rewrite(context, entry) for entry in term.prefix], term.shift)
    return term


def fold_value(context: Context, term: Term, value: Term) -> Term:
    """E[t/x]: move the term under a new variable, which takes the place of each occurrence of `value`."""
    value = instantiate(value)
    term = lift(instantiate(term), 1)
    outer = context.assume("x", PROP_SORT)  # where the lifted term lives; the type is never read
    done: Rewritten = {}

    def rewrite(inner: Context, part: Term) -> Term:
        depth = inner.length - outer.length
        if part.size == value.size and equal(part, lift(value, depth + 1)):
            return var(depth)
        return map_children(inner, part, rewrite, done) if part.size > value.size else part

    return rewrite(outer, term)


def abstract(inner: Context, outer: Context, body: Term) -> Term:
    """Make a function of the hypotheses that `inner` adds to `outer`."""
    while inner.length > outer.length:
        value = inner.value
        body = (
            Lambda(inner.name, inner.type, body)
            if value is None
            else Let(inner.name, inner.type, value, body)
        )
        inner = inner.parent
    return body


def eta_reduce(term: Term) -> Term:
    if not isinstance(term, Lambda):
        return term
    body = eta_reduce(term.body)
    if isinstance(body, App):
        last = body.args[-1]
        function = apply(body.head, body.args[:-1])
        if isinstance(last, Var) and last.index == 0 and not uses_variable(function, 0):
            return lift(function, -1, 1)
    return term if body is term.body else Lambda(term.name, term.domain, body)
