"""The item at a place, the one that declares a constant, and those that mention a word."""

from __future__ import annotations

from collections.abc import Iterator

from temperino.engine.document import CheckedItem, Document, Location
from temperino.engine.text.words import spellings
from temperino.ide.lookup.declarations import declared
from temperino.kernel.terms import Const
from temperino.refiner import info
from temperino.refiner.info import InfoNode


def item_holding(document: Document, offset: int) -> CheckedItem | None:
    item = document.item_at(offset)
    return item if item is not None and offset <= item.end else None


def declaration_of(document: Document, const: Const) -> Location | None:
    """Like `Document.declaration_of`, but it tells apart constructors of one name in a mutual block."""
    location = document.declaration_of(const)
    item = None if location is None else location.document.item_at(location.start)
    for each in declared(item) if item is not None and len(item.verdicts) > 1 else ():
        if item is not None and each.const is const:
            return Location(item.document, each.start, each.end)
    return location


def symbol_at(item: CheckedItem, offset: int) -> InfoNode | None:
    """The interpretation chosen for a notation, if the cursor is on one of the notation's own tokens."""
    around = [node for node in item.info_at(offset) if node.start <= offset < node.end]
    size = min((node.end - node.start for node in around), default=0)
    found = [node for node in around if node.kind == info.SYMBOL and node.end - node.start == size]
    return found[-1] if found and not item.document.text[offset].isspace() else None


def items_with(document: Document, name: str) -> Iterator[CheckedItem]:
    """The items whose text holds the word."""
    done = -1
    for start, _ in spellings(document.text, name):
        item = document.item_at(start) if start >= done else None
        if item is not None and start < item.end:
            document.poll()
            done = item.end
            yield item


def items_using(document: Document, name: str) -> list[CheckedItem]:
    """The items whose text holds the name, and those that may get it from a notation."""
    written = {item.index for item in items_with(document, name)}
    return [item for item in document.items() if item.index in written or item.looked_up(name)]


def items_between(document: Document, start: int, end: int) -> list[CheckedItem]:
    return [item for item in document.items() if item.start <= end and start <= item.end]
