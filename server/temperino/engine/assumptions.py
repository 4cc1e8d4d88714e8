"""What a name may stand for, and the axioms, cycles and unfinished objects that each meaning rests on."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.world import World
from temperino.engine.document import Document
from temperino.engine.workspace import Workspace
from temperino.kernel.declarations import Axiom
from temperino.kernel.terms import CONSTRUCTOR, GENERATED, Const
from temperino.syntax.diagnostics import Place


@dataclass(frozen=True)
class Assumption:
    """`status` is `axiom`, `cyclic`, or that of something that is not `ok` by itself."""

    name: str
    status: str
    place: Place


@dataclass(frozen=True)
class Candidate:
    """`name` is its own, which an alias hides."""

    name: str
    kind: str
    place: Place
    assumptions: list[Assumption]


def candidates_for(name: str, checked: CheckedFile, workspace: Workspace) -> list[Candidate]:
    """The latest first, then the objects that were refused because they repeat the name."""
    bound: list[Const] = []
    merged: set[CheckedFile] = set()
    for index in range(len(checked.memos)):
        for each in checked.bindings_of(index, merged):
            if each.key == name and isinstance(value := each.stored.value(), Const):
                bound.append(value)
    files = {file.module: file for file in [*checked.included, checked]}
    found = [_candidate(const, files[const.module], workspace) for const in dict.fromkeys(reversed(bound))]
    for file in files.values():
        for index, memo in enumerate(file.memos):
            for verdict in memo.verdicts:
                if verdict.name == name and all(each.const is not verdict.const for each in memo.declared):
                    place = file.place(
                        file.start_of(index) + verdict.start, file.start_of(index) + verdict.end
                    )
                    found.append(
                        Candidate(name, verdict.kind, place, [Assumption(name, verdict.status, place)])
                    )
    return found


def _candidate(const: Const, file: CheckedFile, workspace: Workspace) -> Candidate:
    index, location = file.declarer_of(const), Document(workspace, file).declaration_of(const)
    assert index is not None and location is not None
    kinds = [verdict.kind for verdict in file.memos[index].verdicts if verdict.const is const]
    other = (
        "constructor"
        if const.variant >= CONSTRUCTOR
        else "generated object"
        if const.variant == GENERATED
        else "object"
    )
    cycles = [
        Assumption(each.text(), "cyclic" if each.constraint.cyclic else "failed", each.place)
        for each, item in file.order.closing.items()
        if item < index
    ]
    assumptions = cycles + _assumptions_of(const, file, workspace.world)
    return Candidate(
        const.name, kinds[0] if kinds else other, file.place(location.start, location.end), assumptions
    )


def _assumptions_of(const: Const, checked: CheckedFile, world: World) -> list[Assumption]:
    """In the order of declaration. `const` itself counts."""
    reached, pending = {const}, [const]
    while pending:
        meaning = world.meanings.get(pending.pop())
        fresh = set() if meaning is None else set(meaning.mentions) - reached
        reached |= fresh
        pending += fresh
    found = []
    for file in [*checked.included, checked]:
        for index, memo in enumerate(file.memos):
            verdicts = {verdict.const: verdict for verdict in memo.verdicts}
            for meaning in memo.declared:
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
                found.append(Assumption(meaning.const.name, status, file.place(offset, offset)))
    return found
