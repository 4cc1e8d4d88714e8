"""A text as far as it is known without checking anything, for requests that cannot wait.

Each item is parsed, and takes what an earlier version of it declared, whether or not that still holds.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from temperino.engine.commands.outcome import Verdict
from temperino.engine.core.candidates import Candidates
from temperino.engine.core.checked_file import CheckedFile, Link
from temperino.engine.core.codec import Constants
from temperino.engine.core.file_builder import FileBuilder
from temperino.engine.core.file_environment import undeclared
from temperino.engine.core.item_check import blank_memo, declared_names, parse
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.scope_table import Bound, ItemScope
from temperino.engine.core.stored import Stored
from temperino.syntax.commands import DeclareNotation, Item
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, shift_diagnostic


def skim(
    built: FileBuilder,
    known: Candidates,
    running: ItemMemo | None,
    follow: Callable[[str], Link],
    constants: Constants,
    stop: int,
) -> CheckedFile:
    """Fill an empty builder, as far as the item at `stop`. `running` is the item that is being refined."""
    text = built.text
    diagnostics: list[Diagnostic] = []  # the items' own: what the builder derives from guesses is no finding
    while built.end <= stop:
        memo = known.expected()
        live = running.details if running is not None and running.stands_at(text, built.end) else None
        if live is not None or memo is None or not memo.stands_at(text, built.end):
            item = None if live is None else live.syntax
            if running is not None and item is not None:
                memo = ItemMemo(running.text, running.at_end, running.lead, running.length, running.label)
            else:
                item = parse(text, built.end, ItemScope(built.table, len(built.memos)))
                if item is None:
                    break
                memo = blank_memo(item, text, built.end)
            _guess(memo, item, known.namesakes(memo.label), built.origin.module, constants)
            memo.details = live or memo.details
        known.move_past(memo.label)
        for found in memo.diagnostics:
            if found.code != NOT_MATITA:
                diagnostics.append(shift_diagnostic(found, built.end + memo.lead))
        link = None if memo.include is None else follow(memo.include.path)
        built.add(memo, link)
        built.extend_scope(memo, link, [])
    return replace(built.snapshot(), diagnostics=diagnostics, skimmed=True)


def _guess(memo: ItemMemo, item: Item, namesakes: list[ItemMemo], module: str, constants: Constants) -> None:
    old = namesakes[0] if namesakes else None
    if old is not None and old.source() == memo.source() and memo.take_results(old):
        return
    memo.diagnostics = [shift_diagnostic(found, -item.start) for found in item.errors]
    command = item.command
    if isinstance(command, DeclareNotation):
        memo.bindings = [Bound(key, Stored(value)) for key, value in command.bindings]
    elif old is not None:
        memo.declared, memo.bindings = list(old.declared), list(old.bindings)
    earlier = {} if old is None else {verdict.name: verdict.const for verdict in old.verdicts}
    for name, kind in declared_names(item):
        const = earlier.get(name.name)
        if const is None:
            const = constants.get(module, name.name, 0)
            memo.declared.append(undeclared(const))
            memo.bindings.append(Bound(name.name, Stored(const)))
        start, end = name.start - item.start, name.end - item.start
        memo.verdicts.append(Verdict(name.name, kind, "unchecked", const, start, end))
