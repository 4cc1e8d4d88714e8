"""Which goals are in focus: the meaning of `[ | ]`, `n:`, `*:`, `.`, `skip` and `focus`.

A stack is immutable, so that a script can be taken up again from any step.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final

from temperino.kernel.terms import Const
from temperino.refiner.errors import counted, quoted
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import steps
from temperino.syntax.events import Kind
from temperino.tactics.prover import Goals, Prover, still_open

_IN_BRANCHES: Final = (
    steps.NextBranch,
    steps.CloseBranches,
    steps.SelectPositions,
    steps.SelectNamed,
    steps.SelectRest,
)
PUNCTUATION: Final[tuple[type[steps.Step], ...]] = (
    *(steps.Semicolon, steps.Dot, steps.OpenBranches, *_IN_BRANCHES),
    *(steps.Skip, steps.Focus, steps.Unfocus, steps.Prefer, steps.Qed),
)


@dataclass(frozen=True)
class WaitingGoal:
    """A goal on the agenda of a declarative proof. For a case, `group` is the goal that was split."""

    goal: Metavariable
    constructor: Const | None = None
    group: Metavariable | None = None
    after_claim: bool = False  # it waits for the proof of a `we need to prove`

    @property
    def case(self) -> str:
        return "" if self.constructor is None else self.constructor.name


@dataclass(frozen=True)
class Stack:
    """The goals of one level of nesting. `kind` tells what opened it: `top`, `branch` or `focus`."""

    focused: Goals
    postponed: Goals  # the goals that `.` has set aside
    kind: str = "top"
    outer: Stack | None = None
    siblings: tuple[tuple[int, Metavariable], ...] = ()  # the branches not yet entered, by position
    left_over: tuple[Metavariable, ...] = ()  # the goals that earlier branches left open
    untouched: int = 0  # the position of the focused goal, until a tactic runs on it
    lone: int | None = None  # the index of its `[` in the script, if that had only one goal
    damaged: bool = False  # a step failed, so goals may be missing
    agenda: tuple[WaitingGoal, ...] = ()  # the goals that a declarative proof will turn to, in order
    claims: int = 0  # how many `we need to prove` a `]` may still close: Matita opens a bracket for each
    said: str = ""  # what the last step was, if the next may refer to it: `hypothesis`, `proof` or `done`
    topic: str = ""  # what Matita lets a step continue: a `chain`, or a `statement` to put in other words
    in_induction: bool = False

    def with_goals(self, goals: Goals) -> Stack:
        return replace(self, focused=goals, untouched=0, said="")

    def waiting(self) -> Goals:
        return [each.goal.current() for each in self.agenda] + self.postponed

    def every_goal(self) -> Goals:
        own = self.focused + self.waiting() + [goal for _, goal in self.siblings] + list(self.left_over)
        return still_open(own + ([] if self.outer is None else self.outer.every_goal()))


def move(prover: Prover, stack: Stack, step: steps.Step) -> Stack | None:
    """The stack after a step that only moves the focus. None for any other step."""
    if isinstance(step, (steps.Semicolon, steps.Prefer)):
        return stack
    if isinstance(step, steps.Dot):
        goals = still_open(stack.focused + stack.postponed)
        return replace(stack, focused=goals[:1], postponed=goals[1:], untouched=0)
    if isinstance(step, steps.OpenBranches):
        if not stack.focused:
            raise _misfit(prover, stack, "there is no goal left to branch on")
        siblings = tuple(enumerate(stack.focused, 1))
        lone = prover.index if len(siblings) == 1 and not stack.damaged else None
        return Stack(stack.focused[:1], [], "branch", stack.with_goals([]), siblings[1:], (), 1, lone)
    if isinstance(step, steps.Skip):
        if still_open(stack.focused):
            raise _misfit(prover, stack, "`skip` is for a goal that is already solved, and this one is open")
        return stack.with_goals([])
    if isinstance(step, (steps.Focus, steps.Unfocus)):
        return _focus(prover, stack, step)
    if isinstance(step, _IN_BRANCHES):
        if stack.kind != "branch":
            raise prover.failure("bad-structure", "no `[` is open here")
        return _in_branches(prover, stack, step)
    return None


def _misfit(prover: Prover, stack: Stack, message: str) -> Exception:
    return prover.failure("" if stack.damaged else "bad-structure", message)


def _selects_none(prover: Prover, stack: Stack, message: str) -> None:
    """Matita allows an empty selection, so it is only a warning."""
    if stack.damaged:
        raise prover.failure("", message)
    prover.remarks.append((prover.failure("bad-structure", message), "warning"))


def close_branches(stack: Stack) -> Stack:
    outer = stack.outer
    assert outer is not None
    goals = list(stack.left_over) + stack.focused + [goal for _, goal in stack.siblings] + stack.waiting()
    return replace(outer, focused=still_open(goals), damaged=outer.damaged or stack.damaged)


def _in_branches(prover: Prover, stack: Stack, step: steps.Step) -> Stack:
    if isinstance(step, steps.CloseBranches):
        return close_branches(stack)
    assert stack.outer is not None
    if isinstance(step, steps.NextBranch):
        if not stack.siblings:
            raise _misfit(prover, stack.outer, "there is no goal left for another branch")
        position, goal = stack.siblings[0]
        done = stack.left_over + tuple(stack.focused + stack.waiting())
        return replace(
            stack,
            focused=[goal],
            postponed=[],
            agenda=(),
            siblings=stack.siblings[1:],
            left_over=done,
            untouched=position,
        )
    if not stack.untouched:
        raise prover.failure("bad-structure", "goals can be selected only at the start of a branch")
    available = ((stack.untouched, stack.focused[0]),) + stack.siblings
    chosen = available
    if isinstance(step, steps.SelectPositions):
        wanted = [number.value for number in step.positions]
        chosen = tuple([each for each in available if each[0] in wanted])
        if not chosen:
            listed = ", ".join(str(position) for position, _ in available)
            _selects_none(prover, stack.outer, f"no such goal is left; the positions left are {listed}")
    elif isinstance(step, steps.SelectNamed):
        chosen = tuple([each for each in available if each[1].name == step.name.name][:1])
        if chosen:
            prover.state.emit(Kind.GOAL_SELECTED_BY_NAME, prover.place)
        else:
            listed = ", ".join(quoted(goal.name) for _, goal in available if goal.name) or "none"
            _selects_none(
                prover, stack.outer, f"no goal is named {quoted(step.name.name)}; the names are: {listed}"
            )
    rest = tuple([each for each in available if each not in chosen])
    return replace(stack, focused=[goal for _, goal in chosen], siblings=rest, untouched=0)


def _focus(prover: Prover, stack: Stack, step: steps.Focus | steps.Unfocus) -> Stack:
    """`focus n` counts the open goals from 1, in the order in which they are shown."""
    if isinstance(step, steps.Focus):
        goals = stack.every_goal()
        for number in step.goals:
            if not 1 <= number.value <= len(goals):
                raise prover.failure(
                    "bad-structure", f"the proof has {counted(len(goals), 'open goal')}", place=number
                )
        return Stack([goals[number.value - 1] for number in step.goals], [], "focus", stack)
    if stack.kind != "focus" or stack.outer is None:
        raise prover.failure("bad-structure", "no `focus` is open here")
    if still_open(stack.focused + stack.waiting()):
        raise _misfit(prover, stack, "the goals in focus must be closed before `unfocus`")
    return stack.outer.with_goals(still_open(stack.outer.focused))
