"""One sweep through a text: it reuses each item whose text and reads are unchanged and refines the rest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.engine.commands.job import CachedProofs
from temperino.engine.core.candidates import Candidates
from temperino.engine.core.checked_file import CheckedFile, Link
from temperino.engine.core.item_check import ItemCheck, blank_memo, parse, refine
from temperino.engine.core.item_memo import QUICK_SECONDS, ItemMemo
from temperino.engine.core.monitor import Monitor
from temperino.engine.core.scope_table import ItemScope, Table
from temperino.engine.core.world import World
from temperino.kernel.terms import Const
from temperino.syntax.commands import Item
from temperino.syntax.parser import Source

_ITEMS_PER_POLL: Final = 256
_NOTES_KEPT: Final = 200_000  # past these, the notes of quick items are made again on demand


@final
class Sweep:
    """`follow` gives the link for an `include`, with the constants of its target in force."""

    def __init__(
        self,
        checked: CheckedFile,
        candidates: Candidates,
        world: World,
        monitor: Monitor,
        follow: Callable[[str], Link],
        detailed: bool,
    ) -> None:
        self.checked = checked
        self._candidates = candidates
        self._world = world
        self._monitor = monitor
        self._follow = follow
        self._detailed = detailed
        self._table = Table()
        self._table.extend(checked.preamble, [])
        self._merged: set[CheckedFile] = set()
        self._notes = 0
        self.cached_proofs: CachedProofs | None = None
        self.may_assume = False  # see `ItemCheck`
        if detailed:
            checked.table = self._table

    def run(self) -> None:
        try:
            while self._step():
                if len(self.checked.memos) % _ITEMS_PER_POLL == 0:
                    self._monitor.poll()
            self.checked.finish()
        finally:
            self._candidates.interrupt(self.checked.running)
            self.checked.running = None
            self._candidates.replace(self.checked.memos, self.checked.complete)

    def _step(self) -> bool:
        checked = self.checked
        memo = self._expected() or self._parsed()
        if memo is None:
            return False
        # The link comes first: following it may be cancelled, and queries may look at `checked` meanwhile.
        link = None if memo.include is None else self._follow(memo.include.path)
        checked.moments.append(len(self._table.trail))
        checked.append(memo, self._world)
        if link is not None and memo.include is not None:
            checked.link(memo.include, link)
        bindings = checked.bindings_of(len(checked.memos) - 1, self._merged)
        self._table.extend(bindings, memo.entries if self._detailed or link is None else [])
        if memo.details is not None:
            self._notes += len(memo.details.outcome.notes)
            if not self._detailed or (self._notes > _NOTES_KEPT and memo.seconds < QUICK_SECONDS):
                memo.details = None
        return True

    def _usable(self, memo: ItemMemo) -> bool:
        if self._detailed and memo.details is None and memo.seconds >= QUICK_SECONDS:
            return False
        return (self.may_assume or not memo.assumed) and memo.holds(self._table, self._world)

    def _expected(self) -> ItemMemo | None:
        """The item that came next last time, if it still does: it needs not even parsing."""
        memo = self._candidates.expected()
        if memo is None or not memo.stands_at(self.checked.text, self.checked.end) or not self._usable(memo):
            return None
        self._candidates.move_past(memo.label)
        return memo

    def _parsed(self) -> ItemMemo | None:
        poll = self._monitor.poll
        poll()
        text, offset = self.checked.text, self.checked.end
        scope = ItemScope(self._table, len(self._table.trail), poll)
        item = parse(Source(text), text, offset, scope)
        if item is None:
            return None
        memo = blank_memo(item, text, offset)
        namesakes = self._candidates.namesakes(memo.label)
        for old in namesakes:
            if old.include is None and self._usable(old) and memo.take_results(old):
                break
        else:
            self._refine(memo, item, text, scope, self._candidates.last_run(memo.label, namesakes))
        memo.dependencies.add_scope(scope)
        self._candidates.move_past(memo.label)
        return memo

    def _refine(self, memo: ItemMemo, item: Item, text: str, scope: ItemScope, last: ItemMemo | None) -> None:
        previous = None if last is None else last.details
        undisturbed = False
        if last is not None and previous is not None and previous.outcome.checkpoints is not None:
            undisturbed = last.holds(self._table, self._world) and not last.dependencies.renamed
        refinement = ItemCheck(item, scope, self._claim, self._monitor.poll)
        refinement.cached_proofs, refinement.may_assume = self.cached_proofs, self.may_assume
        self.checked.running = memo
        refine(memo, refinement, text, self._world, self._monitor, self._detailed, previous, undisturbed)
        self.checked.running = None

    def _claim(self, name: str, variant: int) -> Const:
        const = self._world.constants.get(self.checked.module, name, variant)
        if self.checked.declarer_of(const) is None:
            self._world.erase(const)
        return const
