"""Printed terms, with what decides whether they need parentheses."""

from __future__ import annotations

from functools import lru_cache
from typing import Final, final

from temperino.printer.layout import SPACE, Box, Doc, Text
from temperino.syntax.lexer import token_spans
from temperino.syntax.terms.rules import ATOM_LEVEL, MAX_LEVEL

CLOSED: Final = MAX_LEVEL + 1


@final
class Phrase:
    """`first` and `last` are its outer tokens.

    An operator of level `reach` or more that followed it would be taken by its last operand.
    `binds` says that it ends in the body of a binder. Phrases of one `chain` break their lines together.
    """

    __slots__ = ("binds", "chain", "doc", "first", "last", "level", "reach")

    def __init__(self, doc: Doc, level: int, first: str, last: str) -> None:
        self.doc = doc
        self.level = level
        self.first = first
        self.last = last
        self.reach = CLOSED
        self.binds = False
        self.chain = ""

    def end_with(self, operand: Phrase, level: int) -> None:
        """Account for a last operand, which the parser reads at this level."""
        self.reach = min(level, operand.reach)
        self.binds = operand.binds

    def parts_in(self, chain: str) -> list[Doc]:
        doc = self.doc
        return doc.parts if chain and self.chain == chain and isinstance(doc, Box) else [doc]


def word(text: str) -> Phrase:
    return Phrase(Text(text), ATOM_LEVEL, text, text)


@lru_cache(maxsize=1024)
def merges(left: str, right: str) -> bool:
    """Whether the two tokens would be read otherwise if no blank parted them."""
    text = left + right
    return text == "*)" or token_spans(text, 0, len(text)) != [(0, len(left)), (len(left), len(text))]


def enclose(phrase: Phrase) -> Phrase:
    parts: list[Doc] = [Text("("), phrase.doc, Text(")")]
    if phrase.last == "*":
        parts.insert(2, SPACE)
    if phrase.first == "*":
        parts.insert(1, SPACE)
    return Phrase(Box(1, parts), ATOM_LEVEL, "(", ")")


def at_level(phrase: Phrase, level: int) -> Phrase:
    return phrase if phrase.level >= min(level, ATOM_LEVEL) else enclose(phrase)


def before_operator(phrase: Phrase, level: int, operator_level: int) -> Phrase:
    return at_level(phrase, level) if phrase.reach > operator_level else enclose(phrase)


def before_token(phrase: Phrase, level: int) -> Phrase:
    """An operand that a token follows. A binder gets parentheses: `∀f:∀x:A. B. C` parses, but reads badly."""
    return enclose(phrase) if phrase.binds else at_level(phrase, level)
