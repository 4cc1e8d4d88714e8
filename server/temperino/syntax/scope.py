"""All that is in force at one point of a file, as one table from keys to values.

Names, notation, interpretations, coercions, hints and indexed lemmas all live here, so the engine
tracks, merges and stores them without knowing what they mean. A value is a `Const`, a string, or a
frozen dataclass of strings, numbers, tuples, terms and such dataclasses. It holds no source position.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, cast

from mypy_extensions import mypyc_attr

from temperino.kernel.terms import Const, Term

Binding = tuple[str, object]

UNIVERSES: Final = "universes:"  # UniverseConstraint
NUMERALS: Final = "numerals:"  # the label of each `alias num`
MUTUAL: Final = "mutual"  # with `const_key`, bound for each eliminator of a mutual type
URI: Final = "uri:"  # followed by a module: what Matita calls that file
PATH: Final = "path:"  # followed by a module: where that file lies


def const_key(prefix: str, const: Const) -> str:
    return f"{prefix}:{const.module}:{const.name}"


def unfinished_key(const: Const) -> str:
    """A key that the engine binds after the constant's item unless that is `ok`; `conditional` is not."""
    return f"unfinished:{const.module}:{const.name}:{const.variant}"


def is_unfinished(scope: Scope, const: Const) -> bool:
    return bool(scope.get(unfinished_key(const)))


def symbol_key(symbol: str) -> str:
    """The key of a symbol's interpretations. `const_key("denotes", head)` has them by pattern head."""
    return "'" + symbol


@dataclass(frozen=True)
class UniverseConstraint:
    low: str
    high: str
    cyclic: bool = False  # the user lets it close a cycle


@dataclass(frozen=True)
class Interpretation:
    """`'symbol x₀ … xₙ = pattern`.

    The pattern is made of constants, applications and variables: `Var(i)` is parameter i, and
    `Var(arity)` stands for each `?`. Parameter i is printed with at least `etas[i]` abstractions.
    """

    symbol: str
    description: str
    etas: tuple[int, ...]
    pattern: Term

    @property
    def arity(self) -> int:
        return len(self.etas)


@mypyc_attr(allow_interpreted_subclasses=True)
class Scope:
    """A plain table. The engine's subclass records each `get`, misses included.

    A name is its own key, and its values are constants; every other key holds a colon or a quote.
    """

    def __init__(self) -> None:
        self._table: dict[str, tuple[object, ...]] = {}

    def get(self, key: str) -> tuple[object, ...]:
        """The values bound to the key, latest first. `alias` binds again, so a value may be repeated."""
        return self._table.get(key, ())

    def bind(self, key: str, value: object) -> None:
        """Add a value to the key. It is visible at once, to the rest of the item too."""
        self._table[key] = (value, *self._table.get(key, ()))

    def names(self) -> list[str]:
        """Every name in scope, sorted. A result that uses it depends on all of them."""
        return sorted(key for key in self._table if is_name_key(key))

    def constants(self, name: str) -> tuple[Const, ...]:
        return cast("tuple[Const, ...]", self.get(name))

    def interpretations(self, key: str) -> tuple[Interpretation, ...]:
        return cast("tuple[Interpretation, ...]", self.get(key))


def is_name_key(key: str) -> bool:
    return ":" not in key and not key.startswith("'")


def uri_of(scope: Scope, module: str) -> str:
    """What Matita calls the file, as in `cic:/matita/basics/logic`."""
    found = scope.get(URI + module)
    return str(found[0]) if found else ""


def path_of(scope: Scope, module: str) -> str:
    """Where the file lies. A result that depends on this is not reused in another copy of the project."""
    found = scope.get(PATH + module)
    return str(found[0]) if found else module
