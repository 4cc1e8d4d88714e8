"""Putting a file together from the memos of its items, and deriving what no single item knows.

That is: heights, which objects are `conditional`, the cycles of universes, and the file's diagnostics.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Final, final

from temperino.engine.core.blame import blocker_of, first_fault, include_failure, on_name
from temperino.engine.core.checked_file import CheckedFile, Link, bindings_of
from temperino.engine.core.codec import digest_text
from temperino.engine.core.file_environment import FileConstant, FileEnvironment, Flaw
from temperino.engine.core.inputs import Inputs, fingerprint_of
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.scope_table import Bound, Entry, Table
from temperino.engine.core.stored import Stored
from temperino.engine.core.universe_order import Order, Stated
from temperino.engine.runtime import unique_token
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import Origin, place_in, shown
from temperino.engine.wording.not_matita import GOAL_LEFT, ONCE_IN_A_FILE
from temperino.kernel.terms import Const
from temperino.syntax.commands import Include
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, Place, shift_diagnostic
from temperino.syntax.scope import PATH, UNIVERSES, URI, UniverseConstraint

_FROM_A_LACK: Final = ("syntax", "unknown-name", "unknown-symbol", "universe", "no-proof", "not-justified")
"""What a missing notation, name, constraint or lemma gives. After a missing include it is held back."""

_PENDING: Final = (
    "the proofs of the included files are still being checked: until then, all here assumes them"
)


@final
class FileBuilder:
    """Its fields are those of the `CheckedFile` to come. `finish` drops the scope unless the file is open."""

    def __init__(self, origin: Origin, text: str, is_open: bool = False) -> None:
        self.origin = origin
        self.text = text
        self.is_open = is_open
        self.memos: list[ItemMemo] = []
        self.end = 0  # of the last item
        self.running: ItemMemo | None = None  # the next item, while it is being refined
        self.reliable = True
        self._preamble = [
            Bound(URI + origin.module, Stored(origin.uri)),
            Bound(PATH + origin.module, Stored(origin.path)),
        ]
        self.table = Table()
        self.table.extend(self._preamble, [])
        self._merged: set[str] = set()  # the modules that are in the table
        self._lines = Lines(text)
        self._text_digest = digest_text(text)
        self._offsets: list[int] = []
        self._links: dict[int, Link] = {}
        self._includes: dict[str, str] = {}
        self._located: set[str] = set()
        self._included: list[CheckedFile] = []
        self._constants: dict[Const, FileConstant] = {}
        self._modules = {origin.module: self._constants}  # with those of the included files
        self._flaws: dict[Const, Flaw] = {}  # likewise
        self.visible = FileEnvironment(self._modules)
        self._order = Order()
        self._cycle: Flaw | None = None  # of universes, refused: nothing after it is `ok`
        self._diagnostics: list[Diagnostic] = []
        self._incompatibilities: list[Diagnostic] = []
        self._explained: set[tuple[str, Flaw]] = set()
        self._rechecked: list[ItemMemo] = []
        self._lacks_include = self._rests_on_deferred = False

    def add(self, memo: ItemMemo, link: Link | None) -> None:
        """The next item; if it is an `include`, with where that leads."""
        start = self.end + memo.lead
        self.memos.append(memo)
        self._offsets.append(self.end)
        self.end = start + memo.length
        if memo.rechecked:
            self._rechecked.append(memo)
        if memo.dependencies.located:
            self._located.update(memo.dependencies.located)
        self.reliable = self.reliable and memo.reliable and not memo.deferred
        self._rests_on_deferred = self._rests_on_deferred or memo.deferred
        if not (self._lacks_include and any(found.code in _FROM_A_LACK for found in memo.diagnostics)):
            for found in memo.diagnostics:
                self.report(shift_diagnostic(found, start))
        if memo.declared:
            self._declare(memo, start)
        elif link is not None and memo.include is not None:
            self._include(memo.include, link, start)
        else:
            for bound in memo.bindings:
                if bound.key == UNIVERSES and isinstance(value := bound.stored.value(), UniverseConstraint):
                    self._constrain([Stated(value, self._place(start, self.end))], False, start, self.end)

    def extend_scope(self, memo: ItemMemo, link: Link | None, entries: list[Entry]) -> None:
        """After `add`, if another item is to be parsed or validated. For `entries`, see `Table.extend`."""
        self.table.extend(bindings_of(memo, link, self._flaws, self._merged), entries)

    def report(self, found: Diagnostic) -> None:
        if found.code != NOT_MATITA:
            self._diagnostics.append(found)
        elif found.message not in ONCE_IN_A_FILE or all(
            each.message != found.message for each in self._incompatibilities
        ):
            self._incompatibilities.append(found)

    def _place(self, start: int, end: int) -> Place:
        return place_in(self.origin.path, self._lines, start, end)

    def _declare(self, memo: ItemMemo, start: int) -> None:
        found, item = self.visible.found, len(self.memos) - 1
        if not (self._order.constraints or self._order.by_number):
            self._order.extend(0, [], True)
        for info in memo.declared:
            height, flaw = 0, self._cycle if info.finished else self._blame_item(memo, start)
            if memo.deferred:
                flaw = Flaw(info.const.name, self._place(start, self.end), False, True)
            for mention in info.mentions:
                known = found.get(mention) or self.visible.find(mention)
                if known is not None and known.height > height:
                    height = known.height
                if flaw is None and len(self._flaws):
                    flaw = self._flaws.get(mention)
            # This must agree with `Environment.height_over`. A sweep has no `Environment` for a reused item,
            # and looks each mention up once, for its height and its flaw.
            height = height + 1 if info.has_body else 0
            self._constants[info.const] = found[info.const] = FileConstant(info, item, height)
            if flaw is not None:
                self._flaws[info.const] = flaw
                if info.finished and flaw.is_goal and flaw.place.path != self.origin.path:
                    message = f"this rests on `{flaw.name}`, which has an open goal at {shown(flaw.place)}"
                    self._explain(on_name(memo, "open-goal", message, "warning"), start, flaw)

    def _blame_item(self, memo: ItemMemo, start: int) -> Flaw:
        """The item is not `ok` by itself. Unless that is for an open goal, the file then has an error."""
        found = first_fault(memo)
        if found is not None:
            name = memo.verdicts[0].name if memo.verdicts else ""
            return Flaw(name, self._place(start + found.start, start + found.end), found.severity != "error")
        flaw = blocker_of(memo, self.visible, self._flaws)
        if flaw is None:
            flaw = Flaw("", self._place(start, self.end), False)
            self._explain(on_name(memo, "unchecked", "something here cannot be inferred"), start, flaw)
        elif flaw.is_goal:
            why = f"the statement of `{flaw.name}` has an open goal at {shown(flaw.place)}"
            self._explain(on_name(memo, "unchecked", f"this cannot be checked: {why}"), start, flaw)
        return replace(flaw, is_goal=False)

    def _explain(self, found: Diagnostic, start: int, flaw: Flaw) -> None:
        """Report a flaw once in a file: on the first object that it reaches."""
        if (found.code, flaw) not in self._explained:
            self._explained.add((found.code, flaw))
            self.report(replace(shift_diagnostic(found, start), cause=flaw.place))

    def _constrain(
        self, constraints: list[Stated], by_number: bool, start: int, end: int, known: Order | None = None
    ) -> None:
        """Take in the constraints of the last item: a command, or an `include` whose order is `known`."""
        closing = self._order.extend(len(self.memos) - 1, constraints, by_number)
        inherited = [] if known is None else list(known.closing)
        for each in dict.fromkeys(inherited + closing):
            if not each.constraint.cyclic:
                self._cycle = self._cycle or Flaw("", each.place, False)
            if each.constraint.cyclic or each not in inherited:  # else it is an error of the included file
                self.report(self._order.finding(each, start, end, known is not None))

    def _include(self, include: Include, link: Link, offset: int) -> None:
        self._links[len(self.memos) - 1] = link
        self._includes[include.path] = link.fingerprint()
        start, end, target = offset + include.start, offset + include.end, link.target
        self._lacks_include = self._lacks_include or target is None or target.lacks_include
        if target is None:
            self.report(Diagnostic(start, end, link.code, link.message))
            return
        if link.bundled:
            message = "this file comes with Temperino, and Matita does not find it"
            self.report(Diagnostic(start, end, NOT_MATITA, message, "warning"))
        new_files = [file for file in [*target.included, target] if file.module not in self._modules]
        self._included += new_files
        for file in new_files:
            self._modules[file.module] = file.constants
            if file.flaws:
                self._flaws.update(file.flaws)
        self.reliable = self.reliable and target.reliable
        if target.rests_on_deferred and not self._rests_on_deferred:
            self._rests_on_deferred = True
            self.report(Diagnostic(start, end, "pending", _PENDING, "info"))
        for file in new_files:
            # Where proofs are deferred, the lack of one may be what causes an error.
            if file.diagnostics and file.errors and not file.rests_on_deferred:
                self.report(include_failure(start, end, include.path, file, file is target))
                break
        self._constrain(list(target.order.constraints), target.order.by_number, start, end, target.order)

    def snapshot(self) -> CheckedFile:
        """The file as far as it has come. Items that are added later do not show in it."""
        origin = self.origin
        places = {file.module: file.path for file in self._included} if self._located else {}
        located = {module: places.get(module, origin.path) for module in sorted(self._located)}
        inputs = Inputs(origin.module, origin.uri, self._text_digest, dict(self._includes), located)
        return CheckedFile(
            path=origin.path,
            module=origin.module,
            text=self.text,
            lines=self._lines,
            inputs=inputs,
            fingerprint=fingerprint_of(inputs) if self.reliable else unique_token(),
            preamble=self._preamble,
            memos=list(self.memos),
            offsets=list(self._offsets),
            links=dict(self._links),
            included=list(self._included),
            constants=dict(self._constants),
            flaws={const: flaw for const, flaw in self._flaws.items() if const in self._constants},
            order=self._order,
            table=self.table,
            diagnostics=list(self._diagnostics),
            incompatibilities=list(self._incompatibilities),
            rechecked=[verdict.name for memo in self._rechecked for verdict in memo.verdicts],
            lacks_include=self._lacks_include,
            reliable=self.reliable,
            rests_on_deferred=self._rests_on_deferred,
        )

    def finish(self) -> CheckedFile:
        """Every item has been added."""
        last = self._offsets[-1] if self._offsets else 0
        self._incompatibilities = [
            each for each in self._incompatibilities if each.message != GOAL_LEFT or each.start < last
        ]
        for memo in self._rechecked:
            memo.rechecked = False
        if not self.is_open:
            self.table = Table()
        return self.snapshot()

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
        if memo is None or details is None or details.syntax is None or self._lacks_include:
            return []
        found = details.syntax.errors + details.outcome.diagnostics
        return [shift_diagnostic(each, self.end + memo.lead - details.start) for each in found]
