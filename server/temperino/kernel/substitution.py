"""Lifting and substitution. A whole telescope goes in at once, and untouched subterms are shared."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import (
    NO_TERMS,
    App,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Term,
    Var,
    apply,
    var,
)

_HEREDITY: Final = 3
_LARGE: Final = 512  # a shared subterm of this size stays shared, or memory would double with each `let`


@final
class _Substitution:
    """Sends variable i to `values[stop - 1 - i]` for i < count, and the others to i - count + shift.

    A redex that it meets or makes is contracted, and so are those which that makes in turn, `beta` times
    over: hereditary substitution, cut short so that it stays cheap.
    """

    __slots__ = ("beta", "count", "large", "shift", "stop", "values")

    def __init__(self, values: list[Term], stop: int, count: int, shift: int, beta: int) -> None:
        self.values = values
        self.stop = stop
        self.count = count
        self.shift = shift
        self.beta = beta
        self.large: dict[tuple[Term, int], Term] | None = None

    def run(self, term: Term, depth: int) -> Term:
        if term.loose <= depth:
            return term
        if term.size < _LARGE:
            return self._rebuild(term, depth)
        if self.large is None:
            self.large = {}
        result = self.large.get((term, depth))
        if result is None:
            result = self.large[term, depth] = self._rebuild(term, depth)
        return result

    def _rebuild(self, term: Term, depth: int) -> Term:
        if isinstance(term, Var):
            index = term.index - depth
            if index < self.count:
                return lift(self.values[self.stop - 1 - index], depth)
            return var(term.index - self.count + self.shift)
        if isinstance(term, App):
            args = [self.run(arg, depth) for arg in term.args]
            head = self.run(term.head, depth)
            if isinstance(head, Lambda):
                if isinstance(term.head, Meta):
                    return contract(head, args)
                if self.beta:
                    return _contract(head, args, self.beta - 1)
            return apply(head, args)
        if isinstance(term, Product):
            return Product(term.name, self.run(term.domain, depth), self.run(term.body, depth + 1))
        if isinstance(term, Lambda):
            return Lambda(term.name, self.run(term.domain, depth), self.run(term.body, depth + 1))
        if isinstance(term, Meta):
            return self.run_meta(term, depth)
        if isinstance(term, Match):
            branches = [self.run(branch, depth) for branch in term.branches]
            return Match(
                term.inductive, self.run(term.motive, depth), self.run(term.scrutinee, depth), branches
            )
        assert isinstance(term, Let)
        body = self.run(term.body, depth + 1)
        return Let(term.name, self.run(term.type, depth), self.run(term.value, depth), body)

    def run_meta(self, meta: Meta, depth: int) -> Term:
        value = meta.variable.value
        if value is not None:
            return self.run(through(value, meta), depth)
        prefix = [self.run(entry, depth) for entry in meta.prefix]
        shift = meta.shift
        length = meta.variable.context.length
        while shift < depth + self.count and len(prefix) < length:
            prefix.append(self.run(var(shift), depth))
            shift += 1
        return make_meta(meta.variable, prefix, shift - self.count + self.shift)


def make_meta(variable: MetaVar, prefix: list[Term], shift: int) -> Meta:
    """An occurrence with as short a prefix as possible. Takes over the list."""
    if len(prefix) == variable.context.length:
        last = prefix[-1] if prefix else None
        shift = last.index + 1 if isinstance(last, Var) else 0
    while prefix:
        last = prefix[-1]
        if not isinstance(last, Var) or last.index != shift - 1:
            break
        prefix.pop()
        shift -= 1
    return Meta(variable, prefix, shift)


def lift(term: Term, by: int, above: int = 0) -> Term:
    """Add `by` to every free index from `above` on."""
    if by == 0 or term.loose <= above:
        return term
    if isinstance(term, Var):
        return var(term.index + by)
    return _Substitution(NO_TERMS, 0, 0, by, 0).run(term, above)


def substitute(term: Term, values: list[Term], start: int = 0, stop: int = -1) -> Term:
    """Replace the innermost variables by `values[start:stop]`, given outermost first."""
    if stop < 0:
        stop = len(values)
    if start == stop or term.loose == 0:
        return term
    return _Substitution(values, stop, stop - start, 0, _HEREDITY).run(term, 0)


def contract(function: Term, args: list[Term]) -> Term:
    """Apply, and contract the redexes that the function's own abstractions make."""
    return _contract(function, args, _HEREDITY - 1)


def contract_only(function: Term, args: list[Term]) -> Term:
    """As `contract`, leaving every other redex, and so every other subterm, in place."""
    return _contract(function, args, 0)


def _contract(function: Term, args: list[Term], beta: int) -> Term:
    count = 0
    while count < len(args) and isinstance(function, Lambda):
        function = function.body
        count += 1
    if count == 0:
        return apply(function, args)
    body = _Substitution(args, count, count, 0, beta).run(function, 0)
    if count == len(args):
        return body
    return _contract(body, args[count:], beta - 1) if beta else apply(body, args[count:])


def through(term: Term, meta: Meta) -> Term:
    """Move a term from a metavariable's own context to that of one of its occurrences."""
    if not meta.prefix:
        return lift(term, meta.shift)
    count = len(meta.prefix)
    return _Substitution(meta.prefix[::-1], count, count, meta.shift, _HEREDITY).run(term, 0)


def variable_type(context: Context, index: int) -> Term:
    return lift(context.entry(index).type, index + 1)


def variables(count: int, above: int = 0) -> list[Term]:
    """The `count` variables bound just outside the innermost `above`, outermost first."""
    return [var(above + count - 1 - position) for position in range(count)]


def resolve(term: Term) -> Term:
    """Follow assigned metavariables at the head."""
    while term.has_meta:
        if isinstance(term, Meta):
            value = term.variable.value
            if value is None:
                break
            term = through(value, term)
        elif isinstance(term, App) and isinstance(term.head, Meta) and term.head.variable.value is not None:
            term = contract(resolve(term.head), term.args)
        else:
            break
    return term


def instantiate(term: Term) -> Term:
    """Φ(t): replace every assigned metavariable by its value."""
    return _instantiate(term, {}) if term.has_meta else term


def _instantiate(term: Term, values: dict[MetaVar, Term]) -> Term:
    if not term.has_meta:
        return term
    if isinstance(term, App):
        args = [_instantiate(arg, values) for arg in term.args]
        head = _instantiate(term.head, values)
        return contract(head, args) if isinstance(term.head, Meta) else apply(head, args)
    if isinstance(term, Meta):
        variable = term.variable
        if term.prefix:
            term = Meta(variable, [_instantiate(entry, values) for entry in term.prefix], term.shift)
        if variable.value is None:
            return term
        value = values.get(variable)
        if value is None:
            value = values[variable] = _instantiate(variable.value, values)
        return through(value, term)
    if isinstance(term, Lambda):
        return Lambda(term.name, _instantiate(term.domain, values), _instantiate(term.body, values))
    if isinstance(term, Product):
        return Product(term.name, _instantiate(term.domain, values), _instantiate(term.body, values))
    if isinstance(term, Match):
        branches = [_instantiate(branch, values) for branch in term.branches]
        motive = _instantiate(term.motive, values)
        return Match(term.inductive, motive, _instantiate(term.scrutinee, values), branches)
    assert isinstance(term, Let)
    body = _instantiate(term.body, values)
    return Let(term.name, _instantiate(term.type, values), _instantiate(term.value, values), body)
