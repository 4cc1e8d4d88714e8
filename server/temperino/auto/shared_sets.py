"""The active set of the indexed equations, which is built once and then serves every search that sees them.

It depends only on the sequence of those equations. Files begin with much the same sequence, so the sets are
kept in a trie.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto import index
from temperino.auto.budget import within
from temperino.auto.equational.active_set import ActiveSet, aside
from temperino.auto.equational.embedding import Alphabet, Embedding, Signature
from temperino.auto.equational.equations import Equation, Premise, unit_equation
from temperino.kernel.allowance import UNLIMITED, Allowance
from temperino.kernel.terms import EMPTY, Term

_MOST_SETS: Final = 4_000
_EQUATION_STEPS: Final = 100_000


@final
class _Branch:
    def __init__(self, unit: index.UnitEquation | None, active_set: ActiveSet) -> None:
        self.unit = unit  # kept alive, since its `id` is the key of this branch
        self.active_set = active_set
        self.next: dict[int, _Branch] = {}


@final
class SharedSets:
    def __init__(self) -> None:
        self.alphabet = Alphabet()
        self.size = 0
        self._roots = [_Branch(None, ActiveSet(None, True)), _Branch(None, ActiveSet(None, True))]

    def active_set(self, signature: Signature, admits: Callable[[Term], bool]) -> ActiveSet:
        branch = self._roots[signature.ordering.computing]
        for unit in index.unit_equations(signature.scope):
            if not ((unit.usual or signature.ordering.computing) and admits(unit.const)):
                continue
            following = branch.next.get(id(unit))
            if following is None:
                made = [branch.active_set]
                own = aside(signature)
                with Allowance(UNLIMITED):
                    equation = _equation(own, unit)
                    if equation is not None:
                        within(own.env, _EQUATION_STEPS, partial(_extend, own, equation, made))
                following = branch.next[id(unit)] = _Branch(unit, made[-1])
                self.size += 1
            branch = following
        return branch.active_set


def _equation(signature: Signature, unit: index.UnitEquation) -> Equation | None:
    pattern = Embedding(signature, EMPTY, unit.arity).node(unit.conclusion)
    premise = Premise(EMPTY, unit.const, unit.arity, unit.conclusion)
    return unit_equation(signature.bank, signature.ordering, premise, pattern)


def _extend(signature: Signature, equation: Equation, made: list[ActiveSet]) -> bool:
    made.append(made[0].extended(signature, equation, True))
    return True


_kept: Final = threading.local()


def shared_sets() -> SharedSets:
    """The trie of this thread. It is dropped when it has grown large, which changes no result."""
    found: SharedSets | None = getattr(_kept, "shared_sets", None)
    if found is None or found.size + len(found.alphabet.symbols) // 8 > _MOST_SETS:
        found = _kept.shared_sets = SharedSets()
    return found
