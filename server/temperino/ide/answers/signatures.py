"""The parameters of the function applied at the cursor, found from tokens: such text seldom parses."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Final

from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import Span, Word, brackets, comments, words
from temperino.ide.answers.completion import is_pattern
from temperino.ide.lookup.declarations import documentation, symbol_kind
from temperino.ide.lookup.sandbox import Sandbox
from temperino.ide.lookup.surroundings import in_script, surroundings, tokens_of_step
from temperino.kernel.substitution import variable_type
from temperino.kernel.terms import EMPTY, Const, Context, Product, Term
from temperino.refiner import info
from temperino.refiner.instantiation import instantiate
from temperino.syntax.lexer import IDENT, NUMBER, URI

_MAX_PARAMETERS: Final = 64
_ATOMS: Final = ("?", "…", "%", "_", "Prop")


@dataclass(frozen=True)
class Signature:
    """`parameters` are ranges of the label. `active` is None when it is not known, or is past the last."""

    label: str
    parameters: tuple[Span, ...]
    active: int | None
    documentation: str


def signatures(document: Document, offset: int) -> list[Signature]:
    """A signature for each meaning of the function that is being applied at the offset."""
    item = document.item_at(offset - 1) if offset else None
    if item is None or any(end > offset for _, end in comments(document.text, item.start, offset)):
        return []
    scripted = in_script(item, offset)
    if scripted:
        tokens = tokens_of_step(item, offset)
    else:
        tokens = words(document.text, item.start, offset, item.scope_before())
    pairs, unclosed = brackets(tokens)
    indices = {word: index for index, word in enumerate(tokens)}
    openers = {right: indices[left] for left, right in pairs}
    ends = [len(tokens), *(indices[word] + 1 for word in reversed(unclosed))]
    for level, end in enumerate(ends):
        if scripted and level == len(unclosed):
            break  # a tactic's own arguments are no application
        atoms = _atoms(tokens, end - bool(level), openers)
        inside = not level and bool(atoms) and tokens[-1].end == offset  # the last atom is being typed
        if len(atoms) > inside and tokens[atoms[0]].kind == IDENT and atoms[0]:
            args = [tokens[index] for index in atoms[1 : len(atoms) - inside]]
            found = _signatures(item, tokens[atoms[0]], args, is_pattern(tokens[: atoms[0]]))
            if found:
                return found
    return []


def _atoms(tokens: list[Word], end: int, openers: dict[Word, int]) -> list[int]:
    """The index of the first token of each term in the application that ends at token `end`."""
    found = []
    while end:
        word = tokens[end - 1]
        if word in openers:
            end = openers[word]
            end -= bool(end) and tokens[end - 1].text in ("Type", "CProp")
        elif word.kind in (IDENT, NUMBER, URI) or word.text in _ATOMS:
            end -= 1
        else:
            break
        found.append(end)
    return found[::-1]


def _meanings(item: CheckedItem, head: Word, pattern: bool) -> list[tuple[Context, Const | None, Term]]:
    for node in reversed(item.info_at(head.start)):
        if node.kind == info.NAME and node.start == head.start:
            return [(node.context, node.term if isinstance(node.term, Const) else None, node.type)]
    sandbox = Sandbox(item)
    context = EMPTY if pattern else surroundings(sandbox, item, head.start, head.end, False).context
    for index, entry in enumerate(reversed(context.entries())):
        if entry.name == head.text:
            return [(context, None, variable_type(context, index))]
    found = [
        (const, item.document.globals.declaration(const))
        for const in dict.fromkeys(sandbox.scope.constants(head.text))
    ]
    return [(EMPTY, const, declaration.type) for const, declaration in found if declaration is not None]


def _position(item: CheckedItem, args: list[Word]) -> int | None:
    count = 0
    for arg in args:
        vectors = [node for node in item.info_at(arg.start) if node.kind == info.VECTOR]
        if arg.text == "…" and not vectors:
            return None
        count += len(vectors[-1].extra) if arg.text == "…" else 1
    return count


def _signatures(item: CheckedItem, head: Word, args: list[Word], pattern: bool) -> list[Signature]:
    found = []
    for context, const, type in _meanings(item, head, pattern):
        active = _position(item, args)
        if pattern and const is not None and symbol_kind(item.document, const) == "constructor":
            active = len(args) + item.environment().constructor(const).params  # a pattern leaves them out
        inner, result = _telescope(item, context, type, active or 0)
        count = inner.length - context.length
        if not count:
            continue
        hypotheses, conclusion = item.printer.sequent(inner, result)
        label, spans = head.text, []
        for name, domain, _ in hypotheses[-count:]:
            parameter = f"({name} : {' '.join(domain.split())})"
            spans.append((len(label) + 1, len(label) + 1 + len(parameter)))
            label += " " + parameter
        origin = None if const is None else item.document.declaration_of(const)
        found.append(
            Signature(
                f"{label} : {' '.join(conclusion.split())}",
                tuple(spans),
                active if active is not None and active < count else None,
                "" if origin is None else documentation(origin),
            )
        )
    return found


def _telescope(item: CheckedItem, context: Context, type: Term, wanted: int) -> tuple[Context, Term]:
    """Split a type into parameters and result. Definitions are unfolded only to reach parameter `wanted`."""
    sandbox = Sandbox(item)
    context, type = sandbox.context(context), sandbox.term(type)
    for count in range(_MAX_PARAMETERS):
        product = type
        if not isinstance(type, Product) and count <= wanted:
            product = sandbox.attempt(partial(sandbox.refiner.whnf, context, type)) or type
        if not isinstance(product, Product):
            break
        context, type = context.assume(product.name or "_", product.domain), instantiate(product.body)
    return context, type
