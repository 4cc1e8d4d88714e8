"""What happened while an item was checked. `engine.commands.compatibility` decides whether Matita minds."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from temperino.kernel.terms import Const
from temperino.syntax.diagnostics import Fix


class Kind(Enum):
    # In terms.
    BARE_ARROW = auto()  # a `→` that no notation declares
    NUMBERED_UNIVERSE = auto()  # a universe, where no constraint declares any
    NUMERAL = auto()
    DERIVED_DECLARATION = auto()  # the subject, which came with an inductive type, is used
    RESULT_FIRST = auto()  # the rule of that name
    REDEX_CHECKED = auto()  # ℛ⇓-beta
    CONSTANT_MOTIVE = auto()  # ℛ⇓-match, after the dependent motive has failed
    # In objects.
    CONCLUSION_INFERRED = auto()  # that of a constructor
    SORT_DEFAULTED = auto()
    DEPENDS_ON_RECURSIVE_FIELD = auto()
    NESTED_IN_MUTUAL_OR_COINDUCTIVE = auto()
    RECURSION_ON_ELEMENT = auto()  # of a container
    GOAL_LEFT = auto()
    # In scripts.
    QUERY = auto()  # `check`
    QED_MISSING = auto()
    QED_WITHOUT_GOAL = auto()
    TACTIC_WITHOUT_GOAL = auto()
    TACTIC_ON_SOLVED_GOAL = auto()
    BRANCHING_ON_ONE_GOAL = auto()
    STATED_UP_TO_CONVERSION = auto()
    INVERSION_LEMMA_MADE = auto()  # on the spot, since none came with the type
    REWRITE_FORWARD = auto()  # here and in the next three, the subject is the equality
    REWRITE_BACKWARD = auto()
    DESTRUCT = auto()
    SEARCH_REWRITES = auto()
    SEARCH_STRONGER = auto()  # it succeeded only at more than the usual strength
    SEARCH_SPARES_GOAL = auto()  # it left open a goal that it could close, because the script needs it
    SEARCH_TRACED = auto()  # `by _`
    SEARCH_CITES_HYPOTHESIS = auto()


class Event(NamedTuple):
    kind: Kind
    start: int
    end: int
    subject: Const | None = None
    fixes: tuple[Fix, ...] = ()  # ways to write the same without it
