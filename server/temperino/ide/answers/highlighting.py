"""Semantic tokens: what each word is. No item is refined for them, so they come as fast as it parses."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import words
from temperino.ide.lookup.declarations import symbol_kind
from temperino.ide.lookup.followers import is_word, keywords
from temperino.ide.lookup.items import items_between
from temperino.ide.lookup.occurrences import resolved_by_syntax
from temperino.kernel.terms import Const
from temperino.syntax.lexer import IDENT, LITERAL


class SemanticToken(NamedTuple):
    """`role` is `keyword`, `variable`, or a constant's `symbol_kind`."""

    start: int
    end: int
    role: str
    declares: bool = False


@dataclass(frozen=True)
class _CachedTokens:
    """The cached tokens of one item, with offsets from its start.

    They are valid while the `names` have the same meanings. Those from a skim are only a guess, as a skim
    does not know whether the notation has changed.
    """

    words: list[tuple[int, int, Const | str, bool]]
    names: dict[str, tuple[Const, ...]]
    is_guess: bool


def semantic_tokens(document: Document, start: int, end: int) -> list[SemanticToken]:
    found: list[SemanticToken] = []
    is_guess, role_of = document.version[1].skimmed, cache(partial(symbol_kind, document))
    for item in items_between(document, start, end):
        known = item.colouring
        if (
            not isinstance(known, _CachedTokens)
            or (known.is_guess and not is_guess)
            or not _holds(known, item)
        ):
            document.poll()
            known = item.colouring = _tokens_of(item, is_guess)
        for first, last, what, declares in known.words:
            role = what if isinstance(what, str) else role_of(what)
            found.append(SemanticToken(item.start + first, item.start + last, role, declares))
    return [each for each in found if each.start <= end and start <= each.end]


def _holds(known: _CachedTokens, item: CheckedItem) -> bool:
    scope = item.scope_before()
    return all(scope.constants(name) == constants for name, constants in known.names.items())


def _tokens_of(item: CheckedItem, is_guess: bool) -> _CachedTokens:
    scope, found = item.scope_before(), _CachedTokens([], {}, is_guess)
    names = {each.start: each for each in resolved_by_syntax(item) if each.written}
    for word in words(item.document.text, item.start, item.end, scope):
        name, first, last = names.get(word.start), word.start - item.start, word.end - item.start
        if word.kind == IDENT:
            found.names[word.text] = scope.constants(word.text)
        if name is not None:
            if name.target is not None:
                what = name.target if isinstance(name.target, Const) else "variable"
                found.words.append((first, last, what, name.binds))
        elif is_word(word.text):
            # What a syntax error swallowed may be a name, however it is spelt.
            is_read = first == 0 or not item.syntax.errors
            if word.kind == LITERAL or (word.kind == IDENT and is_read and word.text in keywords()):
                found.words.append((first, last, "keyword", False))
    return found
