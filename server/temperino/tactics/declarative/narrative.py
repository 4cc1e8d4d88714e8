"""The course of a declarative proof: which goal a step is about, and which one comes next.

Goals that wait are on the stack's agenda. A case is taken up by `case`; anything else, by the next
declarative step once the goal in focus is closed.
"""

from __future__ import annotations

from dataclasses import replace

from temperino.refiner import info
from temperino.refiner.errors import RefineError, quoted
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import steps, tree
from temperino.tactics.declarative import chains, claims, connectives
from temperino.tactics.declarative.justification import blame, justify, search, succeeds
from temperino.tactics.prover import Goals, Prover, still_open
from temperino.tactics.stack import Stack, WaitingGoal, move


def narrate(prover: Prover, stack: Stack, step: steps.Step) -> Stack | None:
    """Run a step of a declarative proof, and give the stack after it. None for any other step."""
    if isinstance(step, steps.Dot) and stack.agenda and not still_open(stack.focused):
        return replace(_resume(stack), said=stack.said)
    if isinstance(step, steps.CloseBranches):
        return _close_claim(stack)
    if not isinstance(step, steps.Declarative):
        return None
    prover.place = tree.Node(step.start, step.end)
    mark = prover.metas.mark()
    if isinstance(step, steps.Case):
        return _enter_case(prover, stack, step)
    if isinstance(step, steps.Done) and not still_open(stack.focused) and stack.said != "done":
        return _finished(stack)  # a tactic has already closed the goal
    stack = _in_focus(prover, stack, step)
    if isinstance(step, steps.Done) and len(stack.focused) > 1 and stack.said != "proof":
        request, goals = step.justification, stack.focused
        if isinstance(request, steps.Search) and succeeds(
            prover, lambda: _closes_some(prover, goals, request)
        ):
            return _finished(stack.with_goals(prover.opened(mark, goals)))
    goal, others = stack.focused[0], stack.focused[1:]
    stack = replace(stack, agenda=_waiting(others) + stack.agenda)
    after = _tell(prover, stack, goal, step)
    # A `?` that the step left open is a goal too, unless it is the end of a chain yet to be written.
    known = after.every_goal()
    holes = [each for each in prover.opened(mark, known) if each not in known and each.explicit]
    return replace(after, postponed=after.postponed + holes)


def _close_claim(stack: Stack) -> Stack | None:
    """`]` ends the innermost `we need to prove`, back at the goal that waited. None if it ends a `[`."""
    for index, waiting in enumerate(stack.agenda):
        if waiting.after_claim:
            inside = [each.goal.current() for each in stack.agenda[:index]]
            goals = still_open([waiting.goal.current()] + inside + stack.focused)
            return replace(stack.with_goals(goals), agenda=stack.agenda[index + 1 :], claims=stack.claims - 1)
    if stack.claims and stack.kind != "branch":
        return replace(stack, claims=stack.claims - 1)
    return None


def _closes_some(prover: Prover, goals: Goals, request: steps.Search) -> bool:
    search(prover, goals, request)
    return True


def _waiting(goals: Goals) -> tuple[WaitingGoal, ...]:
    return tuple([WaitingGoal(goal) for goal in goals])


def _focus(stack: Stack, goals: Goals, said: str) -> Stack:
    """Focus on the first of the goals, and put the others on the agenda."""
    return replace(stack.with_goals(goals[:1]), agenda=_waiting(goals[1:]) + stack.agenda, said=said)


def _resume(stack: Stack) -> Stack:
    """With no goal in focus, take the next one that waits, unless it is a case."""
    agenda = tuple([each for each in stack.agenda if each.goal.current().value is None])
    if agenda and not agenda[0].case:
        return replace(stack.with_goals([agenda[0].goal.current()]), agenda=agenda[1:])
    return replace(stack.with_goals([]), agenda=agenda)


def _finished(stack: Stack) -> Stack:
    return replace(stack if still_open(stack.focused) else _resume(stack), said="done")


def _pending_cases(stack: Stack) -> list[WaitingGoal]:
    """The cases of the innermost `we proceed` that have not been taken up."""
    first = next((each for each in stack.agenda if each.case), None)
    return [each for each in stack.agenda if first is not None and each.group is first.group]


def _listed(cases: list[WaitingGoal]) -> str:
    return ", ".join(quoted(f"case {each.case}") for each in cases)


def _in_focus(prover: Prover, stack: Stack, step: steps.Step) -> Stack:
    """The stack with an open goal in focus. In brackets, the next branch needs no `|`."""
    if goals := still_open(stack.focused):
        return replace(stack, focused=goals)
    stack = _resume(stack)
    if stack.agenda and not stack.focused:
        raise _misstep(prover, stack, f"say which case comes next: {_listed(_pending_cases(stack))}")
    while not still_open(stack.focused) and (stack.postponed or stack.siblings):
        onward = steps.Dot if stack.postponed else steps.NextBranch
        stack = move(prover, stack, onward(step.start, step.end)) or stack
    if not still_open(stack.focused):
        raise _misstep(prover, stack, "there is nothing left to prove here")
    return stack


def _misstep(prover: Prover, stack: Stack, message: str, place: tree.Node | None = None) -> RefineError:
    return prover.failure("" if stack.damaged else "wrong-step", message, place=place)


def _enter_case(prover: Prover, stack: Stack, step: steps.Case) -> Stack:
    cases, name = _pending_cases(stack), step.constructor
    if not cases:
        raise _misstep(
            prover, stack, "no case is left: `case` follows `we proceed by induction` or `by cases`"
        )
    chosen = next((each for each in cases if each.case == name.name), None)
    if chosen is None:
        raise _misstep(
            prover, stack, f"{quoted(name.name)} is not among the cases left: {_listed(cases)}", name
        )
    first = stack.agenda.index(cases[0])
    unfinished = still_open(stack.focused + [each.goal.current() for each in stack.agenda[:first]])
    if unfinished:
        template = "the previous case is not finished: {0} is still to prove"
        blame(
            prover,
            prover.failure("wrong-step", template, [unfinished[0].sequent_type()], unfinished[0].context),
        )
    for goal in unfinished:
        prover.give_up(goal)
    goal = chosen.goal.current()
    if chosen.constructor is not None:
        prover.state.add_info(
            info.NAME, name, goal.context, chosen.constructor, prover.env.type_of(chosen.constructor)
        )
    stack = replace(stack, agenda=tuple([each for each in stack.agenda[first:] if each is not chosen]))
    if goal.value is not None:
        return stack.with_goals([])
    for binder in step.binders:
        goal = claims.case_argument(prover, goal, binder)
    return _focus(stack, [goal], "hypothesis" if step.binders else "")


def _tell(prover: Prover, stack: Stack, goal: Metavariable, step: steps.Step) -> Stack:
    if isinstance(step, steps.Assume):
        return _focus(stack, [claims.assume(prover, goal, step)], "hypothesis")
    if isinstance(step, steps.Suppose):
        return _focus(stack, [claims.suppose(prover, goal, step)], "hypothesis")
    if isinstance(step, steps.InductionHypothesis):
        return _focus(stack, [claims.induction_hypothesis(prover, goal, step)], "hypothesis")
    if isinstance(step, steps.Equivalent):
        of_hypothesis = stack.said == "hypothesis"
        goal = claims.equivalent(prover, goal, step.type, of_hypothesis)
        return _focus(stack, [goal], "hypothesis" if of_hypothesis else "")
    if isinstance(step, steps.ThesisBecomes):
        return _focus(stack, [claims.restate_thesis(prover, goal, step.type)], "")
    if isinstance(step, steps.NeedToProve):
        if step.name is None:
            return _focus(stack, [claims.restate_thesis(prover, goal, step.type)], "")
        statement = prover.force_type(goal.context, step.type)
        proof, after = claims.lemma(prover, goal, statement, step.name)
        agenda = (WaitingGoal(after, after_claim=True), *stack.agenda)
        return replace(stack.with_goals([proof]), agenda=agenda, claims=stack.claims + 1)
    if isinstance(step, steps.Done):
        return _finished(stack.with_goals(justify(prover, goal, step.justification, None)))
    if isinstance(step, steps.Proceed):
        cases, premises = claims.proceed(prover, goal, step)
        waiting = tuple([WaitingGoal(case, constructor, goal) for constructor, case in cases])
        agenda = waiting + _waiting(premises) + stack.agenda
        return replace(stack.with_goals([]), agenda=agenda, said="done" if cases else "")
    if isinstance(step, steps.StartChain):
        if step.name is None:
            return _focus(stack, [chains.conclude(prover, goal, step.term)], "")
        return _focus(stack, list(chains.obtain(prover, goal, step.name, step.term)), "")
    if isinstance(step, steps.ChainLink):
        own, rest = chains.link(prover, goal, step)
        if own:  # both stay in focus, for `[ | ]`; a declarative step takes the first
            return replace(stack.with_goals(own + rest), said="proof")
        return _focus(stack, rest, "") if rest else _finished(stack.with_goals([]))
    if isinstance(step, steps.Proved):
        goals = claims.proved(prover, goal, step)
        return _focus(stack, goals, "hypothesis" if step.name is not None and len(goals) == 1 else "")
    if isinstance(step, steps.ObtainBoth):
        goals = connectives.obtain_both(prover, goal, step)
    else:
        assert isinstance(step, steps.ObtainWitness)
        goals = connectives.obtain_witness(prover, goal, step)
    return _focus(stack, goals, "hypothesis" if len(goals) == 1 else "")


def on_goal(prover: Prover, goal: Metavariable, step: steps.Step) -> Goals:
    """A declarative step under `try`, `repeat` or in a block, where there is no agenda to wait on."""
    stack = narrate(prover, Stack([goal], []), step)
    assert stack is not None
    return stack.every_goal()


def after_failure(prover: Prover, stack: Stack, step: steps.Step) -> Stack:
    """Give up the goals that wait before the next case. If the step is a `we proceed`, give up the waiting
    cases too: the `case` steps that belong to it would be mistaken for theirs."""
    agenda = stack.agenda
    if isinstance(step, steps.Case):
        for each in _pending_cases(stack):
            if each.case == step.constructor.name:
                prover.give_up(each.goal)
        agenda = tuple([each for each in agenda if each.goal.current().value is None])
    while agenda and (not agenda[0].case or isinstance(step, steps.Proceed)):
        prover.give_up(agenda[0].goal)
        agenda = agenda[1:]
    return replace(stack, agenda=agenda)


def resumes(stack: Stack, step: steps.Step) -> bool:
    """Whether a script that failed is taken up again here."""
    return isinstance(step, steps.Case) and any(
        each.case == step.constructor.name for each in _pending_cases(stack)
    )
