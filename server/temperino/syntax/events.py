"""What happened while an item was checked. `engine.commands.compatibility` decides whether Matita minds."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from temperino.kernel.terms import Const
from temperino.syntax.diagnostics import Fix


class Kind(Enum):
    # In the text.
    LOOK_ALIKE_BRACKET = auto()
    FINAL_SEMICOLON = auto()  # after the last field of a record
    BARE_UNDERSCORE = auto()  # as a parameter of a recursive function
    # In notations and coercions.
    NEEDLESS_ASSOCIATIVITY = auto()
    LEFT_RECURSIVE_PATTERN = auto()
    MACTION_FOR_INPUT = auto()
    BARE_VARIABLE_IN_LET = auto()
    COERCED_ARGUMENT_MISNAMED = auto()
    COERCION_SOURCE_MISFIT = auto()
    # In terms.
    BARE_ARROW = auto()  # a `→` that no notation declares
    NUMBERED_UNIVERSE = auto()  # a universe, where no constraint declares any
    NUMERAL = auto()
    DERIVED_DECLARATION = auto()  # the subject, which came with an inductive type, is used
    RESULT_FIRST = auto()  # the rule of that name
    REDEX_CHECKED = auto()  # ℛ⇓-beta
    MATCH_CHECKED = auto()  # ℛ⇓-match, or a constant motive after the inferred one has failed
    MOTIVE_NEEDED = auto()  # the command does not check without that
    RESULT_OMITTED = auto()  # that of a recursive function, whose parameters still give its calls their types
    RESULT_NEEDED = auto()  # the command does not check without that
    COERCION_CHOSEN = auto()  # among several that Matita tries in another order
    COERCION_ORDER_NEEDED = auto()  # the command does not check in Matita's
    # In objects.
    CONCLUSION_INFERRED = auto()  # that of a constructor
    SORT_DEFAULTED = auto()
    DEPENDS_ON_RECURSIVE_FIELD = auto()
    NESTED_IN_MUTUAL_OR_COINDUCTIVE = auto()
    RECURSION_NOT_ON_FIELD = auto()  # but on a projection, say, or on an element of a container
    CORECURSION_IN_ARGUMENT = auto()  # of a `match`, or of a function that does not unfold
    GOAL_LEFT = auto()
    # In scripts.
    QUERY = auto()  # `check`
    QED_MISSING = auto()
    QED_WITHOUT_GOAL = auto()
    TACTIC_WITHOUT_GOAL = auto()
    TACTIC_ON_SOLVED_GOAL = auto()
    BRANCHING_ON_ONE_GOAL = auto()
    GOAL_SELECTED_BY_NAME = auto()
    INTRODUCING_ALL = auto()  # `##`
    FAILED_CLEAR_CAUGHT = auto()  # by `try` or `repeat`
    CLEARED_BY_UNFOLDING = auto()
    REPEAT_CLOSES_GOAL = auto()
    LAPPLY_WITHOUT_ABSTRACTION = auto()
    STATED_UP_TO_CONVERSION = auto()
    PRODUCT_BY_CONVERSION = auto()
    STEP_ON_FIRST_GOAL = auto()  # a declarative one
    BRANCH_AFTER_DONE = auto()
    LINK_WITHOUT_CHAIN = auto()
    NOTHING_TO_RESTATE = auto()
    HYPOTHESIS_WITHOUT_INDUCTION = auto()
    PROCEEDING_TO_ONE_CASE = auto()
    INDUCTION_WITH_INDICES = auto()
    INVERSION_LEMMA_MADE = auto()  # on the spot, since none came with the type
    REWRITE_FORWARD = auto()  # here and in the next three, the subject is the equality
    REWRITE_BACKWARD = auto()
    DESTRUCT = auto()
    SEARCH_REWRITES = auto()
    SEARCH_STRONGER = auto()  # it succeeded only at more than the usual strength
    SEARCH_SPARES_GOAL = auto()  # it left open a goal that it could close, because the script needs it
    PARAMODULATION_LEAVES_GOAL = auto()
    SEARCH_TRACED = auto()  # `by _`
    SEARCH_CITES_HYPOTHESIS = auto()


class Event(NamedTuple):
    kind: Kind
    start: int
    end: int
    subject: Const | None = None
    fixes: tuple[Fix, ...] = ()  # ways to write the same without it
