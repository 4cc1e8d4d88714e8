"""Weak-head reduction (β δ ζ ι μ ν), by a call-by-need machine with an explicit stack.

The machine evaluates a scrutinee or a recursive argument only to find its constructor. When there is
none, the result shows that subterm as it was written, so definitions stay folded.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import CoFixpoint, Constructor, Definition, Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.limits import MAX_ALIVE, MAX_PENDING, MAX_SUSPENDED, LimitError
from temperino.kernel.substitution import Substitution, lift, through
from temperino.kernel.terms import (
    PROP_SORT,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Numeral,
    Product,
    Sort,
    Term,
    Var,
    apply,
    head_of,
)
from temperino.kernel.traverse import free_variables

NO_DELTA: Final = 1 << 40

_SMALL_CALL: Final = 8  # nodes
_STEPS_AT_ONCE: Final = 256  # the machine counts for itself, and reports in batches


@final
class _Thunk:
    """`term` under `frame`, applied to `args`. Once forced it has a `value`: a thunk that is `built`.

    A frame lists the variables that the machine has bound, outermost first. No list is changed once shared.
    """

    __slots__ = ("args", "built", "frame", "read", "seen", "term", "value")

    def __init__(
        self, term: Term, frame: list[_Thunk], args: list[_Thunk], built: Constructor | None
    ) -> None:
        self.term = term
        self.frame = frame
        self.args = args
        self.built = built  # set if it is known to be this constructor with all its arguments
        self.value: _Thunk | None = None
        self.read: Term | None = None
        self.seen = 0  # the number of the last `_count_alive` that met it


@final
class _Waiting:
    """A `match` or a recursive function that resumes once `target`, or its scrutinee, shows a constructor."""

    __slots__ = ("args", "below", "count", "frame", "target", "term")

    def __init__(
        self,
        term: Term | None,
        frame: list[_Thunk],
        args: list[_Thunk],
        target: _Thunk | None,
        below: _Waiting | None,
    ) -> None:
        self.term = term  # None if there is only `target` to update
        self.frame = frame
        self.args = args
        self.target = target
        self.below = below
        self.count: int = 1 if below is None else below.count + 1


_NONE: Final[list[_Thunk]] = []


def _suspend(terms: list[Term], frame: list[_Thunk]) -> list[_Thunk]:
    """A small call takes its arguments at once, so that it does not keep the whole frame alive."""
    thunks, bound = [], len(frame)
    for term in terms:
        if type(term) is Var and term.index < bound:
            thunks.append(frame[~term.index])
        elif bound == 0 or term.loose == 0:
            thunks.append(_Thunk(term, _NONE, _NONE, None))
        elif type(term) is App and term.size <= _SMALL_CALL and type(term.head) is Const:
            thunks.append(_Thunk(term.head, _NONE, _suspend(term.args, frame), None))
        else:
            thunks.append(_Thunk(term, frame, _NONE, None))
    return thunks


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
    """It asks for `type`, since in plain Python an `isinstance` that fails takes three times as long."""
    term, frame, args = start, _NONE, _NONE
    waiting: _Waiting | None = None
    read, known = env.declarations_read, env.globals.known
    moved = False  # whether a rule applied with nothing waiting
    steps = suspended = counts = 0
    room = MAX_ALIVE  # for new thunks, until those alive are counted
    while True:
        value: _Thunk | None = None  # set when a match or a recursive function can go on
        if type(term) is App:
            given = _suspend(term.args, frame)
            suspended += len(given)
            room -= min(term.size, _SMALL_CALL * len(given))  # it has made at most so many
            term, args = term.head, given if args is _NONE else given + args
        if type(term) is Const:
            read.add(term)
            declaration = known.get(term) or env.declaration(term)
            if type(declaration) is Fixpoint:
                if len(args) <= declaration.decreasing:
                    break
                thunk = args[declaration.decreasing]
                folded = waiting is None and not _unfolds(env, term, delta)
                if folded and not (declaration.projection and _shows_constructor(env, context, thunk)):
                    break
                waiting = _Waiting(term, _NONE, args, thunk, waiting)
                value = thunk.value if thunk.built is None else thunk
                if value is None:
                    term, frame, args = thunk.term, thunk.frame, thunk.args
                    suspended += len(args)
                    continue
            elif type(declaration) is Constructor:
                if waiting is None or len(args) != declaration.params + declaration.fields:
                    break
                value = _Thunk(term, _NONE, args, declaration)
            elif not isinstance(declaration, (Definition, CoFixpoint)):
                break
            elif waiting is not None or (type(declaration) is Definition and _unfolds(env, term, delta)):
                term, frame = declaration.body, _NONE
            else:
                break
        elif type(term) is Match:
            waiting = _Waiting(term, frame, args, None, waiting)
            term, args = term.scrutinee, _NONE
            continue
        elif type(term) is Var:
            if term.index < len(frame):
                thunk = frame[~term.index]
                value = thunk.value if thunk.built is None else thunk
                if value is None or waiting is None:
                    if waiting is not None and not args:
                        waiting = _Waiting(None, _NONE, _NONE, thunk, waiting)
                    term, frame, args = thunk.term, thunk.frame, thunk.args + args if args else thunk.args
                    suspended += len(thunk.args)
                    continue
            else:
                index = term.index - len(frame)
                defined = context.entry(index).value
                if defined is None:
                    break
                term, frame = lift(defined, index + 1), _NONE
        elif type(term) is Lambda:
            if not args:
                break
        elif type(term) is Let:
            frame = frame + _suspend([term.value], frame)
            term = term.body
        elif type(term) is Meta and (assigned := term.variable.value) is not None:
            term = through(assigned, term)
        elif type(term) is Numeral and (waiting is not None or delta == 0):
            term = _first_constructor(env, term)
        else:
            break
        while value is not None and waiting is not None:  # hand the constructor to what waits for it
            pending, frame, args = waiting.term, waiting.frame, waiting.args
            if waiting.target is not None and waiting.target is not value:
                waiting.target.value = value
            waiting = waiting.below
            if type(pending) is Const:
                fixpoint = known[pending]
                assert type(fixpoint) is Fixpoint
                term, args = fixpoint.body, args.copy()
                args[fixpoint.decreasing] = value  # from now on it is read back as its value
                break
            if type(pending) is Match:
                term, args = _branch(pending, value, args)
                break
        while True:  # β, and a match on what has been evaluated
            if type(term) is Lambda and args:
                left = len(args)
                while left and type(term) is Lambda:
                    term, left = term.body, left - 1
                if left:
                    frame, args = frame + args[:-left], args[-left:]
                else:
                    frame, args = args if frame is _NONE else frame + args, _NONE
            steps += 1
            if (
                type(term) is not Match
                or type(term.scrutinee) is not Var
                or term.scrutinee.index >= len(frame)
            ):
                break
            value = frame[~term.scrutinee.index]
            if value.built is None and (value := value.value) is None:
                break
            term, args = _branch(term, value, args)
            if not args:
                steps -= 1  # only β counts
        moved = moved or waiting is None
        if steps >= _STEPS_AT_ONCE:
            env.tick(steps)
            suspended += steps * ((len(frame) + len(args)) >> 5)  # long lists take time and room to copy
            room -= steps * (1 + ((len(frame) + len(args)) >> 4))
            steps = 0
            if suspended > MAX_SUSPENDED:
                raise LimitError(f"a reduction passes more than {MAX_SUSPENDED:,} arguments")
            if len(args) + (0 if waiting is None else waiting.count) > MAX_PENDING:
                raise LimitError(f"a reduction has more than {MAX_PENDING:,} computations pending")
            if room < 0:
                counts += 1
                room = max(MAX_ALIVE - _count_alive(frame + args, waiting, counts), MAX_ALIVE // 2)
    env.tick(steps)
    if not moved:
        return start
    while waiting is not None:
        if waiting.term is not None:
            term, frame, args = waiting.term, waiting.frame, waiting.args
        waiting = waiting.below
    return apply(_read_closure(env, term, frame), [_read(env, arg) for arg in args])


def _count_alive(pending: list[_Thunk], waiting: _Waiting | None, mark: int) -> int:
    """The thunks that these lead to. One with long lists counts as several."""
    alive = 0
    while alive <= MAX_ALIVE:
        if pending:
            thunk = pending.pop()
            if thunk.seen != mark:
                thunk.seen = mark
                alive += 1 + ((len(thunk.frame) + len(thunk.args)) >> 4)
                pending += thunk.frame
                pending += thunk.args
                if thunk.value is not None:
                    pending.append(thunk.value)
        elif waiting is not None:
            pending = waiting.frame + waiting.args + ([] if waiting.target is None else [waiting.target])
            alive += len(pending) >> 4
            waiting = waiting.below
        else:
            return alive
    raise LimitError(f"a reduction keeps more than {MAX_ALIVE:,} arguments alive")


def _first_constructor(env: Environment, numeral: Numeral) -> Term:
    zero, successor = env.inductive(numeral.inductive).constructors
    return App(successor, [Numeral(numeral.inductive, numeral.value - 1)]) if numeral.value else zero


def _branch(match: Match, value: _Thunk, args: list[_Thunk]) -> tuple[Term, list[_Thunk]]:
    """The branch that the constructor chooses, and the arguments with its fields in front."""
    built = value.built
    assert built is not None
    fields = value.args[built.params :] if built.params else value.args
    return match.branches[built.index], fields if args is _NONE else fields + args


def _unfolds(env: Environment, const: Const, delta: int) -> bool:
    return delta == 0 or (delta != NO_DELTA and env.height(const) > delta)


def _shows_constructor(env: Environment, context: Context, thunk: _Thunk) -> bool:
    env.descend()
    head = head_of(whnf(env, context, _read(env, thunk), NO_DELTA))
    env.depth -= 1
    return isinstance(head, Const) and isinstance(env.declaration(head), Constructor)


def _read(env: Environment, thunk: _Thunk) -> Term:
    if not (thunk.frame or thunk.args):
        return thunk.term
    if thunk.read is None:
        env.descend()
        thunk.read = apply(
            _read_closure(env, thunk.term, thunk.frame), [_read(env, arg) for arg in thunk.args]
        )
        env.depth -= 1
    return thunk.read


def _read_closure(env: Environment, term: Term, frame: list[_Thunk]) -> Term:
    if not (frame and term.loose):
        return term
    free, count = free_variables(term), min(len(frame), term.loose)  # a value that it dropped may be huge
    values = [_read(env, frame[~index]) if free >> index & 1 else PROP_SORT for index in range(count)]
    values.reverse()
    substitution = Substitution(values, count, count, 0)
    term = substitution.run(term, 0)
    env.tick(substitution.built >> 3)
    return term


def unfolding_height(env: Environment, term: Term) -> int:
    """The height of the head, if it is a constant that may unfold; 1 for a numeral; else 0."""
    head = head_of(term)
    if isinstance(head, Const) and isinstance(env.declaration(head), (Definition, Fixpoint)):
        return env.height(head)
    return 1 if isinstance(head, Numeral) else 0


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
