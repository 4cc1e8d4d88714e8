"""Tidying goals between steps: instantiating metavariables, and reducing projections of literal records."""

from __future__ import annotations

from temperino.kernel.declarations import Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.limits import LARGE
from temperino.kernel.substitution import contract
from temperino.kernel.terms import (
    CONSTRUCTOR,
    EMPTY,
    App,
    Const,
    Context,
    Lambda,
    Match,
    Term,
    args_of,
    head_of,
)
from temperino.kernel.traverse import children, equal
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewritten, map_children
from temperino.refiner.unification.metas import Metas, Metavariable, occurrence


class Tidier:
    def __init__(self, env: Environment, metas: Metas) -> None:
        self.env = env
        self.metas = metas
        self._tidy: set[Context] = {EMPTY}
        self._projected: Rewritten = {}

    def goal(self, goal: Metavariable) -> Metavariable:
        """A tidy goal to take this one's place; itself, if it is tidy already or is solved."""
        if goal.value is not None or goal.type is None:
            return goal
        context, type = self._context(goal.context), self.term(goal.type)
        if context is goal.context and type is goal.type:
            return goal
        return self.metas.replace(goal, context, type, occurrence(goal))

    def _context(self, context: Context) -> Context:
        entries: list[Context] = []
        while context not in self._tidy:
            entries.append(context)
            context = context.parent
        settled = True
        for entry in reversed(entries):
            type, value = self.term(entry.type), None if entry.value is None else self.term(entry.value)
            same = context is entry.parent and type is entry.type and value is entry.value
            context = entry if same else Context(context, entry.name, type, value)
            settled = settled and not type.has_meta and (value is None or not value.has_meta)
            if settled:
                self._tidy.add(context)
        return context

    def term(self, term: Term) -> Term:
        if term.has_meta and not equal(settled := instantiate(term), term):
            term = settled
        if not _holds_record(term):
            return term
        self._projected = {}
        return self._project(EMPTY, term)

    def _project(self, context: Context, term: Term) -> Term:
        if not _holds_record(term):
            return term
        rebuilt = map_children(context, term, self._project, self._projected)
        if isinstance(rebuilt, App) and isinstance(rebuilt.head, Const):
            for position, arg in enumerate(rebuilt.args):
                if _is_record(arg) and (field := self._field(rebuilt.head, position, arg)) is not None:
                    rest = rebuilt.args[position + 1 :]
                    return self._project(context, contract(field, rest)) if rest else field
        return term if equal(rebuilt, term) else rebuilt

    def _field(self, function: Const, position: int, record: Term) -> Term | None:
        projection = self.env.declaration(function)
        if (
            not isinstance(projection, Fixpoint)
            or not projection.projection
            or projection.decreasing != position
        ):
            return None
        body = projection.body
        while isinstance(body, Lambda):
            body = body.body
        assert isinstance(body, Match)
        return contract(body.branches[0], args_of(record)[position:])


def _is_record(term: Term) -> bool:
    """Whether the head is named like a record's constructor. Reading its declaration adds a dependency."""
    head = head_of(term)
    return isinstance(head, Const) and head.variant >= CONSTRUCTOR and head.name.startswith("mk_")


def _holds_record(term: Term, met: set[Term] | None = None) -> bool:
    if term.size >= LARGE:
        if met is None:
            met = set()
        elif term in met:
            return False
        met.add(term)
    for child in children(term):
        if _holds_record(child, met):
            return True
    return _is_record(term)
