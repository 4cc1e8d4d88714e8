"""Remembering failures, so that retries do not multiply with depth.

A subterm that failed fails again when its context and its expected type are the same, up to the names of
open metavariables.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import App, Const, Context, Meta, MetaVar, Sort, Term, Var
from temperino.kernel.traverse import children
from temperino.refiner.errors import RefineError
from temperino.syntax import tree

_MAX_FAILURES: Final = 48
"""A subterm that has failed in this many settings is given up."""


@final
class Failures:
    def __init__(self) -> None:
        self._errors: dict[tree.Node, dict[int, RefineError]] = {}
        self._ground: dict[Context, int] = {}

    def clear(self) -> None:
        self._errors.clear()

    def recall(
        self, node: tree.Node, context: Context, expected: Term | None, mode: int
    ) -> RefineError | None:
        errors = self._errors.get(node) if self._errors else None
        if errors is None:
            return None
        if len(errors) >= _MAX_FAILURES:
            return next(iter(errors.values()))
        return errors.get(self._key(context, expected, mode))

    def remember(
        self, node: tree.Node, context: Context, expected: Term | None, mode: int, error: RefineError
    ) -> None:
        self._errors.setdefault(node, {})[self._key(context, expected, mode)] = error

    def _key(self, context: Context, expected: Term | None, mode: int) -> int:
        numbers: dict[MetaVar, int] = {}
        entries: list[Context] = []
        while context.length and context not in self._ground:
            entries.append(context)
            context = context.parent
        key = self._ground.get(context, 0)
        ground = True
        for entry in reversed(entries):
            value = entry.value
            key = hash((key, _digest(entry.type, numbers), 0 if value is None else _digest(value, numbers)))
            ground = ground and not entry.type.has_meta and (value is None or not value.has_meta)
            if ground:
                self._ground[entry] = key
        return hash((key, mode, 0 if expected is None else _digest(expected, numbers)))


def _digest(term: Term, numbers: dict[MetaVar, int]) -> int:
    term = resolve(term)
    if isinstance(term, Var):
        return term.index
    if isinstance(term, Const):
        return hash((term.module, term.name))
    if isinstance(term, Sort):
        return hash((term.family, term.levels))
    parts = [_digest(child, numbers) for child in children(term)]
    if isinstance(term, Meta):
        variable = term.variable
        if variable not in numbers:
            numbers[variable] = len(numbers)
            parts.append(0 if variable.type is None else _digest(variable.type, numbers))
        parts.append(numbers[variable])
    return hash((0 if isinstance(term, App) else type(term).__name__, tuple(parts)))
