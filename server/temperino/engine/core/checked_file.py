"""The result of checking one version of one file. A `FileBuilder` makes it, and its results never change.

What it keeps for speed may: an editor's `details` of a memo are dropped and made again, and `table` is
emptied when the file is closed. A version of a check under way shares `table` and `order` with the builder,
which goes on adding to them; both know which item added what.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from typing import Final

from temperino.engine.commands.outcome import Goal
from temperino.engine.core.codec import digest_text
from temperino.engine.core.file_environment import ConstantInfo, FileConstant, FileEnvironment, Flaw
from temperino.engine.core.inputs import Inputs
from temperino.engine.core.item_memo import ItemMemo, shift_goal
from temperino.engine.core.scope_table import Bound, Table
from temperino.engine.core.stored import Stored
from temperino.engine.core.universe_order import Order
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import place_in
from temperino.kernel.terms import Const
from temperino.syntax.diagnostics import Diagnostic, Place
from temperino.syntax.scope import is_name_key, unfinished_key

_MARK: Final = Stored("")  # the value of each `unfinished_key`


@dataclass(frozen=True)
class Link:
    """Where an `include` leads: to a `target`, or else to an error. `path` is "" if no file was found."""

    path: str
    target: CheckedFile | None
    code: str = ""
    message: str = ""
    bundled: bool = False  # whether it leads into the bundled library, from outside

    def fingerprint(self) -> str:
        return digest_text(self.path + self.message) if self.target is None else self.target.fingerprint


@dataclass(frozen=True, eq=False, repr=False)
class CheckedFile:
    """Item `i` is `memos[i]`, whose text begins at `offsets[i]`. A check under way gives its first items."""

    path: str
    module: str
    text: str
    lines: Lines
    inputs: Inputs
    fingerprint: str  # of the inputs; that of a result which is not `reliable` equals no other
    preamble: list[Bound]  # what is bound before the first item
    memos: list[ItemMemo]
    offsets: list[int]
    links: dict[int, Link]
    included: list[CheckedFile]  # directly or not, each after those that it includes
    constants: dict[Const, FileConstant]
    flaws: dict[Const, Flaw]  # of those of its constants that are not `ok`
    order: Order
    table: Table  # a cache of its scope, which is empty unless the file is open
    diagnostics: list[Diagnostic]
    incompatibilities: list[Diagnostic]  # what Matita would refuse; not among the diagnostics
    rechecked: list[str]  # the objects that were refined to get here from the version before
    lacks_include: bool  # directly or not: what it would bring is unknown
    reliable: bool  # False if it `rests_on_deferred`, or rests on a fault that may not happen again
    rests_on_deferred: bool  # whether a proof is yet to be checked, here or in an include
    skimmed: bool = False  # see `skim`

    @property
    def declared(self) -> list[ConstantInfo]:
        return [each.info for each in self.constants.values()]

    @property
    def errors(self) -> list[Diagnostic]:
        """Its own: without those that only repeat the errors of an included file."""
        return [
            each for each in self.diagnostics if each.severity == "error" and each.code != "include-failed"
        ]

    def findings(self, matita: bool) -> list[Diagnostic]:
        return self.diagnostics + self.incompatibilities if matita else self.diagnostics

    def goals(self) -> list[Goal]:
        return [
            shift_goal(goal, self.start_of(index))
            for index, memo in enumerate(self.memos)
            for goal in memo.goals
        ]

    def status_of(self, status: str, const: Const) -> str:
        return "conditional" if status == "ok" and const in self.flaws else status

    def start_of(self, index: int) -> int:
        return self.offsets[index] + self.memos[index].lead

    def index_at(self, offset: int) -> int | None:
        """The last item that starts at or before `offset`."""
        index = bisect_right(self.offsets, offset) - 1
        if index >= 0 and offset < self.start_of(index):
            index -= 1
        return index if index >= 0 else None

    def place(self, start: int, end: int) -> Place:
        return place_in(self.path, self.lines, start, end)

    def declarer_of(self, const: Const) -> int | None:
        """The item that declares a constant of this file."""
        found = self.constants.get(const)
        return None if found is None else found.item

    def environment(self, before: int | None = None) -> FileEnvironment:
        """A new one, with the constants that are visible `before` that item, or else at the end."""
        modules = {file.module: file.constants for file in [*self.included, self]}
        return FileEnvironment(modules, self.module, len(self.memos) if before is None else before)

    def bindings(self) -> list[list[Bound]]:
        """What each item adds to the scope."""
        merged: set[str] = set()
        return [
            bindings_of(memo, self.links.get(index), self.flaws, merged)
            for index, memo in enumerate(self.memos)
        ]


def closure(named: list[CheckedFile]) -> list[CheckedFile]:
    """The files and all that they include, in topological order."""
    return list(dict.fromkeys(file for each in named for file in [*each.included, each]))


def bindings_of(memo: ItemMemo, link: Link | None, flaws: dict[Const, Flaw], merged: set[str]) -> list[Bound]:
    """What an item adds to the scope. An `include` brings each module that is not in `merged`, and adds it.

    A constant that is not `ok` gets a mark, unless it only waits for a deferred proof, likely to hold.
    """
    if link is not None:
        found: list[Bound] = []
        _merge(memo, link, merged, found)
        return found
    if not flaws:
        return memo.bindings
    return memo.bindings + [
        Bound(unfinished_key(info.const), _MARK)
        for info in memo.declared
        if (flaw := flaws.get(info.const)) is not None and not flaw.deferred
    ]


def _merge(memo: ItemMemo, link: Link, merged: set[str], found: list[Bound]) -> None:
    target = link.target
    if target is None or memo.include is None:
        return
    if target.module not in merged:
        merged.add(target.module)
        found.extend(target.preamble)
        for index, inner in enumerate(target.memos):
            if inner.include is None:
                found.extend(bindings_of(inner, None, target.flaws, merged))
            else:
                _merge(inner, target.links[index], merged, found)
    if memo.include.alias:
        for inner in target.memos:
            found.extend(
                [each for each in inner.bindings if is_name_key(each.key) or each.key.startswith("'")]
            )
