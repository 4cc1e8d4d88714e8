"""What each constant is called in an export, and the reference that tells it from others of that name.

Nothing is left to overloading: each checker would settle it by itself, and might check another statement.
"""

from __future__ import annotations

import re
from collections.abc import Container
from itertools import chain, count
from typing import Final, final

from temperino.engine.text.words import NAME
from temperino.export.blocks import Block, mentions_of
from temperino.kernel.declarations import CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.environment import GlobalEnvironment
from temperino.kernel.terms import GENERATED, INDUCTIVE, Const, Declaration
from temperino.syntax.lexer import KEYWORDS

BASE_URI: Final = "cic:/matita/temperino-export"
"""Not that of the sources, whose compiled form Matita would overwrite."""

_RESERVED: Final = KEYWORDS | {"Set"}
_ELIMINATOR: Final = re.compile(r"_(?:ind|rect_\w+)")
# Matita makes an eliminator for each universe, and an export may declare more of them than its sources.
_FOR_A_UNIVERSE: Final = re.compile(r"_rect_(?:Type|CProp)\d+$")
_COMPANION: Final = re.compile(r"_(?:inv_)?(?:ind|rect_\w+)|_(?:jm)?discr")


def is_name(text: str) -> bool:
    """Whether both Matita and Temperino take the text for a name."""
    return text not in _RESERVED and NAME.fullmatch(text) is not None


def stem(name: str) -> str:
    """The name without its trailing primes and the like, so that a number can be appended."""
    return name.rstrip("'?`") if NAME.fullmatch(name) else "x"


@final
class Names:
    """The exported names of all the constants of a development, whether or not they are written."""

    def __init__(self, constants: list[Const], globals: GlobalEnvironment) -> None:
        self.globals = globals
        self._meanings: dict[str, list[Const]] = {}
        for const in constants:
            self._meanings.setdefault(const.name, []).append(const)
        self._spares: dict[Const, str] = {}
        self._taken = set(self._meanings)
        self._own: dict[Const, str] = {}
        self._references: dict[Const, str] = {}
        self._heights: dict[Const, int] = {}

    def spare(self, const: Const) -> str:
        """A name that nothing else has. That of a type is also no prefix of one, as its lemmas will be."""
        if const not in self._spares:
            names = (f"{stem(const.name)}_{number}" for number in count(1))
            free = (name for name in names if name not in self._taken)
            if const.variant == INDUCTIVE:
                free = (name for name in free if not any(each.startswith(f"{name}_") for each in self._taken))
            self._spares[const] = next(free)
            self._taken.add(self._spares[const])
        return self._spares[const]

    def field(self, name: str, hidden: Container[str]) -> str:
        """The name for a field without a projection. It changes if it would clash, or is in `hidden`."""
        names = chain([name], (f"{stem(name)}_{number}" for number in count(1)))
        taken = self._taken - (self._meanings.keys() & {name})
        found = next(each for each in names if is_name(each) and each not in taken and each not in hidden)
        self._taken.add(found)
        return found

    def own(self, const: Const) -> str:
        """The name that the constant is declared under: its own, unless Matita has taken that."""
        if const not in self._own:
            keeps = is_name(const.name) and not self._is_generated(const)
            self._own[const] = const.name if keeps else self.spare(const)
        return self._own[const]

    def _is_generated(self, const: Const) -> bool:
        """Whether Matita makes a lemma of that name in that file. It has no eliminators for mutual types."""
        if const.variant == GENERATED:
            return True
        rivals = self._meanings.get(const.name, [])
        is_made_here = any(each.variant == GENERATED and each.module == const.module for each in rivals)
        if not is_made_here and not _FOR_A_UNIVERSE.search(const.name):
            return False
        for type in self._generators(const.name, {const.module}):
            declaration = self.globals.declaration(type)
            is_mutual = isinstance(declaration, Inductive) and len(declaration.block) > 1
            if not (is_mutual and _ELIMINATOR.fullmatch(const.name, len(type.name))):
                return True
        return False

    def _generators(self, name: str, modules: Container[str]) -> list[Const]:
        """The types that may come with a lemma of this name."""
        return [
            const
            for end in range(len(name))
            if name[end] == "_" and _COMPANION.fullmatch(name, end)
            for const in self._meanings.get(name[:end], [])
            if const.variant == INDUCTIVE and const.module in modules
        ]

    def is_overloaded(self, const: Const, modules: Container[str]) -> bool:
        """Whether its name has another meaning in these files."""
        name = self.own(const)
        others = [each for each in self._meanings.get(name, []) if each is not const]
        return any(each.module in modules for each in others) or bool(self._generators(name, modules))

    def is_declared(self, const: Const) -> bool:
        return const in self._references

    def reference(self, const: Const) -> str:
        """The `cic:/` reference of a constant that is written, for an `alias id`."""
        return self._references[const]

    def declare(self, block: Block, file: str) -> None:
        """Record that the block is written in that file, which fixes the references of its constants."""
        for const, declaration in block.members.items():
            leader, fragment = self._position(const, declaration, block)
            self._references[const] = f"{BASE_URI}/{file.removesuffix('.ma')}/{self.own(leader)}#{fragment}"

    def _position(self, const: Const, declaration: Declaration, block: Block) -> tuple[Const, str]:
        """The first constant of its block, and what follows `#` in its reference, which Matita verifies."""
        if isinstance(declaration, Definition):
            return const, f"def:{self._height([const], block)}"
        if isinstance(declaration, Fixpoint):
            group = declaration.block
            return group[0], f"fix:{group.index(const)}:{declaration.decreasing}:{self._height(group, block)}"
        if isinstance(declaration, CoFixpoint):
            return declaration.block[0], f"cfx:{declaration.block.index(const)}"
        if isinstance(declaration, Inductive):
            group = declaration.block
            return group[
                0
            ], f"ind:{int(not declaration.coinductive)}:{group.index(const)}:{declaration.params}"
        if isinstance(declaration, Constructor):
            type = block.members[declaration.inductive]
            assert isinstance(type, Inductive)
            member = type.block.index(declaration.inductive)
            return type.block[0], f"con:{member}:{declaration.index + 1}:{declaration.params}"
        return const, "dec"

    def _height(self, group: list[Const], block: Block) -> int:
        """The unfolding height that Matita computes. Unlike ours, a corecursive function has none."""
        if group[0] not in self._heights:
            mentions = mentions_of([block.members[const] for const in group])
            height = 1 + max([self._heights.get(const, 0) for const in mentions], default=0)
            for const in group:
                self._heights[const] = height
        return self._heights[group[0]]
