"""Commands, as parsed. A part that a syntax error swallowed is a `Broken` node."""

from __future__ import annotations

from dataclasses import dataclass, field

from temperino.syntax.diagnostics import Diagnostic
from temperino.syntax.events import Event
from temperino.syntax.scope import Binding
from temperino.syntax.steps import Step
from temperino.syntax.tree import Binder, Name, Node


class Command:
    pass


@dataclass
class Include(Command):
    """The range is the string's, with its quotes. `include alias` binds the file's names and symbols anew."""

    path: str
    start: int
    end: int
    alias: bool


@dataclass(eq=False, repr=False)
class Define(Command):
    """`kind` is `definition`, `theorem`, `lemma`, `corollary`, `fact`, `example` or `axiom`.

    `indexed` is False for `axiom-`.
    """

    kind: str
    name: Name
    type: Node | None
    body: Node | None
    indexed: bool = True


@dataclass(eq=False, repr=False)
class Function:
    name: Name
    params: list[Binder]
    decreasing: Name | None
    result: Node | None
    body: Node


@dataclass(eq=False, repr=False)
class DefineRecursive(Command):
    """`let rec`, `rec definition`, `corec lemma` …; `kind` is `definition` for the `let` forms."""

    kind: str
    corecursive: bool
    functions: list[Function]


@dataclass(eq=False, repr=False)
class InductiveType:
    name: Name
    arity: Node
    constructors: list[Binder]  # each has a type


@dataclass(eq=False, repr=False)
class DefineInductive(Command):
    coinductive: bool
    params: list[Binder]
    types: list[InductiveType]


@dataclass(eq=False, repr=False)
class Field:
    """`coercion` is None for `:`, 0 for `:>` and n for `:n>`."""

    binder: Binder
    coercion: int | None


@dataclass(eq=False, repr=False)
class DefineRecord(Command):
    name: Name
    params: list[Binder]
    arity: Node
    fields: list[Field]


@dataclass(eq=False, repr=False)
class CoercionDetails:
    """`: type ≝ body on argument : source to target`; the argument keeps a leading underscore."""

    type: Node
    body: Node
    argument: Name
    source: Node
    target: Node


@dataclass(eq=False, repr=False)
class DeclareCoercion(Command):
    name: Name
    composites: bool
    details: CoercionDetails | None


@dataclass(eq=False, repr=False)
class DeclareHint(Command):
    precedence: int
    term: Node


@dataclass(eq=False, repr=False)
class DeclareConstraint(Command):
    """`universe [cyclic] constraint Type[low] < Type[high]`"""

    low: str
    high: str
    cyclic: bool = False


@dataclass(eq=False, repr=False)
class Alias(Command):
    """`kind` is `id`, `symbol` or `num` (then `name` is ""). The range is the target string's."""

    kind: str
    name: str
    target: str
    start: int
    end: int


@dataclass(eq=False, repr=False)
class DeclareNotation(Command):
    """A `notation`, which the parser has already compiled to the rules that it binds."""

    bindings: list[Binding]
    events: list[Event]


@dataclass(eq=False, repr=False)
class DeclareInterpretation(Command):
    """`pattern` is made of `Name`, `Hole` and `Apply`. `etas[i]` counts the `η.` before `params[i]`."""

    description: str
    symbol: str
    params: list[Name]
    etas: list[int]
    pattern: Node


@dataclass(eq=False, repr=False)
class DeclareInverter(Command):
    """`selected[i]` is True for `%`; None stands for every index."""

    name: Name
    inductive: Node
    selected: list[bool] | None
    sort: Node | None


@dataclass(eq=False, repr=False)
class DeclareDiscriminator(Command):
    inductive: Node


@dataclass(eq=False, repr=False)
class Query(Command):
    """`check term`"""

    term: Node


@dataclass(eq=False, repr=False)
class Item:
    """A command with its script, which ends with its `qed` if it has one.

    `command` is None when nothing could be made of the text. `errors` are the syntax errors, those of
    the script too. The item depends on no text from `horizon` on; if that lies past the end of the text,
    it depends on the text ending there.
    """

    start: int
    end: int
    command: Command | None
    script: list[Step]
    errors: list[Diagnostic]
    horizon: int = 0
    events: list[Event] = field(default_factory=list)
