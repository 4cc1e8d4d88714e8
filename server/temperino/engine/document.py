"""A checked file as editor features see it. Nothing done through it changes the result of a check.

Offsets are into `Document.text`, in code points.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

from temperino.engine.commands.environment import environment_for
from temperino.engine.commands.outcome import Goal, Outcome, ProofState, Sequent, Verdict
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_environment import FileEnvironment
from temperino.engine.core.item_check import ItemCheck, parse, syntax_errors
from temperino.engine.core.item_memo import Details, shift_goal, shift_verdict
from temperino.engine.core.scope_table import ItemScope, Table
from temperino.engine.runtime import busy_seconds
from temperino.engine.text.editing import applied
from temperino.engine.text.tokens import Tokens
from temperino.engine.workspace import Workspace
from temperino.kernel.environment import Environment
from temperino.kernel.terms import GENERATED, Const
from temperino.printer import Printer
from temperino.refiner.info import InfoNode
from temperino.syntax.commands import DefineInductive, DefineRecord, Item
from temperino.syntax.diagnostics import Diagnostic, Edit
from temperino.syntax.scope import Scope
from temperino.syntax.tree import Binder

_PATIENCE_SECONDS: Final = 0.04


class OutOfTime(BaseException):
    """A document that is in a hurry could not try an edit."""


@dataclass(frozen=True)
class Location:
    document: Document
    start: int
    end: int


class Document:
    """One version of a file. While its check is under way, it holds the items checked so far."""

    def __init__(self, workspace: Workspace, checked: CheckedFile) -> None:
        self._workspace = workspace
        self._checked = checked
        self.path = checked.path
        self.text = checked.text
        self.hurried = False  # if so, the items that are refined for it share a short deadline
        self._deadline: float | None = None

    @cached_property
    def globals(self) -> FileEnvironment:
        """The constants as this version declares them, whatever has been checked since."""
        return self._checked.environment()

    @property
    def version(self) -> tuple[Workspace, CheckedFile]:
        return self._workspace, self._checked

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return self._checked.diagnostics

    @property
    def incompatibilities(self) -> list[Diagnostic]:
        return self._checked.incompatibilities

    def poll(self) -> None:
        """Lets a long query be cancelled, and quick ones be answered meanwhile."""
        self._workspace.monitor.poll()

    def _patient_poll(self) -> Callable[[], None]:
        if not self.hurried:
            return self._workspace.monitor.poll
        deadline = self._deadline = self._deadline or busy_seconds() + _PATIENCE_SECONDS

        def poll() -> None:
            self.poll()
            if busy_seconds() > deadline:
                raise OutOfTime

        return poll

    def items(self) -> Iterator[CheckedItem]:
        return (CheckedItem(self, index) for index in range(len(self._checked.memos)))

    def item_at(self, offset: int) -> CheckedItem | None:
        """The last item that starts at or before `offset`; it may end before it."""
        index = self._checked.index_at(offset)
        return None if index is None else CheckedItem(self, index)

    def scope_at(self, offset: int) -> Scope:
        """The scope of the item that holds `offset`, or that would start there."""
        item = self.item_at(offset)
        if item is None:
            return Scope()
        return item.scope_before() if offset < item.end else item.scope_after()

    def included(self) -> list[Document]:
        """The files that it includes, directly or not."""
        return [Document(self._workspace, file) for file in self._checked.included]

    @property
    def module(self) -> str:
        return self._checked.module

    def include_folders(self) -> list[str]:
        return self._workspace.files.folders_for(self.path)

    def declaration_of(self, const: Const) -> Location | None:
        """The constant's name where it is declared; that of its object, if it was generated."""
        for file in [self._checked, *self._checked.included]:
            if file.module == const.module and (index := file.declarer_of(const)) is not None:
                document = self if file is self._checked else Document(self._workspace, file)
                return CheckedItem(document, index).name_of(const)
        return None

    def origin_of(self, key: str, value: object) -> Location | None:
        """The command that first bound a value that `Scope.get(key)` gave."""
        for file in [*self._checked.included, self._checked]:
            for index, memo in enumerate(file.memos):
                if any(bound.key == key and bound.stored.value() is value for bound in memo.bindings):
                    document = self if file is self._checked else Document(self._workspace, file)
                    return Location(document, file.start_of(index), file.start_of(index) + memo.length)
        return None

    @cached_property
    def _table(self) -> Table:
        """The scope of a file that is not open is built again."""
        checked = self._checked
        if checked.table.revisions:
            return checked.table
        table = Table()
        for bindings in [checked.preamble, *checked.bindings()]:
            table.extend(bindings, [])
        return table

    def _scope(self, index: int) -> ItemScope:
        return ItemScope(self._table, index)


class CheckedItem:
    """A command with its script. What is costly is computed on first use, and kept by this object."""

    def __init__(self, document: Document, index: int) -> None:
        self.document = document
        self.index = index
        self._workspace = document._workspace
        self._checked = document._checked
        self._memo = self._checked.memos[index]
        self.start = self._checked.start_of(index)
        self.end = self.start + self._memo.length

    @property
    def verdicts(self) -> list[Verdict]:
        """With the statuses of the report, `conditional` included."""
        return [
            replace(shift_verdict(each, self.start), status=self._checked.status_of(each.status, each.const))
            for each in self._memo.verdicts
        ]

    @property
    def constants(self) -> list[Const]:
        """The constants that it declares, constructors and generated lemmas included."""
        return [info.const for info in self._memo.declared]

    @property
    def goals(self) -> list[Goal]:
        return [shift_goal(goal, self.start) for goal in self._memo.goals]

    @property
    def colouring(self) -> object:
        """A cache for `ide.answers.highlighting`, which lasts as long as the item's memo is reused."""
        return self._memo.colouring

    @colouring.setter
    def colouring(self, value: object) -> None:
        self._memo.colouring = value

    def looked_up(self, name: str) -> bool:
        """Whether its check asked what the name means, be the name in its text or in a notation's."""
        return name in self._memo.dependencies.keys

    def mentions(self, const: Const) -> bool:
        """Whether the terms that it declares hold the constant."""
        return any(const in info.mentions for info in self._memo.declared)

    @property
    def target(self) -> Document | None:
        """The file that an `include` leads to."""
        link = self._checked.links.get(self.index)
        return None if link is None or link.target is None else Document(self._workspace, link.target)

    def scope_before(self) -> ItemScope:
        """A private view: what is bound in it stays in it."""
        return self.document._scope(self.index)

    def scope_after(self) -> Scope:
        return self.document._scope(self.index + 1)

    def globals_before(self) -> FileEnvironment:
        """A private view, as `scope_before` is."""
        return self._checked.environment(self.index)

    def environment(self) -> Environment:
        """The kernel's, after the item, with a fresh allowance of steps."""
        return environment_for(self.document.globals, self.scope_after(), self._workspace.monitor.poll)

    @cached_property
    def printer(self) -> Printer:
        return Printer(self.scope_after(), self.environment())

    @cached_property
    def syntax(self) -> Item:
        text, details = self.document.text, self._memo.details
        is_same = details is not None and (details.start, details.text) == (self.start, self._memo.source())
        if details is not None and details.syntax is not None and is_same:
            return details.syntax
        item = parse(text, self._checked.offsets[self.index], self.document._scope(self.index))
        assert item is not None
        return item

    def info_at(self, offset: int) -> list[InfoNode]:
        """The info nodes whose range holds `offset` or ends there."""
        return self.info_between(offset, offset)

    def info_between(self, start: int, end: int, kinds: tuple[int, ...] = ()) -> list[InfoNode]:
        """The info nodes that touch the range, of these kinds if any is given. Each one is copied."""
        outcome, (first, last) = self._details.outcome, self._carriers
        found = [node for node in outcome.info if node.kind in kinds] if kinds else outcome.info
        if self._details.text == self._memo.source():
            low, high = start - first(0), end - first(0)
            found = [node for node in found if node.start <= high and low <= node.end]
        else:
            found = [node for node in found if first(node.start) <= end and start <= last(node.end)]
        return [
            InfoNode(
                node.kind, first(node.start), last(node.end), node.context, node.term, node.type, node.extra
            )
            for node in (found if outcome.assignments is None else outcome.assignments.zonk(found))
        ]

    @cached_property
    def states(self) -> list[ProofState]:
        end = self._carriers[1]
        states = self._details.outcome.states
        if (self._details.start, self._details.text) == (self.start, self._memo.source()):
            return states
        return [ProofState(end(state.offset), state.sequents, state.focused) for state in states]

    @property
    def sequents(self) -> list[Sequent]:
        """The `goals` as terms, if the item has no script."""
        return self._details.outcome.sequents

    def name_of(self, const: Const) -> Location:
        """Where this item names a constant that it declares."""
        for verdict in self.verdicts:
            if verdict.const is const:
                return Location(self.document, verdict.start, verdict.end)
        for name in inner_names(self.syntax):
            if name.name == const.name and const.variant != GENERATED:
                return Location(self.document, name.start, name.end)
        first = self.verdicts[:1]
        return Location(self.document, *((first[0].start, first[0].end) if first else (self.start, self.end)))

    def parse_with(self, edits: list[Edit]) -> Item | None:
        """What would be read here after these edits. Offsets are of the edited file."""
        edited = applied(self.document.text, edits)
        return parse(edited, self._checked.offsets[self.index], self.scope_before())

    def try_edits(self, edits: Sequence[Edit], detailed: bool = False) -> Outcome:
        """What this item would give after these edits inside it. Offsets are of the edited file.

        Syntax errors are among the diagnostics. Out of time, a `detailed` outcome is empty.
        """
        edited = applied(self.document.text, list(edits))
        scope = self.document._scope(self.index)
        item = parse(edited, self._checked.offsets[self.index], scope)
        if item is None:
            return Outcome()
        try:
            outcome = self._refine(item, scope, detailed)
        except OutOfTime:
            if not detailed:
                raise
            return Outcome()
        outcome.diagnostics = syntax_errors(item, edited) + outcome.diagnostics
        return outcome

    def _refine(self, item: Item, scope: ItemScope, detailed: bool) -> Outcome:
        poll = self.document._patient_poll()
        poll()
        check = ItemCheck(
            item, scope, self._checked.module, self._workspace.constants, self.globals_before, poll
        )
        return check.run(detailed, 0 if self._memo.reliable else 2)

    @cached_property
    def _details(self) -> Details:
        details = self._memo.details
        if details is None:
            try:
                outcome = self._refine(self.syntax, self.document._scope(self.index), True)
            except OutOfTime:
                return Details(Outcome(), self._memo.source(), self.start)
            details = Details(outcome, self._memo.source(), self.start)
            if self._checked.table.revisions and not self._checked.skimmed:
                self._memo.details = details
        return details

    @cached_property
    def _carriers(self) -> tuple[Callable[[int], int], Callable[[int], int]]:
        """From the starts and the ends of the details' ranges to those of the document."""
        old, new, source = self._details.start, self.start, self._memo.source()
        if self._details.text == source:
            return (lambda offset: offset - old + new,) * 2
        before, after = Tokens(self._details.text), Tokens(source)
        return (
            lambda offset: before.carry_start(offset - old, after) + new,
            lambda offset: before.carry_end(offset - old, after) + new,
        )


def inner_names(item: Item) -> list[Binder]:
    """The constructors and the fields that an item declares."""
    command = item.command
    if isinstance(command, DefineInductive):
        return [constructor for type in command.types for constructor in type.constructors]
    return [field.binder for field in command.fields] if isinstance(command, DefineRecord) else []
