"""The refiner's info nodes at the cursor: a subterm, an open `?`, or the lemmas that a search used."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from temperino.engine.document import CheckedItem
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Const, Context, Meta, Term, Var
from temperino.refiner import info
from temperino.refiner.info import InfoNode
from temperino.refiner.unification.metas import is_poisoned

_PREFERENCE: Final = {
    info.VECTOR: 0,
    info.HOLE: 1,
    info.DECLARATION: 2,
    info.UNTYPED_BINDER: 2,
    info.BINDER: 2,
    info.NAME: 3,
    info.TERM: 4,
}


def info_node_at(item: CheckedItem, offset: int) -> InfoNode | None:
    """The smallest subterm under the cursor, or else the smallest that ends just before it."""
    found = [node for node in item.info_at(offset) if node.kind in _PREFERENCE]
    on_blank = not item.document.text[offset : offset + 1].strip()

    def rank(node: InfoNode) -> tuple[bool, int, int]:
        return node.end == offset and not on_blank, node.end - node.start, _PREFERENCE[node.kind]

    # A subterm may be refined more than once, and the last time counts.
    return min(reversed(found), key=rank, default=None)


def open_hole(item: CheckedItem, offset: int) -> InfoNode | None:
    """The `?` at the cursor, if it is a goal."""
    places = {(goal.start, goal.end) for goal in item.goals}
    for node in sorted(item.info_at(offset), key=lambda each: -each.start):
        if node.kind != info.HOLE or item.document.text[node.start : node.end] != "?":
            continue
        term = resolve(node.term)
        is_open = isinstance(term, Meta) and not is_poisoned([term])
        if is_open and ((node.start, node.end) in places or item.syntax.script):
            return node
    return None


@dataclass(frozen=True)
class Use:
    """A lemma or a hypothesis that a proof search used. `term` lives in `context`."""

    name: str
    context: Context
    term: Term


def uses(seen: list[InfoNode]) -> list[Use]:
    found: dict[object, Use] = {}
    for node in seen:
        for term in node.extra if node.kind == info.AUTOMATION else ():
            if isinstance(term, Const):
                found[term] = Use(term.name, node.context, term)
            elif isinstance(term, Var):
                name = node.context.entry(term.index).name
                found[name] = Use(name, node.context, term)
    return list(found.values())


def searches_at(item: CheckedItem, offset: int) -> list[InfoNode]:
    """The info nodes of the `//` or `/n/` under the cursor: one for each goal that it closed."""
    found = [node for node in item.info_at(offset) if node.kind == info.AUTOMATION]
    return [node for node in found if offset < node.end] or found
