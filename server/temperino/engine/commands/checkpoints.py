"""Taking up an edited script from its last unchanged step.

The metavariables of the earlier run are kept, and undone to that step. That is allowed only if the text
so far is the same, at the same place, and everything that the earlier run read is still the same.
"""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.commands.outcome import ProofState, Resumable
from temperino.engine.commands.zonking import FinalAssignments
from temperino.kernel.environment import Environment, declaration_of
from temperino.kernel.terms import Const, Declaration
from temperino.refiner.objects import Draft
from temperino.refiner.unification.metas import Mark, Metas
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Diagnostic
from temperino.syntax.scope import Scope
from temperino.syntax.steps import Step
from temperino.tactics.prover import ChoicePoint
from temperino.tactics.script import Progress


class WatchedScope(Scope):
    """Remembers the first answer to each key: what the items before this one bound."""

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
class Checkpoint:
    """The state after `step`, or before the script. A step that was passed over has no `state`.

    It depends on the first `horizon` steps, which may be more than led to it.
    """

    step: Step | None
    mark: Mark
    progress: Progress
    diagnostics: tuple[Diagnostic, ...]
    state: ProofState | None
    horizon: int
    flipped: tuple[ChoicePoint, ...]
    quiet: frozenset[int]  # the serials of the goals that errors have silenced
    names: list[str] | None  # those in scope, if a spelling was suggested


class Checkpoints(Resumable):
    """One for each step run so far. It stays consistent if a run is cancelled, and so serves the next too."""

    def __init__(self, draft: Draft, metas: Metas, meanings: dict[str, Const]) -> None:
        self.draft = draft
        self.metas = metas
        self.meanings = meanings
        self.saved: list[Checkpoint] = []
        self.assignments: FinalAssignments | None = None  # of the last run, if it came to an end
        self._start = -1
        self._text = ""
        self._seen: dict[str, tuple[object, ...]] = {}
        self._types: dict[Const, Declaration | None] = {}
        self._declarations: dict[Const, Declaration | None] = {}
        self._heights: dict[Const, int] = {}

    def begin(self, item: Item, text: str, scope: WatchedScope) -> None:
        self._start, self._text, self._seen, self.assignments = item.start, text, scope.seen, None

    def note_reads(self, env: Environment) -> None:
        """Those of a step that failed count too: its doubts remember what trying harder came to."""
        for read, known in ((env.types_read, self._types), (env.declarations_read, self._declarations)):
            if len(read) != len(known):
                known.update({const: const.declaration for const in read if const not in known})
        if len(env.heights_read) != len(self._heights):
            self._heights = {const: const.height for const in env.heights_read}

    def rewind(self, item: Item, text: str, scope: WatchedScope, env: Environment, undisturbed: bool) -> bool:
        """Go back to the last checkpoint that holds for the new text, and repeat the reads up to it.

        Unless the reads are known to be `undisturbed`, they are compared by identity.
        """
        if item.start != self._start or not item.script or not self.saved:
            return False
        header = item.script[0].start - item.start
        first = self.saved[1].step if len(self.saved) > 1 else None
        if first is None or first.start != item.script[0].start or text[:header] != self._text[:header]:
            return False
        if not (undisturbed or self._reads_hold(scope)):
            return False
        kept = 1
        while kept < min(len(self.saved), len(item.script) + 1) and self._same(kept, item, text):
            kept += 1
        while self.saved[kept - 1].horizon >= kept:
            kept -= 1
        last = self.saved[kept - 1]
        if last.names is not None and last.names != scope.names():
            return False
        del self.saved[kept:]
        self.metas.undo(last.mark)
        for variable in self.metas.created:
            variable.current().quiet = variable.serial in last.quiet
        for key in self._seen:
            scope.get(key)
        self._types = {const: declaration_of(const) for const in self._types}
        self._declarations = {const: declaration_of(const) for const in self._declarations}
        env.types_read.update(self._types)
        env.declarations_read.update(self._declarations)
        env.heights_read.update(self._heights)
        return True

    def _same(self, index: int, item: Item, text: str) -> bool:
        old, new = self.saved[index].step, item.script[index - 1]
        if old is None or type(old) is not type(new) or (old.start, old.end) != (new.start, new.end):
            return False
        start, end = new.start - item.start, new.end - item.start
        return text[start:end] == self._text[start:end]

    def _reads_hold(self, scope: WatchedScope) -> bool:
        for key, old in self._seen.items():
            new = scope.get(key)
            if new is not old and (
                len(new) != len(old) or any(a is not b for a, b in zip(new, old, strict=True))
            ):
                return False
        known = list(self._types.items()) + list(self._declarations.items())
        return all(declaration_of(const) is old for const, old in known) and all(
            const.height == height for const, height in self._heights.items()
        )
