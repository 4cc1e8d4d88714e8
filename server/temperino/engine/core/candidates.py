"""The memos that the next sweep of a file may reuse. It only guesses: the sweep validates each one."""

from __future__ import annotations

from bisect import bisect_left
from typing import Final, final

from temperino.engine.core.item_memo import ItemMemo

_NAMESAKES_TRIED: Final = 8  # on each side
_SPARE_MEMOS: Final = 200  # beyond what the longest version of the file needs


@final
class Candidates:
    """The memos of the last sweep, with a cursor that follows the next sweep through them."""

    def __init__(self, memos: list[ItemMemo]) -> None:
        self.memos = memos
        self._next = 0
        self._in_step = True  # whether the cursor has neither skipped nor gone back
        self._labels: dict[str, list[int]] | None = None
        self._spare: dict[
            str, ItemMemo
        ] = {}  # items that vanished, as when cut or inside an unclosed comment
        self._longest = 0
        self._interrupted: ItemMemo | None = None

    def expected(self) -> ItemMemo | None:
        return self.memos[self._next] if self._next < len(self.memos) else None

    def namesakes(self, label: str) -> list[ItemMemo]:
        """The memos with this label, the most likely first."""
        found = [self.memos[index] for index in self._places(label)]
        spare = self._spare.get(label)
        return found if spare is None else found + [spare]

    def interrupt(self, memo: ItemMemo | None) -> None:
        """A sweep ended in this item. The steps of its script that were run need not be run again."""
        if memo is not None and memo.details is not None and memo.details.outcome.checkpoints:
            self._interrupted = memo

    def last_run(self, label: str, namesakes: list[ItemMemo]) -> ItemMemo | None:
        """The memo whose checkpoints an item with this label may resume its script from."""
        interrupted = self._interrupted
        if interrupted is not None and interrupted.label == label:
            return interrupted
        return namesakes[0] if namesakes else None

    def move_past(self, label: str) -> None:
        """The sweep has found an item with this label."""
        if self._interrupted is not None and self._interrupted.label == label:
            self._interrupted = None
        if self._expects(label):
            self._next += 1
            return
        self._spare.pop(label, None)
        places = self._places(label)
        if places:
            self._next = places[0] + 1
            self._in_step = False

    def _expects(self, label: str) -> bool:
        return self._next < len(self.memos) and self.memos[self._next].label == label

    def _places(self, label: str) -> list[int]:
        if self._expects(label):
            return [self._next]
        if self._labels is None:
            self._labels = {}
            for index, memo in enumerate(self.memos):
                self._labels.setdefault(memo.label, []).append(index)
        places = self._labels.get(label, [])
        after = bisect_left(places, self._next)
        return places[after : after + _NAMESAKES_TRIED] + places[max(0, after - _NAMESAKES_TRIED) : after]

    def replace(self, memos: list[ItemMemo], complete: bool) -> None:
        """Take the memos of a sweep. A cancelled one keeps, after its own, those it did not reach."""
        if self._in_step:
            left = self.memos[self._next :]
        else:
            labels = {memo.label for memo in memos}
            left = [memo for memo in self.memos if memo.label not in labels]
        self._longest = max(self._longest, len(self.memos))
        self.memos = memos if complete else memos + left
        self._next, self._in_step, self._labels = 0, True, None
        if complete:
            self._interrupted = None
            self._spare.update({memo.label: memo for memo in left if memo.well_formed})
            excess = len(self._spare) + len(memos) - self._longest - _SPARE_MEMOS
            for label in list(self._spare)[: max(0, excess)]:
                del self._spare[label]
