"""What the grammar of commands and tactics allows after a token, read off the parser's tables."""

from __future__ import annotations

from functools import cache

from temperino.syntax.tables.lalr import COMMAND, STEP, row_of


@cache
def followers(start: int) -> dict[str, frozenset[str]]:
    """The FOLLOW set of each grammar symbol, within a `COMMAND` or a `STEP`."""
    found: dict[str, set[str]] = {}
    seen, pending = {start}, [start]
    while pending:
        for symbol, state in row_of(pending.pop()).items():
            if state > 0:
                found.setdefault(symbol, set()).update(row_of(state))
                if state not in seen:
                    seen.add(state)
                    pending.append(state)
    return {symbol: frozenset(next) for symbol, next in found.items()}


def is_word(symbol: str) -> bool:
    return symbol.isascii() and symbol[0].isalpha()


@cache
def keywords() -> frozenset[str]:
    return frozenset(symbol for start in (COMMAND, STEP) for symbol in followers(start) if is_word(symbol))
