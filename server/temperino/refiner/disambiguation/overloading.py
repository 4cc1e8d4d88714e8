"""Choosing among the readings of an overloaded name or symbol: locally, by type, latest first."""

from __future__ import annotations

from typing import final

from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import Const, Context, Product, Sort, Term, head_of
from temperino.refiner import info
from temperino.refiner.applications import check_redex, refine_application, takes_directly
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.names import constants_named, interpret, interpretations_of, is_usable, local_index
from temperino.refiner.spines import Spine
from temperino.refiner.state import State, Typed
from temperino.syntax import tree
from temperino.syntax.scope import symbol_key


@final
class Overload:
    """`head` applied to `args`, where `const` is what a name or symbol at the head is taken for."""

    __slots__ = ("args", "const", "head")

    def __init__(self, head: tree.Node, const: Const | None, args: list[tree.Node]) -> None:
        self.head = head
        self.const = const
        self.args = args


def readings_of(state: State, context: Context, head: tree.Node, args: list[tree.Node]) -> list[Overload]:
    while isinstance(head, tree.Apply):
        args = head.args + args
        head = head.head
    if isinstance(head, tree.Name) and local_index(state, context, head.name) < 0:
        return [Overload(head, const, args) for const in constants_named(state, head, context)]
    if not isinstance(head, tree.Symbol):
        return [Overload(head, None, args)]
    found: list[Overload] = []
    for interpretation in interpretations_of(state.scope, head):
        function, given = interpret(head, interpretation)
        if not isinstance(function, tree.Exact) or not isinstance(function.term, Const):
            found.extend(readings_of(state, context, function, given + args))
        elif is_usable(state, function.term):
            found.append(Overload(head, function.term, given + args))
        else:
            raise RefineError(head, "", "")
    return found


def spine_of(
    state: State,
    context: Context,
    node: tree.Node,
    reading: Overload,
    expected: Term | None,
    origin: TypeOrigin | None,
) -> tuple[Spine, Term]:
    head: Term
    if reading.const is None:
        head, type = state.infer(context, reading.head)
    else:
        head, type = reading.const, state.env.type_of(reading.const)
        if state.keeps_info:
            kind = info.NAME if isinstance(reading.head, tree.Name) else info.SYMBOL
            state.add_info(kind, reading.head, context, head, type, [head])
    return Spine(context, node, reading.head, head, reading.args, expected, origin), type


def refine_applied(
    state: State, context: Context, node: tree.Node, expected: Term | None, origin: TypeOrigin | None
) -> Typed:
    """An application, a global name or a symbol. Strict."""
    readings = readings_of(state, context, node, [])
    if len(readings) == 1 or state.latest_only:
        return _refine_reading(state, context, node, readings[0], expected, origin)
    state.overloads += 1
    mark = state.metas.mark()
    coercing = state.coercing
    count = state.metas.count
    remaining = list(range(min(state.skipped.get(node, 0), len(readings) - 1), len(readings)))
    best: RefineError | None = None
    try:
        for with_coercions in (False, True) if coercing else (False,):
            state.coercing = with_coercions
            candidates, remaining = remaining, []
            for index in candidates:
                withheld = state.coercions_withheld
                if not with_coercions and _clashes(state, context, readings[index], expected):
                    state.coercions_withheld += 1
                    remaining.append(index)
                    continue
                try:
                    result = _refine_reading(state, context, node, readings[index], expected, origin)
                except RefineError as error:
                    state.metas.undo(mark)
                    if error.is_final:
                        raise
                    if best is None or error.progress > best.progress:
                        best = error
                    if state.coercions_withheld > withheld:
                        remaining.append(index)
                    continue
                head, const = readings[index].head, readings[index].const
                if isinstance(head, tree.Name) and const is not None:
                    if state.meanings.get(head.name, const) is not const and head.name not in state.mixed:
                        state.mixed.append(head.name)
                    state.meanings[head.name] = const
                decided = any(variable.serial <= count for variable in state.metas.trail[mark[0] :])
                if index + 1 < len(readings) and (decided or expected is None):
                    state.guesses[node] = index
                return result
    finally:
        state.coercing = coercing
    raise best or RefineError(node, "type-mismatch", "no reading of this has the expected type")


def _clashes(state: State, context: Context, reading: Overload, expected: Term | None) -> bool:
    """A quick refusal, before any argument is refined: the result and the expected type plainly differ."""
    if reading.const is None or expected is None:
        return False
    result = state.env.type_of(reading.const)
    for arg in reading.args:
        if isinstance(arg, tree.Vector) or not isinstance(result, Product):
            return False
        result = result.body
    have = head_of(result)
    if not _is_canonical(state, have):
        return False
    want = head_of(state.whnf(context, expected))
    return _is_canonical(state, want) and (
        have is not want if isinstance(have, Const) else type(have) is not type(want)
    )


def _is_canonical(state: State, head: Term) -> bool:
    if isinstance(head, Const):
        return isinstance(state.env.declaration(head), Inductive)
    return isinstance(head, (Sort, Product))


def _refine_reading(
    state: State,
    context: Context,
    node: tree.Node,
    reading: Overload,
    expected: Term | None,
    origin: TypeOrigin | None,
) -> Typed:
    head = reading.head
    if expected is not None and is_padded(reading):
        mark = state.metas.mark()
        try:
            return state.check(context, head, expected, origin), expected
        except RefineError:
            state.metas.undo(mark)
    if expected is None or not isinstance(head, tree.Lambda) or not takes_directly(head, reading.args):
        spine, type = spine_of(state, context, node, reading, expected, origin)
        return refine_application(state, spine, type)
    mark = state.metas.mark()
    try:
        return refine_application(state, *spine_of(state, context, node, reading, expected, origin))
    except RefineError as error:
        if error.is_final or not state.inventive:
            raise
    state.metas.undo(mark)
    state.invented(node, "Matita does not bring the expected type into this `λ`: write the types out")
    return check_redex(state, context, head, reading.args, expected, origin), expected


def is_padded(reading: Overload) -> bool:
    """`t …`, where the expected type can enter `t` if the vector is empty."""
    lone = len(reading.args) == 1 and isinstance(reading.args[0], tree.Vector)
    return lone and isinstance(reading.head, (tree.Lambda, tree.Let, tree.Match, tree.Hole))


def is_elastic(state: State, node: tree.Apply | tree.Symbol) -> bool:
    """Whether knowing that it is a type may change how it is read."""
    if isinstance(node, tree.Symbol):
        return len(state.scope.get(symbol_key(node.name))) > 1
    if isinstance(node.head, tree.Name) and len(state.scope.constants(node.head.name)) > 1:
        return True
    return any(isinstance(arg, tree.Vector) for arg in node.args)
