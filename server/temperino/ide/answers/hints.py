"""Inlay hints: what the refiner added, shown in the text."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import one_line
from temperino.ide.lookup.additions import (
    BINDER_TYPES,
    COERCIONS,
    LABEL_WIDTH,
    PLACEHOLDERS,
    Addition,
    additions,
    as_argument,
    printed_terms,
)
from temperino.ide.lookup.items import items_between
from temperino.ide.lookup.sandbox import Sandbox
from temperino.kernel.terms import App, Const, Context, Lambda, Term
from temperino.kernel.traverse import equal
from temperino.refiner import info
from temperino.refiner.info import InfoNode
from temperino.refiner.instantiation import instantiate

_MOST_SHOWN: Final = 200  # subterms of what a `?` stands for: a line may have thousands, and hover has more


@dataclass(frozen=True)
class Hint:
    """An inlay hint. `label` may be cut short, and `full` is its whole text."""

    offset: int
    kind: str
    label: str
    full: str


def hints(document: Document, start: int, end: int, kinds: list[str]) -> list[Hint]:
    found: list[Hint] = []
    for item in items_between(document, start, end) if kinds else ():
        document.poll()
        sandbox = Sandbox(item)
        for addition in additions(item, start, end):
            document.poll()
            if addition.kind in kinds and (hint := _hint(item, sandbox, addition)) is not None:
                found.append(hint)
    return sorted(found, key=lambda hint: hint.offset)


def _hint(item: CheckedItem, sandbox: Sandbox, addition: Addition) -> Hint | None:
    node, kind = addition.node, addition.kind
    if kind == COERCIONS:
        return Hint(
            node.start,
            kind,
            "↑" + one_line(_coercions(item, node), LABEL_WIDTH),
            printed_terms(item, addition)[0],
        )
    if kind == BINDER_TYPES:
        [type] = printed_terms(item, addition)
        return Hint(node.end, kind, ": " + one_line(type, LABEL_WIDTH), type)
    # The proof that later tactics give for a `?` is in the script already.
    texts = [
        "?"
        if item.syntax.script and _is_proof(sandbox, addition.context, term)
        else item.printer.term(addition.context, term, most=_MOST_SHOWN)
        for term in addition.terms
    ]
    if all(text == "?" for text in texts):
        return None
    full = texts[0] if kind == PLACEHOLDERS else " ".join(as_argument(text) for text in texts)
    return Hint(node.end, kind, "≝ " + one_line(full, LABEL_WIDTH), full)


def _is_proof(sandbox: Sandbox, context: Context, term: Term) -> bool:
    own, copy = sandbox.context(context), sandbox.term(term)
    return bool(sandbox.attempt(lambda: sandbox.refiner.retyper.is_proof(own, copy)))


def _coercions(item: CheckedItem, node: InfoNode) -> str:
    """The names of the coercions that were inserted around a term, outermost first."""
    place = (node.start, node.end)
    written = [
        instantiate(each.term)
        for each in item.info_at(node.start)
        if (each.start, each.end) == place and each.kind in (info.TERM, info.NAME)
    ]

    met: set[Term] = set()

    def path(term: Term) -> list[str] | None:
        if any(equal(term, each) for each in written):
            return []
        if term in met:
            return None
        met.add(term)
        for arg in reversed(term.args) if isinstance(term, App) else ():
            if isinstance(term, App) and (rest := path(arg)) is not None:
                return [term.head.name, *rest] if isinstance(term.head, Const) else rest
        return None

    term = instantiate(node.term)
    head = term.head if isinstance(term, App) else term
    fallback = head.name if isinstance(head, Const) else "λ" if isinstance(head, Lambda) else ""
    return " ∘ ".join(path(term) or [fallback])
