"""What the refiner added to the text: types of binders, `?`, `…` and coercions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from temperino.engine.document import CheckedItem
from temperino.engine.text.words import brackets, words
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Context, Meta, Term
from temperino.refiner import info
from temperino.refiner.info import InfoNode
from temperino.syntax import tree
from temperino.syntax.walk import walk

BINDER_TYPES: Final = "binderTypes"
PLACEHOLDERS: Final = "placeholders"
VECTORS: Final = "vectors"
COERCIONS: Final = "coercions"
KINDS: Final = (BINDER_TYPES, PLACEHOLDERS, VECTORS, COERCIONS)
LABEL_WIDTH: Final = 32


@dataclass(frozen=True)
class Addition:
    """Something that the refiner inferred, at the place of an info node.

    `terms` live in `context`. They are the type of a binder, the value of a `?`, the arguments that `…`
    stands for, or a coerced term.
    """

    kind: str
    note: InfoNode
    context: Context
    terms: tuple[Term, ...]


def additions(item: CheckedItem, start: int, end: int) -> list[Addition]:
    """The additions that touch the range. If a subterm was refined more than once, the last time counts."""
    text = item.document.text
    binders = {part.start for part in walk(item.syntax) if isinstance(part, tree.Binder)}
    found: dict[tuple[str, int, int], Addition] = {}
    seen = item.notes_between(start, end, (info.UNTYPED_BINDER, info.HOLE, info.VECTOR, info.COERCION))
    vectors = {note.start for note in seen if note.kind == info.VECTOR}
    for note in seen:
        kind, context, terms = "", note.context, (note.term,)
        key = (VECTORS, note.start, note.end)
        if note.kind == info.UNTYPED_BINDER and note.start in binders:  # a tactic's `#x` omits nothing
            kind, context, terms = BINDER_TYPES, context.parent, (context.type,)
        elif note.kind == info.HOLE and text[note.start : note.end] == "?":
            kind = PLACEHOLDERS
        elif note.kind == info.HOLE and note.start not in vectors:  # `…`, read as several `?`
            found[key] = Addition(
                VECTORS, note, context, (*(found[key].terms if key in found else ()), *terms)
            )
        elif note.kind == info.VECTOR:
            found[key] = Addition(VECTORS, note, context, tuple(note.extra))
        elif note.kind == info.COERCION:
            kind = COERCIONS
        if kind and not isinstance(resolve(terms[0]), Meta):
            found[kind, note.start, note.end] = Addition(kind, note, context, terms)
    return sorted(found.values(), key=lambda each: (each.note.start, -each.note.end))


def as_argument(text: str) -> str:
    tokens = words(text, 0, len(text))
    is_closed = any((left, right) == (tokens[0], tokens[-1]) for left, right in brackets(tokens)[0])
    return text if len(tokens) == 1 or is_closed else f"({text})"


def printed_terms(item: CheckedItem, addition: Addition) -> list[str]:
    return [item.printer.term(addition.context, term) for term in addition.terms]
