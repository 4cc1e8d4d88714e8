"""Whether two checks of a file, in two workspaces, made the same objects under other names."""

from __future__ import annotations

import dataclasses

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.stored import Stored
from temperino.engine.document import CheckedItem, Document
from temperino.kernel.declarations import Fixpoint
from temperino.kernel.terms import Const, Declaration, Match, Numeral, Sort, Term, Var
from temperino.kernel.traverse import children


@dataclasses.dataclass(frozen=True)
class Difference:
    """`item` is of the first check. It `breaks` if a status or an error differs, and not only a term."""

    item: CheckedItem
    breaks: bool


class Comparison:
    """A constant corresponds to the one that the same item declares at the same place."""

    def __init__(self, images: dict[Const, Const] | None = None) -> None:
        self._images = {} if images is None else images
        self._paired: set[CheckedFile] = set()
        self._same: set[tuple[Term, Term]] = set()

    def first_difference(self, before: Document, after: Document) -> Difference | None:
        old, new = before.version[1], after.version[1]
        for one, other in zip([*old.included, old], [*new.included, new], strict=False):
            if one not in self._paired:
                self._paired.add(one)
                pairs = zip(one.declared, other.declared, strict=False)
                self._images.update((info.const, image.const) for info, image in pairs)
        for item, memo in zip(before.items(), old.memos, strict=True):
            before.poll()
            self._same.clear()
            image = new.memos[item.index] if item.index < len(new.memos) else None
            if image is None or _outline(memo) != _outline(image):
                return Difference(item, True)
            values = zip(_stored_in(memo), _stored_in(image), strict=True)
            if not all(self._stored(value, other_value) for value, other_value in values):
                return Difference(item, False)
        return None

    def _stored(self, one: Stored | None, other: Stored | None) -> bool:
        if one is None or other is None:
            return one is other
        return one.digest() == other.digest() or self._values(one.value(), other.value())

    def _values(self, one: object, other: object) -> bool:
        """Only the terms that they hold are compared: the rest may be made of names."""
        if type(one) is not type(other):
            return False
        if isinstance(one, Term) and isinstance(other, Term):
            return self.terms(one, other)
        if isinstance(one, Fixpoint) and isinstance(other, Fixpoint) and one.decreasing != other.decreasing:
            return False
        if isinstance(one, Declaration):
            names = ["type", "body"] if hasattr(one, "body") else ["type"]
        else:
            names = [field.name for field in dataclasses.fields(one)] if dataclasses.is_dataclass(one) else []
        for name in names:
            if not self._values(getattr(one, name), getattr(other, name)):
                return False
        return True

    def terms(self, one: Term, other: Term) -> bool:
        if type(one) is not type(other) or (one.size, one.loose) != (other.size, other.loose):
            return False
        if isinstance(one, Var) or (one, other) in self._same:
            return True
        if isinstance(one, Const):
            return self._images.get(one) is other
        if isinstance(one, Numeral) and isinstance(other, Numeral):
            return one.value == other.value and self.terms(one.inductive, other.inductive)
        if isinstance(one, Sort) and isinstance(other, Sort):
            return (one.family, one.levels) == (other.family, other.levels)
        if (
            isinstance(one, Match)
            and isinstance(other, Match)
            and not self.terms(one.inductive, other.inductive)
        ):
            return False
        ones, others = children(one), children(other)
        if len(ones) != len(others):
            return False
        for child, other_child in zip(ones, others, strict=True):
            if not self.terms(child, other_child):
                return False
        self._same.add((one, other))
        return True


def same_terms(ones: list[Term], others: list[Term], images: dict[Const, Const]) -> bool:
    """α-equivalence, where each constant on the left must have its image on the right."""
    return all(map(Comparison(images).terms, ones, others))


def _stored_in(memo: ItemMemo) -> list[Stored | None]:
    parts = [part for info in memo.declared for part in (info.stored, info.body)]
    return parts + [bound.stored for bound in memo.bindings]


def _outline(memo: ItemMemo) -> object:
    return (
        [verdict.status for verdict in memo.verdicts],
        sorted(found.code for found in memo.diagnostics if found.severity == "error"),
        [info.stored is None for info in memo.declared],
        len(memo.goals),
        len(memo.bindings),
    )
