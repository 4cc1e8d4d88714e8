"""Strict positivity, through nested and mutual types."""

from __future__ import annotations

from typing import final

from temperino.kernel.declarations import Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import telescope, whnf
from temperino.kernel.substitution import variables
from temperino.kernel.terms import EMPTY, Const, Context, Lambda, Product, Term, Var, args_of, head_of
from temperino.kernel.traverse import all_equal, children_in, uses_constant, uses_variable


@final
class Positivity:
    """Checks the constructors of `block`, in contexts that begin with its `params` parameters.

    What must be positive is the block itself or, when `level` is given, that one parameter.
    """

    def __init__(self, env: Environment, block: list[Const], params: int, level: int = -1) -> None:
        self.env = env
        self.block = block
        self.params = params
        self.level = level

    def check_constructor(self, constructor: Const, type: Term) -> None:
        context, conclusion = telescope(self.env, EMPTY, type)
        for field in context.entries()[self.params :]:
            self._strictly_positive(field.parent, field.type, constructor)
        self._recursive_occurrence(context, conclusion, constructor)

    def _strictly_positive(self, context: Context, type: Term, constructor: Const) -> None:
        while self._occurs(context, type):
            self.env.tick()
            type = whnf(self.env, context, type)
            if not isinstance(type, (Product, Lambda)):
                self._positive_atom(context, type, constructor)
                return
            if isinstance(type, Product):  # an abstraction is a family given to a container
                self._absent(context, [type.domain], constructor)
            context, type = context.assume(type.name, type.domain), type.body

    def _positive_atom(self, context: Context, type: Term, constructor: Const) -> None:
        head, args = head_of(type), args_of(type)
        if isinstance(head, Const) and head in self.block:
            self._recursive_occurrence(context, type, constructor)
        elif isinstance(head, Var) and self._occurs(context, head):
            self._absent(context, args, constructor)
        elif isinstance(head, Const) and isinstance(container := self.env.declaration(head), Inductive):
            self._absent(context, args[container.params :], constructor)
            for level, arg in enumerate(args[: container.params]):
                if self._occurs(context, arg):
                    if not self._keeps_positive(container, level):
                        self._absent(context, [arg], constructor)
                    self._strictly_positive(context, arg, constructor)
        else:
            self._absent(context, [type], constructor)

    def _keeps_positive(self, container: Inductive, level: int) -> bool:
        """Whether the container uses its parameter only strictly positively."""
        inner = Positivity(self.env, container.block, container.params, level)
        try:
            for member in container.block:
                for constructor in self.env.inductive(member).constructors:
                    inner.check_constructor(constructor, self.env.type_of(constructor))
        except KernelError:
            return False
        return True

    def _recursive_occurrence(self, context: Context, type: Term, constructor: Const) -> None:
        args = args_of(type)
        given = [whnf(self.env, context, arg) for arg in args[: self.params]]
        if not all_equal(given, variables(self.params, context.length - self.params)):
            template = "{0} must be given the parameters of the type, unchanged, in {1}"
            raise KernelError("non-uniform", template, [type, constructor], context)
        self._absent(context, args[self.params :], constructor)

    def _occurs(self, context: Context, term: Term) -> bool:
        if self.level < 0:
            return uses_constant(term, self.block)
        return uses_variable(term, context.length - 1 - self.level)

    def _absent(self, context: Context, terms: list[Term], constructor: Const) -> None:
        for term in terms:
            if self._occurs(context, term):
                if not isinstance(head_of(term), Const) or head_of(term) not in self.block:
                    for inner, child in children_in(context, term):
                        self._absent(inner, [child], constructor)
                template = "{0} is not in a strictly positive position in the type of {1}"
                raise KernelError("positivity", template, [term, constructor], context)
