"""What the refiner saw at each place of the source: the raw material of hover, hints and navigation.

Terms may hold metavariables, assigned or not; the printer follows assignments.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import Context, Term
from temperino.syntax.events import Event

TERM: Final = 0  # a written subterm and its type
NAME: Final = 1  # an identifier: `term` is its `Var` or `Const`; also a constructor in a pattern
HOLE: Final = 2  # a written `?`: `term` is what it became
VECTOR: Final = 3  # a written `…`: `extra` is its expansion; `term` and `type` are the application's head
BINDER: Final = 4  # a binder's name: `context` ends with it, `term` is `Var(0)`
UNTYPED_BINDER: Final = 5  # the same, where no type was written
COERCION: Final = 6  # `term` is the coerced subterm, with the coercion around it
SYMBOL: Final = 7  # the use of a notation's symbol: `extra[0]` is the head that its interpretation gave
DECLARATION: Final = 8  # the name that a command declares: `term` is its `Const`
AUTOMATION: Final = 9  # a search closed the goal `type`: `extra` holds the lemmas and hypotheses it used
EVENT: Final = 10  # only `event` counts, and editors are not given these


@final
class InfoNode:
    """A `Var` is bound by the `BINDER` node whose `context` is `context.entry(index)`, if there is one."""

    __slots__ = ("context", "end", "event", "extra", "kind", "start", "term", "type")

    def __init__(
        self, kind: int, start: int, end: int, context: Context, term: Term, type: Term, extra: list[Term]
    ) -> None:
        self.kind = kind
        self.start = start
        self.end = end
        self.context = context
        self.term = term
        self.type = type
        self.extra = extra
        self.event: Event | None = None
