"""Guarded by destructors: every recursive call takes a strict part of the decreasing argument.

docs/soundness.md has the argument for each rule.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.declarations import Definition, Fixpoint, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import NO_DELTA, whnf
from temperino.kernel.shapes import (
    Shape,
    conclusion,
    field_shapes,
    generic_type,
    meet,
    plain_shape,
    restrict,
    shape_of,
)
from temperino.kernel.substitution import contract_only, lift, substitute
from temperino.kernel.terms import (
    EMPTY,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Term,
    Var,
    args_of,
    head_of,
)
from temperino.kernel.traverse import all_equal, children, children_in, uses_constant, uses_variable

_MAX_NESTED_HELPERS: Final = 4


@final
class _Size:
    """A term is the decreasing argument itself or, when `smaller`, a strict part of it."""

    __slots__ = ("shape", "smaller")

    def __init__(self, shape: Shape | None, smaller: bool) -> None:
        self.shape = shape  # None in `_ABSURD` alone
        self.smaller = smaller


_ABSURD: Final = _Size(None, True)
"""The size of a match without branches. It has no value, so it is smaller than anything."""

Sizes = dict[int, _Size]
"""By de Bruijn level."""


@final
class _Helper:
    """A recursive function whose body, given its `uniform` arguments, is checked in place of a call to it."""

    def __init__(
        self, const: Const, uniform: list[Term], scope: int, decreasing: int, shape: Shape | None
    ) -> None:
        self.const = const
        self.uniform = uniform
        self.scope = scope  # the length of the context of `uniform`
        self.decreasing = decreasing
        self.shape = shape  # of the decreasing argument, which its own calls must keep

    def is_called(self, context: Context, head: Term, args: list[Term]) -> bool:
        """With other uniform arguments it is another function, not covered by the check of this body."""
        uniform = [lift(arg, context.length - self.scope) for arg in self.uniform]
        return head is self.const and all_equal(args[: len(uniform)], uniform)


def check_termination(
    env: Environment, block: list[Const], bodies: list[Term], decreasing: list[int]
) -> None:
    contexts = [_parameters(body, index + 1) for body, index in zip(bodies, decreasing, strict=True)]
    roots: list[Shape] = []
    for index, context in enumerate(contexts):
        head = _inductive_of(env, context.parent, context.type)
        if head is None:
            template = "{1} must decrease on an argument of an inductive type, and {0} is none"
            raise KernelError("termination", template, [context.type, block[index]], context.parent)
        roots.append(plain_shape(env, head))
    # A function on `list tree` may hand an element to one on `tree`; its callers then answer for that.
    shapes: list[Shape] = []
    for root, context in zip(roots, contexts, strict=True):
        others = [other for other in roots if other.inductive is not root.inductive]
        shapes.append(shape_of(env, context.parent, context.type, others, []) or root)
    guard = _Guard(env, block, decreasing, shapes)
    for index, context in enumerate(contexts):
        body = bodies[index]
        for entry in context.entries():
            assert isinstance(body, Lambda)
            guard.check(entry.parent, body.domain, {})
            body = body.body
        guard.check(context, body, {context.length - 1: _Size(shapes[index], False)})


def _parameters(body: Term, count: int) -> Context:
    context = EMPTY
    while context.length < count and isinstance(body, Lambda):
        context, body = context.assume(body.name, body.domain), body.body
    if count <= 0 or context.length < count:
        raise KernelError("termination", "a recursive function needs an argument to decrease on", [])
    return context


@final
class _Guard:
    def __init__(
        self, env: Environment, block: list[Const], decreasing: list[int], shapes: list[Shape]
    ) -> None:
        self.env = env
        self.block = block
        self.decreasing = decreasing
        self.shapes = shapes
        self.helpers: list[_Helper] = []

    def check(self, context: Context, term: Term, sizes: Sizes) -> None:
        if not uses_constant(term, self.block + [helper.const for helper in self.helpers]):
            return
        self.env.descend()
        if isinstance(term, (App, Const)):
            self._check_application(context, term, sizes)
        elif isinstance(term, Match):
            self.check(context, term.scrutinee, sizes)
            self.check(context, term.motive, sizes)
            for index in range(len(term.branches)):
                inner, body, inner_sizes = self._enter_branch(context, term, index, sizes)
                for field in inner.entries()[context.length :]:
                    self.check(field.parent, field.type, sizes)
                self.check(inner, body, inner_sizes)
        elif isinstance(term, Let):
            self._check_let(context, term, sizes)
        else:
            for inner, child in children_in(context, term):
                self.check(inner, child, sizes)
        self.env.depth -= 1

    def _check_let(self, context: Context, let: Let, sizes: Sizes) -> None:
        self.check(context, let.type, sizes)
        depth = self.env.depth
        try:
            self.check(context, let.value, sizes)
        except KernelError:  # it may name a recursive function, whose calls are in the body
            if not uses_variable(let.body, 0):
                raise
            self.env.depth = depth
            self.check(context, substitute(let.body, [let.value]), sizes)
            return
        inner_sizes = _bind(sizes, context, self._size(context, let.value, sizes))
        self.check(context.define(let.name, let.type, let.value), let.body, inner_sizes)

    def _check_application(self, context: Context, term: Term, sizes: Sizes) -> None:
        head, args = head_of(term), args_of(term)
        if isinstance(head, Const) and head in self.block:
            index = self.block.index(head)
            self._require_smaller(context, term, self.decreasing[index], self.shapes[index], sizes)
            self._check_all(context, args, sizes)
            return
        depth = self.env.depth
        try:
            for helper in reversed(self.helpers):
                if helper.is_called(context, head, args):
                    if helper.shape is not None:
                        self._require_smaller(context, term, helper.decreasing, helper.shape, sizes)
                    self._check_all(context, args[len(helper.uniform) :], sizes)
                    return
            if not isinstance(head, Const):
                self.check(context, head, sizes)
            self._check_all(context, args, sizes)
        except KernelError as error:
            self.env.depth = depth
            try:
                if self._check_unfolded(context, head, args, sizes):
                    return
            except KernelError:
                self.env.depth = depth
            raise error from None

    def _check_all(self, context: Context, terms: list[Term], sizes: Sizes) -> None:
        for term in terms:
            self.check(context, term, sizes)

    def _require_smaller(
        self, context: Context, call: Term, position: int, shape: Shape, sizes: Sizes
    ) -> None:
        args = args_of(call)
        if position >= len(args):
            template = (
                "{0} must be applied as far as its decreasing argument,"
                " or be handed to a function that is seen to call it only on strict parts of that"
            )
            raise KernelError("termination", template, [call], context)
        size = self._size(context, args[position], sizes)
        if size is None or not size.smaller or (size.shape is not None and not size.shape.covers(shape)):
            template = "the call {0} may not terminate: {1} is not a strict part of the decreasing argument"
            raise KernelError("termination", template, [call, args[position]], context)

    def _check_unfolded(self, context: Context, head: Term, args: list[Term], sizes: Sizes) -> bool:
        """Follow a function that receives a recursive one, to see what it calls that one on."""
        declaration = self.env.declaration(head) if isinstance(head, Const) else None
        if isinstance(head, Lambda) or isinstance(declaration, Definition):
            function = declaration.body if isinstance(declaration, Definition) else head
            self._check_dropped(context, function, args, sizes)
            self.check(context, contract_only(function, args), sizes)
            return True
        if not isinstance(head, Const) or not isinstance(declaration, Fixpoint) or len(declaration.block) > 1:
            return False
        uniform = min(_uniform_parameters(head, declaration), len(args))
        if uniform == 0 or sum(helper.const is head for helper in self.helpers) >= _MAX_NESTED_HELPERS:
            return False
        self._check_all(context, args[uniform:], sizes)
        self._check_dropped(context, declaration.body, args[:uniform], sizes)
        position = declaration.decreasing
        size = self._size(context, args[position], sizes) if position < len(args) else None
        size = None if size is _ABSURD else size
        helper = _Helper(head, args[:uniform], context.length, position, None if size is None else size.shape)
        body = contract_only(declaration.body, args[:uniform])
        for index in range(uniform, position + 1):
            assert isinstance(body, Lambda)
            self.check(context, body.domain, sizes)
            sizes = _bind(sizes, context, size if index == position else None)
            context, body = context.assume(body.name, body.domain), body.body
        self.helpers.append(helper)
        try:
            self.check(context, body, sizes)
        finally:
            self.helpers.pop()
        return True

    def _check_dropped(self, context: Context, function: Term, args: list[Term], sizes: Sizes) -> None:
        """An argument that the function ignores must be guarded as it stands, or it could loop. The bare
        name of a function of the block cannot: it unfolds only when applied."""
        if isinstance(function, Lambda):
            self.check(context, function.domain, sizes)
        for arg in args:
            if not isinstance(function, Lambda):
                return
            function = function.body
            if not uses_variable(function, 0) and arg not in self.block:
                self.check(context, arg, sizes)

    def _enter_branch(
        self, context: Context, match: Match, index: int, sizes: Sizes
    ) -> tuple[Context, Term, Sizes]:
        """Go under the fields of a branch; the recursive ones are smaller than the scrutinee."""
        size = self._size(context, match.scrutinee, sizes)
        body = match.branches[index]
        constructor = self.env.inductive(match.inductive).constructors[index]
        fields: list[_Size | None] = []
        if size is not None and size.shape is not None and size.shape.inductive is match.inductive:
            shapes = field_shapes(self.env, size.shape, constructor)
            fields = [None if shape is None else _Size(shape, True) for shape in shapes]
        elif head_of(match.scrutinee) is constructor:  # as when a pair is built, to match two values at once
            given = args_of(match.scrutinee)[self.env.constructor(constructor).params :]
            fields = [self._size(context, arg, sizes) for arg in given]
        for field in fields:
            if not isinstance(body, Lambda):
                break
            sizes = _bind(sizes, context, field)
            context, body = context.assume(body.name, body.domain), body.body
        return context, body, sizes

    def _size(self, context: Context, term: Term, sizes: Sizes) -> _Size | None:
        self.env.tick()
        head = head_of(term)
        if isinstance(head, Var):
            return sizes.get(context.length - 1 - head.index)
        if isinstance(term, Lambda):
            return self._size(context.assume(term.name, term.domain), term.body, sizes)
        if isinstance(head, Match) and (size := self._size_of_match(context, head, sizes)) is not None:
            return size
        reduced = whnf(self.env, context, term, NO_DELTA)
        if reduced is term:
            reduced = whnf(self.env, context, term)
        if reduced is term and isinstance(head, Const):
            declaration = self.env.declaration(head)
            if isinstance(declaration, Fixpoint) and declaration.projection:
                reduced = contract_only(declaration.body, args_of(term))
        return None if reduced is term else self._size(context, reduced, sizes)

    def _size_of_match(self, context: Context, match: Match, sizes: Sizes) -> _Size | None:
        """What all branches have in common, less what the motive could change: that would be a cast."""
        shape: Shape | None = None
        smaller = True
        for index in range(len(match.branches)):
            inner, body, inner_sizes = self._enter_branch(context, match, index, sizes)
            size = self._size(inner, body, inner_sizes)
            if size is None:
                return None
            if size is not _ABSURD:
                shape = size.shape if shape is None else meet(shape, size.shape)
                smaller = smaller and size.smaller
                if shape is None:
                    return None
        inner, type = generic_type(self.env, context, match)
        if match.branches and uses_variable(type, 0, inner.length - context.length):
            if shape is None:
                return _ABSURD if _inductive_of(self.env, *conclusion(self.env, inner, type)) else None
            shape = restrict(self.env, inner, type, shape)
            if shape is None:
                return None
        return _ABSURD if shape is None else _Size(shape, smaller)


def _inductive_of(env: Environment, context: Context, type: Term) -> Const | None:
    """The head of the type, if it is inductive rather than coinductive."""
    head = head_of(whnf(env, context, type))
    if not isinstance(head, Const):
        return None
    declaration = env.declaration(head)
    return head if isinstance(declaration, Inductive) and not declaration.coinductive else None


def _bind(sizes: Sizes, context: Context, size: _Size | None) -> Sizes:
    """The sizes under one more binder."""
    return sizes if size is None else {**sizes, context.length: size}


def _uniform_parameters(const: Const, fixpoint: Fixpoint) -> int:
    """How many leading parameters every recursive call passes on unchanged."""
    return _unchanged(const, fixpoint.body, 0, fixpoint.decreasing)


def _unchanged(const: Const, term: Term, depth: int, most: int) -> int:
    if not uses_constant(term, [const]):
        return most
    parts = children(term)
    if head_of(term) is const:
        parts = args_of(term)
        count = 0
        while count < min(most, len(parts)):
            arg = parts[count]
            if not isinstance(arg, Var) or arg.index != depth - 1 - count:
                break
            count += 1
        most = count
    binds = not isinstance(term, (App, Match))
    for index, part in enumerate(parts):
        most = _unchanged(const, part, depth + 1 if binds and index == len(parts) - 1 else depth, most)
    return most
