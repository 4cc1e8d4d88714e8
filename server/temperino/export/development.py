"""From checked files to their exported text. Only what is `ok` is written: nothing becomes an axiom."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import final

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_environment import ConstantInfo, FileEnvironment
from temperino.export.blocks import Block, commands_of
from temperino.export.explicit import Explicit
from temperino.export.irrelevance import Casts
from temperino.export.names import Names
from temperino.export.numerals import Numerals
from temperino.export.page import Page
from temperino.export.terms import Unwritable
from temperino.kernel.environment import Environment
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import GENERATED, Const
from temperino.kernel.universes import Universes
from temperino.syntax.diagnostics import Place
from temperino.syntax.scope import UniverseConstraint


@dataclass(frozen=True)
class Note:
    """Tells the user that an object was renamed or, if `is_loss`, left out."""

    place: Place
    message: str
    is_loss: bool


@final
class Development:
    """`files` is a `closure`, and `places` gives the name of each in the export.

    `omitted` holds constants that must be left out, each with the reason.
    """

    def __init__(
        self, files: list[CheckedFile], places: dict[str, str], omitted: dict[Const, str] | None = None
    ) -> None:
        self._omitted = omitted or {}
        self.globals = FileEnvironment({file.module: file.constants for file in files})
        self._numerals = Numerals(self.globals)
        self.names = Names([info.const for file in files for info in file.declared], self.globals)
        self.pages: dict[str, Page] = {}  # by module
        self.blocks: list[tuple[Block, Universes]] = []
        self.helpers: list[Block] = []  # the definitions that casts and numerals need
        self.notes: list[Note] = []
        self.objects = 0
        self._needed: set[Const] = set()
        self._numbers: dict[str, set[str]] = {}  # the universes that each file takes to be ordered by number
        for file in reversed(files):
            for info in reversed(file.declared):
                const = info.const
                if const not in file.flaws and (const.variant != GENERATED or const in self._needed):
                    self._needed.add(const)
                    self._needed.update(info.mentions)
        for file in files:
            self._write_file(file, Page(self.names, places[file.path], file.module))

    def texts(self) -> dict[str, str]:
        """The text of each file, by its name in the export."""
        return {page.file: page.text() for page in self.pages.values()}

    def _write_file(self, file: CheckedFile, page: Page) -> None:
        self.pages[file.module] = page
        numbers = self._numbers[file.path] = set()
        for link in file.links.values():
            if link.target is not None:
                page.include(self.pages[link.target.module])
                numbers |= self._numbers[link.target.path]
        stated = [
            (index, each.constraint)
            for each, index in file.order.constraints.items()
            if each.constraint.cyclic or each not in file.order.closing
        ]
        arrivals = {index for index, _ in stated}
        universes, casts = Universes(), Casts(self.globals, file.module)
        for index in range(len(file.memos)):
            if index in arrivals:
                universes = Universes([(each.low, each.high) for item, each in stated if item <= index])
            explicit = Explicit(Environment(self.globals, universes), casts, self._numerals)
            self._write_item(file, index, explicit)
            if not stated or index < stated[0][0]:
                numbers |= explicit.universes
        for constraint in _chain(numbers) + [each for _, each in stated]:
            page.constrain(constraint)

    def _write_item(self, file: CheckedFile, index: int, explicit: Explicit) -> None:
        memo, page = file.memos[index], self.pages[file.module]
        problem = ""
        for kind, infos in commands_of(memo):
            if all(each.const in self._needed and each.const not in file.flaws for each in infos):
                problem = self._write_block(page, kind, infos, explicit) or problem
        start = file.start_of(index)
        place = file.place(start, start + memo.length)
        for verdict in memo.verdicts:
            status = file.status_of(verdict.status, verdict.const)
            if status == "ok" and self.names.is_declared(verdict.const):
                self.objects += 1
            else:
                message = f"`{verdict.name}` is left out: {problem if status == 'ok' else 'it is ' + status}"
                self.notes.append(Note(place, message, True))
                page.comment(message + ".")
        for info in memo.declared:
            const = info.const
            is_named = const.variant != GENERATED and self.names.is_declared(const)
            if is_named and self.names.own(const) != const.name:
                message = f"`{const.name}` becomes `{self.names.own(const)}`: Matita has another use for it"
                self.notes.append(Note(place, message, False))

    def _write_block(self, page: Page, kind: str, infos: list[ConstantInfo], explicit: Explicit) -> str:
        """Write one command. Returns why it cannot be written, or else ""."""
        members = {each.const: each.declaration() for each in infos}
        for info in infos:
            if info.const in self._omitted:
                return self._omitted[info.const]
            for const in info.mentions:
                if const not in members and not self.names.is_declared(const):
                    return f"it rests on `{const.name}`, which is left out"
        try:
            block = Block(kind, members).rewritten(explicit.term)
            while self._numerals.pending or explicit.casts.pending:
                helper = (self._numerals.pending or explicit.casts.pending).pop(0).rewritten(explicit.term)
                self.pages[helper.leader.module].write(helper)
                self.helpers.append(helper)
            page.write(block)
        except (Unwritable, LimitError) as error:
            return str(error)
        self.blocks.append((block, explicit.env.universes))
        return ""


def _chain(numbers: set[str]) -> list[UniverseConstraint]:
    """The constraints that order these numbered universes: Matita assumes none."""
    levels = {int(name) for name in numbers}
    ordered = sorted(levels | {0, max(levels) + 1}) if levels else []
    return [UniverseConstraint(str(low), str(high)) for low, high in pairwise(ordered)]
