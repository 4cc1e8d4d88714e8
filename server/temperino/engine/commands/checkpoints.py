"""Resuming an edited script from its last unchanged step.

The metavariables of the earlier run are kept, and undone to that step. That is allowed only if the statement
and the steps so far have the same text, wherever it now is, and all that the earlier run read is the same.
"""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass

from temperino.engine.commands.outcome import ProofState, Resumable
from temperino.engine.commands.zonking import FinalAssignments
from temperino.kernel.environment import Environment
from temperino.kernel.terms import Const, Declaration
from temperino.refiner.info import InfoNode
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import Metas
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Diagnostic, moved_fixes
from temperino.syntax.events import Event
from temperino.syntax.scope import Scope
from temperino.syntax.steps import Qed, Step
from temperino.tactics.runner import Snapshot, resumption_point


class WatchedScope(Scope):
    """A scope that remembers its first answer for each key, which is what the earlier items bound."""

    def __init__(self, scope: Scope, parser_keys: list[str]) -> None:
        super().__init__()
        self._scope = scope
        self.seen: dict[str, tuple[object, ...]] = {key: scope.get(key) for key in parser_keys}
        self.names_seen: list[str] | None = None

    def get(self, key: str) -> tuple[object, ...]:
        values = self._scope.get(key)
        if key not in self.seen:
            self.seen[key] = values
        return values

    def bind(self, key: str, value: object) -> None:
        self.get(key)
        self._scope.bind(key, value)

    def names(self) -> list[str]:
        self.names_seen = self._scope.names()
        return self.names_seen


@dataclass(frozen=True)
class StepReport:
    """What a step, or the statement, added to the outcome. Offsets count from the start of that step."""

    diagnostics: list[Diagnostic]
    state: ProofState | None  # None if the step was passed over
    quiet: frozenset[int]  # the serials of the goals that errors have silenced so far
    names: list[str] | None  # the names in scope, if a spelling has been suggested so far


class Checkpoints(Resumable):
    """A snapshot and a report for the statement, then for each step run. They outlast a cancelled run."""

    def __init__(self, item: Item, text: str, draft: Draft, metas: Metas, meanings: dict[str, Const]) -> None:
        self.draft = draft
        self.metas = metas
        self.meanings = meanings
        self.snapshots: list[Snapshot] = []
        self.reports: list[StepReport] = []
        self.assignments: FinalAssignments | None = None  # of the last run, if it came to an end
        self._item = item
        self._text = text
        self.seen: dict[str, tuple[object, ...]] = {}  # what the runs have read of the scope
        self._types: dict[Const, Declaration | None] = {}
        self._declarations: dict[Const, Declaration | None] = {}
        self._heights: dict[Const, int] = {}

    def note_reads(self, env: Environment) -> None:
        """Remember the declarations and heights that the run has read, so that `rewind` can compare them."""
        for read, known in ((env.types_read, self._types), (env.declarations_read, self._declarations)):
            if len(read) != len(known):
                known.update({const: env.globals.declaration(const) for const in read if const not in known})
        if len(env.heights_read) != len(self._heights):
            self._heights = {const: env.globals.height(const) for const in env.heights_read}

    def rewind(self, item: Item, text: str, scope: WatchedScope, env: Environment, undisturbed: bool) -> bool:
        """Go back to the last snapshot that holds for the new text. False if the script must start afresh.
        What earlier runs read must be unchanged: the caller knows that if `undisturbed`, and else it is
        compared here. It is then read again, so that the new result depends on it too.
        """
        old = self._item
        statement = text[: item.script[0].start - item.start]
        if not self.snapshots or statement != self._text[: old.script[0].start - old.start]:
            return False
        if not (undisturbed or self._reads_hold(scope, env)):
            return False
        kept, most = 0, min(len(self.snapshots) - 1, len(item.script))
        while kept < most and self._is_same(old.script[kept], item.script[kept], item, text):
            kept += 1
        kept = resumption_point(self.snapshots, kept)
        last = self.reports[kept]
        if last.names is not None and last.names != scope.names():
            return False
        for key in self.seen:
            scope.get(key)
        # From here on nothing polls, so a cancellation cannot leave the checkpoints half changed.
        del self.snapshots[kept + 1 :], self.reports[kept + 1 :]
        self.metas.undo(self.snapshots[kept].mark)
        for variable in self.metas.created:
            variable.current().quiet = variable.serial in last.quiet
        self._relocate(_starts(old, kept), _starts(item, kept))
        self._item, self._text, self.seen, self.assignments = item, text, scope.seen, None
        self._types = {const: env.globals.declaration(const) for const in self._types}
        self._declarations = {const: env.globals.declaration(const) for const in self._declarations}
        env.types_read.update(self._types)
        env.declarations_read.update(self._declarations)
        env.heights_read.update(self._heights)
        return True

    def _is_same(self, old: Step, new: Step, item: Item, text: str) -> bool:
        """Whether the step is unchanged. `qed` always runs again, since a failure there may backtrack."""
        before = self._text[old.start - self._item.start : old.end - self._item.start]
        after = text[new.start - item.start : new.end - item.start]
        return type(old) is type(new) and before == after and not isinstance(new, Qed)

    def _relocate(self, old: list[int], new: list[int]) -> None:
        """Move the ranges of the info nodes and metavariables along with the steps that they lie in."""
        if old == new:
            return

        def move(start: int, end: int) -> tuple[int, int]:
            index = bisect_right(old, start) - 1
            by = 0 if index < 0 else new[index] - old[index]
            return start + by, end + by

        metas = self.metas
        for position, node in enumerate(metas.info):  # earlier outcomes keep the nodes, so these are copies
            start, end = move(node.start, node.end)
            metas.info[position] = InfoNode(
                node.kind, start, end, node.context, node.term, node.type, node.extra
            )
            if (event := node.event) is not None:
                metas.info[position].event = Event(
                    event.kind, start, end, event.subject, moved_fixes(event.fixes, move)
                )
        known = metas.created + metas.trail
        for variable in set(known + [each.current() for each in known]):
            variable.start, variable.end = move(variable.start, variable.end)

    def _reads_hold(self, scope: WatchedScope, env: Environment) -> bool:
        for key, old in self.seen.items():
            new = scope.get(key)
            if new is not old and (
                len(new) != len(old) or any(a is not b for a, b in zip(new, old, strict=True))
            ):
                return False
        known = list(self._types.items()) + list(self._declarations.items())
        return all(env.globals.declaration(const) is old for const, old in known) and all(
            env.globals.height(const) == height for const, height in self._heights.items()
        )


def _starts(item: Item, count: int) -> list[int]:
    return [item.start] + [step.start for step in item.script[:count]]
