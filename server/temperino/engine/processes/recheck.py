"""`check --recheck`: verdicts that owe nothing to the cache, each confirmed by a process of its own.

A cache entry could hold a true proof of another statement, or another definition of `False`. So every text
is read again, and the cache gives only proof terms, in place of scripts. Then all goes to the `verifier`.
"""

from __future__ import annotations

import json
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace

from temperino.engine.core.blame import on_name
from temperino.engine.core.checked_file import CheckedFile, closure
from temperino.engine.core.codec import encode
from temperino.engine.processes.worker import command_for
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.report import Report
from temperino.engine.text.paths import shown
from temperino.engine.workspace import Workspace
from temperino.kernel.declarations import CoFixpoint, Constructor, Fixpoint, Inductive
from temperino.kernel.terms import Const, Declaration
from temperino.syntax.diagnostics import Diagnostic, shift_diagnostic


@dataclass(frozen=True)
class Refusal:
    """Why the verifier refused a block, which item `index` of the file declares."""

    file: CheckedFile
    index: int
    name: str
    reason: str


def recheck(workspace: Workspace, paths: list[str], reporting: Reporting) -> list[Report]:
    fresh = Workspace(workspace.files, None, workspace.monitor)
    fresh.proofs = workspace.cache
    named = [fresh.check(path) for path in paths]
    refusals = verify(closure(named))
    return [with_refusals(checked, reporting.report(fresh, checked), refusals) for checked in named]


def verify(files: list[CheckedFile]) -> list[Refusal]:
    """Have a fresh process check every object. Each of the `files` comes after those that it includes."""
    sent: list[Refusal] = []
    with tempfile.TemporaryFile() as blocks:
        for file in files:
            for index, name, line in _blocks(file):
                sent.append(Refusal(file, index, name, "the process stopped before it answered"))
                blocks.write(line + b"\n")
        blocks.seek(0)
        done = subprocess.run(
            command_for("temperino.engine.processes.verifier"), stdin=blocks, capture_output=True
        )
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    refused = [
        replace(each, reason=answer) for each, answer in zip(sent, answers, strict=False) if answer != ""
    ]
    return refused + sent[len(answers) :]


def _blocks(file: CheckedFile) -> Iterator[tuple[int, str, bytes]]:
    for index, memo in enumerate(file.memos):
        seen = [each.constraint for each, item in file.order.constraints.items() if item < index]
        constraints = tuple((each.low, each.high, each.cyclic) for each in seen)
        blocks: dict[Const, list[tuple[Const, Declaration]]] = {}
        leaders: dict[Const, Const] = {}
        for info in memo.declared:
            if info.stored is not None:
                declaration, leader = info.declaration(), info.const
                if isinstance(declaration, (Inductive, Fixpoint, CoFixpoint)):
                    leader = declaration.block[0]
                elif isinstance(declaration, Constructor):
                    leader = leaders[declaration.inductive]
                leaders[info.const] = leader
                blocks.setdefault(leader, []).append((info.const, declaration))
        for leader, block in blocks.items():
            yield index, leader.name, encode((leader not in file.flaws, constraints, block))


def with_refusals(checked: CheckedFile, report: Report, refusals: list[Refusal]) -> Report:
    """The report, with each refused object `failed`. One of an included file is an error on the `include`."""
    errors: dict[int, Diagnostic] = {}
    for refusal in refusals:
        file = refusal.file
        message = f"the kernel, on its own, refuses `{refusal.name}`: {refusal.reason}"
        found = on_name(file.memos[refusal.index], "recheck-failed", message)
        found = shift_diagnostic(found, file.start_of(refusal.index))
        if file is checked:
            errors.setdefault(refusal.index, found)
            continue
        for index, link in checked.links.items():
            if link.target is not None and (file is link.target or file in link.target.included):
                cause = file.place(found.start, found.end)
                found = on_name(checked.memos[index], "recheck-failed", f"at {shown(cause)}, {message}")
                errors.setdefault(
                    index, replace(shift_diagnostic(found, checked.start_of(index)), cause=cause)
                )
                break
    failed = {checked.start_of(index) for index in errors}
    return replace(
        report,
        diagnostics=sorted([*report.diagnostics, *errors.values()], key=lambda found: found.start),
        objects=[replace(each, status="failed") if each.start in failed else each for each in report.objects],
    )
