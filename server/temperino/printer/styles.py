"""Which rules may print, and with which precedences: a rule is tried out on the parser before it is used."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import head_of
from temperino.syntax.lexer import END, Lexer, ParseError
from temperino.syntax.scope import Scope, symbol_key
from temperino.syntax.terms.expansion import Expander
from temperino.syntax.terms.notation import decompose, nesting_of
from temperino.syntax.terms.rules import ATOM_LEVEL, Piece, Rule, is_operand, significant
from temperino.syntax.terms.term_parser import TermParser
from temperino.syntax.tree import Hole, Name, Node, Number, Symbol

_LAYOUTS: Final = frozenset(
    "\\" + word for word in ("sub", "sup", "below", "above", "over", "atop", "frac", "root", "infrule")
)
_SAMPLE: Final = "sample_"


@final
class Style:
    """A rule, as the printer uses it.

    `readable`: its text is read back as its template. `plain`: it needs no two-dimensional layout.
    `left` and `right` are the levels of its outer operands; the parser reads the last from `reach` on.
    """

    def __init__(self, rule: Rule, scope: Scope) -> None:
        self.rule = rule
        self.shown = nesting_of(rule.pattern, "")
        tokens: list[str] = []
        read = _sample(rule.pattern, tokens)
        self.plain = _LAYOUTS.isdisjoint(tokens)
        text = " ".join(tokens)
        parser = TermParser(Lexer(text, 0, len(text), scope))
        self.readable = _reads_back(parser, rule, read)
        # Where an output rule and the input rule that reads it disagree, the parser has the last word.
        reader = parser.expander.latest
        if reader is None or _outline(reader) != _outline(rule):
            reader = rule
        self.level = reader.level
        pieces = significant(reader.pattern)
        first, last = pieces[0], pieces[-1]
        self.left = self.level if reader.associativity == "left" else self.level + 1
        if first.kind == "term":
            self.left = first.level
        reach = last.level if last.kind == "term" else self.level + 1
        self.right = self.level if reader.associativity == "right" else reach
        self.reach = reach if reach <= ATOM_LEVEL else 0  # no term is tighter than an atom, so any is taken


def _outline(rule: Rule) -> tuple[bool, bool]:
    pieces = significant(rule.pattern)
    return is_operand(pieces[0]), is_operand(pieces[-1])


def _sample(pieces: tuple[Piece, ...], tokens: list[str]) -> list[object]:
    """Write one use of the pattern, and return what the parser should read in it."""
    read: list[object] = []
    for piece in significant(pieces):
        if piece.parts:
            read.append([_sample(piece.parts, tokens)])
        elif piece.kind == "literal" or piece.kind == "keyword":
            tokens.append(piece.text)
        elif piece.kind == "number":
            tokens.append("7")
            read.append(Number(0, 0, 7))
        else:
            tokens.append(_SAMPLE + piece.text[1:])
            read.append(Name(0, 0, tokens[-1]))
    return read


def _reads_back(parser: TermParser, rule: Rule, read: list[object]) -> bool:
    try:
        found = parser.term()
    except ParseError:
        return False
    if parser.lexer.token.kind != END:
        return False
    try:
        meant = Expander().expand(rule, read, 0, 0)
    except ParseError:  # a conditional template has no one expansion to compare with
        return parser.expander.latest is not None
    return _agree(meant, found, parser.lexer.scope)


def _agree(meant: Node | None, found: Node | None, scope: Scope) -> bool:
    """Whether the two trees are equal, apart from what either leaves for the refiner to infer."""
    if meant is None or found is None or isinstance(meant, Hole) or isinstance(found, Hole):
        return True
    kind, text, parts = decompose(meant)
    other_kind, other_text, other_parts = decompose(found)
    if kind == "name" and text.startswith("$"):
        return True
    if kind != other_kind or len(parts) != len(other_parts):
        return False
    if text != other_text:
        if isinstance(meant, Symbol):
            if not _share_a_meaning(text, other_text, scope):
                return False
        elif kind != "match" and (kind != "binder" or text.startswith(_SAMPLE)):
            return False
    for index, part in enumerate(parts):
        if not _agree(part, other_parts[index], scope):
            return False
    return True


def _share_a_meaning(symbol: str, other: str, scope: Scope) -> bool:
    heads = [head_of(meaning.pattern) for meaning in scope.interpretations(symbol_key(symbol))]
    return any(head_of(meaning.pattern) in heads for meaning in scope.interpretations(symbol_key(other)))
