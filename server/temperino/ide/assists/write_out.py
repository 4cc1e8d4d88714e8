"""Writing out what the refiner inferred."""

from __future__ import annotations

from collections.abc import Iterator

from temperino.engine.document import CheckedItem
from temperino.engine.text.words import Word, neighbours, one_line, words
from temperino.ide.assists.edits import REWRITE, Action, Edit, does_no_harm, fitted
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
from temperino.refiner import info
from temperino.refiner.info import InfoNode
from temperino.syntax import commands, tree


def write_out(item: CheckedItem, start: int, end: int) -> Iterator[Action]:
    """Offer to write out the innermost addition of each kind at the cursor, if the item still checks."""
    smallest: dict[str, Addition] = {}
    for addition in additions(item, start, end):
        if addition.node.start <= start and end <= addition.node.end:
            smallest[addition.kind] = addition
    options = [_writings(item, addition) for addition in smallest.values()] + [_statement(item, start)]
    for title, edits in options:
        edit = next((edit for edit in edits if does_no_harm(item, edit)), None)
        if edit is not None:
            yield Action(title, REWRITE, edit)


def _writings(item: CheckedItem, addition: Addition) -> tuple[str, list[Edit]]:
    node, texts = addition.node, printed_terms(item, addition)
    source = item.document.text
    if addition.kind == BINDER_TYPES:
        name = source[node.start : node.end]
        return f"Write out the type of `{name}`", _annotations(item, node, " ".join(texts[0].split()))
    if addition.kind == COERCIONS:
        return "Write out the coercion", [fitted(item, node.start, node.end, texts[0])]
    if addition.kind == PLACEHOLDERS:
        title = f"Write out `{one_line(texts[0], LABEL_WIDTH)}`"
        return title, [fitted(item, node.start, node.end, texts[0])]
    before = len(source[: node.start].rstrip(" "))
    arguments = "".join(" " + as_argument(" ".join(text.split())) for text in texts)
    gap = " " if source[node.end : node.end + 1].isalnum() or source.startswith("?", node.end) else ""
    return "Write out `…`", [Edit(before, node.end, arguments + gap)]


def _annotations(item: CheckedItem, node: InfoNode, type: str) -> list[Edit]:
    """The ways to give a binder a type. Which one reads back depends on what binds it."""
    source = item.document.text
    tokens = words(source, item.start, item.end)
    index = next(index for index, word in enumerate(tokens) if word.start == node.start)
    first = index
    while tokens[first - 1].text == ",":
        first -= 2
    name, sign = source[node.start : node.end], tokens[first - 1]
    before, after = neighbours(tokens, node.start, node.end)
    if "," in (before, after):
        return [_out_of_group(source, tokens, index, sign, f"{name}:{type}")]
    enclosed = Edit(node.start, node.end, f"({name}:{type})")
    bare = Edit(node.end, node.end, f" : {type}" if before == "let" else f":{type}")
    return [bare] if after in (".", ")") or before == "let" else [enclosed, bare]


def _out_of_group(source: str, tokens: list[Word], index: int, sign: Word, binder: str) -> Edit:
    """`λx,y,z.` becomes `λx.λy:T.λz.`, and `(x,y)` becomes `(x) (y:T)`."""
    joint = ") (" if sign.text == "(" else "." + source[sign.start : sign.end]
    start, end = tokens[index].start, tokens[index].end
    if tokens[index - 1].text == ",":
        start, binder = tokens[index - 1].start, joint + binder
    if tokens[index + 1].text == ",":
        end, binder = tokens[index + 2].start, binder + joint
    return Edit(start, end, binder)


def _statement(item: CheckedItem, offset: int) -> tuple[str, list[Edit]]:
    """The type of a definition that states none, with the cursor on its name."""
    command = item.syntax.command
    if not isinstance(command, commands.Define) or command.type is not None or command.body is None:
        return "", []
    name, body = command.name, command.body
    if not name.start <= offset <= name.end:
        return "", []
    while isinstance(body, tree.Lambda) and not body.written:
        body = body.body
    signs = [word for word in words(item.document.text, name.end, body.start) if word.text == "≝"]
    found = [
        n
        for n in item.info_at(body.start)
        if (n.start, n.end) == (body.start, body.end) and n.kind in (info.TERM, info.NAME)
    ]
    if not signs or not found:
        return "", []
    type = " ".join(item.printer.term(found[-1].context, found[-1].type).split())
    end = len(item.document.text[: signs[-1].start].rstrip())
    return f"Write out the type of `{name.name}`", [Edit(end, end, f" : {type}")]
