"""Terms in the external syntax, once notation is expanded.

`start` and `end` are offsets in code points, end exclusive, and leave out the parentheses around a term.
A node that a notation's template made has the range of the whole use of the notation.
"""

from __future__ import annotations

from typing import final

from temperino.kernel.terms import Term


class Node:
    """`written` is False for what a notation or a tactic made up; the root of an expansion is written."""

    __slots__ = ("end", "start", "written")

    def __init__(self, start: int, end: int) -> None:
        self.start = start
        self.end = end
        self.written = True


@final
class Name(Node):
    """An identifier, or a `cic:/…` reference."""

    __slots__ = ("name",)

    def __init__(self, start: int, end: int, name: str) -> None:
        super().__init__(start, end)
        self.name = name


@final
class Number(Node):
    __slots__ = ("value",)

    def __init__(self, start: int, end: int, value: int) -> None:
        super().__init__(start, end)
        self.value = value


@final
class Universe(Node):
    """`Prop` (level ""), `Type[level]` or `CProp[level]`; `family` is as in kernel sorts."""

    __slots__ = ("family", "level")

    def __init__(self, start: int, end: int, family: int, level: str) -> None:
        super().__init__(start, end)
        self.family = family
        self.level = level


@final
class Hole(Node):
    """`?`"""

    __slots__ = ()


@final
class Vector(Node):
    """`…`"""

    __slots__ = ()


@final
class Selected(Node):
    """`%`, in a tactic's pattern."""

    __slots__ = ()


@final
class Broken(Node):
    """Stands where a syntax error was reported."""

    __slots__ = ()


@final
class Exact(Node):
    """A refined term, which lives in the first `scope` hypotheses of the context. No text reads as one."""

    __slots__ = ("scope", "term")

    def __init__(self, start: int, end: int, term: Term, scope: int) -> None:
        super().__init__(start, end)
        self.written = False
        self.term = term
        self.scope = scope


@final
class Apply(Node):
    """At least one argument. `(f a) b` is read as `f a b`."""

    __slots__ = ("args", "head")

    def __init__(self, start: int, end: int, head: Node, args: list[Node]) -> None:
        super().__init__(start, end)
        self.head = head
        self.args = args


@final
class Symbol(Node):
    """`'name arg …`, which an `interpretation` gives a meaning. `name` has no quote; `args` may be empty.

    As with `Apply`, `(a ∘ b) x` is read as `'compose a b x`: there may be more arguments than parameters.
    """

    __slots__ = ("args", "name")

    def __init__(self, start: int, end: int, name: str, args: list[Node]) -> None:
        super().__init__(start, end)
        self.name = name
        self.args = args


@final
class Binder(Node):
    """The range is the name's. The name may be "_". The binders of `x,y:T` share one type node."""

    __slots__ = ("name", "type")

    def __init__(self, start: int, end: int, name: str, type: Node | None) -> None:
        super().__init__(start, end)
        self.name = name
        self.type = type


@final
class Lambda(Node):
    __slots__ = ("binder", "body")

    def __init__(self, start: int, end: int, binder: Binder, body: Node) -> None:
        super().__init__(start, end)
        self.binder = binder
        self.body = body


@final
class Product(Node):
    """`∀`, `Π`, and `→` with the binder "_"."""

    __slots__ = ("binder", "body")

    def __init__(self, start: int, end: int, binder: Binder, body: Node) -> None:
        super().__init__(start, end)
        self.binder = binder
        self.body = body


@final
class Let(Node):
    __slots__ = ("binder", "body", "value")

    def __init__(self, start: int, end: int, binder: Binder, value: Node, body: Node) -> None:
        super().__init__(start, end)
        self.binder = binder
        self.value = value
        self.body = body


@final
class Cast(Node):
    """`(term : type)`"""

    __slots__ = ("term", "type")

    def __init__(self, start: int, end: int, term: Node, type: Node) -> None:
        super().__init__(start, end)
        self.term = term
        self.type = type


@final
class Branch(Node):
    """`constructor` is None for `_`. The range runs from the pattern to the end of the body."""

    __slots__ = ("binders", "body", "constructor")

    def __init__(
        self, start: int, end: int, constructor: Name | None, binders: list[Binder], body: Node
    ) -> None:
        super().__init__(start, end)
        self.constructor = constructor
        self.binders = binders
        self.body = body


@final
class Match(Node):
    """`match scrutinee in inductive return motive with [ branches ]`"""

    __slots__ = ("branches", "inductive", "motive", "scrutinee")

    def __init__(
        self,
        start: int,
        end: int,
        scrutinee: Node,
        inductive: Name | None,
        motive: Node | None,
        branches: list[Branch],
    ) -> None:
        super().__init__(start, end)
        self.scrutinee = scrutinee
        self.inductive = inductive
        self.motive = motive
        self.branches = branches
