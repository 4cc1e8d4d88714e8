"""One sweep through a text reuses each item whose text and dependencies hold, and refines the rest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.engine.commands.job import CachedProofs
from temperino.engine.commands.outcome import Resumable
from temperino.engine.core.candidates import Candidates
from temperino.engine.core.checked_file import CheckedFile, Link
from temperino.engine.core.codec import Constants
from temperino.engine.core.dependencies import Dependencies
from temperino.engine.core.file_builder import FileBuilder
from temperino.engine.core.item_check import ItemCheck, blank_memo, parse, refine
from temperino.engine.core.item_memo import QUICK_SECONDS, ItemMemo
from temperino.engine.core.monitor import Monitor
from temperino.engine.core.scope_table import ItemScope
from temperino.syntax.commands import Item

_ITEMS_PER_POLL: Final = 256
_INFO_NODES_KEPT: Final = 200_000  # past these, the info nodes of quick items are made again on demand


@final
class Sweep:
    """`follow` checks the target of an `include`. For `cached_proofs` and `may_defer`, see `ItemCheck`."""

    def __init__(
        self,
        built: FileBuilder,
        candidates: Candidates,
        constants: Constants,
        monitor: Monitor,
        follow: Callable[[str], Link],
        cached_proofs: CachedProofs | None = None,
        may_defer: bool = False,
    ) -> None:
        self._built = built
        self._candidates = candidates
        self._constants = constants
        self._monitor = monitor
        self._follow = follow
        self._cached_proofs = cached_proofs
        self._may_defer = may_defer
        self._info_nodes = 0

    def run(self) -> CheckedFile:
        built, is_complete = self._built, False
        try:
            while (memo := self._reuse_without_parsing() or self._parse_and_check()) is not None:
                self._add(memo)
                if len(built.memos) % _ITEMS_PER_POLL == 0:
                    self._monitor.poll()
            is_complete = True
        finally:
            self._candidates.interrupt(built.running)
            built.running = None
            self._candidates.replace(built.memos, is_complete)
        return built.finish()

    def _add(self, memo: ItemMemo) -> None:
        built = self._built
        link = None if memo.include is None else self._follow(memo.include.path)
        built.add(memo, link)
        built.extend_scope(memo, link, memo.entries if built.is_open or link is None else [])
        if memo.details is not None:
            self._info_nodes += len(memo.details.outcome.info)
            if not built.is_open or (self._info_nodes > _INFO_NODES_KEPT and memo.seconds < QUICK_SECONDS):
                memo.details = None

    def _usable(self, memo: ItemMemo) -> bool:
        built = self._built
        if built.is_open and memo.details is None and memo.seconds >= QUICK_SECONDS:
            return False
        return (self._may_defer or not memo.deferred) and memo.holds(built.table, built.visible)

    def _reuse_without_parsing(self) -> ItemMemo | None:
        """The item that came next last time, if its text and its dependencies are the same."""
        memo = self._candidates.expected()
        if memo is None or not memo.stands_at(self._built.text, self._built.end) or not self._usable(memo):
            return None
        self._candidates.move_past(memo.label)
        return memo

    def _parse_and_check(self) -> ItemMemo | None:
        """The next item, with the results of an old memo if one holds, or else refined. None at the end."""
        poll = self._monitor.poll
        poll()
        text, offset = self._built.text, self._built.end
        scope = ItemScope(self._built.table, len(self._built.memos), poll)
        item = parse(text, offset, scope)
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

    def _resumable(self, last: ItemMemo | None) -> Resumable | None:
        """Its checkpoints, if all that they read holds. Their terms would not follow a renaming."""
        earlier = None if last is None or last.details is None else last.details.outcome.checkpoints
        if earlier is None or not isinstance(reads := earlier.dependencies, Dependencies):
            return None
        holds = reads.hold(self._built.table, self._built.visible, [])
        return earlier if holds and not reads.renamed else None

    def _refine(self, memo: ItemMemo, item: Item, text: str, scope: ItemScope, last: ItemMemo | None) -> None:
        built, earlier = self._built, self._resumable(last)
        check = ItemCheck(
            item,
            scope,
            built.origin.module,
            self._constants,
            built.visible.fork,
            self._monitor.poll,
            self._cached_proofs,
            self._may_defer,
        )
        built.running = memo
        refine(memo, check, text, built.visible, self._monitor, built.is_open, earlier)
        built.running = None
