"""Tokens, one at a time and from any offset: what a word means depends on the notation in scope."""

from __future__ import annotations

import re
from typing import Final, final

from temperino.syntax import tex
from temperino.syntax.scope import Scope
from temperino.syntax.terms.rules import keyword_key
from temperino.syntax.terms.tries import Triggered

END: Final = 0
IDENT: Final = 1
LITERAL: Final = 2  # a symbol or a keyword
NUMBER: Final = 3
STRING: Final = 4
QUOTED: Final = 5  # 'symbol
IGNORED: Final = 6  # _x
URI: Final = 7
VARIABLE: Final = 8  # $x or ${ident x}, in a template
META: Final = 9  # ?1
UNCLOSED: Final = 10  # the opening of a comment or a string that never ends

KEYWORDS: Final = frozenset(
    ["Prop", "Type", "CProp", "let", "in", "match", "return", "with", "and", "as", "on", "to", "done"]
)
DECLARING: Final = frozenset(
    ["definition", "theorem", "lemma", "corollary", "fact", "example", "axiom"]
    + ["inductive", "coinductive", "record"]
)

# The canonical equivalents of the angle brackets, which editors may put in their place.
LOOK_ALIKES: Final = {"\u3008": "\u2329", "\u3009": "\u232a"}
_SPELLINGS: Final = {"->": "→", "=>": "⇒", ":=": "≝", **LOOK_ALIKES}

_NAME: Final = r"[a-zA-Z][a-zA-Z0-9_]*['?`]*"
_TOKEN: Final = re.compile(
    rf"""[\s\ufeff]*+(
      cic:/[a-zA-Z0-9_'/-]+(?:\#[a-z]+(?::[0-9]+)*|(?:\.[a-z]+)+(?:\#xpointer\([0-9/]+\))?)?
    | {_NAME}
    | \(\*?
    | [0-9]+ | \?[0-9]+ | __[0-9]+
    | ['_\\$]{_NAME} | \$_
    | \$\{{\s*(?:(?:ident|number|fresh|term\s+[0-9]+)\s+)?(?:{_NAME}|_)\s*\}}
    | -> | => | :=
    | "[^"]*+"
    | .
    | )""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK: Final = re.compile(r"\(\*|\*\)")


class ParseError(Exception):
    def __init__(
        self, start: int, end: int, message: str, code: str = "syntax", suggestion: str = ""
    ) -> None:
        super().__init__(message)
        self.start = start
        self.end = end
        self.message = message
        self.code = code
        self.suggestions: tuple[str, ...] = (suggestion,) if suggestion else ()


@final
class Token:
    """Shared by all uses of one spelling in an item. `text` is canonical; `rules` is filled on first need."""

    def __init__(self, kind: int, text: str) -> None:
        self.kind = kind
        self.text = text
        self.declares = text in DECLARING
        self.rules: Triggered | None = None


_NOTHING: Final = Token(END, "")


def _is_letter(code: int) -> bool:
    return 97 <= code | 32 <= 122


def _classify(spelling: str, scope: Scope) -> Token:
    if not spelling:
        return Token(END, "")
    first = spelling[0]
    if _is_letter(ord(first)):
        if spelling.startswith("cic:/"):
            return Token(URI, spelling)
        return Token(LITERAL if spelling in KEYWORDS or scope.get(keyword_key(spelling)) else IDENT, spelling)
    if "0" <= first <= "9":
        return Token(NUMBER, spelling)
    if spelling == '"' or spelling == "(*":
        return Token(UNCLOSED, spelling)
    if len(spelling) > 1:
        if first == "\\":
            return Token(LITERAL, tex.character(spelling[1:]) or spelling)
        if first == "_":
            if spelling[1] == "_":
                return Token(IDENT, spelling)
            return Token(LITERAL if scope.get(keyword_key(spelling)) else IGNORED, spelling)
        kind = {'"': STRING, "'": QUOTED, "$": VARIABLE, "?": META}.get(first)
        if kind is not None:
            return Token(kind, spelling)
    return Token(LITERAL, _SPELLINGS.get(spelling, spelling))


def _stands_alone(code: int, after: int) -> bool:
    """Whether a character that is no letter is surely a whole token, given the next."""
    if code == 40:
        return after != 42  # ( but not (*
    if code == 63:
        return not 48 <= after <= 57  # ? but not ?1
    # ) * + , . # @ and the mathematical signs; else any sign but a quote, before a space
    is_symbol = 41 <= code <= 44 or code == 46 or code == 35 or code == 64 or 0x2100 <= code < 0x3000
    return is_symbol or (after == 32 and 34 < code < 127)


def next_spelling(text: str, start: int, limit: int) -> tuple[str, int]:
    """The next token's text and end, as `_TOKEN` finds them. Compiled, common ones are faster by hand."""
    code = 0
    while start < limit and ((code := ord(text[start])) == 32 or code == 10):
        start += 1
    end = start + 1
    if end < limit:
        after = ord(text[end])
        if _is_letter(code):
            while (97 <= after | 32 <= 122 or 48 <= after <= 57 or after == 95) and end + 1 < limit:
                end += 1
                after = ord(text[end])
            if after == 32 or after == 10 or 40 <= after <= 46:  # a blank, or one of ( ) * + , - .
                return text[start:end], end
        elif _stands_alone(code, after):
            return text[start], end
    found = _TOKEN.match(text, start, limit)
    assert found is not None
    return found[1], found.end()


def _comment_end(text: str, offset: int, limit: int) -> int:
    """Where the comment whose opening ends at `offset` ends, or -1."""
    depth = 1
    while depth:
        mark = _COMMENT_MARK.search(text, offset, limit)
        if mark is None:
            return -1
        depth += 1 if mark.group() == "(*" else -1
        offset = mark.end()
    return offset


@final
class Lexer:
    """A cursor on `token`, which lies from `start` to `end`. The text is taken to stop at `limit`."""

    def __init__(self, text: str, offset: int, limit: int, scope: Scope, comments: bool = True) -> None:
        self.text = text
        self.limit = min(limit, len(text))
        self.scope = scope
        self.comments = comments
        self.tokens: dict[str, Token] = {}
        self.token = _NOTHING
        self.start = offset
        self.end = offset
        self.last = self.token  # the token before; unknown after `rewind`
        self.last_end = offset
        self.atom_end = -1  # where the latest argument that had to be a name or in parentheses ends
        self.horizon = offset  # no token that was looked at ends later
        self.advance()

    def advance(self) -> None:
        offset = self.end
        self.last_end = offset
        while True:
            spelling, offset = next_spelling(self.text, offset, self.limit)
            if spelling != "(*":
                break
            if not self.comments:
                spelling = "("
                offset -= 1
                break
            after = _comment_end(self.text, offset, self.limit)
            if after < 0:
                break
            offset = after
        token = self.tokens.get(spelling)
        if token is None:
            token = self.tokens[spelling] = _classify(spelling, self.scope)
            if token.kind == UNCLOSED:  # any later text could have closed it
                self.horizon = max(self.horizon, self.limit)
        self.last = self.token
        self.token = token
        self.start = offset - len(spelling)
        self.end = self.limit if spelling == "(*" else offset
        if offset > self.horizon:
            self.horizon = offset

    def rewind(self, last_end: int) -> None:
        """Go back to the token that follows the offset."""
        self.token = _NOTHING
        self.end = last_end
        self.advance()

    def at(self, text: str) -> bool:
        return self.token.text == text

    def accept(self, text: str) -> bool:
        if self.token.text == text:
            self.advance()
            return True
        return False

    def at_declaration(self) -> bool:
        """Whether `lemma name :` or the like is here in the first column, which ends an unfinished term."""
        return (
            self.token.declares
            and self.text[self.start - 1] in "\r\n"
            and self.peek().kind == IDENT
            and self.peek(2).text in (":", "≝")
        )

    def peek(self, distance: int = 1) -> Token:
        last, last_end, token, start, end = self.last, self.last_end, self.token, self.start, self.end
        for _ in range(distance):
            self.advance()
        found = self.token
        self.last, self.last_end, self.token, self.start, self.end = last, last_end, token, start, end
        return found


def token_spans(text: str, start: int, end: int) -> list[tuple[int, int]]:
    """The range of each token, comments left out."""
    lexer = Lexer(text, start, end, Scope())
    spans: list[tuple[int, int]] = []
    while lexer.token.kind != END:
        spans.append((lexer.start, lexer.end))
        lexer.advance()
    return spans
