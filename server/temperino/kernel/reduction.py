"""Weak-head reduction (β δ ζ ι μ ν), by a call-by-need machine with an explicit stack.

The machine evaluates a scrutinee or a recursive argument only to find its constructor. When there is
none, the result shows that subterm as it was written, so definitions stay folded.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import CoFixpoint, Constructor, Definition, Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.limits import MAX_PENDING, MAX_SUSPENDED, LimitError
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
)
from temperino.kernel.traverse import children

NO_DELTA: Final = 1 << 40


@final
class _Thunk:
    """`term` under `frame`; once forced, also a `value`. Without a `term`, it is read back as the value."""

    __slots__ = ("frame", "read", "term", "value")

    def __init__(self, term: Term | None, frame: _Frame | None) -> None:
        self.term = term
        self.frame = frame
        self.value: _Value | None = None
        self.read: Term | None = None


@final
class _Frame:
    """A list of thunks: the variables that the machine has bound, innermost first, or pending arguments."""

    __slots__ = ("length", "outer", "value")

    def __init__(self, value: _Thunk, outer: _Frame | None) -> None:
        self.value = value
        self.outer = outer
        self.length: int = 1 if outer is None else outer.length + 1


@final
class _Value:
    """A constructor with all its arguments."""

    __slots__ = ("args", "const", "declaration")

    def __init__(self, const: Const, declaration: Constructor, args: _Frame | None) -> None:
        self.const = const
        self.declaration = declaration
        self.args = args


@final
class _Waiting:
    """A `match` or a recursive function that resumes once `target`, or its scrutinee, shows a constructor."""

    __slots__ = ("below", "count", "frame", "stack", "target", "term")

    def __init__(
        self,
        term: Term | None,
        frame: _Frame | None,
        stack: _Frame | None,
        target: _Thunk | None,
        below: _Waiting | None,
    ) -> None:
        self.term = term  # None if there is only `target` to update
        self.frame = frame
        self.stack = stack
        self.target = target
        self.below = below
        self.count: int = 1 if below is None else below.count + 1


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
    stack: _Frame | None = None  # the first argument is on top
    waiting: _Waiting | None = None
    moved = False  # whether a rule applied with nothing waiting
    suspended = 0
    while True:
        value: _Value | None = None  # set when `term`, a match or a recursive function, can go on
        if isinstance(term, App):
            args = term.args
            index = len(args)
            suspended += index
            if suspended > MAX_SUSPENDED:
                raise LimitError(f"a reduction passes more than {MAX_SUSPENDED:,} arguments")
            while index > 0:
                index -= 1
                stack = _Frame(_suspend(args[index], frame), stack)
            term = term.head
        if isinstance(term, Const):
            declaration = env.declaration(term)
            if isinstance(declaration, Constructor):
                if waiting is None or _length(stack) != declaration.params + declaration.fields:
                    break
                value = _Value(term, declaration, stack)
            elif isinstance(declaration, Fixpoint):
                if stack is None or stack.length <= declaration.decreasing:
                    break
                thunk = _lookup(stack, declaration.decreasing)
                folded = waiting is None and not _unfolds(env, term, delta)
                if folded and not (declaration.projection and _shows_constructor(env, context, thunk)):
                    break
                waiting = _Waiting(term, None, stack, thunk, waiting)
                value = thunk.value
                if value is None:
                    assert thunk.term is not None
                    term, frame, stack = thunk.term, thunk.frame, None
                    continue
            elif not isinstance(declaration, (Definition, CoFixpoint)):
                break
            elif waiting is not None or (isinstance(declaration, Definition) and _unfolds(env, term, delta)):
                term, frame = declaration.body, None
            else:
                break
        elif isinstance(term, Match):
            scrutinee = term.scrutinee
            if isinstance(scrutinee, Var) and frame is not None and scrutinee.index < frame.length:
                known = _lookup(frame, scrutinee.index).value
                if known is not None:
                    term, stack = term.branches[known.declaration.index], _push_fields(known, stack)
                    moved = moved or waiting is None
                    continue
            waiting = _Waiting(term, frame, stack, None, waiting)
            term, stack = scrutinee, None
            continue
        elif isinstance(term, Lambda):
            if stack is None:
                break
        elif isinstance(term, Var):
            bound = _length(frame)
            if frame is not None and term.index < bound:
                thunk = _lookup(frame, term.index)
                value = thunk.value
                if value is not None and waiting is None and thunk.term is None:
                    term, stack = value.const, value.args
                    break
                if value is None or waiting is None:
                    assert thunk.term is not None
                    if waiting is not None and stack is None:
                        waiting = _Waiting(None, None, None, thunk, waiting)
                    term, frame = thunk.term, thunk.frame
                    continue
            else:
                defined = context.entry(term.index - bound).value
                if defined is None:
                    break
                term, frame = lift(defined, term.index - bound + 1), None
        elif isinstance(term, Let):
            frame = _Frame(_suspend(term.value, frame), frame)
            term = term.body
        elif isinstance(term, Meta) and (assigned := term.variable.value) is not None:
            term = through(assigned, term)
        else:
            break
        while value is not None and waiting is not None:  # hand the constructor to what waits for it
            resumed, waiting = waiting, waiting.below
            if resumed.target is not None:
                resumed.target.value = value
            pending = resumed.term
            if isinstance(pending, Match):
                term, frame = pending.branches[value.declaration.index], resumed.frame
                stack = _push_fields(value, resumed.stack)
                break
            if isinstance(pending, Const):
                fixpoint = pending.declaration
                assert isinstance(fixpoint, Fixpoint)
                term, frame, stack = fixpoint.body, None, resumed.stack
                for position in range(fixpoint.decreasing + 1):
                    assert isinstance(term, Lambda) and stack is not None
                    thunk = stack.value
                    if position == fixpoint.decreasing and thunk.term is not None:
                        thunk = _Thunk(None, None)
                        thunk.value = value
                    term, frame, stack = term.body, _Frame(thunk, frame), stack.outer
                break
        while isinstance(term, Lambda) and stack is not None:
            term, frame, stack = term.body, _Frame(stack.value, frame), stack.outer
        moved = moved or waiting is None
        env.tick()
        if _length(stack) + (0 if waiting is None else waiting.count) > MAX_PENDING:
            raise LimitError(f"a reduction has more than {MAX_PENDING:,} computations pending")
    if not moved:
        return start
    while waiting is not None:
        if waiting.term is not None:
            term, frame, stack = waiting.term, waiting.frame, waiting.stack
        waiting = waiting.below
    return apply(_read_closure(env, term, frame), _read_stack(env, stack))


def _length(frame: _Frame | None) -> int:
    return 0 if frame is None else frame.length


def _push_fields(value: _Value, stack: _Frame | None) -> _Frame | None:
    fields = value.args
    while fields is not None and fields.length > value.declaration.fields:
        fields = fields.outer
    return fields if stack is None else _append(fields, stack)


def _append(first: _Frame | None, rest: _Frame) -> _Frame:
    return rest if first is None else _Frame(first.value, _append(first.outer, rest))


def _unfolds(env: Environment, const: Const, delta: int) -> bool:
    return delta == 0 or (delta != NO_DELTA and env.height(const) > delta)


def _shows_constructor(env: Environment, context: Context, thunk: _Thunk) -> bool:
    env.descend()
    head = head_of(whnf(env, context, _read(env, thunk), NO_DELTA))
    env.depth -= 1
    return isinstance(head, Const) and isinstance(env.declaration(head), Constructor)


def _read_stack(env: Environment, stack: _Frame | None) -> list[Term]:
    terms: list[Term] = []
    while stack is not None:
        terms.append(_read(env, stack.value))
        stack = stack.outer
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
        assert thunk.value is not None
        term = apply(thunk.value.const, _read_stack(env, thunk.value.args))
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
