"""First-order terms, on which the search runs. Among those of one bank, `is` decides equality."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import Const

SLOTS: Final = 64
"""The variables of a lemma are numbered below this and those of a goal from it on, so they never clash."""

VARIABLE: Final = 0
LOCAL: Final = 1
OPAQUE: Final = 2  # a sort, a binder or a `match`, which is never entered
CONSTANT: Final = 3


@final
class Symbol:
    """`number` tells variables apart. With `height`, it orders the other symbols of a kind.

    Only the arguments marked in `rewritable` may be rewritten: no type depends on them.
    `typelike` marks those that are types. `block` is the first function of a recursive function's block.
    """

    __slots__ = ("block", "const", "height", "kind", "number", "rewritable", "typelike")

    def __init__(self, kind: int, number: int, const: Const | None = None, height: int = 0) -> None:
        self.kind = kind
        self.number = number
        self.const = const
        self.height = height
        self.block: Const | None = None
        self.rewritable: list[bool] = []
        self.typelike: list[bool] = []

    def rewrites(self, position: int) -> bool:
        return position < len(self.rewritable) and self.rewritable[position]


_PAIR: Final = Symbol(OPAQUE, 0)
_PAIR.rewritable = [True, True]


@final
class Node:
    """A symbol with its arguments. Every variable in it is numbered below `top`, so 0 means ground."""

    __slots__ = ("args", "flexible", "head", "owner", "size", "top")

    def __init__(self, owner: object, head: Symbol, args: tuple[Node, ...]) -> None:
        self.owner = owner
        self.head = head
        self.args = args
        self.flexible: bool = head.kind == VARIABLE
        top = head.number + 1 if self.flexible else 0
        size = 1
        for arg in args:
            size += arg.size
            if arg.top > top:
                top = arg.top
        self.top: int = top
        self.size: int = size


Position = tuple[int, ...]


@final
class Bank:
    """Makes nodes, for one piece of work. The equations that it leaves may be read by later ones."""

    def __init__(self) -> None:
        self.curried = False  # whether `?f x` also matches `g a x`, which is often ill typed
        self._stamp = object()  # not the bank itself, which a node would keep alive
        self._tables: dict[Symbol, dict[tuple[Node, ...], Node]] = {}
        self._variables: list[Node] = []
        self._adopted: dict[Node, Node] = {}

    def make(self, head: Symbol, args: tuple[Node, ...]) -> Node:
        table = self._tables.get(head)
        if table is None:
            table = self._tables[head] = {}
        node = table.get(args)
        if node is None:
            node = table[args] = Node(self._stamp, head, args)
        return node

    def owns(self, node: Node) -> bool:
        return node.owner is self._stamp

    def adopt(self, node: Node) -> Node:
        """This bank's copy of a node of any bank."""
        if self.owns(node):
            return node
        copy = self._adopted.get(node)
        if copy is None:
            head = self.variable(node.head.number).head if node.flexible else node.head
            copy = self._adopted[node] = self.make(head, tuple([self.adopt(arg) for arg in node.args]))
        return copy

    def variable(self, number: int) -> Node:
        while len(self._variables) <= number:
            self._variables.append(self.make(Symbol(VARIABLE, len(self._variables)), ()))
        return self._variables[number]

    def pair(self, left: Node, right: Node) -> Node:
        """The two sides of an equation, or of a problem."""
        return self.make(_PAIR, (left, right))

    def applied(self, function: Node, args: tuple[Node, ...]) -> Node:
        return self.make(function.head, function.args + args) if args else function

    def replace(self, node: Node, position: Position, part: Node, level: int = 0) -> Node:
        if level == len(position):
            return part
        args = list(node.args)
        index = position[level]
        args[index] = self.replace(args[index], position, part, level + 1)
        return self.make(node.head, tuple(args))


def places(node: Node, position: Position, found: list[tuple[Position, Node]]) -> None:
    """Add the subterms that may be rewritten, outermost first."""
    if not node.flexible:
        found.append((position, node))
        for index in range(len(node.args)):
            if node.head.rewrites(index):
                places(node.args[index], (*position, index), found)


def collect_heads(node: Node, found: dict[Symbol, None]) -> None:
    """Add the heads of the subterms that may be rewritten to an ordered set."""
    if not node.flexible:
        if node.head is not _PAIR:
            found[node.head] = None
        for index in range(len(node.args)):
            if node.head.rewrites(index):
                collect_heads(node.args[index], found)


def collect_variables(node: Node, found: dict[int, None]) -> None:
    """Add the numbers of its variables to an ordered set."""
    if node.top:
        if node.flexible:
            found[node.head.number] = None
        for arg in node.args:
            collect_variables(arg, found)


def has_variable(node: Node, number: int) -> bool:
    if node.top <= number:
        return False
    if node.flexible and node.head.number == number:
        return True
    for arg in node.args:
        if has_variable(arg, number):
            return True
    return False
