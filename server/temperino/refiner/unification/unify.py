"""Γ ⊢ t ≟ u, the unification 𝒰 that the paper specifies and leaves open.

It is greedy: it compares the terms with no reduction, then hints, then unfolds the higher side, and it keeps
the first solution it finds. It lies below the rules and is their inner loop, so it fails by returning False,
and undoes its own assignments with no `Choice`.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.conversion import Converter
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import NO_DELTA, unfold, unfolding_height, whnf
from temperino.kernel.substitution import lift, resolve
from temperino.kernel.terms import (
    PROP,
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
    apply,
    args_of,
    head_of,
    universe,
)
from temperino.kernel.traverse import equal
from temperino.kernel.universes import Universes
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import abstract, eta_reduce
from temperino.refiner.sharing import compacted
from temperino.refiner.unification.delift import Delifter, restrict
from temperino.refiner.unification.hints import Hint, hints_on, open_hint, sides
from temperino.refiner.unification.metas import (
    SORT,
    TYPE,
    Metas,
    flexible_head,
    occurrence,
    silence,
    unassigned,
    variable_of,
)
from temperino.syntax.scope import Scope

_MAX_NESTED_HINTS: Final = 24


@final
class Unifier:
    def __init__(self, env: Environment, scope: Scope, metas: Metas) -> None:
        self.env = env
        self.scope = scope
        self.metas = metas
        self.converter = Converter(env)
        self.retyper = self.converter.retyper
        self._hints: dict[Const, tuple[Hint, ...]] = {}
        self._nested_hints = 0

    def unify(self, context: Context, one: Term, other: Term, cumulative: bool = False) -> bool:
        """With `cumulative`, `one` may end in a smaller sort. A failure leaves nothing assigned."""
        if not (one.has_meta or other.has_meta):
            return self.converter.convertible(context, one, other, cumulative)
        mark = self.metas.mark()
        self.env.descend()
        unified = self._unify(context, one, other, cumulative)
        self.env.depth -= 1
        if not unified:
            self.metas.undo(mark)
        return unified

    def _unify(self, context: Context, one: Term, other: Term, cumulative: bool) -> bool:
        env = self.env
        while True:
            one, other = resolve(one), resolve(other)
            if not (one.has_meta or other.has_meta):
                return self.converter.convertible(context, one, other, cumulative)
            if equal(one, other):
                return True
            env.tick()
            mark = self.metas.mark()
            if self._unify_rigid(context, one, other, cumulative):
                return True
            self.metas.undo(mark)
            reduced, other_reduced = whnf(env, context, one, NO_DELTA), whnf(env, context, other, NO_DELTA)
            if reduced is one and other_reduced is other:
                if self._by_hint(context, one, other):
                    return True
                height, other_height = unfolding_height(env, one), unfolding_height(env, other)
                if height >= other_height:
                    reduced = unfold(env, context, one)
                if other_height >= height or reduced is one:
                    other_reduced = unfold(env, context, other)
                if height < other_height and other_reduced is other:
                    reduced = unfold(env, context, one)
                if reduced is one and other_reduced is other:
                    return False
            one, other = reduced, other_reduced

    def _unify_rigid(self, context: Context, one: Term, other: Term, cumulative: bool) -> bool:
        """No reduction at the head. The caller undoes a failure."""
        head, other_head = head_of(one), head_of(other)
        if isinstance(head, Meta) or isinstance(other_head, Meta):
            return self._flexible(context, one, other, cumulative)
        if isinstance(one, Product):
            return (
                isinstance(other, Product)
                and self.unify(context, one.domain, other.domain)
                and self.unify(context.assume(one.name, one.domain), one.body, other.body, cumulative)
            )
        if isinstance(one, Lambda):
            return (
                isinstance(other, Lambda)
                and self.unify(context, one.domain, other.domain)
                and self.unify(context.assume(one.name, one.domain), one.body, other.body)
            )
        args, other_args = args_of(one), args_of(other)
        return (
            len(args) == len(other_args)
            and self._heads(context, head, other_head)
            and self._arguments(context, args, other_args)
        )

    def _pairs(self, context: Context, pairs: list[tuple[Term, Term]]) -> bool:
        for one, other in pairs:
            if not self.unify(context, one, other):
                return False
        return True

    def _heads(self, context: Context, one: Term, other: Term) -> bool:
        if isinstance(one, Match) and isinstance(other, Match):
            return (
                one.inductive is other.inductive
                and self.unify(context, one.motive, other.motive)
                and self._arguments(context, [one.scrutinee], [other.scrutinee])
                and self._pairs(context, list(zip(one.branches, other.branches, strict=True)))
            )
        if isinstance(one, Let) and isinstance(other, Let):
            return (
                self.unify(context, one.type, other.type)
                and self.unify(context, one.value, other.value)
                and self.unify(context.define(one.name, one.type, one.value), one.body, other.body)
            )
        return isinstance(one, (Const, Var)) and equal(one, other)

    def _arguments(self, context: Context, ones: list[Term], others: list[Term]) -> bool:
        for index in range(len(ones)):
            one, other = ones[index], others[index]
            if one is other:
                continue
            if flexible_head(one) is None and flexible_head(other) is None and self._is_proof(context, one):
                if unassigned([one, other]):  # proofs need not agree, but comparing them may solve something
                    self.unify(context, one, other)
            elif not self.unify(context, one, other) and not self._is_proof(context, one):
                return False
        return True

    def _is_proof(self, context: Context, term: Term) -> bool:
        try:
            return self.retyper.is_proof(context, term)
        except KernelError:
            return False

    def _flexible(self, context: Context, one: Term, other: Term, cumulative: bool) -> bool:
        head, other_head = head_of(one), head_of(other)
        for meta, rest in ((head, other), (other_head, one)):
            if isinstance(meta, Meta) and variable_of(meta).poison:
                if isinstance(rest, Meta) and not variable_of(rest).poison:
                    self._spread_poison(rest)
                silence([rest])
                return True
        if isinstance(head, Meta) and isinstance(other_head, Meta):
            if head.variable is other_head.variable:
                args, other_args = args_of(one), args_of(other)
                return (
                    len(args) == len(other_args)
                    and self._same_variable(context, head, other_head)
                    and self._arguments(context, args, other_args)
                )
            if _assignment_priority(other) > _assignment_priority(one):
                one, other = other, one
            mark = self.metas.mark()
            if self._solve(context, one, other):
                return True
            self.metas.undo(mark)
            return self._solve(context, other, one)
        if isinstance(head, Meta):
            return self._solve(context, one, other)
        if cumulative and isinstance(one, Sort):
            one = tidy_sort(self.env.universes, one)
        return self._solve(context, other, one)

    def _spread_poison(self, meta: Meta) -> None:
        variable = variable_of(meta)
        if not variable.explicit:
            poisoned = self.metas.declare(variable.context, variable.type, variable.kind)
            poisoned.poison = True
            self.metas.assign(variable, occurrence(poisoned))

    def _same_variable(self, context: Context, one: Meta, other: Meta) -> bool:
        """?j[σ] ≟ ?j[τ]: the variable cannot use the places where they differ."""
        length = one.variable.context.length
        count = max(len(one.prefix), len(other.prefix))
        if count < length and not equal(one.entry(count), other.entry(count)):
            count = length
        differing = [i for i in range(count) if not self.unify(context, one.entry(i), other.entry(i))]
        if not differing:
            return True
        if one.variable.value is not None:
            return self.unify(context, one, other)
        return restrict(self.env, self.metas, variable_of(one), differing) is not None

    def _solve(self, context: Context, flexible: Term, term: Term) -> bool:
        if isinstance(flexible, Meta):
            return self.assign(context, flexible, term)
        assert isinstance(flexible, App)
        # Abstracting over a metavariable finds nothing, so `?f ?x` is first read as an application.
        applicative = any(flexible_head(arg) is not None for arg in flexible.args)
        mark = self.metas.mark()
        if applicative and self._first_order(context, flexible, term):
            return True
        self.metas.undo(mark)
        if self._by_abstraction(context, flexible, term):
            return True
        self.metas.undo(mark)
        return not applicative and self._first_order(context, flexible, term)

    def _first_order(self, context: Context, flexible: App, term: Term) -> bool:
        """?f a⃗ b⃗ ≟ g c⃗ d⃗ by ?f a⃗ ≟ g c⃗ and b⃗ ≟ d⃗, where a⃗ or c⃗ is empty"""
        own, args = flexible.args, args_of(term)
        count = min(len(own), len(args))
        return (
            count > 0
            and self.unify(context, apply(flexible.head, own[:-count]), apply(head_of(term), args[:-count]))
            and self._arguments(context, own[-count:], args[-count:])
        )

    def _by_abstraction(self, context: Context, flexible: App, term: Term) -> bool:
        """?f a⃗ ≟ t by ?f := λx⃗. ?g and ?g[a⃗] ≟ t"""
        head = flexible.head
        assert isinstance(head, Meta)
        if not self.expand(flexible):
            return False
        body = resolve(flexible)
        if not isinstance(body, Meta) or not self.assign(context, body, term):
            return False
        variable = head.variable
        assert variable.value is not None
        variable.value = eta_reduce(instantiate(variable.value))  # conversion has no η: take the short form
        return True

    def expand(self, flexible: App) -> bool:
        """Make the head of `?f a⃗` an abstraction, so that the arguments go into a local substitution."""
        head = flexible.head
        assert isinstance(head, Meta)
        variable = variable_of(head)
        inner, type = variable.context, variable.sequent_type()
        for _ in flexible.args:
            type = whnf(self.env, inner, type)
            if not isinstance(type, Product):
                return False
            inner, type = inner.assume("x" if type.name == "_" else type.name, type.domain), type.body
        body = self.metas.declare(inner, type)
        body.inherit(variable)
        self.metas.assign(variable, abstract(inner, variable.context, occurrence(body)))
        return True

    def occurs_as(self, context: Context, subject: Term, depth: int, term: Term) -> bool:
        """Whether the term, `depth` binders below the subject, counts as an occurrence of it.

        The heads must agree as they stand, or through a hint; only the arguments may be reduced.
        """
        subject = resolve(subject)
        head, other = head_of(subject), head_of(term)
        if isinstance(head, Var):
            same = isinstance(other, Var) and other.index == head.index + depth
        elif isinstance(head, Const):
            same = head is other
        else:
            same = type(head) is type(other) and not isinstance(head, Meta)
        if not same or len(args_of(subject)) != len(args_of(term)):
            hinted = isinstance(head, Const) and subject.has_meta and len(self._hints_for(head)) > 0
            return hinted and self._by_hint(context, lift(subject, depth), term)
        mark = self.metas.mark()
        if self._equal_or_rigid(context, lift(subject, depth), term):
            return True
        self.metas.undo(mark)
        return False

    def delift(self, context: Context, meta: Meta, term: Term) -> Term | None:
        if not meta.prefix and not term.has_meta and term.loose <= meta.loose and meta.shift == 0:
            return term
        return Delifter(self.env, self.metas, meta, self.occurs_as if meta.prefix else None).run(
            context, term, 0
        )

    def assign(self, context: Context, meta: Meta, term: Term) -> bool:
        """?j[σ] := t, once t's type fits that of ?j. The caller undoes a failure."""
        variable = variable_of(meta)
        if variable.kind == SORT and not (
            isinstance(term, Sort) or (isinstance(term, Meta) and variable_of(term).kind == SORT)
        ):
            return False
        if variable.type is not None:
            try:
                actual = self.retyper.type_of(context, term)
            except KernelError:
                return False
            if not self._fits(context, term, actual, self.retyper.type_of(context, meta)):
                return False
            if variable.value is not None:
                return self.unify(context, meta, term)
        value = self.delift(context, meta, term)
        if value is None:
            return False
        if variable.value is not None:
            return self.unify(context, meta, term)
        self.metas.assign(variable, compacted(value))
        return True

    def _fits(self, context: Context, term: Term, actual: Term, expected: Term) -> bool:
        """Whether `term : actual` may be assigned to a metavariable of the expected type."""
        if self.unify(context, actual, expected, cumulative=True):
            return True
        # A product may be too large only because a part is still unknown, and was given a generous sort.
        sort = resolve(expected)
        if not isinstance(term, Product) or not isinstance(sort, Sort) or not term.has_meta:
            return False
        lowered = self._lower(context.assume(term.name, term.domain), term.body, sort)
        if sort.family != PROP:
            lowered = self._lower(context, term.domain, sort) and lowered
        return lowered and self.unify(context, self.retyper.type_of(context, term), sort, cumulative=True)

    def _lower(self, context: Context, type: Term, sort: Sort) -> bool:
        """Prune the unknown parts of the type to metavariables of that sort."""
        type = resolve(type)
        actual = self.retyper.sort_of(context, type)
        if not isinstance(type, Meta) or self.unify(context, actual, sort, cumulative=True):
            return not isinstance(type, Product) or self._fits(context, type, actual, sort)
        variable = variable_of(type)
        if not self.unify(context, sort, actual, cumulative=True):
            return False
        self.metas.replace(variable, variable.context, sort, occurrence(variable))
        return True

    def _hints_for(self, head: Term) -> tuple[Hint, ...]:
        if not isinstance(head, Const):
            return ()
        hints = self._hints.get(head)
        if hints is None:
            hints = self._hints[head] = hints_on(self.scope, head)
        return hints

    def _by_hint(self, context: Context, one: Term, other: Term) -> bool:
        hints = self._hints_for(head_of(one)) + self._hints_for(head_of(other))
        if not hints or self._nested_hints >= _MAX_NESTED_HINTS:
            return False
        self._nested_hints += 1
        try:
            for hint in sorted(dict.fromkeys(hints), key=lambda each: each.precedence):
                if self._use_hint(context, hint, one, other) or self._use_hint(context, hint, other, one):
                    return True
        finally:
            self._nested_hints -= 1
        return False

    def _use_hint(self, context: Context, hint: Hint, one: Term, other: Term) -> bool:
        pair = sides(hint.statement)
        if pair is None or not (_may_match(pair[0], one) and _may_match(pair[1], other)):
            return False
        mark = self.metas.mark()
        left, right, premises = open_hint(self.metas, context, hint)
        if (
            self._equal_or_rigid(context, left, one)
            and self._equal_or_rigid(context, right, other)
            and self._pairs(context, premises)
        ):
            return True
        self.metas.undo(mark)
        return False

    def _equal_or_rigid(self, context: Context, pattern: Term, term: Term) -> bool:
        pattern, term = resolve(pattern), resolve(term)
        return equal(pattern, term) or self._unify_rigid(context, pattern, term, False)


def _may_match(pattern: Term, term: Term) -> bool:
    head = head_of(pattern)
    if isinstance(head, Const):
        return head is head_of(term) and len(args_of(pattern)) == len(args_of(term))
    return isinstance(head, Var) or type(pattern) is type(term)


def _assignment_priority(flexible: Term) -> tuple[int, int, int, int]:
    """Which of two flexible terms to assign: the greater, as that rules out the fewest solutions."""
    head = head_of(flexible)
    assert isinstance(head, Meta)
    variable = variable_of(head)
    if variable.kind == SORT:
        return 0, 0, 0, variable.serial
    pattern = 1 if isinstance(flexible, App) else 2 if head.prefix else 3
    unsorted = 1 if variable.kind == TYPE else 0
    return pattern, unsorted, variable.context.length, variable.serial


def tidy_sort(universes: Universes, sort: Sort) -> Sort:
    """The least sort above this one that a user can write, if there is one."""
    if sort.family == PROP or (len(sort.levels) == 1 and sort.levels[0][0] and sort.levels[0][1] == 0):
        return sort
    names = universes.names()
    if not names:
        return universe(str(max(int(name or "0") + step for name, step in sort.levels)), sort.family)
    for name in names:
        if universes.levels_leq(sort, universe(name)):
            return universe(name, sort.family)
    return sort
