"""Guarded by constructors: every corecursive call is a recursive field of a constructor, and no more.

docs/soundness.md has the argument for each rule.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.shapes import Shape, field_shapes, generic_type, plain_shape, restrict
from temperino.kernel.substitution import contract_only, lift, substitute
from temperino.kernel.terms import (
    EMPTY,
    PROP_SORT,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Term,
    Var,
    args_of,
    head_of,
)
from temperino.kernel.traverse import children_in, uses_constant, uses_variable

_UNKNOWN: Final = Meta(MetaVar(EMPTY, PROP_SORT), [], 0)  # the guard never asks for its type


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
        elif isinstance(head, Lambda):
            self.check(context, contract_only(head, args), shape, guarded)
        elif isinstance(head, Let):
            function = Lambda(head.name, head.type, head.body)
            self.check(context, contract_only(function, [head.value] + args), shape, guarded)
        elif isinstance(head, Match) and self._is_no_cast(context, head, args, shape):
            self._absent(context, [head.scrutinee, head.motive])
            self._check_branches(context, head, args, shape, guarded)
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
        elif not self._check_unfolded(context, head, args, shape, guarded):
            self._absent(context, [term])
        self.env.depth -= 1

    def _builds(self, const: Const, shape: Shape) -> bool:
        declaration = self.env.declaration(const)
        return isinstance(declaration, Constructor) and declaration.inductive is shape.inductive

    def _is_no_cast(self, context: Context, match: Match, args: list[Term], shape: Shape) -> bool:
        """Whether its result, and each argument that holds a call, has the shape whatever is matched.

        With propositional extensionality, `match e return λX. X` proves False.
        """
        inner, type = generic_type(self.env, context, match)
        bound = inner.length - context.length
        for arg in args:
            type = whnf(self.env, inner, type)
            if not isinstance(type, Product):
                return False
            if uses_constant(arg, self.block) and not self._has_shape(inner, type.domain, shape, 0, bound):
                return False
            type = substitute(type.body, [lift(arg, bound)])
        spelt = restrict(self.env, inner, type, shape)
        return spelt is not None and spelt.covers(shape)

    def _has_shape(self, context: Context, type: Term, shape: Shape, index: int, count: int) -> bool:
        """The `count` variables from `index` on may occur in indices, but in no domain or other parameter."""
        type = whnf(self.env, context, type)
        if isinstance(type, (Product, Lambda)):
            return not uses_variable(type.domain, index, count) and self._has_shape(
                context.assume(type.name, type.domain), type.body, shape, index + 1, count
            )
        if head_of(type) is not shape.inductive:
            return False
        for param, element in zip(args_of(type), shape.params, strict=False):
            if element is None:
                if uses_variable(param, index, count):
                    return False
            elif not self._has_shape(context, param, element, index, count):
                return False
        return True

    def _check_branches(
        self, context: Context, match: Match, args: list[Term], shape: Shape, guarded: bool
    ) -> None:
        """The arguments go into each branch. One without a call may be cast to anything, so it is hidden."""
        shown = [arg if isinstance(arg, Var) or uses_constant(arg, self.block) else _UNKNOWN for arg in args]
        constructors = self.env.inductive(match.inductive).constructors
        for constructor, body in zip(constructors, match.branches, strict=True):
            inner = context
            for _ in range(self.env.constructor(constructor).fields if args else 0):
                if not isinstance(body, Lambda):
                    self._absent(inner, [body])
                    self._absent(context, args)
                    break
                self._absent(inner, [body.domain])
                inner, body = inner.assume(body.name, body.domain), body.body
            else:
                given = [lift(arg, inner.length - context.length) for arg in shown]
                self.check(inner, contract_only(body, given), shape, guarded)

    def _check_unfolded(
        self, context: Context, head: Term, args: list[Term], shape: Shape, guarded: bool
    ) -> bool:
        """Follow a function that does not call itself, a rewriting lemma say, to where its arguments go."""
        declaration = self.env.declaration(head) if isinstance(head, Const) else None
        if not isinstance(declaration, (Definition, Fixpoint)):
            return False
        if isinstance(declaration, Fixpoint):
            if uses_constant(declaration.body, declaration.block):
                return False
            # It evaluates this argument before it unfolds, even if its body ignores it.
            self._absent(context, args[declaration.decreasing : declaration.decreasing + 1])
        depth = self.env.depth
        try:
            self.check(context, contract_only(declaration.body, args), shape, guarded)
        except KernelError:
            self.env.depth = depth
            return False
        return True

    def _absent(self, context: Context, terms: list[Term]) -> None:
        for term in terms:
            head = head_of(term)
            if isinstance(head, Const) and head in self.block:
                template = "the call {0} may not be productive: it must be a recursive field of a constructor"
                raise KernelError("productivity", template, [term], context)
            if uses_constant(term, self.block):
                for inner, child in children_in(context, term):
                    self._absent(inner, [child])
