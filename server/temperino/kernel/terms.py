"""Terms, with de Bruijn indices and n-ary application, and the contexts they live in.

Terms are immutable, the lists they hold included. `==` on them is identity: see `traverse.equal`.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.allowance import NODES
from temperino.kernel.limits import MAX_TERM_DEPTH, LimitError

_UNCOUNTED: Final = 1 << 40


class Term:
    """Every node caches what lets a traversal skip it."""

    __slots__ = ("depth", "free", "has_meta", "loose", "size")

    loose: int  # every free index is below this
    free: int  # -1 until `traverse.free_variables` is asked
    has_meta: bool  # assigned or not
    size: int  # as a tree, in which a shared subterm counts each time; at most `_UNCOUNTED`
    depth: int


def _leaf(term: Term, loose: int) -> None:
    term.loose = loose
    term.free = -1
    term.has_meta = False
    term.size = 1
    term.depth = 1


def _node(term: Term, width: int) -> None:
    """Begin a term that has children. A long list of them counts as several nodes."""
    NODES.charge(1 + (width >> 3))
    _leaf(term, 0)


def _include(term: Term, child: Term, binders: int) -> None:
    """Account for a child that lies under `binders` binders of `term`."""
    if child.loose - binders > term.loose:
        term.loose = child.loose - binders
    if child.has_meta:
        term.has_meta = True
    term.size += child.size
    if child.depth >= term.depth:
        term.depth = child.depth + 1
        if term.depth > MAX_TERM_DEPTH:
            raise LimitError(f"a term is nested more than {MAX_TERM_DEPTH:,} deep")
    if term.size > _UNCOUNTED:
        term.size = _UNCOUNTED


@final
class Var(Term):
    """Index 0 is the innermost binder. Build with `var`, which shares them."""

    __slots__ = ("index",)

    def __init__(self, index: int) -> None:
        self.index = index
        _leaf(self, index + 1)


_SHARED_VARS: Final = 2048
_VARS: Final = [Var(index) for index in range(_SHARED_VARS)]


def var(index: int) -> Var:
    return _VARS[index] if 0 <= index < _SHARED_VARS else Var(index)


PROP: Final = 0
TYPE: Final = 1
CPROP: Final = 2

Level = tuple[str, int]
"""A universe's name and how many steps above it. The name "" lies below every universe."""


@final
class Sort(Term):
    """`Prop` has no level. Users write one level, of offset 0; inferred sorts are a maximum of levels."""

    __slots__ = ("family", "levels")

    def __init__(self, family: int, levels: tuple[Level, ...]) -> None:
        self.family = family
        self.levels = levels
        _leaf(self, 0)


PROP_SORT: Final = Sort(PROP, ())


def universe(name: str, family: int = TYPE) -> Sort:
    return Sort(family, ((name, 0),))


class Declaration:
    """What a constant stands for: see `declarations`."""

    __slots__ = ("type",)

    def __init__(self, type: Term) -> None:
        self.type = type


# The variants of a constant. That of a definition is 0.
GENERATED: Final = 1  # a lemma that comes with a type
INDUCTIVE: Final = 2
CONSTRUCTOR: Final = 3  # and upwards, for the constructors of one name


@final
class Const(Term):
    """A global name: axiom, definition, recursive function, inductive type or constructor.

    It is only a name, with one object for each (module, name, variant). An `Environment` gives its
    declaration, so the terms that mention it stay valid when its item is checked again.
    """

    __slots__ = ("module", "name", "variant")

    def __init__(self, module: str, name: str, variant: int = 0) -> None:
        self.module = module  # stands for its file, and for no other
        self.name = name
        self.variant = variant  # in one file a definition, a type and constructors may share a name
        _leaf(self, 0)


@final
class Numeral(Term):
    """The second constructor of `inductive`, applied `value` times to the first."""

    __slots__ = ("inductive", "value")

    def __init__(self, inductive: Const, value: int) -> None:
        self.inductive = inductive
        self.value = value
        _leaf(self, 0)


@final
class App(Term):
    """At least one argument, and the head is no application. Build with `apply`."""

    __slots__ = ("args", "head")

    def __init__(self, head: Term, args: list[Term]) -> None:
        self.head = head
        self.args = args
        _node(self, len(args))
        _include(self, head, 0)
        for arg in args:
            _include(self, arg, 0)


def apply(head: Term, args: list[Term]) -> Term:
    if not args:
        return head
    if isinstance(head, App):
        return App(head.head, head.args + args)
    return App(head, args)


NO_TERMS: Final[list[Term]] = []


def head_of(term: Term) -> Term:
    return term.head if isinstance(term, App) else term


def args_of(term: Term) -> list[Term]:
    return term.args if isinstance(term, App) else NO_TERMS


@final
class Lambda(Term):
    __slots__ = ("body", "domain", "name")

    def __init__(self, name: str, domain: Term, body: Term) -> None:
        self.name = name
        self.domain = domain
        self.body = body
        _node(self, 2)
        _include(self, domain, 0)
        _include(self, body, 1)


@final
class Product(Term):
    """The name is "_" where the user gave none."""

    __slots__ = ("body", "domain", "name")

    def __init__(self, name: str, domain: Term, body: Term) -> None:
        self.name = name
        self.domain = domain
        self.body = body
        _node(self, 2)
        _include(self, domain, 0)
        _include(self, body, 1)


@final
class Let(Term):
    __slots__ = ("body", "name", "type", "value")

    def __init__(self, name: str, type: Term, value: Term, body: Term) -> None:
        self.name = name
        self.type = type
        self.value = value
        self.body = body
        _node(self, 2)
        _include(self, type, 0)
        _include(self, value, 0)
        _include(self, body, 1)


@final
class Match(Term):
    """The motive is a function of the indices and the scrutinee; branch i, of the fields of constructor i."""

    __slots__ = ("branches", "inductive", "motive", "scrutinee")

    def __init__(self, inductive: Const, motive: Term, scrutinee: Term, branches: list[Term]) -> None:
        self.inductive = inductive
        self.motive = motive
        self.scrutinee = scrutinee
        self.branches = branches
        _node(self, len(branches))
        _include(self, motive, 0)
        _include(self, scrutinee, 0)
        for branch in branches:
            _include(self, branch, 0)


@final
class Context:
    """A persistent list of hypotheses, innermost first. `type` and `value` live in `parent`."""

    __slots__ = ("_jump", "_parent", "length", "name", "type", "value")

    def __init__(self, parent: Context | None, name: str, type: Term, value: Term | None) -> None:
        self._parent = parent
        self.name = name
        self.type = type
        self.value = value
        self.length: int = 0 if parent is None else parent.length + 1
        # Skew-binary jumps make `entry` logarithmic.
        self._jump: Context | None = parent
        if parent is not None and (near := parent._jump) is not None:
            far = near._jump
            if far is not None and parent.length - near.length == near.length - far.length:
                self._jump = far

    @property
    def parent(self) -> Context:
        assert self._parent is not None
        return self._parent

    def assume(self, name: str, type: Term) -> Context:
        return Context(self, name, type, None)

    def define(self, name: str, type: Term, value: Term) -> Context:
        return Context(self, name, type, value)

    def entry(self, index: int) -> Context:
        """The context whose innermost hypothesis is variable `index`."""
        wanted = self.length - index
        found = self
        while found.length > wanted:
            jump = found._jump
            found = jump if jump is not None and jump.length >= wanted else found.parent
        return found

    def entries(self) -> list[Context]:
        """Outermost first."""
        found: list[Context] = []
        context = self
        while context.length:
            found.append(context)
            context = context.parent
        found.reverse()
        return found


EMPTY: Final = Context(None, "", PROP_SORT, None)


class MetaVar:
    """Γ ⊢ ?j : T, or Γ ⊢ ?j := t : T. The kernel never assigns one."""

    __slots__ = ("context", "type", "value")

    def __init__(self, context: Context, type: Term | None) -> None:
        self.context = context
        self.type = type
        self.value: Term | None = None

    def sequent_type(self) -> Term:
        """T. A subclass may leave `type` unset until it is asked for."""
        assert self.type is not None
        return self.type


@final
class Meta(Term):
    """?j[σ], where σ sends variable i to `prefix[i]`, and those past the prefix to `shift`, `shift + 1`, …

    The identity, and any weakening of it, therefore takes constant space.
    """

    __slots__ = ("prefix", "shift", "variable")

    def __init__(self, variable: MetaVar, prefix: list[Term], shift: int) -> None:
        self.variable = variable
        self.prefix = prefix
        self.shift = shift
        rest = variable.context.length - len(prefix)
        if prefix:
            NODES.charge(1 + (len(prefix) >> 3))
        _leaf(self, shift + rest if rest > 0 else 0)
        for entry in prefix:
            _include(self, entry, 0)
        self.has_meta = True

    def entry(self, index: int) -> Term:
        count = len(self.prefix)
        return self.prefix[index] if index < count else var(index - count + self.shift)
