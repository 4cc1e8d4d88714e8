"""Weak-head reduction (β δ ζ ι μ ν), by a call-by-need machine with an explicit stack.

The machine evaluates a scrutinee or a recursive argument only to find its constructor. When there is
none, the result shows that subterm as it was written, so definitions stay folded.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import CoFixpoint, Constructor, Definition, Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.limits import MAX_PENDING, LimitError
from temperino.kernel.substitution import lift, substitute, through
from temperino.kernel.terms import (
    PROP_SORT,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Product,
    Sort,
    Term,
    Var,
    apply,
    head_of,
    var,
)
from temperino.kernel.traverse import children

NO_DELTA: Final = 1 << 40


@final
class _Thunk:
    """`term` under `frame`; once forced, also a constructor with `args`, the last argument first."""

    __slots__ = ("args", "constructor", "frame", "read", "term")

    def __init__(self, term: Term | None, frame: _Frame | None) -> None:
        self.term = term
        self.frame = frame
        self.constructor: Const | None = None
        self.args: list[_Thunk] | None = None
        self.read: Term | None = None


@final
class _Frame:
    """The values of the variables that the machine has bound, innermost first."""

    __slots__ = ("length", "outer", "value")

    def __init__(self, value: _Thunk, outer: _Frame | None) -> None:
        self.value = value
        self.outer = outer
        self.length: int = 1 if outer is None else outer.length + 1


@final
class _Waiting:
    """A state that resumes once a constructor is found: a `match`, a recursive function, or an update."""

    __slots__ = ("frame", "stack", "target", "term")

    def __init__(self, term: Term, frame: _Frame | None, stack: list[_Thunk], target: _Thunk | None) -> None:
        self.term = term
        self.frame = frame
        self.stack = stack
        self.target = target


def _suspend(term: Term, frame: _Frame | None) -> _Thunk:
    if term.loose == 0:
        return _Thunk(term, None)
    if isinstance(term, Var) and frame is not None and term.index < frame.length:
        return _lookup(frame, term.index)
    return _Thunk(term, frame)


def _lookup(frame: _Frame, index: int) -> _Thunk:
    while index > 0 and frame.outer is not None:
        frame = frame.outer
        index -= 1
    return frame.value


def whnf(env: Environment, context: Context, term: Term, delta: int = 0) -> Term:
    """Unfolds the constants higher than `delta`. Returns the very same object when no rule applies."""
    if isinstance(term, (Product, Sort, Lambda)):
        return term
    head = head_of(term)
    if isinstance(head, Const):
        if not isinstance(env.declaration(head), (Definition, Fixpoint)):
            return term
    elif isinstance(head, Var):
        if context.entry(head.index).value is None:
            return term
    elif isinstance(head, Meta) and head.variable.value is None:
        return term
    return _run(env, context, term, delta)


def _run(env: Environment, context: Context, start: Term, delta: int) -> Term:
    term = start
    frame: _Frame | None = None
    stack: list[_Thunk] = []  # the first argument is on top
    waiting: list[_Waiting] = []
    moved = False  # whether a rule applied with nothing waiting
    while True:
        if isinstance(term, App):
            args = term.args
            index = len(args)
            while index > 0:
                index -= 1
                stack.append(_suspend(args[index], frame))
            term = term.head
            continue
        if isinstance(term, Var):
            bound = 0 if frame is None else frame.length
            if frame is not None and term.index < bound:
                thunk = _lookup(frame, term.index)
                shared = len(waiting) > 0 and len(stack) == 0
                if (
                    thunk.constructor is not None
                    and thunk.args is not None
                    and (shared or thunk.term is None)
                ):
                    stack.extend(thunk.args)
                    term = thunk.constructor
                else:
                    assert thunk.term is not None
                    if shared:
                        waiting.append(_Waiting(term, None, stack, thunk))
                    term, frame = thunk.term, thunk.frame
                continue
            value = context.entry(term.index - bound).value
            if value is None:
                break
            term, frame = lift(value, term.index - bound + 1), None
        elif isinstance(term, Lambda):
            if not stack:
                break
            while isinstance(term, Lambda) and stack:
                frame = _Frame(stack.pop(), frame)
                term = term.body
        elif isinstance(term, Const):
            declaration = env.declaration(term)
            if isinstance(declaration, Constructor):
                if not waiting:
                    break
                resumed = waiting.pop()
                target = resumed.target
                if target is not None:
                    target.constructor = term
                    target.args = stack.copy()
                    continue
                pending = resumed.term
                if isinstance(pending, Match):
                    if len(stack) != declaration.params + declaration.fields:
                        waiting.append(resumed)
                        break
                    for position in range(declaration.fields):
                        resumed.stack.append(stack[position])
                    term, frame = pending.branches[declaration.index], resumed.frame
                else:
                    assert isinstance(pending, Const)
                    fixpoint = pending.declaration
                    assert isinstance(fixpoint, Fixpoint)
                    evaluated = _Thunk(None, None)
                    evaluated.constructor = term
                    evaluated.args = stack
                    resumed.stack[len(resumed.stack) - 1 - fixpoint.decreasing] = evaluated
                    term, frame = fixpoint.body, None
                stack = resumed.stack
                moved = moved or not waiting
                continue
            if isinstance(declaration, Fixpoint):
                if len(stack) <= declaration.decreasing:
                    break
                argument = stack[len(stack) - 1 - declaration.decreasing]
                folded = not waiting and not _unfolds(env, term, delta)
                if folded and not (declaration.projection and _shows_constructor(env, context, argument)):
                    break
                waiting.append(_Waiting(term, None, stack, None))
                term, frame, stack = var(0), _Frame(argument, None), []
                continue
            if not isinstance(declaration, (Definition, CoFixpoint)):
                break
            if not waiting and (isinstance(declaration, CoFixpoint) or not _unfolds(env, term, delta)):
                break
            term, frame = declaration.body, None
        elif isinstance(term, Match):
            waiting.append(_Waiting(term, frame, stack, None))
            term, stack = term.scrutinee, []
            continue
        elif isinstance(term, Let):
            frame = _Frame(_suspend(term.value, frame), frame)
            term = term.body
        elif isinstance(term, Meta):
            value = term.variable.value
            if value is None:
                break
            term = through(value, term)
        else:
            break
        moved = moved or not waiting
        env.tick()
        if len(waiting) + len(stack) > MAX_PENDING:
            raise LimitError(f"a reduction has more than {MAX_PENDING:,} computations pending")
    if not moved:
        return start
    if waiting:
        term, frame, stack = waiting[0].term, waiting[0].frame, waiting[0].stack
    return apply(_read_closure(env, term, frame), _read_stack(env, stack))


def _unfolds(env: Environment, const: Const, delta: int) -> bool:
    return delta == 0 or (delta != NO_DELTA and env.height(const) > delta)


def _shows_constructor(env: Environment, context: Context, thunk: _Thunk) -> bool:
    env.descend()
    head = head_of(whnf(env, context, _read(env, thunk), NO_DELTA))
    env.depth -= 1
    return isinstance(head, Const) and isinstance(env.declaration(head), Constructor)


def _read_stack(env: Environment, stack: list[_Thunk]) -> list[Term]:
    terms = [_read(env, thunk) for thunk in stack]
    terms.reverse()
    return terms


def _read(env: Environment, thunk: _Thunk) -> Term:
    if thunk.read is not None:
        return thunk.read
    if thunk.term is not None and thunk.frame is None:
        return thunk.term
    env.descend()
    if thunk.term is not None:
        term = _read_closure(env, thunk.term, thunk.frame)
    else:
        assert thunk.constructor is not None and thunk.args is not None
        term = apply(thunk.constructor, _read_stack(env, thunk.args))
    env.depth -= 1
    thunk.read = term
    return term


def _read_closure(env: Environment, term: Term, frame: _Frame | None) -> Term:
    if frame is None or term.loose == 0:
        return term
    used = [False] * min(frame.length, term.loose)  # a value that the term dropped may be huge
    _mark_used(term, 0, used)
    values: list[Term] = []
    cell: _Frame | None = frame
    for needed in used:
        assert cell is not None
        values.append(_read(env, cell.value) if needed else PROP_SORT)
        cell = cell.outer
    values.reverse()
    env.tick(term.size >> 4)
    return substitute(term, values)


def _mark_used(term: Term, depth: int, used: list[bool]) -> None:
    if term.loose <= depth:
        return
    if isinstance(term, Var):
        if term.index - depth < len(used):
            used[term.index - depth] = True
    elif isinstance(term, App):
        _mark_used(term.head, depth, used)
        for arg in term.args:
            _mark_used(arg, depth, used)
    elif isinstance(term, Meta):
        for index in range(term.variable.context.length):
            _mark_used(term.entry(index), depth, used)
    else:
        parts = children(term)
        for index in range(len(parts) - 1):
            _mark_used(parts[index], depth, used)
        _mark_used(parts[-1], depth if isinstance(term, Match) else depth + 1, used)


def unfolding_height(env: Environment, term: Term) -> int:
    """The height of the head, if it is a constant that may unfold; else 0."""
    head = head_of(term)
    if isinstance(head, Const) and isinstance(env.declaration(head), (Definition, Fixpoint)):
        return env.height(head)
    return 0


def unfold(env: Environment, context: Context, term: Term) -> Term:
    """Unfold the head constant, and go on until a lower one is at the head."""
    height = unfolding_height(env, term)
    if height == 0:
        return term
    return _run(env, context, term, height - 1)


def telescope(env: Environment, context: Context, type: Term, most: int = -1) -> tuple[Context, Term]:
    """T ▷whd Πx⃗:T⃗.U: the context extended with the x⃗, and U. Stops after `most` products."""
    while most != 0:
        type = whnf(env, context, type)
        if not isinstance(type, Product):
            break
        context = context.assume(type.name, type.domain)
        type = type.body
        most -= 1
        env.tick()
    return context, type
