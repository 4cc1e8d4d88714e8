"""The loop that runs the LALR tables of `grammar/`, and calls the term parser where they take a term.

A line of `STATES` pairs each symbol with a state to shift to, with `-1 - n` to reduce by line n of
`RULES`, or with 0 to accept. A symbol is a token as written, a `<class>` of tokens, or a `@rule`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.syntax.lexer import IDENT, IGNORED, LITERAL, NUMBER, QUOTED, STRING, ParseError
from temperino.syntax.tables import automaton
from temperino.syntax.terms.rules import ATOM_LEVEL
from temperino.syntax.terms.template_parser import read_template
from temperino.syntax.terms.term_parser import MAX_NESTING, TermParser
from temperino.syntax.tree import Broken, Name, Node

Actions = dict[str, Callable[..., object]]
"""By the name of a rule or an alias. Each takes the range of what was reduced, then the children."""

COMMAND: Final = 0
STEP: Final = 1

_CLASSES: Final = {
    IDENT: "<ident>",
    IGNORED: "<ignored>",
    NUMBER: "<number>",
    STRING: "<string>",
    QUOTED: "<quoted>",
}
_DESCRIPTIONS: Final = {
    "<term>": "a term",
    "<atom>": "a name or a term in parentheses",
    "<template>": "`@{` or `${`",
    "<ident>": "a name",
    "<number>": "a number",
    "<string>": "a string",
    "<quoted>": "a symbol such as `'plus`",
}

# What may be made up to finish a broken command, best first.
_FILLERS: Final = ("<end>", ".", "<term>", ")", "}", ":", "≝", "{")
_MAX_FILLERS: Final = 16


@final
class _Production:
    def __init__(self, line: str) -> None:
        words = line.split()
        self.goto_key = "@" + words[0]
        self.length = int(words[1])
        self.action = words[2]
        self.picks = [-1 if word == "-" else int(word) for word in words[3:]]
        self.passes = self.length == 1 and self.action == "<child>" and self.picks == [0]  # only renames


@final
class _Splice:
    """The children of a repetition, which become children of the rule that holds it."""

    def __init__(self, children: list[object]) -> None:
        self.children = children


_PRODUCTIONS: Final = [_Production(line) for line in automaton.RULES.split("\n")]
_LINES: Final = automaton.STATES.split("\n")
_ROWS: Final[list[dict[str, int] | None]] = [None] * len(_LINES)


def row_of(state: int) -> dict[str, int]:
    row = _ROWS[state]
    if row is None:
        words = _LINES[state].split()
        row = _ROWS[state] = {words[index]: int(words[index + 1]) for index in range(0, len(words), 2)}
    return row


def _takes(states: list[int], symbol: str) -> list[int] | None:
    """The stack once the symbol is shifted, empty if it is accepted, None if it is refused."""
    states = states.copy()
    while True:
        move = row_of(states[-1]).get(symbol)
        if move is None:
            return None
        if move >= 0:
            return states + [move] if move else []
        production = _PRODUCTIONS[-1 - move]
        del states[len(states) - production.length :]
        states.append(row_of(states[-1])[production.goto_key])


def _completion(states: list[int]) -> list[str] | None:
    symbols: list[str] = []
    while states:
        for symbol in _FILLERS:
            after = _takes(states, symbol)
            if after is not None and len(symbols) < _MAX_FILLERS:
                symbols.append(symbol)
                states = after
                break
        else:
            return None
    return symbols


@final
class Driver:
    """One run, from `COMMAND` or `STEP`. A token's value is its text, or a node if it has a class."""

    def __init__(self, terms: TermParser, actions: Actions, start: int) -> None:
        self.terms = terms
        self.lexer = terms.lexer
        self.actions = actions
        self.states = [start]
        self.values: list[object] = [None]
        self.starts = [self.lexer.start]
        self.after_term = False

    def run(self) -> object:
        lexer = self.lexer
        while True:
            row = row_of(self.states[-1])
            token, start = lexer.token, lexer.start
            kind = token.kind
            # The choice is made anew after each reduction, since LALR lookaheads are approximate.
            symbol = token.text
            move = row.get(symbol) if kind in (LITERAL, IDENT) else None
            if symbol == "(" and "<atom>" in row and self.values[-1] == "by":
                move = None  # the first lemma, rather than a block after an empty list
            if move is None:
                symbol = _CLASSES.get(kind, "")
                move = row.get(symbol)
                if kind == NUMBER and "<term>" in row and lexer.peek().text != ">":
                    move = None  # a field's type may start with a numeral
            if move is not None:
                if move < 0:
                    self.reduce(move)
                else:
                    self.shift(move, self.read(symbol), start, False)
                continue
            if self.shift_term(row):
                continue
            move = row.get("<end>")
            if move is None:
                raise self.terms.error(self.expected())
            if move == 0:
                return self.values[-1]
            self.reduce(move)

    def read(self, symbol: str) -> object:
        lexer = self.lexer
        if len(self.states) > MAX_NESTING:
            raise ParseError(
                lexer.start, lexer.end, f"tactics are nested more than {MAX_NESTING:,} deep", "limit"
            )
        if symbol == "<number>":
            return self.terms.number()
        text = lexer.token.text
        value: object = text
        if symbol != text:
            content = text[1:-1] if symbol == "<string>" else text[1:] if symbol == "<quoted>" else text
            value = Name(lexer.start, lexer.end, content)
        lexer.advance()
        return value

    def shift_term(self, row: dict[str, int]) -> bool:
        start = self.lexer.start
        symbol = "<term>" if "<term>" in row else "<atom>" if "<atom>" in row else "<template>"
        move = row.get(symbol)
        if move is None:
            return False
        if move < 0:
            self.reduce(move)
            return True
        self.after_term = False
        if symbol == "<template>":
            node: Node | None = read_template(self.terms)
        else:
            node = self.terms.attempt(0 if symbol == "<term>" else ATOM_LEVEL)
        if node is not None:
            if symbol == "<atom>":
                self.lexer.atom_end = self.lexer.last_end
            self.shift(move, node, start, True)
        return node is not None

    def shift(self, state: int, value: object, start: int, is_term: bool) -> None:
        self.states.append(state)
        self.values.append(value)
        self.starts.append(start)
        self.after_term = is_term

    def reduce(self, move: int) -> None:
        production = _PRODUCTIONS[-1 - move]
        base = len(self.states) - production.length
        end = self.lexer.last_end
        start = min(self.starts[base], end) if production.length else end
        if production.passes and not isinstance(self.values[-1], _Splice):
            self.states[-1] = row_of(self.states[-2])[production.goto_key]
            self.starts[-1], self.after_term = start, False
            return
        children: list[object] = []
        for pick in production.picks:
            child = None if pick < 0 else self.values[base + pick]
            if not isinstance(child, _Splice):
                children.append(child)
            elif children:
                children.extend(child.children)
            else:
                children = child.children
        value: object
        if production.action == "<child>":
            value = children[0]
        elif production.action == "<splice>":
            value = _Splice(children)
        else:
            action = self.actions.get(production.action)
            value = children if action is None else action(start, end, *children)
        self.truncate(base)
        self.shift(row_of(self.states[-1])[production.goto_key], value, start, False)

    def truncate(self, size: int) -> None:
        while len(self.states) > size:  # compiled, this is quicker than deleting a slice
            self.states.pop()
            self.values.pop()
            self.starts.pop()

    def expected(self) -> list[str]:
        symbols = [
            symbol
            for symbol in row_of(self.states[-1])
            if symbol == "@" or (symbol[0] != "@" and symbol != "<ignored>" and symbol != "<end>")
        ]
        taken = [symbol for symbol in symbols if _takes(self.states, symbol) is not None]
        described = [_DESCRIPTIONS[symbol] for symbol in taken if symbol in _DESCRIPTIONS]
        return described + [f"`{symbol}`" for symbol in taken if symbol not in _DESCRIPTIONS] or ["`.`"]

    def lacks_only_the_stop(self) -> bool:
        return _completion(self.states) == [".", "<end>"]

    def finish(self, error: ParseError, cut_short: bool) -> object:
        """After an error, the value of what was read, with `Broken` for the terms that it lacks.

        A term that runs into the error is lost too, unless the text was merely `cut_short` after it.
        """
        if self.after_term and not cut_short:
            self.values[-1] = Broken(self.starts[-1], error.end)
        symbols = _completion(self.states)
        while symbols is None and len(self.states) > 1:
            self.truncate(len(self.states) - 1)
            symbols = _completion(self.states)
        for symbol in symbols or []:
            move = row_of(self.states[-1])[symbol]
            while move < 0:
                self.reduce(move)
                move = row_of(self.states[-1])[symbol]
            if move == 0:
                return self.values[-1]
            self.shift(move, Broken(error.start, error.end), error.start, False)
        return None
