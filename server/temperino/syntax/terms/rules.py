"""What a `notation` command binds in the scope: plain data, without positions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

ARROW_LEVEL: Final = 20
BINDER_LEVEL: Final = 20
BODY_LEVEL: Final = 19
LET_LEVEL: Final = 10
APPLY_LEVEL: Final = 70
ATOM_LEVEL: Final = 90
MAX_LEVEL: Final = 100

# The triggers of the rules whose first token is a variable.
ANY_IDENT: Final = "<ident>"
ANY_NUMBER: Final = "<number>"


@dataclass(frozen=True)
class Piece:
    """An element of a notation's pattern. Boxes, groups and styles are already flattened.

    | kind                     | text          | other fields                                         |
    | `literal`, `keyword`     | the token     |                                                      |
    | `term`                   | the variable  | read at `level`                                      |
    | `self`                   | the variable  | read at the level that its place gives it            |
    | `ident`, `number`        | the variable  |                                                      |
    | `opt`, `list0`, `list1`  | the separator | `parts`                                              |
    | `break`, `space`         |               | only printed                                         |
    """

    kind: str
    text: str = ""
    level: int = 0
    parts: tuple[Piece, ...] = ()


@dataclass(frozen=True)
class Shape:
    """A node of a notation's template. A name, bound or not, that starts with `$` is a variable.

    | kind                      | text            | parts                                     |
    | `name`, `number`          | as written      |                                           |
    | `sort`                    | family:level    |                                           |
    | `hole`, `vector`, `selected`, `absent`, `fail` |                                        |
    | `apply`                   |                 | head, arguments                           |
    | `symbol`                  | without quote   | arguments                                 |
    | `binder`                  | the name        | the type, or `absent`                     |
    | `lambda`, `product`       |                 | binder, body                              |
    | `let`                     |                 | binder, value, body                       |
    | `cast`                    |                 | term, type                                |
    | `match`                   | the type, or "" | scrutinee, motive or `absent`, branches   |
    | `branch`                  | constructor     | binders, body                             |
    | `fold-left`, `fold-right` | the accumulator | base, step; `names` are the step's variables |
    | `default`                 |                 | some, none; `names` are those `some` needs |
    | `if`                      |                 | test, then, else                          |
    """

    kind: str
    text: str = ""
    parts: tuple[Shape, ...] = ()
    names: tuple[str, ...] = ()


ABSENT: Final = Shape("absent")
FRESH_PREFIX: Final = "$!"  # of `${fresh x}`


@dataclass(frozen=True)
class Rule:
    """`associativity` is `left`, `right` or `non`. `direction` is `>`, `<` or "" for both."""

    pattern: tuple[Piece, ...]
    level: int
    associativity: str
    direction: str
    template: Shape


ARROW: Final = Rule(
    (Piece("self", "$a"), Piece("break"), Piece("literal", "→"), Piece("term", "$b", ARROW_LEVEL - 1)),
    ARROW_LEVEL,
    "right",
    "",
    Shape("product", "", (Shape("binder", "_", (Shape("name", "$a"),)), Shape("name", "$b"))),
)


def keyword_key(word: str) -> str:
    """Bound, to the word, once a notation has made it a keyword."""
    return "keyword:" + word


def look_alike_key(bracket: str) -> str:
    """Bound, to the bracket, once the pattern of a notation is itself written with it."""
    return "look-alike:" + bracket


def parsing_key(token: str) -> str:
    """The rules that start with the token, or with an operand and then the token."""
    return "reads:" + token


def printing_key(head: str) -> str:
    """The rules whose template has this head: see `heads`."""
    return "prints:" + head


def significant(pieces: tuple[Piece, ...]) -> list[Piece]:
    return [piece for piece in pieces if piece.kind != "break" and piece.kind != "space"]


def is_operand(piece: Piece) -> bool:
    return piece.kind == "self" or piece.kind == "term"


def triggers(pieces: list[Piece]) -> list[str] | None:
    """The tokens that the pieces may start with. None if they may start with a term, or be empty."""
    found: list[str] = []
    for piece in pieces:
        if piece.kind == "literal" or piece.kind == "keyword":
            return found + [piece.text]
        if piece.kind == "ident" or piece.kind == "number":
            return found + [ANY_IDENT if piece.kind == "ident" else ANY_NUMBER]
        inner = None if is_operand(piece) else triggers(significant(piece.parts))
        if inner is None:
            return None
        found += inner
        if piece.kind == "list1":
            return found
    return None


def heads(shape: Shape) -> list[str]:
    """What a term must start with to match: `'symbol`, a name, or `<kind>`."""
    kind = shape.kind
    if kind == "symbol":
        return ["'" + shape.text]
    if kind == "name":
        return [] if shape.text.startswith("$") else [shape.text]
    if kind == "apply":
        return heads(shape.parts[0])
    if kind in ("fold-left", "fold-right", "default", "if"):
        return list(dict.fromkeys(heads(shape.parts[-2]) + heads(shape.parts[-1])))
    return [f"<{kind}>"]
