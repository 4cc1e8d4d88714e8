"""The words of the `not-matita` warning for each kind of event. `{}` stands for its subject."""

from typing import Final

from temperino.syntax.events import Kind

_OTHER_EQUALITY: Final = "Matita rewrites only with the `eq` of `basics/logic.ma`"
MESSAGES: Final = {
    Kind.LOOK_ALIKE_BRACKET: "this bracket only looks like Matita's, which is U+2329 or U+232A",
    Kind.FINAL_SEMICOLON: "Matita wants no `;` after the last field",
    Kind.BARE_UNDERSCORE: "Matita wants a name or a type for this parameter",
    Kind.NEEDLESS_ASSOCIATIVITY: (
        "Matita takes `left` or `right` only above precedence 0, and for two operands without `term`"
    ),
    Kind.LEFT_RECURSIVE_PATTERN: "Matita wants a leading `term` to have a higher precedence than this",
    Kind.MACTION_FOR_INPUT: "Matita takes `maction` only in a `notation <`",
    Kind.BARE_VARIABLE_IN_LET: "Matita wants this variable in parentheses, with a type: `(… : ?)`",
    Kind.COERCED_ARGUMENT_MISNAMED: (
        "Matita wants a `_` before this name if, and only if, the rest of the type does not use it"
    ),
    Kind.COERCION_SOURCE_MISFIT: "Matita wants this to match the type of the coerced argument",
    Kind.BARE_ARROW: "Matita has no `→` until a notation declares it",
    Kind.NUMBERED_UNIVERSE: "Matita has no universe until a `universe constraint` declares it",
    Kind.NUMERAL: "Matita reads no numeral until an `alias num` is in force",
    Kind.DERIVED_DECLARATION: "Matita makes no `{}`, as it makes no eliminator for mutual types",
    Kind.RESULT_FIRST: "Matita does not infer these arguments from the expected type: write out a `?` or `…`",
    Kind.REDEX_CHECKED: "Matita does not bring the expected type into this `λ`: write the types out",
    Kind.MOTIVE_NEEDED: "Matita infers the type of this `match` from its branches alone: give it a `return`",
    Kind.RESULT_NEEDED: "Matita infers no argument of a recursive call unless the result's type is written",
    Kind.COERCION_ORDER_NEEDED: "Matita takes another coercion here, the first by name: write this one out",
    Kind.CONCLUSION_INFERRED: "Matita does not infer the conclusion of a constructor",
    Kind.SORT_DEFAULTED: "nothing decides a sort here, and Matita leaves that as a goal",
    Kind.DEPENDS_ON_RECURSIVE_FIELD: "in Matita, no type may depend on a recursive field",
    Kind.NESTED_IN_MUTUAL_OR_COINDUCTIVE: "Matita nests a type in no container that is mutual or coinductive",
    Kind.RECURSION_NOT_ON_FIELD: (
        "Matita recurses only on a field that is matched out of a variable, and mentions the decreasing type"
    ),
    Kind.CORECURSION_IN_ARGUMENT: "Matita takes no corecursive call as an argument, but a constructor's",
    Kind.GOAL_LEFT: "Matita does not go on to the next command while a goal is open",
    Kind.QUERY: "`matitac` refuses `check`",
    Kind.QED_MISSING: "Matita does not go on, nor keep the object, until its script ends with `qed`",
    Kind.QED_WITHOUT_GOAL: "Matita refuses `qed` when there was no goal",
    Kind.TACTIC_WITHOUT_GOAL: "Matita refuses this tactic when no goal is left",
    Kind.TACTIC_ON_SOLVED_GOAL: "Matita runs no tactic on a goal that is already solved, but for `skip`",
    Kind.BRANCHING_ON_ONE_GOAL: "Matita refuses `[` when there is only one goal",
    Kind.STATED_UP_TO_CONVERSION: "Matita wants this written as in the goal, not merely convertible with it",
    Kind.GOAL_SELECTED_BY_NAME: "Matita does not name these goals, and selects none: give the position",
    Kind.INTRODUCING_ALL: "`matitac` refuses `##`",
    Kind.FAILED_CLEAR_CAUGHT: "Matita stops where it cannot clear a hypothesis, even in `try` or `repeat`",
    Kind.CLEARED_BY_UNFOLDING: "Matita does not clear a definition that the goal mentions",
    Kind.REPEAT_CLOSES_GOAL: "Matita's `repeat` never stops once the goal is closed",
    Kind.LAPPLY_WITHOUT_ABSTRACTION: "Matita abstracts the goal over this term, which makes it ill typed",
    Kind.PRODUCT_BY_CONVERSION: "Matita does not unfold the thesis to find a `∀` or a premise",
    Kind.STEP_ON_FIRST_GOAL: "Matita runs this step on every goal in focus, not only on the first",
    Kind.BRANCH_AFTER_DONE: "in Matita `done` closes the `[`, so no `|` may follow",
    Kind.LINK_WITHOUT_CHAIN: "Matita wants `conclude` or `obtain` before the first `=`",
    Kind.NOTHING_TO_RESTATE: "Matita wants this after a step that states a hypothesis or the thesis",
    Kind.HYPOTHESIS_WITHOUT_INDUCTION: "Matita allows this only in `we proceed by induction`: use `suppose`",
    Kind.PROCEEDING_TO_ONE_CASE: "Matita refuses `we proceed` when there are fewer than two cases",
    Kind.INDUCTION_WITH_INDICES: "Matita does not proceed by induction on a type with indices: use `elim`",
    Kind.INVERSION_LEMMA_MADE: "Matita inverts only a type that was declared after the equality",
    Kind.REWRITE_FORWARD: _OTHER_EQUALITY,
    Kind.REWRITE_BACKWARD: _OTHER_EQUALITY,
    Kind.DESTRUCT: (
        "Matita's `destruct` works only with the equalities of `basics/logic.ma` and `basics/jmeq.ma`"
    ),
    Kind.SEARCH_REWRITES: "Matita's search rewrites only with the `eq` of `basics/logic.ma`",
    Kind.SEARCH_STRONGER: "this takes a stronger search than Matita's",
    Kind.SEARCH_SPARES_GOAL: "Matita's search closes a goal that the next `[` counts on",
    Kind.PARAMODULATION_LEAVES_GOAL: "Matita's paramodulation must close every goal, and each is an equation",
    Kind.SEARCH_TRACED: "`matitac` refuses `by _`",
    Kind.SEARCH_CITES_HYPOTHESIS: "Matita knows no hypothesis after `by`; it tries them all anyway",
}
GOAL_LEFT: Final = MESSAGES[Kind.GOAL_LEFT]
ONCE_IN_A_FILE: Final = [MESSAGES[kind] for kind in (Kind.BARE_ARROW, Kind.NUMBERED_UNIVERSE, Kind.NUMERAL)]
