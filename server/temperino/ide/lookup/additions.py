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
    node: InfoNode
    context: Context
    terms: tuple[Term, ...]


def additions(item: CheckedItem, start: int, end: int) -> list[Addition]:
    """The additions that touch the range. If a subterm was refined more than once, the last time counts."""
    text = item.document.text
    binders = {part.start for part in walk(item.syntax) if isinstance(part, tree.Binder)}
    found: dict[tuple[str, int, int], Addition] = {}
    seen = item.info_between(start, end, (info.UNTYPED_BINDER, info.HOLE, info.VECTOR, info.COERCION))
    vectors = {node.start for node in seen if node.kind == info.VECTOR}
    for node in seen:
        kind, context, terms = "", node.context, (node.term,)
        key = (VECTORS, node.start, node.end)
        if node.kind == info.UNTYPED_BINDER and node.start in binders:  # a tactic's `#x` omits nothing
            kind, context, terms = BINDER_TYPES, context.parent, (context.type,)
        elif node.kind == info.HOLE and text[node.start : node.end] == "?":
            kind = PLACEHOLDERS
        elif node.kind == info.HOLE and node.start not in vectors:  # `…`, read as several `?`
            found[key] = Addition(
                VECTORS, node, context, (*(found[key].terms if key in found else ()), *terms)
            )
        elif node.kind == info.VECTOR:
            found[key] = Addition(VECTORS, node, context, tuple(node.extra))
        elif node.kind == info.COERCION:
            kind = COERCIONS
        if kind and not isinstance(resolve(terms[0]), Meta):
            found[kind, node.start, node.end] = Addition(kind, node, context, terms)
    return sorted(found.values(), key=lambda each: (each.node.start, -each.node.end))


def as_argument(text: str) -> str:
    tokens = words(text, 0, len(text))
    is_closed = any((left, right) == (tokens[0], tokens[-1]) for left, right in brackets(tokens)[0])
    return text if len(tokens) == 1 or is_closed else f"({text})"


def printed_terms(item: CheckedItem, addition: Addition) -> list[str]:
    return [item.printer.term(addition.context, term) for term in addition.terms]
