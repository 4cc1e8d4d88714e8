"""Large numerals in a form that Matita reads.

Digits will not do: Matita takes them for the `nat` of its own library, and an export has another one. So
20,013 is written `S (S (S (add_1e1 (add_1e4 (add_1e4 O)))))`, where `add_1e4` unfolds to 10,000 times `S`.
"""

from __future__ import annotations

from typing import final

from temperino.export.blocks import Block
from temperino.kernel.declarations import Definition
from temperino.kernel.environment import GlobalEnvironment
from temperino.kernel.terms import GENERATED, App, Const, Lambda, Product, Term, var


def iterated(function: Const, times: int, term: Term) -> Term:
    for _ in range(times):
        term = App(function, [term])
    return term


@final
class Numerals:
    """`pending` holds the new definitions. Each goes in the file of its type, so that all files share it."""

    def __init__(self, globals: GlobalEnvironment) -> None:
        self._globals = globals
        self.pending: list[Block] = []
        self._adders: dict[Const, list[Const]] = {}  # for a successor, what adds 1, 10, 100…

    def added(self, nat: Const, successor: Const, count: int, term: Term) -> Term:
        """A short term that is convertible with `successor` applied `count` times to `term`."""
        adders, digits = self._adders.setdefault(successor, [successor]), str(count)
        while len(adders) < len(digits):
            const = Const(nat.module, f"add_1e{len(adders)}", GENERATED)
            body = Lambda("n", nat, iterated(adders[-1], 10, var(0)))
            definition = Definition(Product("n", nat, nat), body)
            self._globals.bind(const, definition, len(adders))
            self.pending.append(Block("definition", {const: definition}))
            adders.append(const)
        for place, digit in enumerate(digits, 1):
            term = iterated(adders[len(digits) - place], int(digit), term)
        return term
