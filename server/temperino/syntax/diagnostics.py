"""A finding, located by offsets in code points."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Final

NOT_MATITA: Final = "not-matita"  # the code of the warnings that are shown only on request


@dataclass(frozen=True)
class Related:
    """Another place of the same item that explains a finding."""

    start: int
    end: int
    message: str


@dataclass(frozen=True)
class Place:
    """A range of any file. Its ends are lines and columns, from 1."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int


@dataclass(frozen=True)
class Edit:
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Fix:
    """Edits that remove a finding. They do not overlap and, in an item's memo, lie in that item.

    It is `safe` if it may be made without asking: see `engine.repairs.safety`.
    """

    title: str
    edits: tuple[Edit, ...]
    safe: bool = False


@dataclass(frozen=True)
class Diagnostic:
    start: int
    end: int
    code: str
    message: str
    severity: str = "error"
    related: tuple[Related, ...] = ()
    suggestions: tuple[str, ...] = ()  # texts to put in the range's place; missing branches, for a `match`
    cause: Place | None = None  # the earlier error that this one follows from, here or in an include
    fixes: tuple[Fix, ...] = ()  # best first
    detail: str = ""  # the message with its terms whole, if it leaves parts of them out


def ranges_of(found: Diagnostic) -> list[tuple[int, int]]:
    ranges = [(found.start, found.end)] + [(place.start, place.end) for place in found.related]
    return ranges + [(edit.start, edit.end) for fix in found.fixes for edit in fix.edits]


def moved(found: Diagnostic, move: Callable[[int, int], tuple[int, int]]) -> Diagnostic:
    """The diagnostic with `move` applied to each of its ranges."""
    start, end = move(found.start, found.end)
    related = [Related(*move(place.start, place.end), place.message) for place in found.related]
    return replace(found, start=start, end=end, related=tuple(related), fixes=moved_fixes(found.fixes, move))


def moved_fixes(fixes: tuple[Fix, ...], move: Callable[[int, int], tuple[int, int]]) -> tuple[Fix, ...]:
    edits = [tuple([Edit(*move(edit.start, edit.end), edit.text) for edit in fix.edits]) for fix in fixes]
    return tuple([replace(fix, edits=own) for fix, own in zip(fixes, edits, strict=True)])


def shift_diagnostic(found: Diagnostic, by: int) -> Diagnostic:
    return moved(found, lambda start, end: (start + by, end + by))
