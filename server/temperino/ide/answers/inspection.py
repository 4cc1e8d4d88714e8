"""The type, hidden arguments and definition of one subterm of a goal."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from temperino.engine.document import Location
from temperino.ide.lookup.declarations import documentation
from temperino.ide.lookup.items import declaration_of
from temperino.ide.lookup.subterms import Subject
from temperino.kernel.errors import KernelError
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import GENERATED, Const, Match, Term, head_of
from temperino.printer.explorer import Explorer
from temperino.printer.lens import Display, hidden_arguments


@dataclass(frozen=True)
class Inspection:
    """`head` is the constant that the subterm applies, and `definition` is where that is declared."""

    text: str
    type: str | None
    hidden: tuple[tuple[str, str], ...] = ()  # the name and the value of each argument that is not shown
    coercion: str | None = None  # the subterm with the coercions that are hidden around it
    head: str | None = None
    definition: Location | None = None
    documentation: str = ""


def inspect(subject: Subject) -> Inspection:
    item, explorer, part = subject.item, subject.explorer, subject.part
    if part is None:
        return Inspection(subject.row.name, subject.row.type)
    context, term, type = part.context, part.bare, None
    with suppress(KernelError):  # the goals after an error may be ill typed
        type = explorer.term(context, Retyper(item.environment()).type_of(context, term))
    operands = [child.term for child in part.children]
    hidden = hidden_arguments(explorer.lens.views, term, operands)
    coercion = None
    if part.term is not term:
        display = explorer.lens.display
        revealing = Explorer(item.printer, Display(display.implicit, True, display.notation))
        revealing.lens.numbers = explorer.lens.numbers
        coercion = revealing.term(context, part.term)
    const = _head(term)
    origin = None if const is None else declaration_of(item.document, const)
    return Inspection(
        " ".join(subject.row.text[part.start : part.end].split()),
        type,
        tuple((name, explorer.term(context, value)) for name, value in hidden),
        coercion,
        None if const is None else const.name,
        origin,
        "" if const is None or origin is None or const.variant == GENERATED else documentation(origin),
    )


def _head(term: Term) -> Const | None:
    head = head_of(term)
    return head if isinstance(head, Const) else head.inductive if isinstance(head, Match) else None
