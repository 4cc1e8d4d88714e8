"""What the refiner added to the text: shown as inlay hints, or written out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from temperino.engine.document import CheckedItem, Document
from temperino.ide.edits import REWRITE, Action, Edit, does_no_harm
from temperino.ide.highlighting import items_between
from temperino.ide.sandbox import Sandbox
from temperino.ide.surface import walk
from temperino.ide.words import NAME, Word, brackets, neighbours, one_line, words
from temperino.kernel.substitution import instantiate, resolve
from temperino.kernel.terms import App, Const, Context, Lambda, Meta, Term
from temperino.kernel.traverse import equal
from temperino.refiner import notes
from temperino.refiner.notes import Note
from temperino.syntax import commands, tree

BINDER_TYPES: Final = "binderTypes"
PLACEHOLDERS: Final = "placeholders"
VECTORS: Final = "vectors"
COERCIONS: Final = "coercions"
KINDS: Final = (BINDER_TYPES, PLACEHOLDERS, VECTORS, COERCIONS)

_LABEL_WIDTH: Final = 32
_OPENING: Final = ("(", "≝", "⇒", ":", ".", "match", "in", "return")
_CLOSING: Final = (")", ".", "|", "]", "with", "≝", "in", "return", "")


@dataclass(frozen=True)
class Addition:
    """`terms` live in `context`: a binder's type, a `?`, what `…` stands for, or a coerced term."""

    kind: str
    note: Note
    context: Context
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Hint:
    """`full` is what the label shortens."""

    offset: int
    kind: str
    label: str
    full: str


def additions(item: CheckedItem, start: int, end: int) -> list[Addition]:
    """Those that touch the range. A subterm may be refined more than once, and the last time counts."""
    text = item.document.text
    binders = {part.start for part in walk(item.syntax) if isinstance(part, tree.Binder)}
    found: dict[tuple[str, int, int], Addition] = {}
    vectors = {note.start for note in item.notes if note.kind == notes.VECTOR}
    for note in item.notes:
        if note.end < start or end < note.start:
            continue
        kind, context, terms = "", note.context, (note.term,)
        key = (VECTORS, note.start, note.end)
        if note.kind == notes.UNTYPED_BINDER and note.start in binders:  # a tactic's `#x` omits nothing
            kind, context, terms = BINDER_TYPES, context.parent, (context.type,)
        elif note.kind == notes.HOLE and text[note.start : note.end] == "?":
            kind = PLACEHOLDERS
        elif note.kind == notes.HOLE and note.start not in vectors:  # `…`, read as several `?`
            found[key] = Addition(
                VECTORS, note, context, (*(found[key].terms if key in found else ()), *terms)
            )
        elif note.kind == notes.VECTOR:
            found[key] = Addition(VECTORS, note, context, tuple(note.extra))
        elif note.kind == notes.COERCION:
            kind = COERCIONS
        if kind and not isinstance(resolve(terms[0]), Meta):
            found[kind, note.start, note.end] = Addition(kind, note, context, terms)
    return sorted(found.values(), key=lambda each: (each.note.start, -each.note.end))


def as_argument(text: str) -> str:
    tokens = words(text, 0, len(text))
    is_closed = any((left, right) == (tokens[0], tokens[-1]) for left, right in brackets(tokens)[0])
    return text if len(tokens) == 1 or is_closed else f"({text})"


def fitted(item: CheckedItem, start: int, end: int, text: str) -> Edit:
    """Puts a term in the place of the range, in parentheses if its neighbours call for them."""
    source, script = item.document.text, item.syntax.script
    before, after = neighbours(words(source, item.start, item.end), start, end)
    is_free = before == "(" if script and start >= script[0].start else before in _OPENING
    text = text if is_free and after in _CLOSING else as_argument(text)
    # `f?x` is no application, but `f ?x` and `??` are.
    left = " " if source[start - 1 : start] == "?" or NAME.fullmatch("x" + source[start - 1 : start]) else ""
    right = " " if NAME.fullmatch("x" + source[end : end + 1]) and end < len(source) else ""
    indent = "\n" + " " * (start - source.rfind("\n", 0, start) - 1)
    return Edit(start, end, left + text.replace("\n", indent) + right)


def _shown(item: CheckedItem, addition: Addition) -> list[str]:
    return [item.printer.term(addition.context, term) for term in addition.terms]


def hints(document: Document, start: int, end: int, kinds: list[str]) -> list[Hint]:
    found: list[Hint] = []
    for item in items_between(document, start, end) if kinds else ():
        document.poll()
        sandbox = Sandbox(item)
        for addition in additions(item, start, end):
            if addition.kind in kinds and (hint := _hint(item, sandbox, addition)) is not None:
                found.append(hint)
    return sorted(found, key=lambda hint: hint.offset)


def _hint(item: CheckedItem, sandbox: Sandbox, addition: Addition) -> Hint | None:
    note, kind = addition.note, addition.kind
    if kind == COERCIONS:
        return Hint(
            note.start, kind, "↑" + one_line(_coercions(item, note), _LABEL_WIDTH), _shown(item, addition)[0]
        )
    if kind == BINDER_TYPES:
        [type] = _shown(item, addition)
        return Hint(note.end, kind, ": " + one_line(type, _LABEL_WIDTH), type)
    # The proof that later tactics give for a `?` is in the script already.
    texts = [
        "?"
        if item.syntax.script and _is_proof(sandbox, addition.context, term)
        else item.printer.term(addition.context, term)
        for term in addition.terms
    ]
    if all(text == "?" for text in texts):
        return None
    full = texts[0] if kind == PLACEHOLDERS else " ".join(as_argument(text) for text in texts)
    return Hint(note.end, kind, "≝ " + one_line(full, _LABEL_WIDTH), full)


def _is_proof(sandbox: Sandbox, context: Context, term: Term) -> bool:
    own, copy = sandbox.context(context), sandbox.term(term)
    return bool(sandbox.attempt(lambda: sandbox.refiner.retyper.is_proof(own, copy)))


def _coercions(item: CheckedItem, note: Note) -> str:
    """The heads on the way from the coerced term down to the written one."""
    place = (note.start, note.end)
    written = [
        instantiate(each.term)
        for each in item.notes_at(note.start)
        if (each.start, each.end) == place and each.kind in (notes.TERM, notes.NAME)
    ]

    def path(term: Term) -> list[str] | None:
        if any(equal(term, each) for each in written):
            return []
        for arg in reversed(term.args) if isinstance(term, App) else ():
            if isinstance(term, App) and (rest := path(arg)) is not None:
                return [term.head.name, *rest] if isinstance(term.head, Const) else rest
        return None

    term = instantiate(note.term)
    head = term.head if isinstance(term, App) else term
    fallback = head.name if isinstance(head, Const) else "λ" if isinstance(head, Lambda) else ""
    return " ∘ ".join(path(term) or [fallback])


def write_out(item: CheckedItem, start: int, end: int) -> Iterator[Action]:
    """For the smallest addition of each kind at the cursor, if the item still checks afterwards."""
    smallest: dict[str, Addition] = {}
    for addition in additions(item, start, end):
        if addition.note.start <= start and end <= addition.note.end:
            smallest[addition.kind] = addition
    options = [_writings(item, addition) for addition in smallest.values()] + [_statement(item, start)]
    for title, edits in options:
        edit = next((edit for edit in edits if does_no_harm(item, edit)), None)
        if edit is not None:
            yield Action(title, REWRITE, edit)


def _writings(item: CheckedItem, addition: Addition) -> tuple[str, list[Edit]]:
    note, texts = addition.note, _shown(item, addition)
    source = item.document.text
    if addition.kind == BINDER_TYPES:
        name = source[note.start : note.end]
        return f"Write out the type of `{name}`", _annotations(item, note, " ".join(texts[0].split()))
    if addition.kind == COERCIONS:
        return "Write out the coercion", [fitted(item, note.start, note.end, texts[0])]
    if addition.kind == PLACEHOLDERS:
        title = f"Write out `{one_line(texts[0], _LABEL_WIDTH)}`"
        return title, [fitted(item, note.start, note.end, texts[0])]
    before = len(source[: note.start].rstrip(" "))
    arguments = "".join(" " + as_argument(" ".join(text.split())) for text in texts)
    gap = " " if source[note.end : note.end + 1].isalnum() or source.startswith("?", note.end) else ""
    return "Write out `…`", [Edit(before, note.end, arguments + gap)]


def _annotations(item: CheckedItem, note: Note, type: str) -> list[Edit]:
    """The ways to give a binder a type. Which one reads back depends on what binds it."""
    source = item.document.text
    tokens = words(source, item.start, item.end)
    index = next(index for index, word in enumerate(tokens) if word.start == note.start)
    first = index
    while tokens[first - 1].text == ",":
        first -= 2
    name, sign = source[note.start : note.end], tokens[first - 1]
    before, after = neighbours(tokens, note.start, note.end)
    if "," in (before, after):
        return [_out_of_group(source, tokens, index, sign, f"{name}:{type}")]
    enclosed = Edit(note.start, note.end, f"({name}:{type})")
    bare = Edit(note.end, note.end, f" : {type}" if before == "let" else f":{type}")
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
        for n in item.notes
        if (n.start, n.end) == (body.start, body.end) and n.kind in (notes.TERM, notes.NAME)
    ]
    if not signs or not found:
        return "", []
    type = " ".join(item.printer.term(found[-1].context, found[-1].type).split())
    end = len(item.document.text[: signs[-1].start].rstrip())
    return f"Write out the type of `{name.name}`", [Edit(end, end, f" : {type}")]
