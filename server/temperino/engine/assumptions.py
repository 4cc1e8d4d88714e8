"""The axioms and unfinished objects that a constant rests on."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.checked import Checked
from temperino.engine.facts import World
from temperino.kernel.declarations import Axiom
from temperino.kernel.terms import Const


@dataclass(frozen=True)
class Assumption:
    """`status` is `axiom`, or that of an object that is not `ok` by itself. `offset` is that of its name."""

    const: Const
    status: str
    file: Checked
    offset: int


def find_constant(checked: Checked, name: str) -> Const | None:
    """What `name` stands for at the end of a file."""
    found = None
    merged: set[Checked] = set()
    for index in range(len(checked.records)):
        for bound in checked.bindings_of(index, merged):
            if bound.key == name and isinstance(value := bound.stored.value(), Const):
                found = value
    return found


def assumptions_of(const: Const, checked: Checked, world: World) -> list[Assumption]:
    """In the order of declaration. `const` itself counts."""
    reached, pending = {const}, [const]
    while pending:
        meaning = world.meanings.get(pending.pop())
        fresh = set() if meaning is None else set(meaning.mentions) - reached
        reached |= fresh
        pending += fresh
    found = []
    for file in [*checked.included, checked]:
        for index, record in enumerate(file.records):
            verdicts = {verdict.const: verdict for verdict in record.verdicts}
            for meaning in record.meanings:
                if meaning.const not in reached:
                    continue
                verdict = verdicts.get(meaning.const)
                if not meaning.finished:
                    status = "failed" if verdict is None or verdict.status == "ok" else verdict.status
                elif not meaning.has_body and isinstance(meaning.declaration(), Axiom):
                    status = "axiom"
                else:
                    continue
                offset = file.start_of(index) + (0 if verdict is None else verdict.start)
                found.append(Assumption(meaning.const, status, file, offset))
    return found
