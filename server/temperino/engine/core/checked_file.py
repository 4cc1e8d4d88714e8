"""One version of one file, as far as it is checked."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import Final, final

from temperino.engine.commands.outcome import Goal
from temperino.engine.core.blame import blocker_of, first_fault, on_name
from temperino.engine.core.codec import digest_text
from temperino.engine.core.item_memo import ItemMemo, shift_goal
from temperino.engine.core.scope_table import Bound, Table
from temperino.engine.core.stored import Stored
from temperino.engine.core.universe_order import Order, Stated
from temperino.engine.core.world import ConstantInfo, Flaw, Loan, World
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import Origin, shown, shown_name
from temperino.engine.wording.not_matita import GOAL_LEFT, ONCE_IN_A_FILE
from temperino.kernel.terms import Const
from temperino.syntax.commands import Include
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, Place, shift_diagnostic
from temperino.syntax.scope import PATH, UNIVERSES, URI, UniverseConstraint, is_name_key, unfinished_key

_FROM_A_LACK: Final = ("syntax", "unknown-name", "unknown-symbol", "universe", "no-proof", "not-justified")
"""What a missing notation, name, constraint or lemma gives. After a missing include it is held back."""

_PENDING: Final = (
    "the proofs of the included files are still being checked: until then, all here assumes them"
)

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
        return digest_text(self.path + self.message) if self.target is None else self.target.fingerprint()


@final
class CheckedFile:
    """Item `i` is `memos[i]`, whose text begins at `offsets[i]`. Nothing changes once it is `complete`."""

    def __init__(self, origin: Origin, text: str) -> None:
        self.path = origin.path
        self.module = origin.module
        self.uri = origin.uri
        self.preamble = [  # what is bound before the first item
            Bound(URI + self.module, Stored(self.uri)),
            Bound(PATH + self.module, Stored(self.path)),
        ]
        self.text = text
        self.complete = False
        self.memos: list[ItemMemo] = []
        self.offsets: list[int] = []
        self.end = 0  # of the last item
        self.running: ItemMemo | None = None  # the next item, while it is being refined
        self.links: dict[int, Link] = {}
        self.included: dict[CheckedFile, None] = {}  # directly or not, each after those that it includes
        self.declared: list[ConstantInfo] = []
        self.heights: list[int] = []
        self.flaws: dict[Const, Flaw] = {}
        self.order = Order()
        self.diagnostics: list[Diagnostic] = []
        self.incompatibilities: list[Diagnostic] = []  # with Matita; not among the diagnostics
        self.errors: list[Diagnostic] = []  # but for those that only repeat the errors of an included file
        self.lacks_include = False  # directly or not: what it would bring is unknown
        self.reliable = True
        self.assumes = False  # whether it rests on a proof that was taken on trust, here or in an include
        self.skimmed = False  # see `skim`
        self.rechecked: list[str] = []  # the objects that were refined to get here from the version before
        self.objects = 0
        self.table: Table | None = None  # kept for open files
        self.moments: list[int] = []  # of the table, before each item
        self._lines = Lines(text)
        self._cycle: Flaw | None = None  # of universes, refused: nothing after it is `ok`
        self._explained: set[tuple[str, Flaw]] = set()
        self.known_located: list[str] | None = None
        self._fingerprint = ""
        self._declarers: dict[Const, int] = {}
        self._indexed = 0
        self._fresh: list[ItemMemo] = []

    def start_of(self, index: int) -> int:
        return self.offsets[index] + self.memos[index].lead

    def index_at(self, offset: int) -> int | None:
        """The last item that starts at or before `offset`."""
        index = bisect_right(self.offsets, offset) - 1
        if index >= 0 and offset < self.start_of(index):
            index -= 1
        return index if index >= 0 else None

    def append(self, memo: ItemMemo, world: World) -> None:
        """Add the next item, and give its constants their meanings."""
        start = self.end + memo.lead
        self.memos.append(memo)
        self.offsets.append(self.end)
        self.end = start + memo.length
        self.objects += len(memo.verdicts)
        if memo.fresh:
            self._fresh.append(memo)
        if not memo.reliable or memo.assumed:
            self.reliable = False
        self.assumes = self.assumes or memo.assumed
        if not (self.lacks_include and any(found.code in _FROM_A_LACK for found in memo.diagnostics)):
            for found in memo.diagnostics:
                self.report(shift_diagnostic(found, start))
        if not memo.declared:
            for bound in memo.bindings:
                if bound.key == UNIVERSES and isinstance(value := bound.stored.value(), UniverseConstraint):
                    self._constrain([Stated(value, self.place(start, self.end))], False, start, self.end)
        elif not self.order.constraints:
            self.order.extend(0, [], True)
        for meaning in memo.declared:
            height, flaw = 0, self._cycle if meaning.finished else self._blame_item(memo, start, world)
            if memo.assumed:
                flaw = Flaw(meaning.const.name, self.place(start, self.end), False, True)
            for mention in meaning.mentions:
                if mention.height > height:
                    height = mention.height
                if flaw is None and len(world.flaws):
                    flaw = world.flaws.get(mention)
            height = height + 1 if meaning.has_body else 0  # as `height_over`, in the same loop
            world.install(meaning, height, flaw)
            self.declared.append(meaning)
            self.heights.append(height)
            if flaw is not None:
                self.flaws[meaning.const] = flaw
                if meaning.finished and flaw.is_goal and flaw.place.path != self.path:
                    message = f"this rests on `{flaw.name}`, which has an open goal at {shown(flaw.place)}"
                    self._explain(on_name(memo, "open-goal", message, "warning"), start, flaw)

    def adopt(self, memo: ItemMemo, target: CheckedFile | None) -> None:
        """As `append` and `link`, but nothing is derived, and no constant changes."""
        self.offsets.append(self.end)
        self.memos.append(memo)
        start = self.end + memo.lead
        self.end = start + memo.length
        self.declared += memo.declared
        self.heights += [meaning.const.height for meaning in memo.declared]
        for found in memo.diagnostics:
            self.report(shift_diagnostic(found, start))
        if memo.include is not None:
            self.links[len(self.memos) - 1] = Link("" if target is None else target.path, target)
            self.included.update(dict.fromkeys([] if target is None else [*target.included, target]))

    def reached(self) -> int:
        """How far the check has come: to the end of an item, or to a step of the script that is running."""
        memo = self.running
        details = None if memo is None else memo.details
        if memo is None or details is None or details.outcome.reached < 0:
            return self.end
        return self.end + memo.lead + details.outcome.reached - details.start

    def found_in_script(self) -> list[Diagnostic]:
        """The syntax errors of the script that is running, and what its steps have reported so far."""
        memo = self.running
        details = None if memo is None else memo.details
        if memo is None or details is None or details.syntax is None or self.lacks_include:
            return []
        found = details.syntax.errors + details.outcome.diagnostics
        return [shift_diagnostic(each, self.end + memo.lead - details.start) for each in found]

    def place(self, start: int, end: int) -> Place:
        first, last = self._lines.locate(start), self._lines.locate(end)
        return Place(self.path, first[0] + 1, first[1] + 1, last[0] + 1, last[1] + 1)

    def _blame_item(self, memo: ItemMemo, start: int, world: World) -> Flaw:
        """The item is not `ok` by itself. Unless that is for an open goal, the file then has an error."""
        found = first_fault(memo)
        if found is not None:
            name = memo.verdicts[0].name if memo.verdicts else ""
            return Flaw(name, self.place(start + found.start, start + found.end), found.severity != "error")
        flaw = blocker_of(memo, world)
        if flaw is None:
            flaw = Flaw("", self.place(start, self.end), False)
            self._explain(on_name(memo, "unchecked", "something here cannot be inferred"), start, flaw)
        elif flaw.is_goal:
            why = f"the statement of `{flaw.name}` has an open goal at {shown(flaw.place)}"
            self._explain(on_name(memo, "unchecked", f"this cannot be checked: {why}"), start, flaw)
        return replace(flaw, is_goal=False)

    def _explain(self, found: Diagnostic, start: int, flaw: Flaw) -> None:
        """Once in a file: on the first object that the flaw reaches."""
        if (found.code, flaw) not in self._explained:
            self._explained.add((found.code, flaw))
            self.report(replace(shift_diagnostic(found, start), cause=flaw.place))

    def _constrain(
        self, constraints: list[Stated], by_number: bool, start: int, end: int, known: Order | None = None
    ) -> None:
        """Take in the constraints of the last item: a command, or an `include` that has `known`."""
        closing = self.order.extend(len(self.memos) - 1, constraints, by_number)
        inherited = [] if known is None else list(known.closing)
        for each in dict.fromkeys(inherited + closing):
            if not each.constraint.cyclic:
                self._cycle = self._cycle or Flaw("", each.place, False)
            if each.constraint.cyclic or each not in inherited:  # else it is an error of the included file
                self.report(self.order.finding(each, start, end, known is not None))

    def finish(self) -> None:
        self.complete = True
        last = self.offsets[-1] if self.offsets else 0
        self.incompatibilities = [
            each for each in self.incompatibilities if each.message != GOAL_LEFT or each.start < last
        ]
        for memo in self._fresh:
            self.rechecked += [verdict.name for verdict in memo.verdicts]
            memo.fresh = False

    def report(self, found: Diagnostic) -> None:
        if found.code != NOT_MATITA:
            self.diagnostics.append(found)
        elif found.message not in ONCE_IN_A_FILE or all(
            each.message != found.message for each in self.incompatibilities
        ):
            self.incompatibilities.append(found)
        if found.severity == "error":
            self.errors.append(found)

    def findings(self, matita: bool) -> list[Diagnostic]:
        return self.diagnostics + self.incompatibilities if matita else self.diagnostics

    def link(self, include: Include, link: Link) -> None:
        """Settle the `include` that was just appended."""
        index = len(self.memos) - 1
        self.links[index] = link
        start, end = self.start_of(index) + include.start, self.start_of(index) + include.end
        self.lacks_include = self.lacks_include or link.target is None or link.target.lacks_include
        if link.target is None:
            self.report(Diagnostic(start, end, link.code, link.message))
            return
        if link.bundled:
            message = "this file comes with Temperino, and Matita does not find it"
            self.report(Diagnostic(start, end, NOT_MATITA, message, "warning"))
        fresh = [file for file in [*link.target.included, link.target] if file not in self.included]
        self.included.update(dict.fromkeys(fresh))
        self.reliable = self.reliable and link.target.reliable
        if link.target.assumes and not self.assumes:
            self.diagnostics.append(Diagnostic(start, end, "pending", _PENDING, "info"))
        self.assumes = self.assumes or link.target.assumes
        for file in fresh:
            if file.errors and not file.assumes:  # else the lack of a proof may be the cause
                first = min(file.errors, key=lambda found: found.start)
                cause = file.place(first.start, first.end)
                message = _blame(include.path, file, file is link.target, first, cause)
                self.diagnostics.append(Diagnostic(start, end, "include-failed", message, cause=cause))
                break
        order = link.target.order
        self._constrain(list(order.constraints), order.by_number, start, end, order)

    def activate(self, world: World) -> None:
        """Give the file's constants the meanings of this version."""
        for index, meaning in enumerate(self.declared):
            world.install(meaning, self.heights[index], self.flaws.get(meaning.const))

    def borrow(self, world: World, loan: Loan) -> None:
        """As `activate`, but only for the time of a loan."""
        for index, meaning in enumerate(self.declared):
            const = meaning.const
            if world.meanings.get(const) is not meaning or const.height != self.heights[index]:
                loan.rebind(const, meaning, self.heights[index])

    def declarer_of(self, const: Const) -> int | None:
        """The item that declares a constant of this file."""
        for index in range(self._indexed, len(self.memos)):
            for meaning in self.memos[index].declared:
                self._declarers[meaning.const] = index
        self._indexed = len(self.memos)
        return self._declarers.get(const)

    def bindings_of(self, index: int, merged: set[CheckedFile]) -> list[Bound]:
        """What an item binds. An `include` brings the files that are not `merged` yet, and adds them."""
        memo = self.memos[index]
        if memo.include is None:
            return self._own_bindings(memo)
        found: list[Bound] = []
        self._merge(index, merged, found)
        return found

    def _own_bindings(self, memo: ItemMemo) -> list[Bound]:
        """With a mark on each constant that is not `ok`. One that is assumed most likely will be."""
        if not self.flaws:
            return memo.bindings
        return memo.bindings + [
            Bound(unfinished_key(meaning.const), _MARK)
            for meaning in memo.declared
            if (flaw := self.flaws.get(meaning.const)) is not None and not flaw.assumed
        ]

    def _merge(self, index: int, merged: set[CheckedFile], found: list[Bound]) -> None:
        include = self.memos[index].include
        target = self.links[index].target
        if target is None or include is None:
            return
        if target not in merged:
            merged.add(target)
            found.extend(target.preamble)
            for inner, memo in enumerate(target.memos):
                if memo.include is None:
                    found.extend(target._own_bindings(memo))
                else:
                    target._merge(inner, merged, found)
        if include.alias:
            for memo in target.memos:
                found.extend([b for b in memo.bindings if is_name_key(b.key) or b.key.startswith("'")])

    def goals(self) -> list[Goal]:
        return [
            shift_goal(goal, self.start_of(index))
            for index, memo in enumerate(self.memos)
            for goal in memo.goals
        ]

    def status_of(self, status: str, const: Const) -> str:
        return "conditional" if status == "ok" and const in self.flaws else status

    def located(self) -> list[str]:
        """The paths that its items have asked for: see `scope.path_of`."""
        if self.known_located is None:
            keys = {key for memo in self.memos for key in memo.dependencies.keys if key.startswith(PATH)}
            files = [*self.included, self] if keys else []
            self.known_located = [file.path for file in files if PATH + file.module in keys]
        return self.known_located

    def fingerprint(self) -> str:
        if not self._fingerprint:
            links = [link.fingerprint() for link in self.links.values()]
            self._fingerprint = fingerprint(
                self.module, self.uri, links, self.located(), digest_text(self.text)
            )
        return self._fingerprint


def fingerprint(module: str, uri: str, links: list[str], located: list[str], text_digest: str) -> str:
    """Of all that the result of a file depends on: its names, its text, and those of its includes."""
    return digest_text("\0".join([module, uri, *links, *located, text_digest]))


def _blame(written: str, faulty: CheckedFile, direct: bool, first: Diagnostic, place: Place) -> str:
    subject = f'"{written}"' if direct else f'"{written}" includes {shown_name(faulty.path)}, which'
    count = "an error," if len(faulty.errors) == 1 else f"{len(faulty.errors)} errors, the first"
    headline = first.message.partition("\n")[0].rstrip(":")
    return f"{subject} has {count} on line {place.line}: {headline}"
