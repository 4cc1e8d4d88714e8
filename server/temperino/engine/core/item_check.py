"""Parsing and refining one item, with every fault of the checker confined to that item."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import final

from temperino.engine.commands.elaborate import Editing, elaborate
from temperino.engine.commands.environment import environment_for
from temperino.engine.commands.job import CachedProofs
from temperino.engine.commands.outcome import Declared, Outcome, Resumable, Verdict
from temperino.engine.core.codec import Constants, digest_text
from temperino.engine.core.dependencies import Dependencies
from temperino.engine.core.file_environment import FileEnvironment, info_of
from temperino.engine.core.item_memo import Details, ItemMemo, shift_goal, shift_verdict
from temperino.engine.core.monitor import Monitor
from temperino.engine.core.scope_table import ItemScope
from temperino.engine.runtime import busy_seconds, collect_leftovers, trace_fault
from temperino.engine.text.decoding import UNDECODED
from temperino.kernel.allowance import Allowance
from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.limits import LimitError
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import EMPTY, Const
from temperino.syntax import commands, steps
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Diagnostic, shift_diagnostic
from temperino.syntax.parser import parse_item
from temperino.syntax.tree import Broken, Name


def declared_names(item: Item) -> list[tuple[Name, str]]:
    """The objects that an item sets out to declare, each with its kind."""
    command = item.command
    if isinstance(command, commands.Define):
        return [(command.name, command.kind)]
    if isinstance(command, commands.DefineRecursive):
        return [(function.name, command.kind) for function in command.functions]
    if isinstance(command, commands.DefineInductive):
        return [(type.name, "coinductive" if command.coinductive else "inductive") for type in command.types]
    if isinstance(command, commands.DefineRecord):
        return [(command.name, "record")]
    return []


def _fault(error: Exception) -> tuple[str, str]:
    """The code and the message for an exception that nothing expected."""
    if isinstance(error, LimitError):
        return "limit", str(error)
    if isinstance(error, (RecursionError, MemoryError)):
        return "limit", "checking this needs more memory or deeper nesting than is available"
    trace_fault(error)
    return "internal-error", f"the checker failed here, which is a bug: {type(error).__name__}: {error}"


def parse(text: str, offset: int, scope: ItemScope) -> Item | None:
    """If the parser itself fails, nothing tells where the item ends: it takes the rest of the text."""
    try:
        item = parse_item(text, offset, scope)
        if item is not None and item.end <= offset:
            raise RuntimeError("the parser made no progress")
    except Exception as error:
        start = len(text) - len(text[offset:].lstrip())
        code, message = _fault(error)
        item = Item(start, len(text), None, [], [Diagnostic(start, min(start + 1, len(text)), code, message)])
        item.horizon = len(text) + 1
    return item


def syntax_errors(item: Item, text: str) -> list[Diagnostic]:
    message = "these bytes are not UTF-8: save the file in that encoding"
    return [
        Diagnostic(found.start, found.end, "encoding", message)
        if UNDECODED in text[found.start : found.end]
        else found
        for found in item.errors
    ]


def blank_memo(item: Item, text: str, offset: int) -> ItemMemo:
    """The memo of an item that is parsed and no more."""
    seen = max(item.horizon, item.end)
    names = declared_names(item)
    label = names[0][0].name if names else " ".join(text[item.start : item.end].split())[:200]
    memo = ItemMemo(text[offset:seen], seen > len(text), item.start - offset, item.end - item.start, label)
    memo.well_formed = not item.errors
    command = item.command
    if isinstance(command, commands.Include):
        memo.include = replace(command, start=command.start - item.start, end=command.end - item.start)
    return memo


@final
class ItemCheck:
    """The refinement of one item of `module`. `new_globals` gives the constants that are declared before it.

    With `may_defer`, only the statement of a theorem is checked: another process runs its script.
    """

    def __init__(
        self,
        item: Item,
        scope: ItemScope,
        module: str,
        constants: Constants,
        new_globals: Callable[[], GlobalEnvironment],
        poll: Callable[[], None],
        cached_proofs: CachedProofs | None = None,
        may_defer: bool = False,
    ) -> None:
        self.item = item
        self.scope = scope
        self.constants = constants
        self._module = module
        self._new_globals = new_globals
        self._poll = poll
        self._cached_proofs = cached_proofs
        self._may_defer = may_defer
        self.globals = GlobalEnvironment()  # of the last attempt
        self.environments: list[Environment] = []  # of all attempts, since each has read something
        self.reliable = True  # False after a fault that may not happen again
        self.deferred = False

    def run(self, detailed: bool, crashes: int = 0, editing: Editing | None = None) -> Outcome:
        if self.item.command is None or isinstance(self.item.command, commands.Include):
            return Outcome()
        if crashes:
            self.reliable = False
            code, message = "internal-error", "the checker stopped while checking this; edit it to try again"
        else:
            try:
                deferred = self._defer_proof() if self._may_defer else None
                return deferred or self._elaborate(self.item, detailed, editing)
            except Exception as error:
                self.reliable = not isinstance(error, MemoryError)
                code, message = _fault(error)
        outcome = (self._statement(detailed) if crashes < 2 else None) or self._names()
        names = declared_names(self.item)
        start, end = (names[0][0].start, names[0][0].end) if names else (self.item.start, self.item.end)
        outcome.diagnostics = [Diagnostic(start, end, code, message)]
        outcome.goals = []
        return outcome

    def _restart(self) -> None:
        self.scope.unbind_all()
        self.globals = self._new_globals()

    def constant(self, name: str, variant: int = 0) -> Const:
        return self.constants.get(self._module, name, variant)

    def _elaborate(self, item: Item, detailed: bool, editing: Editing | None = None) -> Outcome:
        self._restart()
        env = environment_for(self.globals, self.scope, self._poll)
        self.environments.append(env)
        with Allowance():
            return elaborate(item, self.scope, env, self.constant, detailed, editing, self._cached_proofs)

    def _defer_proof(self) -> Outcome | None:
        """The theorem as an axiom. None if later statements may need its body, or what its script binds."""
        item, command = self.item, self.item.command
        last = item.script[-1] if item.script and not item.errors else None
        if not isinstance(command, commands.Define) or not isinstance(last, steps.Qed):
            return None
        if command.kind in ("definition", "axiom") or command.body is not None:
            return None
        if any(isinstance(step, steps.Prefer) for step in item.script):
            return None
        axiom = replace(command, kind="axiom", indexed=last.indexed and command.kind != "example")
        outcome = self._elaborate(replace(item, command=axiom, script=[]), False)
        env, verdict = self.environments[-1], outcome.verdicts[0]
        if verdict.status != "ok" or not Retyper(env).is_proposition(EMPTY, env.type_of(verdict.const)):
            return None
        outcome.verdicts, self.deferred = [replace(verdict, kind=command.kind)], True
        return outcome

    def _statement(self, detailed: bool) -> Outcome | None:
        """Keep the statement usable when the fault lies in the body or the script."""
        command = self.item.command
        if not isinstance(command, commands.Define) or command.type is None or command.kind == "axiom":
            return None
        bare = replace(command, body=Broken(command.name.start, command.name.end))
        try:
            return self._elaborate(replace(self.item, command=bare, script=[]), detailed)
        except Exception:
            return None

    def _names(self) -> Outcome:
        """Declare the item's objects as invalid, so that their uses raise no further error."""
        self._restart()
        outcome = Outcome()
        for name, kind in declared_names(self.item):
            const = self.constant(name.name)
            outcome.verdicts.append(Verdict(name.name, kind, "invalid", const, name.start, name.end))
            if const not in self.scope.constants(name.name):
                self.scope.bind(name.name, const)
                outcome.declared.append(Declared(const, (), False))
        return outcome


def _record_reads(checkpoints: Resumable, refinement: ItemCheck, visible: FileEnvironment) -> None:
    """The checkpoints, and the item, rest on what this run has read and on what those before it did."""
    env, reads = refinement.environments[0], Dependencies()
    if isinstance(checkpoints.dependencies, Dependencies):
        checkpoints.dependencies.repeat(refinement.scope, env)
    reads.add_scope(refinement.scope)
    reads.add_environment(env, visible, [])
    checkpoints.dependencies = reads


def refine(
    memo: ItemMemo,
    refinement: ItemCheck,
    text: str,
    visible: FileEnvironment,
    monitor: Monitor,
    detailed: bool,
    earlier: Resumable | None,
) -> None:
    """Fill a blank memo. Meanwhile its `details` hold what its script has come to."""
    item, source = refinement.item, memo.source()
    key = digest_text(source)
    monitor.enter(key)
    began = busy_seconds()
    editing = Editing(source, Outcome(), earlier)
    syntax = item if item.script else None
    if detailed:
        memo.details = Details(editing.current, source, item.start, syntax)
    try:
        outcome = refinement.run(detailed, monitor.crashes.get(key, 0), editing)
    finally:  # the checkpoints of a cancelled run are resumed too
        if (checkpoints := editing.current.checkpoints) is not None:
            _record_reads(checkpoints, refinement, visible)
    memo.seconds = busy_seconds() - began
    monitor.enter("")
    if not detailed:  # an editor does that when it is idle
        collect_leftovers()
    found = syntax_errors(item, text) + outcome.diagnostics
    memo.diagnostics = [shift_diagnostic(each, -item.start) for each in found]
    memo.diagnostics.sort(key=lambda each: each.start)
    memo.rechecked, memo.reliable, memo.deferred = True, refinement.reliable, refinement.deferred
    memo.verdicts = [shift_verdict(verdict, -item.start) for verdict in outcome.verdicts]
    memo.goals = [shift_goal(goal, -item.start) for goal in outcome.goals]
    memo.bindings = refinement.scope.bindings
    packing = None if detailed else refinement.constants  # in an open file, info nodes hold the proofs anyway
    memo.declared = [
        info_of(refinement.globals, each.const, list(each.mentions), each.finished, packing)
        for each in outcome.declared
    ]
    for env in refinement.environments:
        memo.dependencies.add_environment(env, visible, memo.declared)
    if detailed:
        memo.details = Details(outcome, source, item.start, syntax)
