"""The names that an item declares, what kind of thing each is, and the comments on them."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.core.item_check import declared_names
from temperino.engine.document import CheckedItem, Document, Location
from temperino.engine.text.words import comment_above
from temperino.kernel.declarations import Constructor, Fixpoint, Inductive
from temperino.kernel.terms import GENERATED, Const, Product, Sort
from temperino.syntax import commands, tree


@dataclass(frozen=True)
class Declared:
    """A name that an item declares. For a constructor or a field, `owner` is where its type is named."""

    name: str
    kind: str
    start: int
    end: int
    const: Const | None
    owner: int = -1


def declared(item: CheckedItem) -> list[Declared]:
    """The names that the item declares. A duplicate, or a field without a projection, has no constant."""
    own = item.constants
    found = [
        Declared(each.name, each.kind, each.start, each.end, each.const if each.const in own else None)
        for each in item.verdicts
    ]
    if not any(each.kind in ("inductive", "coinductive", "record") for each in found):
        return found
    left = [c for c in own if c.variant != GENERATED and all(c is not each.const for each in found)]
    command = item.syntax.command
    inner: list[tuple[tree.Binder, str, int]] = []
    if isinstance(command, commands.DefineInductive):
        inner = [
            (each, "constructor", type.name.start) for type in command.types for each in type.constructors
        ]
    elif isinstance(command, commands.DefineRecord):
        inner = [(field.binder, "field", command.name.start) for field in command.fields]
    for binder, kind, owner in inner:
        const = next((each for each in left if each.name == binder.name), None)
        if const is not None:
            left.remove(const)
        if binder.name != "_":
            found.append(Declared(binder.name, kind, binder.start, binder.end, const, owner))
    return found


def symbol_kind(document: Document, const: Const) -> str:
    """What an editor shows the constant as: `type`, `constructor`, `field` or `function`."""
    declaration = document.globals.declaration(const)
    if isinstance(declaration, Constructor):
        return "constructor"
    if isinstance(declaration, Fixpoint) and declaration.projection:
        return "field"
    result = None if declaration is None else declaration.type
    while isinstance(result, Product):
        result = result.body
    return "type" if isinstance(declaration, Inductive) or isinstance(result, Sort) else "function"


def documentation(location: Location) -> str:
    """The comment above the declaration whose name is at that place."""
    document = location.document
    item = document.item_at(location.start)
    if item is None:
        return ""
    if item.verdicts and location.start > item.verdicts[0].start:
        own = comment_above(document.text, item.start, location.start)
        if own or all(name.start != location.start for name, _ in declared_names(item.syntax)):
            return own
    previous = document.item_at(item.start - 1) if item.start else None
    return comment_above(document.text, 0 if previous is None else previous.end, item.start)
