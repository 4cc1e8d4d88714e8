"""What items have declared, and the kernel's global environment as one place of one file sees it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import final

from temperino.engine.core.codec import CodecError, Constants, digest, encode
from temperino.engine.core.stored import Stored
from temperino.kernel.declarations import Axiom, Definition
from temperino.kernel.environment import GlobalEnvironment
from temperino.kernel.limits import LARGE
from temperino.kernel.terms import Const, Declaration, Term
from temperino.syntax.diagnostics import Place


@final
class ConstantInfo:
    """What one item declared of one constant. `stored` is its declaration, which an `invalid` object lacks.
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
        self.loaded: Declaration | None = None

    def declaration(self) -> Declaration:
        if self.loaded is None:
            statement, body = self._statement(), self.body
            self.loaded = statement if body is None else Definition(statement.type, partial(_term, body))
        return self.loaded

    def _statement(self) -> Declaration:
        statement = None if self.stored is None else self.stored.value()
        if not isinstance(statement, Declaration):
            raise CodecError(f"{self.const.name} has no stored declaration")
        return statement

    def is_axiom(self) -> bool:
        return not self.has_body and isinstance(self._statement(), Axiom)

    def type_digest(self) -> str:
        if not self.known_type_digest:
            self.known_type_digest = "-" if self.stored is None else digest(encode(self._statement().type))
        return self.known_type_digest

    def digest(self) -> str:
        if not self.known_digest:
            self.known_digest = "-" if self.stored is None else self.stored.digest()
            self.known_digest += "" if self.body is None else self.body.digest()
        return self.known_digest


def _term(stored: Stored) -> Term:
    term = stored.value()
    if not isinstance(term, Term):
        raise CodecError("a stored body is no term")
    return term


def undeclared(const: Const) -> ConstantInfo:
    return ConstantInfo(const, None, [], False, False)


def info_of(
    globals: GlobalEnvironment, const: Const, mentions: list[Const], finished: bool, packing: Constants | None
) -> ConstantInfo:
    """What an item has just bound in `globals`. With `packing`, a large body is kept only as its encoding."""
    declaration = globals.declaration(const)
    info = ConstantInfo(const, None, mentions, finished, globals.height(const) > 0)
    if isinstance(declaration, Definition):
        info.stored, info.body = Stored(Axiom(declaration.type)), Stored(declaration.body)
        if packing is not None and declaration.body.size >= LARGE:
            info.body.pack(packing)
    elif declaration is not None:
        info.stored = Stored(declaration)
    return info


@dataclass(frozen=True)
class Flaw:
    """The root cause of a status other than `ok`: an open goal of the object `name`, or else an error.

    It is `deferred` if the object is only taken on trust until its proof is checked.
    """

    name: str
    place: Place
    is_goal: bool
    deferred: bool = False


@final
class FileConstant:
    """A constant in one version of its file: the number of the item that declares it, and its height."""

    def __init__(self, info: ConstantInfo, item: int, height: int) -> None:
        self.info = info
        self.item = item
        self.height = height


@final
class FileEnvironment(GlobalEnvironment):
    """The constants of some files, by module; of `module` itself, only those of the first `items` items.

    What is bound here stays here, so neither a check nor a query can change what another one sees.
    """

    def __init__(
        self, modules: dict[str, dict[Const, FileConstant]], module: str = "", items: int = 0
    ) -> None:
        super().__init__()
        self._modules = modules
        self._module = module
        self._items = items
        self.found: dict[Const, FileConstant] = {}  # a cache of `find`, in which its callers look first

    def fork(self) -> FileEnvironment:
        """The same constants, without what was bound here."""
        other = FileEnvironment(self._modules, self._module, self._items)
        other.found = self.found
        return other

    def find(self, const: Const) -> FileConstant | None:
        constants = self._modules.get(const.module)
        found = None if constants is None else constants.get(const)
        if found is None or (found.item >= self._items and const.module == self._module):
            return None
        self.found[const] = found
        return found

    def info(self, const: Const) -> ConstantInfo:
        found = self.found.get(const) or self.find(const)
        return undeclared(const) if found is None else found.info

    def inherited(self, const: Const) -> Declaration | None:
        found = self.found.get(const) or self.find(const)
        if found is None or found.info.stored is None:
            return None
        return found.info.loaded or found.info.declaration()

    def inherited_height(self, const: Const) -> int:
        found = self.found.get(const) or self.find(const)
        return 0 if found is None else found.height

    def reachable(self, constants: list[Const]) -> set[Const]:
        """These constants, and all that their declarations mention, directly or not."""
        reached, pending = set(constants), list(constants)
        while pending:
            fresh = set(self.info(pending.pop()).mentions) - reached
            reached |= fresh
            pending += fresh
        return reached
