"""The wording of syntax errors: what was expected and, where it can be guessed, what was meant."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final

from temperino.syntax.lexer import (
    END,
    IDENT,
    KEYWORDS,
    LITERAL,
    META,
    STRING,
    UNCLOSED,
    VARIABLE,
    Lexer,
    ParseError,
)
from temperino.syntax.rules import reading_key

_MAX_LISTED: Final = 7
_BUILT_IN: Final = frozenset("()[]{}.,:;|λΠ∀→⇒≝…⊢?%_#@")

# What was typed, and what it resembles.
_LOOK_ALIKES: Final = {
    **dict.fromkeys("⟶➔➝➞⭢￫", "→"),
    **dict.fromkeys("⟹⇨", "⇒"),
    **dict.fromkeys("≔≜≞", "≝"),
    **dict.fromkeys("∶꞉：", ":"),
    **dict.fromkeys("𝜆𝛌𝝀𝝺", "λ"),
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("∣│ǀ｜", "|"),
    **dict.fromkeys("’‘′ʼ´", "'"),
    **dict.fromkeys("\u037e；", ";"),
    **dict.fromkeys("∗＊", "*"),
    **dict(zip("⟨⟩∏Ɐ⋯（），．？＝⋀⋁⊦", "\u2329\u232aΠ∀…(),.?=∧∨⊢", strict=True)),
}

# The tactics and commands of Matita 0.5, and what took their place.
_RETIRED: Final = {
    "intro": "`#name`",
    "intros": "`#x #y`",
    "apply": "`@term`",
    "exact": "`@term`",
    "rewrite": "`>term` or `<term`",
    "simplify": "`normalize`",
    "reduce": "`normalize`",
    "unfold": "`whd` or `normalize`",
    "reflexivity": "`%`",
    "split": "`%`",
    "constructor": "`%n`",
    "left": "`%1`",
    "right": "`%2`",
    "exists": "`%{witness}`",
    "clear": "`-name`",
    "auto": "`//` or `/2/`",
    "autobatch": "`//` or `/2/`",
    "discriminate": "`destruct`",
    "injection": "`destruct`",
    "set": "a `root` file that holds the `baseuri`",
    "variant": "`theorem`",
    "remark": "`lemma`",
}


def alternatives(expected: list[str]) -> str:
    expected = list(dict.fromkeys(expected))
    if len(expected) > _MAX_LISTED:
        return ", ".join(expected[:_MAX_LISTED]) + " or the like"
    return expected[0] if len(expected) == 1 else ", ".join(expected[:-1]) + " or " + expected[-1]


def unexpected(lexer: Lexer, expected: list[str]) -> ParseError:
    """The error for the token under the cursor."""
    token, start, end = lexer.token, lexer.start, lexer.end
    if token.kind == UNCLOSED:
        what = 'string is never closed: `"`' if token.text == '"' else "comment is never closed: `*)`"
        return ParseError(start, start + len(token.text), f"this {what} is missing")
    if token.kind == END:
        # An empty range shows nothing, and what follows belongs to another item.
        end = lexer.last_end
        start = max(end - 1, 0)
        while start > 0 and lexer.text[start].isalnum() and lexer.text[start - 1].isalnum():
            start -= 1
        return ParseError(start, end, f"expected {alternatives(expected)} after this")
    if token.kind == META:
        return ParseError(start, end, "a goal cannot be named by its number: write `?`", "unsupported")
    found = "a string" if token.kind == STRING else f"`{_shorten(lexer.text[start:end])}`"
    if token.kind == LITERAL and not token.text.isprintable() and len(token.text) == 1:
        found = f"the invisible character U+{ord(token.text):04X}"
    cause, suggestion = _explain(lexer)
    message = f"expected {alternatives(expected)}, found {found}{cause}"
    return ParseError(start, end, message, suggestion=suggestion)


def _shorten(text: str) -> str:
    return text if len(text) <= 40 else text[:39] + "…"


def _explain(lexer: Lexer) -> tuple[str, str]:
    """How the message goes on, and what to write instead of the token."""
    token = lexer.token
    text = token.text
    if token.kind == VARIABLE:
        return ": `$` variables belong in the template of a notation", ""
    if token.kind != LITERAL:
        return "", ""
    if text in "“”„‟":
        return ': a string takes straight quotes, `"`', '"'
    if text == "*" and lexer.text.startswith("*)", lexer.start):
        return ": no comment is open here", ""
    if text.isascii() and text[0].isalpha():
        return ", which is a keyword" + ("" if text in KEYWORDS else " of a notation"), ""
    if text in _BUILT_IN or not text.isprintable() or lexer.scope.get(reading_key(text)):
        return "", ""
    if text in _LOOK_ALIKES:
        meant = _LOOK_ALIKES[text]
        return f" (U+{ord(text):04X}), which only looks like `{meant}` (U+{ord(meant):04X})", meant
    if text.isalpha():
        return ": names are made of ASCII letters, digits and `_`, and no notation in scope has it", ""
    return ": no notation in scope starts with it; is an `include` missing?", ""


def unknown_word(lexer: Lexer, what: str, known: Iterable[str]) -> ParseError:
    """The error for a token that starts no command, or no tactic."""
    from difflib import get_close_matches  # slow to import

    error = unexpected(lexer, [what])
    if lexer.token.kind != IDENT:
        return error
    word = lexer.token.text
    words = sorted([other for other in known if other.isalpha()])
    remedy = _RETIRED.get(word)
    if remedy is None and word[0] == "n" and (word[1:] in words or word[1:] in _RETIRED):
        remedy = _RETIRED.get(word[1:], f"`{word[1:]}`")
    if remedy is not None:
        return ParseError(
            error.start, error.end, f"{error.message}, which is Matita 0.5 syntax: use {remedy}"
        )
    close = get_close_matches(word[:40].lower(), words, 1, 0.75)
    if not close:
        return error
    message = f"{error.message}; did you mean `{close[0]}`?"
    return ParseError(error.start, error.end, message, suggestion=close[0])
