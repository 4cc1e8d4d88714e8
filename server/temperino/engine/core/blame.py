"""Why an item is not `ok` by itself, and what an `include` says of the errors behind it."""

from __future__ import annotations

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_environment import FileEnvironment, Flaw
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.text.paths import shown_name
from temperino.kernel.terms import Const
from temperino.syntax.diagnostics import Diagnostic


def first_fault(memo: ItemMemo) -> Diagnostic | None:
    """Its first error; else its first open goal, if nothing else is wrong."""
    faults = [found for found in memo.diagnostics if found.severity == "error"]
    if {verdict.status for verdict in memo.verdicts} == {"incomplete"}:
        faults += [found for found in memo.diagnostics if found.code == "open-goal"]
    return faults[0] if faults else None


def blocker_of(memo: ItemMemo, visible: FileEnvironment, flaws: dict[Const, Flaw]) -> Flaw | None:
    """The flaw of a name in the item whose statement is in error: the refiner is silent on those."""
    read = [each.const for each in memo.dependencies.types + memo.dependencies.declarations]
    blockers = [each for each in read if each in flaws and visible.info(each).stored is None]
    first = min(blockers, key=lambda each: (flaws[each].place.path, each.name, each.variant), default=None)
    return None if first is None else flaws[first]


def include_failure(start: int, end: int, written: str, faulty: CheckedFile, is_direct: bool) -> Diagnostic:
    errors = faulty.errors
    first = min(errors, key=lambda found: found.start)
    cause, headline = faulty.place(first.start, first.end), first.message.partition("\n")[0].rstrip(":")
    subject = f'"{written}"' if is_direct else f'"{written}" includes {shown_name(faulty.path)}, which'
    count = "an error," if len(errors) == 1 else f"{len(errors)} errors, the first"
    message = f"{subject} has {count} on line {cause.line}: {headline}"
    return Diagnostic(start, end, "include-failed", message, cause=cause)


def on_name(memo: ItemMemo, code: str, message: str, severity: str = "error") -> Diagnostic:
    """A diagnostic on the name of the item's first object, or else on the whole item."""
    for verdict in memo.verdicts[:1]:
        return Diagnostic(verdict.start, verdict.end, code, message, severity)
    return Diagnostic(0, memo.length, code, message, severity)
