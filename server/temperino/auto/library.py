"""The theory of the indexed equations, which is completed once and then serves every search that sees them.

A theory depends on nothing but the sequence of its laws. Files begin with much the same sequence, so the
theories that were made are kept as a tree.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial
from typing import Final, final

from temperino.auto import index
from temperino.auto.budget import within
from temperino.auto.equational.embedding import Alphabet, Embedding, Signature
from temperino.auto.equational.equations import Equation, Premise, unit_equation
from temperino.auto.equational.theory import Theory, aside
from temperino.kernel.terms import EMPTY, Term

_MOST_THEORIES: Final = 4_000
_LAW_STEPS: Final = 100_000


@final
class _Branch:
    def __init__(self, law: index.Law | None, theory: Theory) -> None:
        self.law = law  # held, so that its address stays its own
        self.theory = theory
        self.next: dict[int, _Branch] = {}


@final
class Library:
    def __init__(self) -> None:
        self.alphabet = Alphabet()
        self.size = 0
        self._roots = [_Branch(None, Theory(None, True)), _Branch(None, Theory(None, True))]

    def theory(self, signature: Signature, admits: Callable[[Term], bool]) -> Theory:
        branch = self._roots[signature.ordering.computing]
        for law in index.laws(signature.scope):
            if not ((law.usual or signature.ordering.computing) and admits(law.const)):
                continue
            following = branch.next.get(id(law))
            if following is None:
                made = [branch.theory]
                own = aside(signature)
                equation = _equation(own, law)
                if equation is not None:
                    within(own.env, _LAW_STEPS, partial(_extend, own, equation, made))
                following = branch.next[id(law)] = _Branch(law, made[-1])
                self.size += 1
            branch = following
        return branch.theory


def _equation(signature: Signature, law: index.Law) -> Equation | None:
    pattern = Embedding(signature, EMPTY, law.arity).node(law.conclusion)
    premise = Premise(EMPTY, law.const, law.arity, law.conclusion)
    return unit_equation(signature.bank, signature.ordering, premise, pattern)


def _extend(signature: Signature, equation: Equation, made: list[Theory]) -> bool:
    made.append(made[0].extended(signature, equation, True))
    return True


_kept: Final = threading.local()


def library() -> Library:
    """That of this thread. It is begun anew when it has grown large, which changes no result."""
    found: Library | None = getattr(_kept, "library", None)
    if found is None or found.size + len(found.alphabet.symbols) // 8 > _MOST_THEORIES:
        found = _kept.library = Library()
    return found
