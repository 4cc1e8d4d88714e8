"""What checking one item yields. Offsets are those of the `Item` that was checked."""

from __future__ import annotations

from dataclasses import dataclass, field

from temperino.engine.commands.zonking import FinalAssignments
from temperino.kernel.terms import Const, Context, Term
from temperino.refiner.info import InfoNode
from temperino.syntax.diagnostics import Diagnostic


@dataclass(frozen=True)
class Hypothesis:
    name: str
    type: str
    value: str | None


@dataclass(frozen=True)
class Goal:
    """A goal as users read it. Hypotheses come outermost first."""

    object: str
    start: int
    end: int
    type: str
    hypotheses: tuple[Hypothesis, ...]


@dataclass(frozen=True)
class Verdict:
    """An object of the report; the range is its name's.

    `status` is the object's own: `ok`, `incomplete`, `failed` or `invalid`. `conditional` is derived later.
    """

    name: str
    kind: str
    status: str
    const: Const
    start: int
    end: int


@dataclass(frozen=True)
class Declared:
    """A constant that the item bound, generated ones included, in dependency order.

    `mentions` are the constants outside its block that its block's types and bodies hold. If it has a body,
    its height is `height_over(mentions)`. `finished` is False when it stands for an object that is not
    `ok` by itself; an `invalid` one has no declaration.
    """

    const: Const
    mentions: tuple[Const, ...]
    finished: bool


@dataclass(frozen=True)
class Sequent:
    """A goal frozen at one moment, not yet printed. Hypotheses named "" are hidden.

    `serial` is that of its metavariable, which other goals may mention.
    """

    context: Context
    type: Term
    serial: int = -1


@dataclass(frozen=True)
class ProofState:
    """The goals from `offset` on, up to the next state: the `focused` ones first."""

    offset: int
    sequents: tuple[Sequent, ...]
    focused: int

    def shifted(self, by: int) -> ProofState:
        return ProofState(self.offset + by, self.sequents, self.focused)


class Resumable:
    """What the run of a script leaves for the next: see `commands.checkpoints`."""

    def __init__(self) -> None:
        self.dependencies: object = None  # what the runs so far have read: see `core.dependencies`


@dataclass
class Outcome:
    """The result of one item. `info` and `states` are filled only for editors. Bindings are in the scope."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    declared: list[Declared] = field(default_factory=list)
    goals: list[Goal] = field(default_factory=list)
    info: list[InfoNode] = field(default_factory=list)
    states: list[ProofState] = field(default_factory=list)
    sequents: list[Sequent] = field(default_factory=list)  # of `goals`, if the item has no script
    checkpoints: Resumable | None = None  # from which to resume the script after an edit
    resumed: int = 0  # how many steps were taken over that way
    assignments: FinalAssignments | None = None  # for zonking `info`, if the script may be resumed
    reached: int = -1  # while a script runs: the states and the errors before this offset are known
