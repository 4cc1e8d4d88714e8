"""What the rules may do, and what one run over a term finds out for the next."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import Const
from temperino.refiner.errors import RefineError
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import tree

Mode = int
"""An immutable set of the flags below. Only a `Choice` puts another in force, and only for one block."""

COERCIONS: Final = 1
OVERLOADS: Final = 2  # an overloaded name or symbol has all its meanings, not only the latest
EXTENSIONS: Final = 4  # a rule beyond the paper is tried where the paper's have failed
RECOVERY: Final = 8  # a subterm in error is reported and replaced. Without it, refinement is strict
REUSE: Final = 16  # a memoized success may stand in for a subterm: see `memoization`
NO_REUSE: Final = 32  # it may not, because this is the repetition of a refinement in which one did
BY_NAME: Final = 64  # coercions are tried in Matita's order, by name, and not latest first

DEFAULT: Final = COERCIONS | OVERLOADS | EXTENSIONS


@final
class Run:
    """One refinement of a whole term. `disambiguation.passes` gives the arguments, and reads the rest."""

    def __init__(
        self, mode: Mode, skipped: dict[tree.Node, int] | None = None, imposed: dict[str, Const] | None = None
    ) -> None:
        self.mode = mode
        self.skipped = skipped or {}  # how many meanings of an overloaded node to pass over
        self.imposed = imposed or {}  # the only meaning allowed to each of these names
        self.steps_at_start = 0  # the fuel that had been used before it
        self.error: RefineError | None = None
        self.used: Mode = 0  # `OVERLOADS` if there was a meaning to choose, `EXTENSIONS` if one succeeded
        self.missed_coercions = 0  # how often a coercion might have helped where the mode allowed none
        self.revisitable: dict[tree.Node, int] = {}  # the guesses: which meaning, if a later one may fit
        self.assigned: dict[tree.Node, list[Metavariable]] = {}  # what each guess settled outside itself
        self.suspects: list[tree.Node] = []  # the guesses that settled a type which the error speaks of
        self.mixed_names: list[str] = []  # overloaded names that got more than one meaning

    def again(self) -> Run:
        return Run(self.mode, self.skipped, self.imposed)

    def rank(self) -> tuple[int, int, int]:
        """How far it got. A success got further than any failure."""
        return (2, 0, 0) if self.error is None else self.error.rank
