"""Choosing among the meanings of an overloaded name or symbol: locally, by type, latest first."""

from __future__ import annotations

from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import Const, Product, Sort, Term, head_of
from temperino.refiner.applications import refine_application
from temperino.refiner.backtracking import Choice
from temperino.refiner.errors import RefineError, furthest
from temperino.refiner.mode import COERCIONS, OVERLOADS
from temperino.refiner.names import Call
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import LAST_SERIAL, Metavariable
from temperino.syntax import tree
from temperino.syntax.scope import symbol_key


def choose_overload(state: State, judgment: Judgment, calls: list[Call]) -> Typed:
    """The first that fits without a coercion; else the first that fits with, of those that wanted one."""
    run, node, choice = state.run, judgment.node, Choice(state)
    run.used |= OVERLOADS
    remaining = list(range(min(run.skipped.get(node, 0), len(calls) - 1), len(calls)))
    for mode in [state.mode & ~COERCIONS, state.mode] if state.mode & COERCIONS else [state.mode]:
        candidates, remaining = remaining, []
        for index in candidates:
            missed = run.missed_coercions
            if not mode & COERCIONS and _clashes(state, judgment, calls[index]):
                run.missed_coercions += 1
            else:
                with choice.under(mode):
                    typed = refine_application(state, judgment, calls[index])
                    _record_meaning(state, calls[index])
                    if index + 1 < len(calls):
                        decided = _assigned_outside(state, choice)
                        if judgment.expected is None or decided:
                            run.revisitable[node], run.assigned[node] = index, decided
                    return choice.keep(typed)
            if run.missed_coercions > missed:
                remaining.append(index)
    if choice.errors:
        raise furthest(choice.errors)
    raise RefineError(node, "type-mismatch", "no reading of this has the expected type")


def _assigned_outside(state: State, choice: Choice) -> list[Metavariable]:
    """The metavariables of the surrounding term that the alternative assigned. It may yet fail for them."""
    mark = choice.mark
    return [each for each in state.metas.assigned_since(mark) if each.serial <= mark[LAST_SERIAL]]


def _record_meaning(state: State, call: Call) -> None:
    head, const = call.head, call.const
    if isinstance(head, tree.Name) and const is not None:
        if state.meanings.get(head.name, const) is not const and head.name not in state.run.mixed_names:
            state.run.mixed_names.append(head.name)
        state.meanings[head.name] = const


def _clashes(state: State, judgment: Judgment, call: Call) -> bool:
    """A quick refusal, before any argument is refined: the result and the expected type plainly differ."""
    if call.const is None or judgment.expected is None:
        return False
    result = state.env.type_of(call.const)
    for arg in call.args:
        if isinstance(arg, tree.Vector) or not isinstance(result, Product):
            return False
        result = result.body
    have = head_of(result)
    if not _is_canonical(state, have):
        return False
    want = head_of(state.whnf(judgment.context, judgment.expected))
    return _is_canonical(state, want) and (
        have is not want if isinstance(have, Const) else type(have) is not type(want)
    )


def _is_canonical(state: State, head: Term) -> bool:
    if isinstance(head, Const):
        return isinstance(state.env.declaration(head), Inductive)
    return isinstance(head, (Sort, Product))


def is_ambiguous(state: State, node: tree.Apply | tree.Symbol) -> bool:
    """Whether it is overloaded or has a `…`, so that knowing it to be a type may change how it is read."""
    if isinstance(node, tree.Symbol):
        return len(state.scope.get(symbol_key(node.name))) > 1
    if isinstance(node.head, tree.Name) and len(state.scope.constants(node.head.name)) > 1:
        return True
    return any(isinstance(arg, tree.Vector) for arg in node.args)
