"""Why an item is not `ok` by itself."""

from __future__ import annotations

from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.world import Flaw, World
from temperino.kernel.terms import Const
from temperino.syntax.diagnostics import Diagnostic


def first_fault(memo: ItemMemo) -> Diagnostic | None:
    """Its first error; else its first open goal, if nothing else is wrong."""
    faults = [found for found in memo.diagnostics if found.severity == "error"]
    if {verdict.status for verdict in memo.verdicts} == {"incomplete"}:
        faults += [found for found in memo.diagnostics if found.code == "open-goal"]
    return faults[0] if faults else None


def blocker_of(memo: ItemMemo, world: World) -> Flaw | None:
    """That of a name which it uses and which has no usable statement: the refiner is silent about those."""
    read = [each.const for each in memo.dependencies.types + memo.dependencies.declarations]
    blockers = [each for each in read if each in world.flaws and _lacks_statement(each, world)]
    first = min(
        blockers, key=lambda each: (world.flaws[each].place.path, each.name, each.variant), default=None
    )
    return None if first is None else world.flaws[first]


def _lacks_statement(const: Const, world: World) -> bool:
    meaning = world.meanings.get(const)
    return meaning is not None and meaning.stored is None


def on_name(memo: ItemMemo, code: str, message: str, severity: str = "error") -> Diagnostic:
    """On the name of its first object, or else on all of it."""
    for verdict in memo.verdicts[:1]:
        return Diagnostic(verdict.start, verdict.end, code, message, severity)
    return Diagnostic(0, memo.length, code, message, severity)
