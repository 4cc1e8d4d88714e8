"""Guarded by constructors: every corecursive call is a recursive field of a constructor, and no more."""

from __future__ import annotations

from typing import final

from temperino.kernel.declarations import Constructor, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import NO_DELTA, telescope, whnf
from temperino.kernel.shapes import Shape, field_shapes, plain_shape
from temperino.kernel.terms import EMPTY, Const, Context, Lambda, Let, Match, Term, args_of, head_of
from temperino.kernel.traverse import children_in, uses_constant


def check_productivity(env: Environment, block: list[Const], bodies: list[Term]) -> None:
    results: list[Const] = []
    for function in block:
        context, result = telescope(env, EMPTY, env.type_of(function))
        head = head_of(result)
        declaration = env.declaration(head) if isinstance(head, Const) else None
        if (
            not isinstance(head, Const)
            or not isinstance(declaration, Inductive)
            or not declaration.coinductive
        ):
            template = "{1} must build a coinductive type, and {0} is none"
            raise KernelError("productivity", template, [result, function], context)
        results.append(head)
    guard = _Guard(env, block, results)
    for body, head in zip(bodies, results, strict=True):
        guard.check(EMPTY, body, plain_shape(env, head), False)


@final
class _Guard:
    def __init__(self, env: Environment, block: list[Const], results: list[Const]) -> None:
        self.env = env
        self.block = block
        self.results = results

    def check(self, context: Context, term: Term, shape: Shape, guarded: bool) -> None:
        """`term` is a recursive part, of that shape, of the result; under a constructor when `guarded`."""
        if not uses_constant(term, self.block):
            return
        self.env.descend()
        head, args = head_of(term), args_of(term)
        if isinstance(term, Lambda):
            self._absent(context, [term.domain])
            self.check(context.assume(term.name, term.domain), term.body, shape, guarded)
        elif isinstance(head, (Let, Lambda)):
            self.check(context, whnf(self.env, context, term, NO_DELTA), shape, guarded)
        elif isinstance(head, Match) and self._keeps_type(context, head, shape):
            self._absent(context, [head.scrutinee, head.motive] + args)
            for branch in head.branches:
                self.check(context, branch, shape, guarded)
        elif isinstance(head, Const) and head in self.block:
            if not guarded or self.results[self.block.index(head)] is not shape.inductive:
                self._absent(context, [term])
            self._absent(context, args)
        elif isinstance(head, Const) and self._builds(head, shape):
            params = self.env.constructor(head).params
            self._absent(context, args[:params])
            for field, arg in zip(field_shapes(self.env, shape, head), args[params:], strict=False):
                if field is None:
                    self._absent(context, [arg])
                else:
                    self.check(context, arg, field, True)
        else:
            self._absent(context, [term])
        self.env.depth -= 1

    def _builds(self, const: Const, shape: Shape) -> bool:
        declaration = self.env.declaration(const)
        return isinstance(declaration, Constructor) and declaration.inductive is shape.inductive

    def _keeps_type(self, context: Context, match: Match, shape: Shape) -> bool:
        """Whether every branch builds the type that the match does: else the match is a cast."""
        motive = match.motive
        while isinstance(motive, Lambda):
            context, motive = context.assume(motive.name, motive.domain), motive.body
        return head_of(telescope(self.env, context, motive)[1]) is shape.inductive

    def _absent(self, context: Context, terms: list[Term]) -> None:
        for term in terms:
            head = head_of(term)
            if isinstance(head, Const) and head in self.block:
                template = "the call {0} may not be productive: it must be a direct argument of a constructor"
                raise KernelError("productivity", template, [term], context)
            for inner, child in children_in(context, term):
                self._absent(inner, [child])
