"""Where commands start, and so where to resume after a syntax error."""

from __future__ import annotations

import re
from typing import Final

from temperino.syntax.lexer import DECLARING, END, IDENT, STRING, Lexer
from temperino.syntax.tables.lalr import COMMAND, row_of

COMMAND_WORDS: Final = frozenset([symbol for symbol in row_of(COMMAND) if symbol.isalpha()])
UNSUPPORTED_WORDS: Final = frozenset(["copy", "include'"])

_QED_WORDS: Final = ("qed", "defined")
_FOLLOWERS: Final = {
    "let": ("rec", "corec"),
    "universe": ("constraint", "cyclic"),
    "unification": ("hint",),
    "alias": ("id", "symbol", "num"),
    "include": ("alias",),
    "notation": ("<", ">"),
    "axiom": ("-",),
}
_LINE_OF_COMMAND: Final = re.compile(r"[\r\n](?=(?:" + "|".join(sorted(COMMAND_WORDS)) + r")\s)")


def at_command_word(lexer: Lexer) -> bool:
    """Whether a command starts here, between two steps, where its word could otherwise only name a goal."""
    word = lexer.token.text
    if word == "let":
        return lexer.peek().text in _FOLLOWERS["let"] and lexer.peek(2).kind == IDENT
    return (word in COMMAND_WORDS or word in UNSUPPORTED_WORDS) and lexer.peek().text != ":"


def _opens_line(lexer: Lexer) -> bool:
    gap = lexer.text[lexer.last_end : lexer.start]
    return "\n" in gap or "\r" in gap


def _in_first_column(lexer: Lexer) -> bool:
    return lexer.text[lexer.start - 1] in "\r\n"


def _looks_like_command(lexer: Lexer, broken: bool = True) -> bool:
    """Whether a command starts here, where its word could be a name. `broken` text needs less evidence."""
    word = lexer.token.text
    if word not in COMMAND_WORDS:
        return False
    following = lexer.peek()
    if following.text in _FOLLOWERS.get(word, ()):
        return True
    if word in ("include", "notation", "interpretation"):
        return following.kind == STRING
    if word in ("implied", "rec", "corec"):
        return following.text in COMMAND_WORDS
    if word in _FOLLOWERS and word != "axiom":
        return False
    if broken and _in_first_column(lexer):
        return True
    if following.kind != IDENT:
        return False
    return lexer.peek(2).text in ((":", "≝", "(") if word in DECLARING else (":", ".", "for"))


def _opens_command_line(lexer: Lexer) -> bool:
    return _opens_line(lexer) and (_looks_like_command(lexer) or at_qed(lexer))


def _at_resumption(lexer: Lexer) -> bool:
    after_stop = lexer.text[lexer.last_end - 1] == "."
    return (after_stop or _opens_line(lexer)) and _looks_like_command(lexer)


def swallowed_command(lexer: Lexer, offset: int, error_start: int) -> int:
    """Where the unfinished text that follows `offset` ran into a command or a `qed`, or -1 if it did not."""
    lexer.rewind(offset)
    previous = ""
    while lexer.token.kind != END and lexer.start <= error_start:
        if lexer.token.kind == STRING:
            # The closing quote may be the opening one of a later command.
            inside = _LINE_OF_COMMAND.search(lexer.text, lexer.start, lexer.end)
            if inside is not None:
                return inside.end()
        elif previous not in ("", "implied", "rec", "corec") and _opens_command_line(lexer):
            return lexer.start
        previous = lexer.token.text
        lexer.advance()
    return -1


def borrowed_word(lexer: Lexer, start: int) -> int:
    """Where a step that lacked its argument took the first word of the next line for it, or -1.

    The step lies from `start` to the cursor, which stays where it is.
    """
    word, end = lexer.last.text, lexer.last_end
    place = end - len(word)
    if (word not in COMMAND_WORDS and word not in _QED_WORDS) or place <= start:
        return -1
    lexer.rewind(start + len(lexer.text[start:place].rstrip()))
    borrowed = _opens_line(lexer) and (at_qed(lexer) or _looks_like_command(lexer, broken=False))
    lexer.rewind(end)
    return place if borrowed else -1


def after_aliases(lexer: Lexer) -> None:
    """Move past the `alias` commands under the cursor."""
    while lexer.at("alias") and at_command_word(lexer):
        lexer.advance()
        while lexer.token.kind != END and not lexer.at(".") and lexer.token.text not in COMMAND_WORDS:
            lexer.advance()
        lexer.accept(".")


def skip_command(lexer: Lexer, offset: int, error_start: int) -> None:
    """Move to the first command past the error, or to the end."""
    lexer.rewind(offset)
    lexer.advance()
    while lexer.token.kind != END and (lexer.start < error_start or not _at_resumption(lexer)):
        lexer.advance()


def at_qed(lexer: Lexer) -> bool:
    return lexer.token.text in _QED_WORDS and lexer.peek().text in (".", "-", "")


def skip_branch(lexer: Lexer, offset: int, error_start: int) -> None:
    """Move past the broken step that follows `offset`, to the end of its branch or of the script."""
    lexer.rewind(offset)
    brackets = parentheses = 0
    first = True
    while lexer.token.kind != END:
        text = lexer.token.text
        if not first:
            if at_qed(lexer) or (lexer.start >= error_start and _at_resumption(lexer)):
                return
            free = lexer.start == error_start or (lexer.start > error_start and parentheses <= 0)
            if free and brackets == 0 and (text == "|" or text == "]"):
                return
        first = False
        if text == "[" or (text == "]" and brackets):
            brackets += 1 if text == "[" else -1
        elif text == "(" or text == ")":
            parentheses += 1 if text == "(" else -1
        lexer.advance()
