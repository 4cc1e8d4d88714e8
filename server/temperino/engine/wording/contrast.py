"""Where two types really differ."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.budget import within
from temperino.kernel.errors import KernelError
from temperino.kernel.terms import App, Context, Lambda, Match, Numeral, Product, Term, head_of
from temperino.kernel.traverse import children, equal
from temperino.printer.printer import MARKED, MAX_SHOWN, SHARED
from temperino.refiner.instantiation import instantiate
from temperino.refiner.state import State

_STEPS: Final = 20_000  # for one comparison
_ALL_STEPS: Final = 100_000  # after which parts are no longer taken apart
_SMALLEST_ELIDED: Final = 4  # nodes

Pair = tuple[Term, Term]


@final
class Contrast:
    """`outlines` are the types with what they share left out, and the first difference marked.

    Parts that unify are no difference. The `difference` lives in `context`.
    """

    def __init__(self, state: State, context: Context, one: Term, other: Term) -> None:
        self._state = state
        self._found = False
        self._compared = 0
        self._deadline = state.env.steps + _ALL_STEPS
        self.context = context
        self.difference: Pair = (one, other)
        self.is_whole = False  # whether they share nothing
        mark = state.metas.mark()
        try:
            self.outlines: Pair = self._compare(context, one, other, True)
        finally:
            state.metas.undo(mark)

    def _unify(self, context: Context, one: Term, other: Term) -> bool:
        state, mark = self._state, self._state.metas.mark()
        try:
            if within(state.env, _STEPS, lambda: state.unifier.unify(context, one, other)):
                return True
        except KernelError:
            pass
        state.metas.undo(mark)
        return False

    def _compare(self, context: Context, one: Term, other: Term, whole: bool) -> Pair:
        one, other = instantiate(one), instantiate(other)
        if not whole and (equal(one, other) or (not self._found and self._unify(context, one, other))):
            return _shared(one), _shared(other)
        is_number = isinstance(one, Numeral) or isinstance(other, Numeral)  # too long to go through
        if not (_are_alike(one, other) or self._found or is_number):
            left, right = self._reduced(context, one), self._reduced(context, other)
            if _are_alike(left, right):
                one, other = left, right
        self._compared += 1
        stops = self._compared > MAX_SHOWN if self._found else self._state.env.steps > self._deadline
        if _are_alike(one, other) and not stops:
            return self._compare_parts(context, one, other)
        if self._found:
            return one, other
        self._found, self.context, self.difference, self.is_whole = True, context, (one, other), whole
        return (one, other) if whole else (App(MARKED, [one]), App(MARKED, [other]))

    def _reduced(self, context: Context, term: Term) -> Term:
        found = [term]

        def work() -> bool:
            found.append(instantiate(self._state.whnf(context, term)))
            return True

        within(self._state.env, _STEPS, work)
        return term if isinstance(found[-1], Match) else found[-1]

    def _compare_parts(self, context: Context, one: Term, other: Term) -> Pair:
        if isinstance(one, App) and isinstance(other, App):
            pairs = [self._compare(context, a, b, False) for a, b in zip(one.args, other.args, strict=True)]
            return App(one.head, [each[0] for each in pairs]), App(other.head, [each[1] for each in pairs])
        assert isinstance(one, (Lambda, Product)) and isinstance(other, (Lambda, Product))
        mine, theirs = children(one), children(other)
        domains = self._compare(context, mine[0], theirs[0], False)
        bodies = self._compare(context.assume(one.name, mine[0]), mine[1], theirs[1], False)
        if isinstance(one, Lambda):
            return Lambda(one.name, domains[0], bodies[0]), Lambda(one.name, domains[1], bodies[1])
        return Product(one.name, domains[0], bodies[0]), Product(one.name, domains[1], bodies[1])


def _are_alike(one: Term, other: Term) -> bool:
    """Whether the two terms have the same shape, so that they can be compared part by part."""
    if isinstance(one, App) and isinstance(other, App):
        return len(one.args) == len(other.args) and not one.head.has_meta and equal(one.head, head_of(other))
    return isinstance(one, (Lambda, Product)) and type(one) is type(other)


def _shared(term: Term) -> Term:
    return term if term.size < _SMALLEST_ELIDED else App(SHARED, [term])
