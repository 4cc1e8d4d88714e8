"""The type and the normal form of a selection."""

from __future__ import annotations

from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import brackets, words
from temperino.ide.lookup.info_nodes import info_node_at
from temperino.ide.lookup.sandbox import Sandbox, parse_term
from temperino.ide.lookup.surroundings import in_script, state_at
from temperino.ide.refusal import Refused
from temperino.kernel.errors import KernelError
from temperino.kernel.terms import EMPTY, Context, Term
from temperino.refiner import info
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.tactics.procedural.computation import normal_form

_TYPED = (info.TERM, info.NAME, info.HOLE, info.BINDER, info.UNTYPED_BINDER, info.DECLARATION)


def type_of_selection(document: Document, start: int, end: int) -> str:
    item, context, _, type = _selected(document, start, end)
    return item.printer.term(context, type)


def normal_form_of_selection(document: Document, start: int, end: int) -> str:
    item, context, term, _ = _selected(document, start, end)
    try:
        return item.printer.term(context, normal_form(item.environment(), context, instantiate(term)))
    except KernelError:
        raise Refused("this rests on a declaration that is in error") from None


def _selected(document: Document, start: int, end: int) -> tuple[CheckedItem, Context, Term, Term]:
    """The selected term, with its item, context and type.

    If the selection is not exactly a refined subterm, its text is refined anew. An empty one means the
    subterm at the cursor.
    """
    tokens = words(document.text, start, end)
    while tokens and tokens[0].text == "(" and (tokens[0], tokens[-1]) in brackets(tokens)[0]:
        tokens = tokens[1:-1]
    first, last = (tokens[0].start, tokens[-1].end) if tokens else (start, start)
    item = document.item_at(first)
    if item is None:
        raise Refused("there is no term here")
    around = [n for n in reversed(item.info_at(first)) if n.kind in _TYPED and last <= n.end]
    seen = (
        min(around, key=lambda each: each.end - each.start, default=None)
        if tokens
        else info_node_at(item, start)
    )
    if (
        seen is not None
        and seen.kind != info.VECTOR
        and (not tokens or (seen.start, seen.end) == (first, last))
    ):
        return item, seen.context, seen.term, seen.type
    if not tokens:
        raise Refused("there is no term here")
    state = state_at(item, first) if in_script(item, first) else None
    outer = seen.context if seen else state.sequents[0].context if state and state.sequents else EMPTY
    sandbox = Sandbox(item, item.scope_after() if first >= item.end else None)
    context, node = sandbox.context(outer), parse_term(document.text[start:end], sandbox.scope)
    try:
        term, type = refine(sandbox.refiner, lambda: sandbox.refiner.infer(context, node), recover=False)
    except (RefineError, KernelError) as error:
        shown = [f"`{item.printer.term(error.context, each)}`" for each in error.terms]
        raise Refused(
            error.template.format(*shown) or "this rests on a declaration that is in error"
        ) from None
    return item, context, term, type
