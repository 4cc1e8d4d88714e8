"""What the refiner made of the subterm under the cursor."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import indent
from typing import Final

from temperino.engine.document import CheckedItem, Document
from temperino.kernel.terms import Term
from temperino.refiner import notes
from temperino.refiner.notes import Note

_WIDTH: Final = 72
_SOURCE_SHOWN: Final = 48  # characters

# Of notes with one range, the one that says the most.
_PREFERENCE: Final = {
    notes.VECTOR: 0,
    notes.HOLE: 1,
    notes.DECLARATION: 2,
    notes.UNTYPED_BINDER: 2,
    notes.BINDER: 2,
    notes.NAME: 3,
    notes.TERM: 4,
}


@dataclass(frozen=True)
class Paragraph:
    """A line of prose, some code, or both."""

    prose: str
    code: str


@dataclass(frozen=True)
class Hover:
    start: int
    end: int
    paragraphs: tuple[Paragraph, ...]


def note_at(item: CheckedItem, offset: int) -> Note | None:
    """The smallest subterm under the cursor, or else the smallest that ends just before it."""
    found = [note for note in item.notes_at(offset) if note.kind in _PREFERENCE]
    on_blank = not item.document.text[offset : offset + 1].strip()

    def rank(note: Note) -> tuple[bool, int, int]:
        return note.end == offset and not on_blank, note.end - note.start, _PREFERENCE[note.kind]

    # A subterm may be refined more than once, and the last time counts.
    return min(reversed(found), key=rank, default=None)


def hover(document: Document, offset: int) -> Hover | None:
    item = document.item_at(offset)
    if item is None or offset > item.end:
        return None
    note = note_at(item, offset)
    if note is None:
        return None
    paragraphs = _describe(item, note)
    for other in item.notes_at(offset):
        if other.kind == notes.COERCION and (other.start, other.end) == (note.start, note.end):
            coerced = _typed(_show(item, other, other.term), _show(item, other, other.type))
            paragraphs.append(Paragraph("A coercion was inserted:", coerced))
    return Hover(note.start, note.end, tuple(paragraphs))


def _describe(item: CheckedItem, note: Note) -> list[Paragraph]:
    source = " ".join(item.document.text[note.start : note.end].split())
    if note.kind == notes.VECTOR:
        if not note.extra:
            return [Paragraph("This stands for no argument.", "")]
        arguments = "\n".join(_show(item, note, term) for term in note.extra)
        return [
            Paragraph(
                "This stands for one argument:" if len(note.extra) == 1 else "This stands for:", arguments
            )
        ]
    if len(source) > _SOURCE_SHOWN:
        source = source[: _SOURCE_SHOWN - 3].rstrip() + "..."
    paragraphs = [Paragraph("", _typed(source, _show(item, note, note.type)))]
    if note.kind == notes.HOLE:
        if any((goal.start, goal.end) == (note.start, note.end) for goal in item.goals):
            paragraphs.append(Paragraph("This is an open goal.", ""))
        else:
            paragraphs.append(Paragraph("Inferred:", _show(item, note, note.term)))
    return paragraphs


def _show(item: CheckedItem, note: Note, term: Term) -> str:
    return item.printer.term(note.context, term, _WIDTH)


def _typed(subject: str, type: str) -> str:
    line = f"{subject} : {type}"
    return line if len(line) <= _WIDTH and "\n" not in line else f"{subject} :\n" + indent(type, "  ")
