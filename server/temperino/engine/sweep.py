"""One sweep through a text: it reuses each item whose text and reads are unchanged and refines the rest."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import Final, final

from temperino.engine.checked import Checked, Link, module_name
from temperino.engine.facts import World
from temperino.engine.monitor import Monitor
from temperino.engine.record import QUICK_SECONDS, Details, Record
from temperino.engine.refinement import Refinement, blank_record, parse, refine
from temperino.engine.table import ItemScope, Table
from temperino.kernel.terms import Const
from temperino.syntax.parser import Source

_ITEMS_PER_POLL: Final = 256
_NAMESAKES_TRIED: Final = 8
_NOTES_KEPT: Final = 200_000  # past these, the notes of quick items are made again on demand
_SPARE_RECORDS: Final = 200  # beyond what the longest version of the file needs


@final
class History:
    """The records that the next sweep of a file may reuse. Nothing here is trusted before it is validated."""

    def __init__(self) -> None:
        self.records: list[Record] = []  # in the order in which they are expected
        self.spare: dict[str, Record] = {}  # items that vanished, as when cut or inside an unclosed comment
        self.longest = 0
        self.rechecked: dict[str, None] = {}  # since the last sweep that was not cancelled


@final
class Sweep:
    """`follow` gives the link for an `include`, with the constants of its target in force."""

    def __init__(
        self,
        checked: Checked,
        history: History,
        world: World,
        monitor: Monitor,
        follow: Callable[[str], Link],
        detailed: bool,
    ) -> None:
        self.checked = checked
        self._history = history
        self._world = world
        self._monitor = monitor
        self._follow = follow
        self._detailed = detailed
        self._module = module_name(checked.path)
        self._source = Source(checked.text)
        self._table = Table()
        self._merged: set[Checked] = set()
        self._live: set[Const] = set()
        self._next = 0  # in the history
        self._labels: dict[str, list[int]] | None = None
        self._notes = 0
        if detailed:
            checked.table = self._table

    def run(self) -> None:
        try:
            while self._step():
                if len(self.checked.records) % _ITEMS_PER_POLL == 0:
                    self._monitor.poll()
            self.checked.complete = True
        finally:
            self._remember()

    def _step(self) -> bool:
        checked = self.checked
        record = self._expected() or self._parsed()
        if record is None:
            return False
        # The link comes first: following it may be cancelled, and queries may look at `checked` meanwhile.
        link = None if record.include is None else self._follow(record.include.path)
        checked.moments.append(len(self._table.trail))
        checked.append(record, self._world)
        for meaning in record.meanings:
            self._live.add(meaning.const)
        if link is None or record.include is None:
            self._table.extend(record.bindings, record.entries)
        else:
            checked.link(record.include, link)
            bindings = checked.bindings_of(len(checked.records) - 1, self._merged)
            self._table.extend(bindings, record.entries if self._detailed else [])
        if record.details is not None:
            self._notes += len(record.details.outcome.notes)
            if not self._detailed or (self._notes > _NOTES_KEPT and record.seconds < QUICK_SECONDS):
                record.details = None
        return True

    def _usable(self, record: Record) -> bool:
        if self._detailed and record.details is None and record.seconds >= QUICK_SECONDS:
            return False
        return record.reads.hold(self._table, self._world)

    def _expected(self) -> Record | None:
        """The item that came next last time, if it still does: it needs not even parsing."""
        if self._next < len(self._history.records):
            record = self._history.records[self._next]
            if record.stands_at(self.checked.text, self.checked.end) and self._usable(record):
                self._next += 1
                return record
        return None

    def _parsed(self) -> Record | None:
        text, offset, poll = self.checked.text, self.checked.end, self._monitor.poll
        poll()
        scope = ItemScope(self._table, len(self._table.trail), poll)
        item = parse(self._source, text, offset, scope)
        if item is None:
            return None
        record = blank_record(item, text, offset)
        previous: Details | None = None
        for old in self._namesakes(record.label):
            previous = previous or old.details
            if old.include is None and self._usable(old) and record.take_results(old):
                break
        else:
            refinement = Refinement(item, scope, self._claim, poll)
            refine(record, refinement, text, self._world, self._monitor, self._detailed, previous)
            for verdict in record.verdicts:
                self._history.rechecked[verdict.name] = None
        record.reads.add_scope(scope)
        self._move_past(record.label)
        return record

    def _places(self, label: str) -> list[int]:
        """Where the history has this label, nearest to the expected place first."""
        if self._labels is None:
            self._labels = {}
            for index, record in enumerate(self._history.records):
                self._labels.setdefault(record.label, []).append(index)
        places = self._labels.get(label, [])
        after = bisect_left(places, self._next)
        return places[after : after + _NAMESAKES_TRIED] + places[max(0, after - _NAMESAKES_TRIED) : after]

    def _namesakes(self, label: str) -> list[Record]:
        found = [self._history.records[index] for index in self._places(label)]
        spare = self._history.spare.get(label)
        return found if spare is None else found + [spare]

    def _move_past(self, label: str) -> None:
        places = self._places(label)
        if places:
            self._next = places[0] + 1

    def _claim(self, name: str, variant: int) -> Const:
        const = self._world.constants.get(self._module, name, variant)
        if const not in self._live:
            self._world.erase(const)
        return const

    def _remember(self) -> None:
        history, checked = self._history, self.checked
        labels = {record.label for record in checked.records}
        left = [record for record in history.records if record.label not in labels]
        if not checked.complete:
            history.records = checked.records + left
            return
        history.longest = max(history.longest, len(history.records))
        history.records = checked.records
        for label in [label for label in history.spare if label in labels]:
            del history.spare[label]
        for record in left:
            if record.well_formed:
                history.spare[record.label] = record
        excess = len(history.spare) + len(checked.records) - history.longest - _SPARE_RECORDS
        for label in list(history.spare)[: max(0, excess)]:
            del history.spare[label]
        checked.rechecked = list(history.rechecked)
        history.rechecked = {}
