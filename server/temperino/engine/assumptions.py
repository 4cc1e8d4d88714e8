"""What a name may stand for, and the axioms, cycles and unfinished objects that each meaning rests on."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.document import Document
from temperino.engine.workspace import Workspace
from temperino.kernel.terms import CONSTRUCTOR, GENERATED, Const
from temperino.syntax.diagnostics import Place
from temperino.syntax.scope import is_name_key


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
    bound = (
        Document(workspace, checked).scope_at(len(checked.text)).constants(name) if is_name_key(name) else ()
    )
    files = {file.module: file for file in [*checked.included, checked]}
    found = [_candidate(const, files[const.module], workspace) for const in dict.fromkeys(bound)]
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
    assumptions = cycles + _assumptions_of(const, file)
    return Candidate(
        const.name, kinds[0] if kinds else other, file.place(location.start, location.end), assumptions
    )


def _assumptions_of(const: Const, checked: CheckedFile) -> list[Assumption]:
    """In the order of declaration. `const` itself counts."""
    reached = checked.environment().reachable([const])
    found = []
    for file in [*checked.included, checked]:
        for index, memo in enumerate(file.memos):
            verdicts = {verdict.const: verdict for verdict in memo.verdicts}
            for info in memo.declared:
                if info.const not in reached:
                    continue
                verdict = verdicts.get(info.const)
                if not info.finished:
                    status = "failed" if verdict is None or verdict.status == "ok" else verdict.status
                elif info.is_axiom():
                    status = "axiom"
                else:
                    continue
                offset = file.start_of(index) + (0 if verdict is None else verdict.start)
                found.append(Assumption(info.const.name, status, file.place(offset, offset)))
    return found
