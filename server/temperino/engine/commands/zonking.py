"""Zonking: copying terms with their metavariables' values put in, so that undoing cannot change the copy."""

from __future__ import annotations

from temperino.kernel.terms import EMPTY, Context, Meta, MetaVar, Term
from temperino.refiner.assembly import assemble
from temperino.refiner.info import InfoNode
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewritten, map_children
from temperino.refiner.unification.metas import Metas, Metavariable, variable_of


class Zonker:
    """Makes such copies, of unassigned metavariables too. Call `invalidate` after any assignment."""

    def __init__(self) -> None:
        self._settled: dict[Context, Context] = {EMPTY: EMPTY}
        self._open: dict[Context, Context] = {}
        self._copies: dict[MetaVar, Metavariable] = {}
        self._detached: Rewritten = {}

    def invalidate(self) -> None:
        self._open.clear()
        self._copies.clear()
        self._detached.clear()

    def info_node(self, node: InfoNode) -> InfoNode:
        """Copy an info node. Its terms may hold the rest of a proof, on which `assemble` is quicker."""
        term, type = self.term(assemble(node.term)), self.term(node.type)
        extra = [self.term(assemble(each)) for each in node.extra]
        return InfoNode(node.kind, node.start, node.end, self.context(node.context), term, type, extra)

    def term(self, term: Term) -> Term:
        return self._detach(EMPTY, instantiate(term))

    def _detach(self, context: Context, term: Term) -> Term:
        if not term.has_meta:
            return term
        if not isinstance(term, Meta):
            return map_children(context, term, self._detach, self._detached)
        variable = variable_of(term)
        copy = self._copies.get(variable)
        if copy is None:
            copy = self._copies[variable] = Metavariable(
                variable.context, None, variable.kind, variable.serial
            )
            copy.inherit(variable)
            copy.context = self.context(variable.context)
            copy.type = None if variable.type is None else self.term(variable.type)
        return Meta(copy, [self._detach(context, entry) for entry in term.prefix], term.shift)

    def context(self, context: Context) -> Context:
        entries: list[Context] = []
        while context not in self._settled and context not in self._open:
            entries.append(context)
            context = context.parent
        settled = context in self._settled
        copy = self._settled[context] if settled else self._open[context]
        for entry in reversed(entries):
            type = self.term(entry.type)
            value = None if entry.value is None else self.term(entry.value)
            same = copy is entry.parent and type is entry.type and value is entry.value
            copy = entry if same else Context(copy, entry.name, type, value)
            settled = settled and not type.has_meta and (value is None or not value.has_meta)
            (self._settled if settled else self._open)[entry] = copy
        return copy


class FinalAssignments:
    """The assignments at the end of a run, which the next run may undo. `zonk` puts them back for a moment,
    so that only the info nodes that an editor asks for are ever copied."""

    def __init__(self, metas: Metas) -> None:
        self._metas = metas
        self._assigned = _assignments(metas)
        self._zonker = Zonker()
        self._copies: dict[InfoNode, InfoNode] = {}

    def zonk(self, nodes: list[InfoNode]) -> list[InfoNode]:
        missing = [node for node in nodes if node not in self._copies]
        if missing:
            now = _assignments(self._metas)
            _exchange(now, self._assigned)
            try:
                for node in missing:
                    self._copies[node] = self._zonker.info_node(node)
            finally:
                _exchange(self._assigned, now)
        return [self._copies[node] for node in nodes]


_Assignments = tuple[list[Metavariable], list[Term | None]]


def _assignments(metas: Metas) -> _Assignments:
    return list(metas.trail), [variable.value for variable in metas.trail]


def _exchange(old: _Assignments, new: _Assignments) -> None:
    for variable in old[0]:
        variable.value = None
    for index, variable in enumerate(new[0]):
        variable.value = new[1][index]
