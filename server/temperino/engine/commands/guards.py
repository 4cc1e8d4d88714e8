"""Where Matita's positivity and guard conditions ask for more than the kernel's.

The kernel has accepted the object already, so this only warns. It looks for the known differences, and
gives the object the benefit of any doubt.
"""

from __future__ import annotations

from contextlib import suppress
from typing import final

from temperino.engine.commands.job import Job
from temperino.kernel.declarations import Constructor, Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.retyping import Retyper
from temperino.kernel.shapes import conclusion
from temperino.kernel.terms import EMPTY, Const, Context, Lambda, Match, Product, Term, Var, args_of, head_of
from temperino.kernel.traverse import children_in, uses_constant, uses_variable
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft, Member
from temperino.syntax.events import Kind

Levels = frozenset[int]
"""The variables that are smaller than the decreasing argument, by de Bruijn level."""


def emit_guards(job: Job, draft: Draft) -> None:
    if draft.form == "constant":
        return
    block = [member.const for member in draft.members]
    job.env.refuel()
    with suppress(LimitError, KernelError):
        for member in draft.every_member():
            if (kind := _objection(job.env, draft.form, block, member)) is not None:
                job.refiner.emit(kind, member.name)
    job.env.refuel()


def _objection(env: Environment, form: str, block: list[Const], member: Member) -> Kind | None:
    if member.body is None:
        return None if member.const in block else _in_fields(env, block, EMPTY, instantiate(member.type), [])
    body = instantiate(member.body)
    if form == "corecursive":
        return None if _is_guarded(env, block, EMPTY, body) else Kind.CORECURSION_IN_ARGUMENT
    parameters, _ = telescope(env, EMPTY, env.type_of(member.const), member.decreasing + 1)
    decreasing = head_of(whnf(env, parameters.parent, parameters.type))
    assert isinstance(decreasing, Const)
    calls = _Calls(env, block, env.inductive(decreasing).block, member.decreasing)
    return None if calls.decrease(EMPTY, body, frozenset()) else Kind.RECURSION_NOT_ON_FIELD


def _in_fields(
    env: Environment, block: list[Const], context: Context, type: Term, entered: list[Const]
) -> Kind | None:
    """The type is a constructor's, of the block or of one of the containers `entered`."""
    while isinstance(type := whnf(env, context, type), Product):
        if uses_constant(type.domain, block):
            if uses_variable(type.body, 0):
                return Kind.DEPENDS_ON_RECURSIVE_FIELD
            if (kind := _in_container(env, block, context, type.domain, entered)) is not None:
                return kind
        context, type = context.assume(type.name, type.domain), type.body
    return None


def _in_container(
    env: Environment, block: list[Const], context: Context, field: Term, entered: list[Const]
) -> Kind | None:
    env.tick()
    context, type = conclusion(env, context, field)
    head = head_of(type)
    if not isinstance(head, Const) or head in block or head in entered or not uses_constant(type, block):
        return None
    container = env.inductive(head)
    if len(container.block) > 1 or (container.coinductive and container.constructors):
        return Kind.NESTED_IN_MUTUAL_OR_COINDUCTIVE
    for constructor in container.constructors:
        fields = Retyper(env).applied(context, env.type_of(constructor), args_of(type)[: container.params])
        if (kind := _in_fields(env, block, context, fields, [*entered, head])) is not None:
            return kind
    return None


def _is_guarded(env: Environment, block: list[Const], context: Context, term: Term) -> bool:
    """Whether only abstractions, constructors and branches lie above each call, once definitions unfold."""
    if not uses_constant(term, block):
        return True
    env.tick()
    term = whnf(env, context, term)
    head, parts = head_of(term), args_of(term)
    if isinstance(term, Lambda):
        context, parts = context.assume(term.name, term.domain), [term.body]
    elif not (isinstance(head, Const) and isinstance(env.declaration(head), Constructor)):
        if any(uses_constant(part, block) for part in parts):
            return False
        parts = head.branches if isinstance(head, Match) else []
    for part in parts:
        if not _is_guarded(env, block, context, part):
            return False
    return True


@final
class _Calls:
    """The calls in one recursive function, whose argument at level `root` has one of the `types`.

    For Matita, a field is smaller if it is matched out of a variable, and its type mentions one of `types`.
    """

    def __init__(self, env: Environment, block: list[Const], types: list[Const], root: int) -> None:
        self.env = env
        self.block = block
        self.types = types
        self.root = root

    def decrease(self, context: Context, term: Term, smaller: Levels) -> bool:
        if not uses_constant(term, self.block):
            return True
        self.env.tick()
        head, args = head_of(term), args_of(term)
        declaration = self.env.declaration(head) if isinstance(head, Const) else None
        if isinstance(declaration, Fixpoint) and head in self.block:
            given = args[declaration.decreasing : declaration.decreasing + 1]
            parts = [(context, arg, smaller) for arg in args]
            return any(self.is_smaller(context, arg, smaller) for arg in given) and self._all_decrease(parts)
        if isinstance(term, Match):
            parts = [(context, term.scrutinee, smaller), *self.branches(context, term, smaller)]
        else:
            parts = [(inner, child, smaller) for inner, child in children_in(context, term)]
        if self._all_decrease(parts):
            return True
        reduced = whnf(self.env, context, term)
        if reduced is not term:
            return self.decrease(context, reduced, smaller)
        # A function such as `map` is followed into its body, as the kernel has done.
        return isinstance(declaration, Fixpoint) and any(
            self.is_smaller(context, arg, smaller) for arg in args
        )

    def _all_decrease(self, parts: list[tuple[Context, Term, Levels]]) -> bool:
        for context, part, smaller in parts:
            if not self.decrease(context, part, smaller):
                return False
        return True

    def is_smaller(self, context: Context, term: Term, smaller: Levels) -> bool:
        self.env.tick()
        head = head_of(whnf(self.env, context, term))
        if isinstance(head, Lambda):
            return self.is_smaller(context.assume(head.name, head.domain), head.body, smaller)
        if isinstance(head, Match):
            for inner, part, known in self.branches(context, head, smaller):
                if not self.is_smaller(inner, part, known):
                    return False
            return True
        return isinstance(head, Var) and context.length - 1 - head.index in smaller

    def branches(self, context: Context, match: Match, smaller: Levels) -> list[tuple[Context, Term, Levels]]:
        """Each under its fields."""
        env, inductive = self.env, self.env.inductive(match.inductive)
        head = head_of(whnf(env, context, match.scrutinee))
        level = context.length - 1 - head.index if isinstance(head, Var) else -1
        descends = (level == self.root or level in smaller) and not inductive.coinductive
        found: list[tuple[Context, Term, Levels]] = []
        for constructor, body in zip(inductive.constructors, match.branches, strict=True):
            inner, known = context, smaller
            for _ in range(env.constructor(constructor).fields if descends else 0):
                if isinstance(body, Lambda):
                    if uses_constant(whnf(env, inner, body.domain), self.types):
                        known = known | {inner.length}
                    inner, body = inner.assume(body.name, body.domain), body.body
            found.append((inner, body, known))
        return found
