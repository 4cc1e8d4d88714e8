"""The wording of syntax errors: what was expected and, where it can be guessed, what was meant."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from typing import Final

from temperino.syntax.lexer import (
    END,
    IDENT,
    KEYWORDS,
    LITERAL,
    META,
    NUMBER,
    STRING,
    UNCLOSED,
    URI,
    VARIABLE,
    Lexer,
    ParseError,
)
from temperino.syntax.terms.rules import parsing_key

PARENTHESES: Final = "a term of several words needs parentheses here, as in `@(f a)` or `cut (a = b)`"
NO_NOTATION: Final = ": no notation in scope starts with it; is an `include` missing?"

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
    "default": "",
    "symmetry": "`@sym_eq`",
    "decompose": "`*` or `cases`",
}

_COQ: Final = {
    "induction": "`elim`",
    "simpl": "`normalize`",
    "trivial": "`//`",
    "subst": "`destruct`",
    "Proof": "",
    "Admitted": "`axiom` for a statement without proof",
    "Fixpoint": "`let rec`",
    "Require": '`include "file.ma".`',
}

# Words that bind a variable elsewhere and are plain names here, so that the error comes after them.
_FOREIGN_BINDERS: Final = {
    "fun": "a function is written `λx. body`, or `\\lambda x. body`",
    "forall": "a quantifier is written `∀x:T. body`, or `\\forall x:T. body`",
    "exists": "a quantifier is written `∃x:T. body`, or `\\exists x:T. body`",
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
    if closes_comment(lexer):
        return ParseError(start, start + 2, "this `*)` closes no comment: none is open here")
    if token.kind == META:
        return ParseError(start, end, "a goal cannot be named by its number: write `?`", "unsupported")
    found = "a string" if token.kind == STRING else f"`{_shorten(lexer.text[start:end])}`"
    if token.kind == LITERAL and not token.text.isprintable() and len(token.text) == 1:
        found = f"the invisible character U+{ord(token.text):04X}"
    habit = _habit(lexer, expected)
    cause, suggestion = (f": {habit}", "") if habit else _explain(lexer)
    message = f"expected {alternatives(expected)}, found {found}{cause}"
    return ParseError(start, end, message, suggestion=suggestion)


def closes_comment(lexer: Lexer) -> bool:
    return lexer.token.text == "*" and lexer.text.startswith("*)", lexer.start)


def _shorten(text: str) -> str:
    return text if len(text) <= 40 else text[:39] + "…"


def _is_operator(lexer: Lexer, text: str) -> bool:
    return text == "→" or (text not in _BUILT_IN and bool(lexer.scope.get(parsing_key(text))))


def _habit(lexer: Lexer, expected: list[str]) -> str:
    """How Matita writes what the token would mean in another language."""
    token = lexer.token
    if token.text in (",", "⇒", ":"):
        for word, remedy in _FOREIGN_BINDERS.items():
            if word in lexer.tokens and lexer.tokens[word].kind == IDENT:
                return remedy
    if lexer.atom_end == lexer.last_end and token.kind == LITERAL and _is_operator(lexer, token.text):
        return PARENTHESES
    if lexer.last.text == "with" and "`[`" in expected:
        return "the branches of a `match` are written `[ O ⇒ a | S p ⇒ b ]`"
    if token.kind == NUMBER and "a constructor" in expected:
        return "a numeral is no pattern; write the constructors, such as `O` and `S p`"
    if token.text == "_" and lexer.last.kind == IDENT:
        return "a term to be inferred is written `?`"
    if token.text == "-" and "a command" in expected and lexer.peek().text == "-":
        return "a comment is written `(* … *)`"
    if token.kind == URI and lexer.last.text == "coercion":
        return "this is Matita 0.5 syntax; give the function's name"
    return ""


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
    if text.isascii() and text[0].isalpha():
        return ", which is a keyword" + ("" if text in KEYWORDS else " of a notation"), ""
    if not text.isprintable():
        return ": delete it", ""
    if text in _BUILT_IN or lexer.scope.get(parsing_key(text)):
        return "", ""
    if text in _LOOK_ALIKES:
        meant = _LOOK_ALIKES[text]
        return f" (U+{ord(text):04X}), which only looks like `{meant}` (U+{ord(meant):04X})", meant
    if text.isalpha():
        # Its name tells a Cyrillic or Greek letter from the Latin one that it resembles.
        name = unicodedata.name(text[0], "a letter").lower()
        return f" ({name}): names are made of ASCII letters, digits and `_`, and no notation has it", ""
    return NO_NOTATION, ""


def _foreign(error: ParseError, language: str, remedy: str) -> ParseError:
    advice = f"use {remedy}" if remedy else "leave it out"
    return ParseError(error.start, error.end, f"{error.message}, which is {language} syntax: {advice}")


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
        return _foreign(error, "Matita 0.5", remedy)
    if word in _COQ:
        return _foreign(error, "Coq", _COQ[word])
    close = get_close_matches(word[:40].lower(), words, 1, 0.75)
    if not close:
        if lexer.atom_end == lexer.last_end:
            return ParseError(error.start, error.end, f"{error.message}: {PARENTHESES}")
        return error
    message = f"{error.message}; did you mean `{close[0]}`?"
    return ParseError(error.start, error.end, message, suggestion=close[0])
