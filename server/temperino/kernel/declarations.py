"""What a constant can stand for. Declarations are immutable, and all their terms are closed."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from temperino.kernel.terms import Const, Declaration, Term


@final
class Axiom(Declaration):
    """Also stands for an object whose body is unfinished or wrong, or is being checked."""

    __slots__ = ()


@final
class Provisional(Declaration):
    """What a name means while the refiner reads its own block. Nothing else may be declared over."""

    __slots__ = ()


@final
class Definition(Declaration):
    """Most proofs are never looked at again, so the body may be a function that fetches it."""

    __slots__ = ("_body",)

    def __init__(self, type: Term, body: Term | Callable[[], Term]) -> None:
        self.type = type
        self._body = body

    @property
    def body(self) -> Term:
        if not isinstance(self._body, Term):
            self._body = self._body()
        return self._body


@final
class Fixpoint(Declaration):
    """Unfolds when argument `decreasing` is a constructor. The body calls `block` by name."""

    __slots__ = ("block", "body", "decreasing", "projection")

    def __init__(self, type: Term, body: Term, decreasing: int, block: list[Const], projection: bool) -> None:
        self.type = type
        self.body = body
        self.decreasing = decreasing
        self.block = block
        self.projection = projection  # of a record: reduces on a constructor even when δ is off


@final
class CoFixpoint(Declaration):
    """Unfolds only under a `match`."""

    __slots__ = ("block", "body")

    def __init__(self, type: Term, body: Term, block: list[Const]) -> None:
        self.type = type
        self.body = body
        self.block = block


@final
class Inductive(Declaration):
    """`type` takes `params` uniform parameters, then `indices` indices."""

    __slots__ = ("block", "coinductive", "constructors", "indices", "params")

    def __init__(
        self,
        type: Term,
        params: int,
        indices: int,
        constructors: list[Const],
        block: list[Const],
        coinductive: bool,
    ) -> None:
        self.type = type
        self.params = params
        self.indices = indices
        self.constructors = constructors
        self.block = block
        self.coinductive = coinductive


@final
class Constructor(Declaration):
    """`type` takes the `params` parameters of `inductive`, then `fields` fields. `index` counts from 0."""

    __slots__ = ("fields", "index", "inductive", "params")

    def __init__(self, type: Term, inductive: Const, index: int, params: int, fields: int) -> None:
        self.type = type
        self.inductive = inductive
        self.index = index
        self.params = params
        self.fields = fields
