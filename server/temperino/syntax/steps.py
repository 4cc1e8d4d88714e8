"""The steps of a proof script, as parsed. A script is a flat list: `[`, `|` and `]` are steps too.

Each method that `dataclass` writes is compiled at every start, so only `__init__` is asked for.
"""

from __future__ import annotations

from dataclasses import dataclass

from temperino.syntax.tree import Binder, Name, Node, Number


@dataclass(eq=False, repr=False)
class Step:
    start: int
    end: int


@dataclass(eq=False, repr=False)
class Qed(Step):
    """Also `defined`. The range is the word's, without the full stop. `indexed` is False for `qed-`."""

    indexed: bool


class Unreadable(Step):
    """What a syntax error, already in `Item.errors`, swallowed: the rest of its branch or of the script."""


# Arguments


@dataclass(eq=False, repr=False)
class Pattern:
    """`in match wanted in H:path … ⊢ path;`

    A hypothesis without a path has `%`. `goal` is None when only hypotheses are named; where the tactic
    has no pattern, or the pattern names no place, it is `%`.
    """

    wanted: Node | None
    hypotheses: list[tuple[Name, Node]]
    goal: Node | None


@dataclass(eq=False, repr=False)
class Search:
    """`depth options by lemmas`. `depth` is None where none is written, and `lemmas` without `by`.

    An option without `=` has the value "". `trace` stands for `by _`.
    """

    depth: int | None
    options: dict[str, str]
    lemmas: list[Node] | None
    trace: bool


@dataclass(eq=False, repr=False)
class Using:
    """`using term`, or `using once term`"""

    term: Node
    once: bool


Justification = Search | Using


# Structure


class OpenBranches(Step):
    """`[`"""


class NextBranch(Step):
    """`|`"""


class CloseBranches(Step):
    """`]`"""


@dataclass(eq=False, repr=False)
class SelectPositions(Step):
    """`n,m:`, counted from 1"""

    positions: list[Number]


@dataclass(eq=False, repr=False)
class SelectNamed(Step):
    """`name:`"""

    name: Name


class SelectRest(Step):
    """`*:`"""


class Semicolon(Step):
    """`;`"""


class Dot(Step):
    """`.`"""


class Skip(Step):
    """`skip`"""


@dataclass(eq=False, repr=False)
class Focus(Step):
    """`focus n m …`"""

    goals: list[Number]


class Unfocus(Step):
    """`unfocus`"""


@dataclass(eq=False, repr=False)
class Try(Step):
    """`try tactic`"""

    tactic: Step


@dataclass(eq=False, repr=False)
class Repeat(Step):
    """`repeat tactic`"""

    tactic: Step


@dataclass(eq=False, repr=False)
class Block(Step):
    """`( tactic … )`: tactics only, without punctuation."""

    tactics: list[Step]


@dataclass(eq=False, repr=False)
class Prefer(Step):
    """An `alias` between two steps, where Matita's editor inserts them. The fields are those of `Alias`."""

    kind: str
    name: str
    target: str


# Procedural tactics


@dataclass(eq=False, repr=False)
class ApplyTerm(Step):
    """`@term`"""

    term: Node


@dataclass(eq=False, repr=False)
class SmartApply(Step):
    """`applyS term`"""

    term: Node


@dataclass(eq=False, repr=False)
class Intro(Step):
    """`#name`; the name is "_" for `#_`."""

    name: Name


class IntroAll(Step):
    """`##`, which Matita's editor replaces with a `#name` for each product."""


@dataclass(eq=False, repr=False)
class CaseFirst(Step):
    """`*`, or `* as name`"""

    name: Name | None


@dataclass(eq=False, repr=False)
class Construct(Step):
    """`%`, `%n`, `%{a b}`, `%n{a b}`; `index` counts from 1."""

    index: int | None
    args: list[Node]


@dataclass(eq=False, repr=False)
class Clear(Step):
    """`-name`"""

    name: Name


@dataclass(eq=False, repr=False)
class Rewrite(Step):
    """`>term pattern` (`forward`: left to right) or `<term pattern`"""

    forward: bool
    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Cases(Step):
    """`cases term pattern`"""

    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Elim(Step):
    """`elim term pattern`"""

    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Inversion(Step):
    """`inversion term pattern`"""

    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Cut(Step):
    """`cut term`"""

    term: Node


@dataclass(eq=False, repr=False)
class LApply(Step):
    """`lapply term`"""

    term: Node


@dataclass(eq=False, repr=False)
class LetIn(Step):
    """`letin name ≝ term pattern`, and the declarative `let name ≝ term`"""

    name: Name
    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Generalize(Step):
    """`generalize pattern`"""

    pattern: Pattern


@dataclass(eq=False, repr=False)
class Change(Step):
    """`change with term pattern`"""

    term: Node
    pattern: Pattern


@dataclass(eq=False, repr=False)
class Reduce(Step):
    """`kind` is `normalize` or `whd`; `delta` is False after `nodelta`."""

    kind: str
    delta: bool
    pattern: Pattern


class Assumption(Step):
    """`assumption`"""


@dataclass(eq=False, repr=False)
class Destruct(Step):
    """`destruct (names) skip (skipped)`; `names` is None for all the equations."""

    names: list[Name] | None
    skipped: list[Name]


@dataclass(eq=False, repr=False)
class Auto(Step):
    """`//`, `/n width=k by a, b/`"""

    search: Search


@dataclass(eq=False, repr=False)
class Check(Step):
    """`check term`, in a script"""

    term: Node


@dataclass(eq=False, repr=False)
class AssertedGoal:
    """`name : type [≝ value] … ⊢ conclusion`"""

    hypotheses: list[tuple[Binder, Node | None]]
    conclusion: Node


@dataclass(eq=False, repr=False)
class Assert(Step):
    """`assert goal …`: states the focused goals, and changes nothing."""

    goals: list[AssertedGoal]


class Declarative(Step):
    """A step of a declarative proof: any of those below."""


@dataclass(eq=False, repr=False)
class Assume(Declarative):
    """`assume name : type`"""

    name: Name
    type: Node


@dataclass(eq=False, repr=False)
class Suppose(Declarative):
    """`suppose type (name)`"""

    type: Node
    name: Name


@dataclass(eq=False, repr=False)
class NeedToProve(Declarative):
    """`we need to prove type [(name)]`"""

    type: Node
    name: Name | None


@dataclass(eq=False, repr=False)
class Equivalent(Declarative):
    """`that is equivalent to type`, said of the step before"""

    type: Node


@dataclass(eq=False, repr=False)
class ThesisBecomes(Declarative):
    """`the thesis becomes type`"""

    type: Node


@dataclass(eq=False, repr=False)
class Done(Declarative):
    """`justification done`"""

    justification: Justification


@dataclass(eq=False, repr=False)
class Proved(Declarative):
    """`justification we proved type [(name)]`"""

    justification: Justification
    type: Node
    name: Name | None


@dataclass(eq=False, repr=False)
class ObtainBoth(Declarative):
    """`justification we have left (left_name) and right (right_name)`"""

    justification: Justification
    left: Node
    left_name: Name
    right: Node
    right_name: Name


@dataclass(eq=False, repr=False)
class ObtainWitness(Declarative):
    """`justification let witness : type such that property (name)`"""

    justification: Justification
    witness: Name
    type: Node
    property: Node
    name: Name


@dataclass(eq=False, repr=False)
class Proceed(Declarative):
    """`we proceed by induction on term to prove thesis`, or `by cases on`"""

    induction: bool
    term: Node
    thesis: Node


@dataclass(eq=False, repr=False)
class Case(Declarative):
    """`case constructor (name : type) …`"""

    constructor: Name
    binders: list[Binder]


@dataclass(eq=False, repr=False)
class InductionHypothesis(Declarative):
    """`by induction hypothesis we know type (name)`"""

    type: Node
    name: Name


@dataclass(eq=False, repr=False)
class StartChain(Declarative):
    """`conclude term` (no name) or `obtain name term`; `ChainLink`s follow."""

    name: Name | None
    term: Node


@dataclass(eq=False, repr=False)
class ChainLink(Declarative):
    """`= term justification [done]`; the justification is None for `proof`."""

    term: Node
    justification: Justification | None
    last: bool
