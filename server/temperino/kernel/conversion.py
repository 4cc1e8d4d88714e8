"""Γ ⊢ t ↓ u. There is no η, and proofs are not compared where they are arguments or scrutinees."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.allowance import NODES, UNLIMITED, Allowance
from temperino.kernel.environment import Environment
from temperino.kernel.limits import LARGE
from temperino.kernel.reduction import NO_DELTA, unfold, unfolding_height, whnf
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import (
    Const,
    Context,
    Declaration,
    Lambda,
    Match,
    Meta,
    Numeral,
    Product,
    Sort,
    Term,
    Var,
    args_of,
    head_of,
)
from temperino.kernel.traverse import constants_of, context_used, equal

_LONG: Final = 20_000  # steps
_FEW: Final = 64  # nodes that a tail call may give back: more would leave its time unbounded


@final
class Converter:
    """Both terms must be well typed, and be types or have a common type."""

    def __init__(self, env: Environment) -> None:
        self.env = env
        self.retyper = Retyper(env)
        # Arguments found to differ are met again once their function unfolds. This holds only
        # refusals, so it can never make two terms convertible.
        self._different: set[tuple[Context, Term, Term]] = set()
        # Shared subterms are met again and again. Those that took long to compare are remembered.
        self._same: set[tuple[Context, Context, Term, Term]] = set()

    def forget(self) -> None:
        self._different.clear()

    def _remembered(self) -> int:
        return len(self._different) + len(self._same)

    def convertible(self, context: Context, one: Term, other: Term, cumulative: bool = False) -> bool:
        """With `cumulative`, `one` may also end in a smaller sort than `other`."""
        if len(self._same):
            self._same.clear()  # a metavariable may have changed since
        return self._convertible(context, one, other, cumulative)

    def _convertible(self, context: Context, one: Term, other: Term, cumulative: bool = False) -> bool:
        if equal(one, other) or (len(self._same) and _problem(context, one, other) in self._same):
            return True
        env, steps, nodes = self.env, self.env.steps, NODES.used
        if len(env.computed) and self._was_computed(one, other, cumulative):
            return True
        env.descend()
        result = self._compare(context, one, other, cumulative)
        env.depth -= 1
        steps = env.steps - steps
        if result and steps >= LARGE and not cumulative:
            self._same.add(_problem(context, one, other))
        if result and steps >= _LONG and not (one.loose or other.loose or one.has_meta or other.has_meta):
            computed = (one, other, _declarations(env, one, other), steps, NODES.used - nodes)
            env.computed[one.size, other.size, cumulative] = computed
        return result

    def _was_computed(self, one: Term, other: Term, cumulative: bool) -> bool:
        """The refiner has often asked the very same, and the answer depends on nothing else.

        Its cost counts again, so that a kernel that starts from nothing stays within the same limits.
        """
        known = self.env.computed.get((one.size, other.size, cumulative))
        if known is None or NODES.used + known[4] + _FEW > NODES.limit:
            return False
        with Allowance(UNLIMITED):
            if not (equal(one, known[0]) and equal(other, known[1])):
                return False
        if _declarations(self.env, one, other) != known[2]:
            return False
        self.env.tick(known[3])
        NODES.charge(known[4])
        return True

    def _compare(self, context: Context, one: Term, other: Term, cumulative: bool) -> bool:
        env, outer, nodes, remembered = self.env, context, NODES.used, self._remembered()
        while one is not other:
            env.tick()
            one = whnf(env, context, one, NO_DELTA)
            other = whnf(env, context, other, NO_DELTA)
            if isinstance(one, Sort) and isinstance(other, Sort):
                return env.universes.leq(one, other) if cumulative else env.universes.same(one, other)
            if isinstance(one, Numeral) and isinstance(other, Numeral):
                return equal(one, other)
            if isinstance(one, Product) and isinstance(other, Product):
                if not self._convertible(context, one.domain, other.domain):
                    return False
                context, one, other = context.assume(one.name, one.domain), one.body, other.body
                continue
            if isinstance(one, Lambda) and isinstance(other, Lambda):
                context, one, other = context.assume(one.name, one.domain), one.body, other.body
                cumulative = False
                continue
            args, other_args = args_of(one), args_of(other)
            height, other_height = unfolding_height(env, one), unfolding_height(env, other)
            if len(args) == len(other_args) and self._same_head(context, head_of(one), head_of(other)):
                if height == 0 and args and not self.retyper.is_proof(context, args[-1]):
                    # Nothing unfolds, so the last argument is a tail call: numerals take no stack.
                    if not self._same_arguments(context, args, other_args, len(args) - 1):
                        return False
                    one, other, cumulative = args[-1], other_args[-1], False
                    # Nor memory: unless more was remembered, only these two are left of what the loop built.
                    if context is not outer or remembered != self._remembered():
                        outer, nodes, remembered = context, NODES.used, self._remembered()
                    elif NODES.used > nodes + one.size + other.size:
                        NODES.used = max(nodes + one.size + other.size, NODES.used - _FEW)
                    continue
                if self._same_arguments(context, args, other_args, len(args)):
                    return True
            unfolded = unfold(env, context, one) if height >= other_height else one
            other_unfolded = unfold(env, context, other) if other_height >= height else other
            if unfolded is one and other_unfolded is other:
                # The higher side is a stuck recursive function: only the lower one can still move.
                if height < other_height:
                    unfolded = unfold(env, context, one)
                elif other_height < height:
                    other_unfolded = unfold(env, context, other)
                if unfolded is one and other_unfolded is other:
                    return False
            one, other = unfolded, other_unfolded
        return True

    def _same_head(self, context: Context, one: Term, other: Term) -> bool:
        if isinstance(one, Const):
            return one is other
        if isinstance(one, Var):
            return isinstance(other, Var) and one.index == other.index
        if isinstance(one, Meta) and isinstance(other, Meta) and one.variable is other.variable:
            for index in range(one.variable.context.length):
                if not self._convertible(context, one.entry(index), other.entry(index)):
                    return False
            return True
        if isinstance(one, Match) and isinstance(other, Match) and one.inductive is other.inductive:
            if not self._same_scrutinee(context, one.scrutinee, other.scrutinee):
                return False
            if not self._convertible(context, one.motive, other.motive):
                return False
            for index in range(len(one.branches)):
                if not self._convertible(context, one.branches[index], other.branches[index]):
                    return False
            return True
        return False

    def _same_scrutinee(self, context: Context, one: Term, other: Term) -> bool:
        if equal(one, other):
            return True
        # Nothing above says that the scrutinees have the same parameters, so that is checked here.
        retyper = self.retyper
        if not self._convertible(context, retyper.type_of(context, one), retyper.type_of(context, other)):
            return False
        return retyper.is_proof(context, one) or self._convertible(context, one, other)

    def _same_arguments(self, context: Context, ones: list[Term], others: list[Term], count: int) -> bool:
        """Left to right, so that each pair has a common type by the time it is compared."""
        for index in range(count):
            one, other = ones[index], others[index]
            if equal(one, other) or self.retyper.is_proof(context, one):
                continue
            if (context, one, other) in self._different:
                return False
            if not self._convertible(context, one, other):
                if not (one.has_meta or other.has_meta):
                    self._different.add((context, one, other))
                return False
        return True


def _problem(context: Context, one: Term, other: Term) -> tuple[Context, Context, Term, Term]:
    return context_used(context, one), context_used(context, other), one, other


def _declarations(env: Environment, one: Term, other: Term) -> list[Declaration | None]:
    return [env.globals.declaration(const) for const in constants_of([one, other])]
