"""What the refiner made of the subterm under the cursor, or a tactic of its goals."""

from __future__ import annotations

from dataclasses import dataclass, replace
from textwrap import indent
from typing import Final, NamedTuple

from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.paths import shown_name
from temperino.engine.text.words import comments, one_line
from temperino.ide.lookup.declarations import documentation
from temperino.ide.lookup.info_nodes import info_node_at, open_hole, searches_at, uses
from temperino.ide.lookup.items import declaration_of, item_holding, symbol_at
from temperino.ide.lookup.occurrences import occurrence_at
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import EMPTY, GENERATED, Const, Context, Term
from temperino.refiner import info
from temperino.refiner.info import InfoNode
from temperino.syntax import commands, steps

_WIDTH: Final = 72
_SOURCE_SHOWN: Final = 48  # characters


class Paragraph(NamedTuple):
    """A line of prose, some code, or both."""

    prose: str
    code: str


@dataclass(frozen=True)
class Hover:
    start: int
    end: int
    paragraphs: tuple[Paragraph, ...]


def hover(document: Document, offset: int) -> Hover | None:
    """The hover at the offset. On an error whose message abridges its terms, it also gives them in full."""
    found = _hover(document, offset)
    for error in document.diagnostics:
        if error.detail and error.start <= offset < error.end:
            found = found or Hover(error.start, error.end, ())
            found = replace(
                found, paragraphs=(*found.paragraphs, Paragraph("The error in full:", error.detail))
            )
    return found


def _hover(document: Document, offset: int) -> Hover | None:
    item = item_holding(document, offset)
    if item is None or any(end > offset for _, end in comments(document.text, item.start, offset)):
        return None
    node = info_node_at(item, offset)
    if node is None or node.end == offset:
        found = _without_info_node(item, offset)
        if found is not None or node is None:
            return found
    paragraphs = _describe(item, node)
    symbol = symbol_at(item, offset)
    if symbol is not None and isinstance(symbol.term, Const):
        meaning = _typed(symbol.term.name, _show(item, symbol, symbol.type))
        paragraphs += [Paragraph("Notation for:", meaning), *_comment(document, symbol.term)]
    elif node.kind in (info.NAME, info.DECLARATION) and isinstance(node.term, Const):
        paragraphs += _comment(document, node.term)
    for other in item.info_at(offset):
        if other.kind == info.COERCION and (other.start, other.end) == (node.start, node.end):
            coerced = _typed(_show(item, other, other.term), _show(item, other, other.type))
            paragraphs.append(Paragraph("A coercion was inserted:", coerced))
    return Hover(node.start, node.end, tuple(paragraphs))


def _without_info_node(item: CheckedItem, offset: int) -> Hover | None:
    """The hover where no subterm was refined: on an `include`, a name in unchecked text, or a tactic."""
    command = item.syntax.command
    if isinstance(command, commands.Include) and item.target is not None:
        return Hover(command.start, command.end, (Paragraph(shown_name(item.target.path), ""),))
    name = occurrence_at(item, offset)
    if name is not None and info_node_at(item, offset) is None and isinstance(const := name.target, Const):
        declaration = item.document.globals.declaration(const)
        if declaration is not None:
            typed = _typed(name.name, item.printer.term(EMPTY, declaration.type, _WIDTH))
            return Hover(name.start, name.end, (Paragraph("", typed), *_comment(item.document, const)))
    if name is not None and offset < name.end:
        return None
    if searches := searches_at(item, offset):
        return Hover(searches[0].start, searches[0].end, (_used(item, searches),))
    step = next((each for each in item.syntax.script if each.start <= offset < each.end), None)
    if step is None or isinstance(step, steps.Qed) or info_node_at(item, offset) is not None:
        return None
    return _after(item, step)


def _used(item: CheckedItem, searches: list[InfoNode]) -> Paragraph:
    retyper = Retyper(item.environment())
    lines = [
        _typed(use.name, item.printer.term(use.context, retyper.type_of(use.context, use.term), _WIDTH))
        for use in uses(searches)
    ]
    return Paragraph("The search used:" if lines else "The search needed no lemma.", "\n".join(lines))


def _after(item: CheckedItem, step: steps.Step) -> Hover | None:
    state = next((each for each in item.states if each.offset == step.end), None)
    if state is None:
        return None
    if not state.focused:
        return Hover(step.start, step.end, (Paragraph("No goal is in focus after this.", ""),))
    prose = (
        "The goal after this:" if state.focused == 1 else f"The first of {state.focused} goals after this:"
    )
    first = state.sequents[0]
    return Hover(step.start, step.end, (Paragraph(prose, _sequent(item, first.context, first.type)),))


def _sequent(item: CheckedItem, context: Context, type: Term) -> str:
    hypotheses, conclusion = item.printer.sequent(context, type, _WIDTH)
    lines = [f"{name} : {own}" + ("" if value is None else f" ≝ {value}") for name, own, value in hypotheses]
    return "\n".join(line.replace("\n", "\n  ") for line in [*lines, f"⊢ {conclusion}"])


def _comment(document: Document, const: Const) -> list[Paragraph]:
    origin = None if const.variant == GENERATED else declaration_of(document, const)
    text = "" if origin is None else documentation(origin)
    return [Paragraph(text, "")] if text else []


def _describe(item: CheckedItem, node: InfoNode) -> list[Paragraph]:
    source = one_line(item.document.text[node.start : node.end], _SOURCE_SHOWN)
    if node.kind == info.VECTOR:
        if not node.extra:
            return [Paragraph("This stands for no argument.", "")]
        arguments = "\n".join(_show(item, node, term) for term in node.extra)
        return [
            Paragraph(
                "This stands for one argument:" if len(node.extra) == 1 else "This stands for:", arguments
            )
        ]
    paragraphs = [Paragraph("", _typed(source, _show(item, node, node.type)))]
    if node.kind == info.HOLE:
        if open_hole(item, node.start) is not None:
            paragraphs.append(Paragraph("This is an open goal:", _sequent(item, node.context, node.type)))
        else:
            paragraphs.append(Paragraph("Inferred:", _show(item, node, node.term)))
    return paragraphs


def _show(item: CheckedItem, node: InfoNode, term: Term) -> str:
    return item.printer.term(node.context, term, _WIDTH)


def _typed(subject: str, type: str) -> str:
    line = f"{subject} : {type}"
    return line if len(line) <= _WIDTH and "\n" not in line else f"{subject} :\n" + indent(type, "  ")
