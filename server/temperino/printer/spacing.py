"""Setting the tokens and operands of a notation side by side, with blanks where people put them."""

from __future__ import annotations

from typing import Final, final
from unicodedata import category

from temperino.printer.layout import FILL, LINE, SPACE, Box, Doc
from temperino.printer.phrases import Phrase, merges

OPERAND: Final = 0
BOUND: Final = 1  # the name of a bound variable
TOKEN: Final = 2


@final
class Cell:
    """One token or operand of a notation. `breaks` says that the pattern has a `break` before it."""

    __slots__ = ("breaks", "phrase", "role")

    def __init__(self, role: int, phrase: Phrase, breaks: bool) -> None:
        self.role = role
        self.phrase = phrase
        self.breaks = breaks

    def symbol(self) -> str:
        """The token, unless it is a word."""
        text = self.phrase.first
        return (
            text
            if self.role == TOKEN and (len(text) == 1 and not (text.isascii() and text.isalpha()))
            else ""
        )


def _opens(symbol: str) -> bool:
    return symbol != "" and category(symbol) in ("Ps", "Pi")


def _closes(symbol: str) -> bool:
    return symbol != "" and category(symbol) in ("Pe", "Pf")


def _touch(cells: list[Cell], index: int, operands_before: int, operands_after: int) -> bool:
    """Whether no blank goes before the cell."""
    before, after = cells[index - 1], cells[index]
    left, right = before.symbol(), after.symbol()
    if _closes(right) or right in (",", ";", "."):
        return True
    if left in (",", ";", "."):
        return left == "," and after.role == BOUND
    if _opens(left) or right == "_":
        return True
    if _opens(right):
        if left:
            return left == "_" or operands_before == 0
        return not before.phrase.last.isalpha() or before.role != TOKEN
    if left and right:
        return not _closes(left)
    if right == ":" or left == ":":
        return before.role == BOUND or (index > 1 and cells[index - 2].role == BOUND)
    if left:
        return operands_before == 0 and not _closes(left)  # a prefix
    return right != "" and operands_after == 0  # a suffix


def arrange(cells: list[Cell], chain: str) -> Box:
    """Lines break where the pattern says, and else after a separator or before an infix symbol."""
    infix = cells[0].role != TOKEN
    explicit = any(cell.breaks for cell in cells)
    remaining = len([cell for cell in cells if cell.role != TOKEN])
    seen = 0
    parts: list[Doc] = []
    for index, cell in enumerate(cells):
        if index:
            before = cells[index - 1]
            if _touch(cells, index, seen, remaining):
                if merges(before.phrase.last, cell.phrase.first):
                    parts.append(SPACE)
            elif before.symbol() in (",", ";", ".") or (_closes(before.symbol()) and cell.role == OPERAND):
                parts.append(FILL)
            elif cell.breaks or (not explicit and cell.role == TOKEN and before.role == OPERAND):
                parts.append(LINE)
            else:
                parts.append(SPACE)
        parts += cell.phrase.parts_in(chain)
        if cell.role != TOKEN:
            seen += 1
            remaining -= 1
    return Box(0 if infix else 1 if _opens(cells[0].symbol()) else 2, parts)
