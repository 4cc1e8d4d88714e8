"""Taking variables out of a sequent: what depends on them moves to the end, with values in their place."""

from __future__ import annotations

from temperino.kernel.substitution import lift, make_meta, substitute, variables
from temperino.kernel.terms import PROP_SORT, Context, Sort, Term, var
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import generalize
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import abstract
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.tactics.procedural.elimination import goal_sort
from temperino.tactics.procedural.patterns import fresh_name
from temperino.tactics.prover import Prover


def _mentions(entry: Context, index: int, others: list[int]) -> bool:
    """Whether the hypothesis at `index` uses one of the `others`."""
    parts = [instantiate(part) for part in (entry.type, entry.value) if part is not None]
    return any(uses_variable(part, other - index - 1) for other in others if other > index for part in parts)


def _is_hidden(context: Context, index: int) -> bool:
    name = context.entry(index).name
    return name != "_" and any(context.entry(later).name == name for later in range(index))


def dependents(context: Context, index: int) -> list[int]:
    """The hypotheses that need this one, however indirectly; outermost first."""
    found = [index]
    for later in range(index - 1, -1, -1):
        if _mentions(context.entry(later), later, found):
            found.append(later)
    return found[1:]


class Regrouping:
    """The goal Γ ⊢ G is read as (∀moved. G) applied to the moved hypotheses, and the `gone` get values.

    Hypotheses are given by their indices in Γ. One of the `gone` stays if a `spared` one needs it. One whose
    name is hidden would come out of hiding if it moved: it is dropped, or renamed if something needs it.
    """

    def __init__(
        self, prover: Prover, goal: Metavariable, gone: list[int], moved: list[int], spared: list[int]
    ) -> None:
        self.prover = prover
        self.goal = goal
        self.context = context = goal.context
        self.conclusion = prover.conclusion(goal)
        self.gone = gone
        self.hidden = [index for index in moved if _is_hidden(context, index)]
        lost: list[int] = []
        for index in reversed(self.hidden):
            users = [each for each in dependents(context, index) if each not in lost]
            if not users and not uses_variable(self.conclusion, index):
                lost.append(index)
        self.moved = [index for index in moved if index not in lost]
        dropped = [
            index
            for index in gone
            if not any(_mentions(context.entry(each), each, [index]) for each in spared)
        ]
        everything = range(context.length - 1, -1, -1)
        self.kept = [index for index in everything if index not in dropped and index not in moved]
        self.order = self.kept + self.moved  # the new context, outermost first
        self._new: Metavariable | None = None

    def _append(self, base: Context, indices: list[int], values: list[Term], length: int) -> Context:
        """Copy hypotheses after `base`. `values` stand for those of Γ in a final context of that length."""
        for index in indices:
            entry, position = self.context.entry(index), self.context.length - 1 - index
            type = lift(substitute(instantiate(entry.type), values, 0, position), base.length - length)
            value = entry.value
            if value is not None:
                value = lift(substitute(instantiate(value), values, 0, position), base.length - length)
            name = fresh_name(self.context, entry.name) if index in self.hidden else entry.name
            base = Context(base, name, type, value)
            values[position] = var(length - base.length)
        return base

    def motive(self, inner: Context) -> tuple[Term, Sort]:
        """λy⃗. ∀moved. G, with the y⃗ that `inner` adds to Γ standing for the `gone`; and the body's sort."""
        length = inner.length + len(self.moved)
        values = variables(self.context.length, length - self.context.length)
        for position, index in enumerate(self.gone):
            values[-1 - index] = var(length - self.context.length - 1 - position)
        whole = self._append(inner, self.moved, values, length)
        body = generalize(whole, inner, substitute(self.conclusion, values))
        goal_sort(self.prover, self.goal)  # settles a sort that is still open
        sort = self.prover.state.retyper.sort_of(inner, body)
        return abstract(inner, self.context, body), sort if isinstance(sort, Sort) else PROP_SORT

    def remainder(self, replacements: list[Term]) -> Term:
        """The motive's body with these terms for the `gone`, proved by the new goal."""
        context, length = self.context, len(self.order)
        outermost = max(self.gone)
        base = context.entry(outermost).parent
        values = variables(base.length, length - base.length) + [PROP_SORT] * (outermost + 1)
        kept = self._append(base, self.kept[base.length :], values, length)
        replaced = [substitute(each, values) for each in replacements]
        for index, value in zip(self.gone, replaced, strict=False):
            values[-1 - index] = value
        whole = self._append(kept, self.moved, values, length)
        conclusion = substitute(self.conclusion, values)
        self._new = self.prover.goal(whole, conclusion, self.goal.name)
        bridge = self.prover.metas.declare(kept, generalize(whole, kept, conclusion))
        self.prover.metas.assign(bridge, abstract(whole, kept, occurrence(self._new)))
        return make_meta(bridge, [var(index) for index in reversed(self.kept)], 0)

    def new_goal(self) -> Metavariable:
        assert self._new is not None
        return self._new

    def arguments(self) -> list[Term]:
        return [var(index) for index in self.moved if self.context.entry(index).value is None]
