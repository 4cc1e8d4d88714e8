"""The kernel's view of the world while one item is checked: what it reads, and how much it may work."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.kernel.declarations import Constructor, Inductive, Provisional
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import MAX_CALL_DEPTH, MAX_STEPS, LimitError
from temperino.kernel.terms import Const, Declaration, Term
from temperino.kernel.universes import Universes

_POLL_INTERVAL: Final = 4096

Computed = tuple[Term, Term, list[Declaration | None], int]
"""Two closed terms that convert, what their constants meant then, and how many steps it took."""


def declaration_of(const: Const) -> Declaration | None:
    """Load the declaration if need be, and record nothing: no result of a check may depend on it."""
    if const.declaration is None and const.load is not None:
        const.declaration = const.load()
        const.load = None
    return const.declaration


@final
class Environment:
    """`poll` is called every few thousand steps; it may raise to cancel the check."""

    def __init__(self, universes: Universes, poll: Callable[[], None] | None = None) -> None:
        self.universes = universes
        self.poll = poll
        self.types_read: set[Const] = set()
        self.declarations_read: set[Const] = set()
        self.heights_read: set[Const] = set()
        self.steps = 0
        self.spent = 0  # in earlier phases
        self.max_steps = MAX_STEPS
        self.next_poll = _POLL_INTERVAL
        self.depth = 0
        self.computed: dict[tuple[int, int, bool], Computed] = {}  # see `Converter`

    def require_fresh(self, const: Const) -> None:
        """What was checked against one meaning of a name would prove nothing under another."""
        declaration = declaration_of(const)
        if declaration is not None and not isinstance(declaration, Provisional):
            raise KernelError("duplicate-name", "{0} is already declared", [const])

    def is_declared(self, const: Const) -> bool:
        """An object whose statement is in error has a name, and no declaration."""
        self.types_read.add(const)
        return const.declaration is not None or declaration_of(const) is not None

    def type_of(self, const: Const) -> Term:
        self.types_read.add(const)
        return _bound(const).type

    def declaration(self, const: Const) -> Declaration:
        self.declarations_read.add(const)
        return _bound(const)

    def height(self, const: Const) -> int:
        self.heights_read.add(const)
        return const.height

    def inductive(self, const: Const) -> Inductive:
        declaration = self.declaration(const)
        if not isinstance(declaration, Inductive):
            raise KernelError("not-inductive", "{0} is not an inductive type", [const])
        return declaration

    def constructor(self, const: Const) -> Constructor:
        declaration = self.declaration(const)
        if not isinstance(declaration, Constructor):
            raise KernelError("not-inductive", "{0} is not a constructor", [const])
        return declaration

    def tick(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps >= self.next_poll:
            self.next_poll = min(self.steps + _POLL_INTERVAL, self.max_steps + 1)
            if self.steps > self.max_steps:
                raise LimitError(f"checking takes more than {self.max_steps:,} steps")
            if self.poll is not None:
                self.poll()

    def refuel(self) -> None:
        """Start a new phase of the item, such as the kernel's check of what the refiner made."""
        self.next_poll = min(self.next_poll - self.steps, self.max_steps + 1)
        self.spent += self.steps
        self.steps = self.depth = 0

    def descend(self) -> None:
        """Enter a recursion that no term's depth bounds. The caller decrements `depth` on return."""
        self.depth += 1
        if self.depth > MAX_CALL_DEPTH:
            raise LimitError(f"a computation is nested more than {MAX_CALL_DEPTH:,} deep")
        self.tick()


def _bound(const: Const) -> Declaration:
    declaration = const.declaration
    if declaration is None:
        declaration = declaration_of(const)
        if declaration is None:
            raise KernelError("unknown-name", "{0} is not declared", [const])
    return declaration
