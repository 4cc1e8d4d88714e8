"""Remembering how attempts ended, so that retries do not multiply with depth.

A subterm ends the same way again when its context and its expected type are the same, up to the names of
open metavariables. A success is kept without its notes, so it serves only an attempt that will be undone.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import App, Const, Context, Meta, MetaVar, Numeral, Sort, Term, Var
from temperino.kernel.traverse import children
from temperino.refiner.errors import RefineError
from temperino.syntax import tree

_MAX_FAILURES: Final = 48
"""A subterm that has failed in this many settings is given up."""

_MAX_DIGESTED: Final = 50_000  # nodes

Setting = tuple[int, int, int]
"""The digests of a context and of an expected type, and a mode."""


@final
class Success:
    """A term and its type, both without metavariables, and whether a coercion was withheld on the way."""

    __slots__ = ("term", "type", "withheld")

    def __init__(self, term: Term, type: Term, withheld: bool) -> None:
        self.term = term
        self.type = type
        self.withheld = withheld


@final
class Memo:
    def __init__(self) -> None:
        self.retrying = False  # until something has failed, no success is worth keeping
        self.reusing = True
        self.reused = 0
        self.undigested = 0
        self._successes: dict[tuple[tree.Node, Setting], Success] = {}
        self._errors: dict[tree.Node, dict[Setting, RefineError]] = {}
        self._ground: dict[Context, int] = {}

    def clear(self) -> None:
        self.retrying = False
        self._successes.clear()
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
        self.retrying = True
        self._errors.setdefault(node, {})[self._key(context, expected, mode)] = error

    def free_setting(self, context: Context, expected: Term, mode: int) -> Setting | None:
        """The setting, if successes are being kept and the expected type is unknown."""
        if self.retrying and self.reusing and isinstance(resolve(expected), Meta):
            return self._key(context, expected, mode)
        return None

    def success(self, node: tree.Node, setting: Setting) -> Success | None:
        return self._successes.get((node, setting))

    def keep(self, node: tree.Node, context: Context, setting: Setting, success: Success) -> None:
        """Unless the subterm solved part of its context, which reusing it would not do."""
        if self._context_key(context, _Digests(self)) == setting[0]:
            self._successes[node, setting] = success

    def _key(self, context: Context, expected: Term | None, mode: int) -> Setting:
        digests = _Digests(self)
        return self._context_key(context, digests), digests.of(expected), mode

    def _context_key(self, context: Context, digests: _Digests) -> int:
        entries: list[Context] = []
        while context.length and context not in self._ground:
            entries.append(context)
            context = context.parent
        key = self._ground.get(context, 0)
        ground = True
        for entry in reversed(entries):
            value = entry.value
            key = hash((key, digests.of(entry.type), digests.of(value)))
            ground = ground and not entry.type.has_meta and (value is None or not value.has_meta)
            if ground:
                self._ground[entry] = key
        return key


@final
class _Digests:
    """Of the terms of one setting. One too large to go through gets a digest that no other has."""

    def __init__(self, memo: Memo) -> None:
        self._memo = memo
        self._numbers: dict[MetaVar, int] = {}
        self._left = _MAX_DIGESTED

    def of(self, term: Term | None) -> int:
        if term is None:
            return 0
        self._left -= 1
        if self._left < 0:
            self._memo.undigested += 1
            return hash(("", self._memo.undigested))
        term = resolve(term)
        if isinstance(term, Var):
            return term.index
        if isinstance(term, Const):
            return hash((term.module, term.name))
        if isinstance(term, Sort):
            return hash((term.family, term.levels))
        if isinstance(term, Numeral):
            return hash((self.of(term.inductive), str(term.value)))
        parts = [self.of(child) for child in children(term)]
        if isinstance(term, Meta):
            variable = term.variable
            if variable not in self._numbers:
                self._numbers[variable] = len(self._numbers)
                parts.append(self.of(variable.type))
            parts.append(self._numbers[variable])
        return hash((0 if isinstance(term, App) else type(term).__name__, tuple(parts)))
