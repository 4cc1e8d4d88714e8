"""Which parts of a value are recursive: what both guard conditions rest on.

A field counts as recursive by its *declared* type, never by what a parameter happens to be instantiated
with. Otherwise a polymorphic field, applied to the whole value, would pass for a part of it.
docs/soundness.md has the argument for each rule.
"""

from __future__ import annotations

from typing import final

from temperino.kernel.declarations import Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    EMPTY,
    PROP_SORT,
    Const,
    Context,
    Lambda,
    Match,
    Product,
    Term,
    Var,
    apply,
    args_of,
    head_of,
    var,
)


@final
class Shape:
    """A value of `inductive`, or a function that gives one. `params` has the shapes of the elements that
    are recursive too: those of a container that the type under recursion is nested in."""

    __slots__ = ("cyclic", "inductive", "params")

    def __init__(self, inductive: Const, params: list[Shape | None], cyclic: bool = False) -> None:
        self.inductive = inductive
        self.params = params
        self.cyclic = cyclic  # a recursive part of a coinductive value, which may be that very value

    def covers(self, other: Shape) -> bool:
        """Whether every part that `other` takes for recursive is recursive here, and no more cyclic."""
        if self.inductive is not other.inductive or (self.cyclic and not other.cyclic):
            return False
        for mine, theirs in zip(self.params, other.params, strict=True):
            if theirs is not None and (mine is None or not mine.covers(theirs)):
                return False
        return True


def meet(one: Shape | None, other: Shape | None) -> Shape | None:
    """The largest shape that both cover."""
    if one is None or other is None or one.inductive is not other.inductive:
        return None
    params = [meet(mine, theirs) for mine, theirs in zip(one.params, other.params, strict=True)]
    return Shape(one.inductive, params, one.cyclic or other.cyclic)


def field_shapes(env: Environment, shape: Shape, constructor: Const) -> list[Shape | None]:
    declaration = env.inductive(shape.inductive)
    fields, _ = telescope(env, EMPTY, env.type_of(constructor))
    roots = [Shape(member, shape.params, declaration.coinductive) for member in declaration.block]
    return [
        shape_of(env, field.parent, field.type, roots, shape.params)
        for field in fields.entries()[declaration.params :]
    ]


def shape_of(
    env: Environment, context: Context, type: Term, roots: list[Shape], params: list[Shape | None]
) -> Shape | None:
    """The shape of a type that ends in one of `roots`, in a parameter that has one, or in their container.

    The parameters are the outermost variables of the context.
    """
    context, type = conclusion(env, context, type)
    head = head_of(type)
    if isinstance(head, Var):
        level = context.length - 1 - head.index
        return params[level] if level < len(params) else None
    if not isinstance(head, Const) or not isinstance(container := env.declaration(head), Inductive):
        return None
    for root in roots:
        if root.inductive is head:
            return root
    env.tick()  # the parameters may be vast, and shared
    elements = [shape_of(env, context, arg, roots, params) for arg in args_of(type)[: container.params]]
    if all(element is None for element in elements):
        return None
    while len(elements) < container.params:  # a family such as `Pair T`, which stands for `λX. Pair T X`
        elements.append(None)
    return Shape(head, elements)


def plain_shape(env: Environment, inductive: Const) -> Shape:
    params: list[Shape | None] = [None] * env.inductive(inductive).params
    return Shape(inductive, params)


def restrict(env: Environment, context: Context, type: Term, shape: Shape | None) -> Shape | None:
    """The part of the shape that the type spells out, whatever its variables stand for."""
    if shape is None:
        return None
    context, type = conclusion(env, context, type)
    args = args_of(type)
    if head_of(type) is not shape.inductive or len(args) < len(shape.params):
        return None
    params = [restrict(env, context, args[index], element) for index, element in enumerate(shape.params)]
    return Shape(shape.inductive, params, shape.cyclic)


def conclusion(env: Environment, context: Context, type: Term) -> tuple[Context, Term]:
    """What a function type, or a family of types, ends in."""
    type = whnf(env, context, type)
    while isinstance(type, (Product, Lambda)):
        env.tick()
        context = context.assume(type.name, type.domain)
        type = whnf(env, context, type.body)
    return context, type


def generic_type(env: Environment, context: Context, match: Match) -> tuple[Context, Term]:
    """The motive's body: the type of the match, with variables for the indices and the scrutinee."""
    type = match.motive
    for _ in range(env.inductive(match.inductive).indices + 1):
        type = whnf(env, context, type)
        if isinstance(type, Lambda):
            context, type = context.assume(type.name, type.domain), type.body
        else:  # no reduction asks for the type of a variable
            context, type = context.assume("_", PROP_SORT), apply(lift(type, 1), [var(0)])
    return context, type
