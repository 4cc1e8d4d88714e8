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
    error = ParseError(start, end, f"expected {alternatives(expected)}, found {found}")
    _explain(error, lexer)
    return error


def _shorten(text: str) -> str:
    return text if len(text) <= 40 else text[:39] + "…"


def _explain(error: ParseError, lexer: Lexer) -> None:
    token = lexer.token
    text = token.text
    if token.kind == VARIABLE:
        error.message += ": `$` variables belong in the template of a notation"
    if token.kind != LITERAL:
        return
    if text in "“”„‟":
        error.message += ': a string takes straight quotes, `"`'
        error.suggestions = ('"',)
    elif text == "*" and lexer.text.startswith("*)", lexer.start):
        error.message += ": no comment is open here"
    elif text.isascii() and text[0].isalpha():
        origin = "a keyword" if text in KEYWORDS else "a keyword of a notation"
        error.message += f", which is {origin}"
    elif (text.isascii() and text in "()[]{}.,:;|") or lexer.scope.get(reading_key(text)):
        return
    elif text in _LOOK_ALIKES:
        meant = _LOOK_ALIKES[text]
        error.message += f" (U+{ord(text):04X}), which only looks like `{meant}` (U+{ord(meant):04X})"
        error.suggestions = (meant,)
    elif text.isalpha() and text not in "λΠ":
        error.message += ": names are made of ASCII letters, digits and `_`, and no notation in scope has it"
    elif text.isprintable() and text not in "λΠ∀→⇒≝…⊢?%_#@":
        error.message += ": no notation in scope starts with it; is an `include` missing?"


def unknown_word(lexer: Lexer, what: str, known: Iterable[str]) -> ParseError:
    """The error for a token that starts no command, or no tactic."""
    from difflib import get_close_matches  # slow to import

    error = unexpected(lexer, [what])
    if lexer.token.kind != IDENT:
        return error
    word = lexer.token.text
    words = sorted(other for other in known if other.isalpha())
    if word in _RETIRED:
        error.message += f", which is Matita 0.5 syntax: use {_RETIRED[word]}"
    elif word[0] == "n" and (word[1:] in words or word[1:] in _RETIRED):
        remedy = _RETIRED.get(word[1:], f"`{word[1:]}`")
        error.message += f", which is Matita 0.5 syntax: use {remedy}"
    elif close := get_close_matches(word[:40].lower(), words, 1, 0.75):
        error.message += f"; did you mean `{close[0]}`?"
        error.suggestions = (close[0],)
    return error
