"""The constants of every file, each with the meaning that its item last gave it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import final

from temperino.engine.core.codec import CodecError, Constants, digest, encode
from temperino.engine.core.stored import Stored
from temperino.kernel.declarations import Axiom, Definition
from temperino.kernel.environment import declaration_of
from temperino.kernel.limits import LARGE
from temperino.kernel.terms import Const, Declaration, Term
from temperino.syntax.diagnostics import Place


@final
class ConstantInfo:
    """What one item made of one constant. `stored` is its declaration, which an `invalid` object lacks.
    Of a definition it is only the statement: the `body` is apart, since few are ever read.

    Its height, and whether it rests on something unfinished, depend on other items and are not kept here.
    """

    def __init__(
        self, const: Const, stored: Stored | None, mentions: list[Const], finished: bool, has_body: bool
    ) -> None:
        self.const = const
        self.stored = stored
        self.body: Stored | None = None
        self.mentions = mentions
        self.finished = finished
        self.has_body = has_body
        self.known_type_digest = ""
        self.known_digest = ""

    def declaration(self) -> Declaration:
        declaration = None if self.stored is None else self.stored.value()
        if not isinstance(declaration, Declaration):
            raise CodecError(f"{self.const.name} has no stored declaration")
        return declaration if self.body is None else Definition(declaration.type, self._body)

    def _body(self) -> Term:
        body = None if self.body is None else self.body.value()
        if not isinstance(body, Term):
            raise CodecError(f"{self.const.name} has no stored body")
        return body

    def type_digest(self) -> str:
        if not self.known_type_digest:
            self.known_type_digest = "-" if self.stored is None else digest(encode(self.declaration().type))
        return self.known_type_digest

    def digest(self) -> str:
        if not self.known_digest:
            self.known_digest = "-" if self.stored is None else self.stored.digest()
            self.known_digest += "" if self.body is None else self.body.digest()
        return self.known_digest


def meaning_of(
    const: Const, mentions: list[Const], finished: bool, packing: Constants | None
) -> ConstantInfo:
    """What the constant means now. With `packing`, a large body is kept only as its encoding."""
    declaration = declaration_of(const)
    meaning = ConstantInfo(const, None, mentions, finished, const.height > 0)
    if isinstance(declaration, Definition):
        meaning.stored, meaning.body = Stored(Axiom(declaration.type)), Stored(declaration.body)
        if packing is not None and declaration.body.size >= LARGE:
            meaning.body.pack(packing)
    elif declaration is not None:
        meaning.stored = Stored(declaration)
    return meaning


@dataclass(frozen=True)
class Flaw:
    """The root cause of a status other than `ok`: an open goal of the object `name`, or else an error.

    It is `assumed` if the object is only taken on trust until its proof is checked.
    """

    name: str
    place: Place
    is_goal: bool
    assumed: bool = False


@final
class World:
    """The constants of every file, with the meanings that they have now.

    A constant that its file no longer declares may keep a stale meaning: no scope leads to it.
    """

    def __init__(self) -> None:
        self.constants = Constants()
        self.meanings: dict[Const, ConstantInfo] = {}
        self.flaws: dict[Const, Flaw] = {}  # of each constant that is not `ok`
        self.loans = 0  # see `Loan`

    def install(self, meaning: ConstantInfo, height: int, flaw: Flaw | None) -> None:
        const = meaning.const
        if self.meanings.get(const) is not meaning:
            self.meanings[const] = meaning
            const.declaration = None
            const.load = None if meaning.stored is None else meaning.declaration
        const.height = height
        if flaw is not None:
            self.flaws[const] = flaw
        elif len(self.flaws):
            self.flaws.pop(const, None)

    def erase(self, const: Const) -> None:
        self.meanings.pop(const, None)
        const.declaration = None
        const.load = None
        const.height = 0

    def keep_only(self, live: set[Const]) -> None:
        """Erase the stale meanings. A memo that is reused brings its own back."""
        for const in self.constants.known():
            if const not in live:
                self.erase(const)
                self.flaws.pop(const, None)


@final
class Loan:
    """Lets a query rebind constants, even in the middle of a check: leaving the block puts them back."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._saved: dict[Const, tuple[Declaration | None, Callable[[], Declaration] | None, int]] = {}

    def __enter__(self) -> Loan:
        self._world.loans += 1
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._world.loans -= 1
        for const, (declaration, load, height) in self._saved.items():
            const.declaration, const.load, const.height = declaration, load, height

    def rebind(self, const: Const, meaning: ConstantInfo | None, height: int) -> None:
        if const not in self._saved:
            self._saved[const] = (const.declaration, const.load, const.height)
        const.declaration = None
        const.load = None if meaning is None or meaning.stored is None else meaning.declaration
        const.height = height
