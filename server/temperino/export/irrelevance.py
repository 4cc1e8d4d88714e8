"""Casts that lead Matita's refiner to a conversion that its kernel makes by itself.

Both kernels ignore a proof wherever it is an argument. The refiner, which reads a term first, ignores it
only where the declared type of a constant says that it is a proof. So `F a` becomes `F b` by way of a
constant that says so: `irrelevant P F a`, which unfolds to `F a`.
"""

from __future__ import annotations

from typing import Final, final

from temperino.export.blocks import Block, is_named
from temperino.kernel.conversion import Converter
from temperino.kernel.declarations import Definition
from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.limits import LimitError
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    EMPTY,
    GENERATED,
    PROP_SORT,
    App,
    Const,
    Context,
    Lambda,
    Product,
    Sort,
    Term,
    apply,
    var,
)
from temperino.kernel.traverse import equal
from temperino.kernel.typecheck import generalize
from temperino.kernel.universes import Universes
from temperino.refiner.rebuild import abstract
from temperino.refiner.unification.unify import tidy_sort

_MAX_STEPS: Final = 50_000  # the kernel may have avoided a computation that looking for a cast starts


@final
class Casts:
    """The casts of one file. `pending` holds the definitions that must be written before their first use."""

    def __init__(self, globals: GlobalEnvironment, module: str) -> None:
        self._globals = globals
        self.module = module
        self.pending: list[Block] = []
        self._constants: list[tuple[Sort, Const]] = []

    def needed(self, universes: Universes, context: Context, actual: Term, expected: Term) -> list[Term]:
        """The types to cast through, from `actual` to `expected`. Proofs nested deeper are left."""
        if equal(actual, expected):
            return []
        env = Environment(self._globals, universes)
        env.max_steps = _MAX_STEPS
        try:
            actual = whnf(env, context, actual)
            if not isinstance(actual, App):
                return []
            expected = whnf(env, context, expected)
            if not isinstance(expected, App) or not equal(actual.head, expected.head):
                return []
            return self._between(env, context, actual, expected)
        except LimitError:
            return []

    def _between(self, env: Environment, context: Context, actual: App, expected: App) -> list[Term]:
        converter = Converter(env)
        retyper, args = converter.retyper, list(actual.args)
        steps: list[Term] = []
        for index, new in enumerate(expected.args[: len(args)]):
            old = args[index]
            if equal(old, new) or not retyper.is_proof(context, old) or _is_declared(env, actual.head, index):
                continue
            sort = retyper.sort_of(context, expected)
            sort = tidy_sort(env.universes, sort) if isinstance(sort, Sort) else sort
            if isinstance(sort, Sort) and is_named(sort) and not converter.convertible(context, old, new):
                const, claim = self._constant(sort), retyper.type_of(context, old)
                around = [var(0) if each == index else lift(arg, 1) for each, arg in enumerate(args)]
                family = Lambda("p", claim, apply(lift(actual.head, 1), around))
                steps += [App(const, [claim, family, old]), App(const, [claim, family, new])]
                args[index] = new
        return steps

    def _constant(self, sort: Sort) -> Const:
        for known, const in self._constants:
            if equal(known, sort):
                return const
        inner = EMPTY.assume("P", PROP_SORT).assume("F", Product("_", var(0), sort)).assume("p", var(1))
        definition = Definition(generalize(inner, EMPTY, sort), abstract(inner, EMPTY, App(var(1), [var(0)])))
        const = Const(self.module, "irrelevant", GENERATED)
        self._globals.bind(const, definition, 1)
        self._constants.append((sort, const))
        self.pending.append(Block("definition", {const: definition}))
        return const


def _is_declared(env: Environment, head: Term, index: int) -> bool:
    """Whether the head is a constant that takes a proof there, whatever its other arguments."""
    if not isinstance(head, Const):
        return False
    domains, _ = telescope(env, EMPTY, env.type_of(head), index + 1)
    return domains.length > index and Retyper(env).is_proposition(domains.parent, domains.type)
