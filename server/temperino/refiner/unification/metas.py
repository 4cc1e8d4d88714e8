"""The proof problem Σ and the substitution Φ. Metavariables are assigned in place; a trail undoes that."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.limits import LARGE
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import EMPTY, NO_TERMS, App, Context, Meta, MetaVar, Term, head_of
from temperino.kernel.traverse import children
from temperino.refiner.info import InfoNode

TERM: Final = 0
TYPE: Final = 1  # stands for a type of any sort
SORT: Final = 2  # closed; stands for a sort

Mark = tuple[int, int, int, int]
"""A point in the history of `Metas`. It is a plain tuple, which compiled code does not allocate."""

TRAIL_LENGTH: Final = 0
INFO_LENGTH: Final = 1
CREATED_LENGTH: Final = 2
LAST_SERIAL: Final = 3  # a variable with a higher `serial` was made after the mark

START: Final[Mark] = (0, 0, 0, 0)


@final
class Metavariable(MetaVar):
    """A metavariable, with the place that it came from. `serial` orders goals."""

    __slots__ = ("end", "explicit", "kind", "name", "poison", "pruned_to", "quiet", "serial", "start")

    def __init__(self, context: Context, type: Term | None, kind: int, serial: int) -> None:
        super().__init__(context, type)
        self.kind = kind
        self.serial = serial
        self.pruned_to: Metavariable | None = None  # what took its place when it was last pruned
        self.start = -1
        self.end = -1
        # A goal even if its item has an error: a `?` or `…` of the user's, a coercion's side condition,
        # or a goal that a script left.
        self.explicit = False
        self.name = ""  # by which a script may select it
        self.poison = False  # stands for a subterm in error: unifies with anything, and is never assigned
        self.quiet = False  # an error may be why it is unsolved, so it is no goal

    def sequent_type(self) -> Term:
        """Its type. If it stands for a type, that is a metavariable for a sort, made on first use."""
        if self.type is None:
            sort = Metavariable(EMPTY, None, SORT, self.serial)
            sort.poison = self.poison
            self.type = occurrence(sort)
        return self.type

    def current(self) -> Metavariable:
        """Itself or, if its only assignments were prunings, the variable that it was pruned to."""
        variable = self
        while variable.pruned_to is not None and isinstance(value := variable.value, Meta):
            if value.variable is not variable.pruned_to:
                break
            variable = variable.pruned_to
        return variable

    def inherit(self, other: Metavariable) -> None:
        self.serial = other.serial
        self.start = other.start
        self.end = other.end
        self.explicit = other.explicit
        self.name = other.name
        self.poison = other.poison
        self.quiet = other.quiet


Saved = tuple[
    Mark, list[tuple[Metavariable, Term | None, Metavariable | None]], list[InfoNode], list[Metavariable]
]


def is_same_point(one: Mark, other: Mark) -> bool:
    """Whether all that was done between the two marks has been undone."""
    return one[:LAST_SERIAL] == other[:LAST_SERIAL]


def occurrence(variable: MetaVar) -> Meta:
    return Meta(variable, NO_TERMS, 0)


def variable_of(meta: Meta) -> Metavariable:
    variable = meta.variable
    assert isinstance(variable, Metavariable)
    return variable


def flexible_head(term: Term) -> Meta | None:
    """The unassigned metavariable at the head, if there is one."""
    if not term.has_meta:
        return None
    head = head_of(resolve(term))
    return head if isinstance(head, Meta) else None


@final
class Metas:
    """The assignments, info nodes and new variables that `undo` takes back, as far as a `Mark`.

    A variable's other fields, such as `quiet`, are not on the trail, and `count` never goes down.
    """

    def __init__(self) -> None:
        self.count = 0  # of the variables ever made
        self.trail: list[Metavariable] = []  # those assigned, in order
        self.info: list[InfoNode] = []
        self.created: list[Metavariable] = []  # see `goals_since`

    def declare(self, context: Context, type: Term | None, kind: int = TERM) -> Metavariable:
        self.count += 1
        variable = Metavariable(context, type, kind, self.count)
        self.created.append(variable)
        return variable

    def replace(
        self, variable: Metavariable, context: Context, type: Term | None, seen: Meta
    ) -> Metavariable:
        """Prune it to a new variable of that context and type, under the local substitution of `seen`."""
        pruned_to = variable.pruned_to = Metavariable(context, type, variable.kind, variable.serial)
        pruned_to.inherit(variable)
        self.assign(variable, Meta(pruned_to, seen.prefix, seen.shift))
        return pruned_to

    def goals_since(self, mark: Mark) -> list[Metavariable]:
        """The open variables made since, in the order that scripts count on: the latest first, except
        that each application reverses those of its arguments."""
        current = [variable.current() for variable in self.created[mark[CREATED_LENGTH] :]]
        return [variable for variable in reversed(current) if variable.value is None]

    def reverse_goals(self, mark: Mark) -> None:
        """Of those made since the mark, keep the open ones, in the opposite order."""
        if len(self.created) > mark[CREATED_LENGTH]:
            self.created[mark[CREATED_LENGTH] :] = self.goals_since(mark)

    def fresh(self, context: Context, type: Term) -> Meta:
        return occurrence(self.declare(context, type))

    def fresh_type(self, context: Context) -> Meta:
        return occurrence(self.declare(context, None, TYPE))

    def fresh_sort(self) -> Meta:
        return occurrence(self.declare(EMPTY, None, SORT))

    def assign(self, variable: Metavariable, value: Term) -> None:
        variable.value = value
        self.trail.append(variable)

    def mark(self) -> Mark:
        return len(self.trail), len(self.info), len(self.created), self.count

    def assigned_since(self, mark: Mark) -> list[Metavariable]:
        return self.trail[mark[TRAIL_LENGTH] :]

    def undo(self, mark: Mark, undoes_info: bool = True) -> None:
        trail = self.trail
        while len(trail) > mark[TRAIL_LENGTH]:
            trail.pop().value = None
        if len(self.info) > mark[INFO_LENGTH] and undoes_info:
            del self.info[mark[INFO_LENGTH] :]
        if len(self.created) > mark[CREATED_LENGTH]:
            del self.created[mark[CREATED_LENGTH] :]

    def save(self, mark: Mark) -> Saved:
        """All that was done since the mark."""
        assigned = [(each, each.value, each.pruned_to) for each in self.trail[mark[TRAIL_LENGTH] :]]
        return mark, assigned, self.info[mark[INFO_LENGTH] :], self.created[mark[CREATED_LENGTH] :]

    def restore(self, saved: Saved) -> None:
        """Undo what was done since that mark, and do again what was saved."""
        mark, assigned, info, created = saved
        self.undo(mark)
        for variable, value, pruned_to in assigned:
            variable.value, variable.pruned_to = value, pruned_to
            self.trail.append(variable)
        self.info.extend(info)
        self.created.extend(created)


def unassigned(terms: list[Term], deep: bool = False) -> list[Metavariable]:
    """The open metavariables of the terms, each once. With `deep`, also those of their sequents."""
    found: list[Metavariable] = []
    seen: set[MetaVar | Term] = set()
    contexts: set[Context] = set()
    pending = terms[::-1]
    while pending:
        term = pending.pop()
        if not term.has_meta:
            continue
        if term.size >= LARGE:
            if term in seen:
                continue
            seen.add(term)
        for part in reversed(term.args if isinstance(term, App) else children(term)):
            if part.has_meta:
                pending.append(part)
        if isinstance(term, App):
            pending.append(term.head)
        if not isinstance(term, Meta) or term.variable in seen:
            continue
        variable = variable_of(term)
        seen.add(variable)
        if variable.value is not None:
            pending.append(variable.value)
            continue
        found.append(variable)
        if deep:
            if variable.type is not None and variable.kind == TERM:
                pending.append(variable.type)
            context = variable.context
            while context.length and context not in contexts:
                contexts.add(context)
                pending.append(context.type)
                if context.value is not None:
                    pending.append(context.value)
                context = context.parent
    return found


def silence(terms: list[Term]) -> None:
    """Report none of their open metavariables as a goal: an error may be why it is open."""
    for variable in unassigned(terms, deep=False):
        variable.quiet = True


def is_poisoned(terms: list[Term]) -> bool:
    return any(variable.poison for variable in unassigned(terms))
