"""The kernel's view while one item is checked: what is declared, what it read, and how much it may work."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Final, final

from temperino.kernel.allowance import NODES, UNLIMITED, Allowance
from temperino.kernel.declarations import Constructor, Inductive, Provisional
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import MAX_CALL_DEPTH, MAX_STEPS, LimitError
from temperino.kernel.terms import Const, Declaration, Term
from temperino.kernel.universes import Universes

_POLL_INTERVAL: Final = 4096

Computed = tuple[Term, Term, list[Declaration | None], int, int]
"""Two closed terms that convert, what their constants meant then, and the steps and nodes that it took."""


class GlobalEnvironment:
    """The paper's Env: the declaration of each constant, and its height (see `height_over`).

    A subclass inherits those that were made before it. Reads are not recorded here, but by `Environment`.
    """

    def __init__(self) -> None:
        self.known: dict[Const, Declaration] = {}  # bound here, or inherited and asked for
        self._heights: dict[Const, int] = {}

    def declaration(self, const: Const) -> Declaration | None:
        found = self.known.get(const)
        if found is None and (found := self.inherited(const)) is not None:
            self.known[const] = found
        return found

    def height(self, const: Const) -> int:
        height = self._heights.get(const)
        if height is None:
            height = self._heights[const] = self.inherited_height(const)
        return height

    def height_over(self, mentions: Iterable[Const]) -> int:
        """The height of a constant with a body, given the constants of other blocks that it mentions.

        A constant without a body has height 0. Heights only choose which side to unfold first.
        """
        return max([self.height(const) for const in mentions], default=0) + 1

    def bind(self, const: Const, declaration: Declaration | None, height: int = 0) -> None:
        """Unchecked. Outside the kernel it unbinds, or assumes a name while its body is refined."""
        self._heights[const] = height
        if declaration is None:
            self.known.pop(const, None)
        else:
            self.known[const] = declaration

    def inherited(self, const: Const) -> Declaration | None:
        return None

    def inherited_height(self, const: Const) -> int:
        return 0


@final
class Environment:
    """`poll` is called every few thousand steps; it may raise to cancel the check."""

    def __init__(
        self, globals: GlobalEnvironment, universes: Universes, poll: Callable[[], None] | None = None
    ) -> None:
        self.globals = globals
        self.universes = universes
        self.poll = None if poll is None else _uncharged(poll)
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
        declaration = self.globals.declaration(const)
        if declaration is not None and not isinstance(declaration, Provisional):
            raise KernelError("duplicate-name", "{0} is already declared", [const])

    def is_declared(self, const: Const) -> bool:
        """An object whose statement is in error has a name, and no declaration."""
        self.types_read.add(const)
        return self.globals.declaration(const) is not None

    def type_of(self, const: Const) -> Term:
        self.types_read.add(const)
        return (self.globals.known.get(const) or self._bound(const)).type

    def declaration(self, const: Const) -> Declaration:
        self.declarations_read.add(const)
        return self.globals.known.get(const) or self._bound(const)

    def _bound(self, const: Const) -> Declaration:
        declaration = self.globals.declaration(const)
        if declaration is None:
            raise KernelError("unknown-name", "{0} is not declared", [const])
        return declaration

    def height(self, const: Const) -> int:
        self.heights_read.add(const)
        return self.globals.height(const)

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
        self.steps = self.depth = NODES.used = 0

    def descend(self) -> None:
        """Enter a recursion that no term's depth bounds. The caller decrements `depth` on return."""
        self.depth += 1
        if self.depth > MAX_CALL_DEPTH:
            raise LimitError(f"a computation is nested more than {MAX_CALL_DEPTH:,} deep")
        self.tick()


def _uncharged(poll: Callable[[], None]) -> Callable[[], None]:
    def run() -> None:
        with Allowance(UNLIMITED):
            poll()

    return run
