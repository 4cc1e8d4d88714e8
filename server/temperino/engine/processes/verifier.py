"""A process that has only the kernel and the decoder, and checks objects from nothing.

Each line of its input encodes a block: whether it is said to be `ok`; the universe constraints that it sees,
oldest first; and its constants, each with its declaration. For each, it writes a line: a JSON string, which
is empty or says why the block is refused.
"""

from __future__ import annotations

import json
import sys
from typing import Any

from temperino.engine.core.codec import CodecError, Constants, decode
from temperino.engine.runtime import BATCH_YOUNG_OBJECTS, on_large_stack, tune_collector
from temperino.kernel import objects
from temperino.kernel.declarations import CoFixpoint, Definition, Fixpoint, Inductive
from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import Const, Declaration
from temperino.kernel.universes import Cycles, Universes

Constraints = tuple[tuple[str, str, bool], ...]
"""The lower universe, the higher one, and whether the user lets them close a cycle."""


class Verifier:
    def __init__(self) -> None:
        self._constants = Constants()
        self._globals = GlobalEnvironment()
        self._orders: dict[Constraints, Universes] = {}
        self._cyclic: dict[tuple[Constraints, bool], bool] = {}
        self._seen: dict[Const, Constraints] = {}  # by each constant that is `ok`
        self._by_number: set[Const] = set()  # checked without constraints, or resting on one that is

    def refusal(self, line: bytes) -> str:
        try:
            block: Any = decode(line, self._constants)
            return self._check(block[0], block[1], dict(block[2]))
        except KernelError as error:
            names = [f"`{each.name}`" if isinstance(each, Const) else "a term" for each in error.terms]
            return error.template.format(*names)
        except (CodecError, LimitError) as fault:
            return str(fault)

    def _check(self, ok: bool, constraints: Constraints, block: dict[Const, Declaration]) -> str:
        if constraints not in self._orders:
            self._orders[constraints] = Universes([(low, high) for low, high, _ in reversed(constraints)])
        mentions = declare(Environment(self._globals, self._orders[constraints]), block)
        if not ok:
            return ""
        for const in mentions:
            seen = self._seen.get(const)
            if seen is None:
                return f"it rests on `{const.name}`, which is not `ok`"
            if seen != constraints and not set(seen) <= set(constraints):
                return f"it does not see the universe constraints of `{const.name}`"
        by_number = not constraints or not self._by_number.isdisjoint(mentions)
        if self._is_cyclic(constraints, by_number):
            return "its universe constraints form a cycle"
        self._seen.update(dict.fromkeys(block, constraints))
        if by_number:
            self._by_number.update(block)
        return ""

    def _is_cyclic(self, constraints: Constraints, by_number: bool) -> bool:
        if (constraints, by_number) not in self._cyclic:
            cycles = Cycles(by_number)
            closed = [cycles.closed_by(low, high) and not chosen for low, high, chosen in constraints]
            self._cyclic[constraints, by_number] = any(closed)
        return self._cyclic[constraints, by_number]


def declare(env: Environment, block: dict[Const, Declaration]) -> objects.Mentions:
    """Have the kernel check a block anew: only its terms and argument positions are taken as given."""
    const, first = next(iter(block.items()))
    if isinstance(first, Inductive):
        families = [
            objects.Family(name, each.type, [(own, block[own].type) for own in each.constructors])
            for name, each in block.items()
            if isinstance(each, Inductive)
        ]
        return objects.add_inductives(env, families, first.params, first.coinductive)
    if isinstance(first, (Fixpoint, CoFixpoint)):
        functions = [
            objects.Function(name, each.type, each.body, each.decreasing if isinstance(each, Fixpoint) else 0)
            for name, each in block.items()
            if isinstance(each, (Fixpoint, CoFixpoint))
        ]
        projection = isinstance(first, Fixpoint) and first.projection
        return objects.add_functions(env, functions, isinstance(first, CoFixpoint), projection)
    if isinstance(first, Definition):
        return objects.add_definition(env, const, first.type, first.body)
    return objects.add_axiom(env, const, first.type)


def work() -> None:
    tune_collector(BATCH_YOUNG_OBJECTS)
    verifier = Verifier()

    def serve() -> None:
        for line in sys.stdin.buffer:
            print(json.dumps(verifier.refusal(line)), flush=True)

    on_large_stack(serve)
