"""How a goal is shown to someone who explores it: what is hidden, and which subterm each piece of text is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, final

from temperino.kernel.substitution import resolve
from temperino.kernel.terms import Const, Context, Meta, Product, Term, apply, args_of, head_of
from temperino.kernel.traverse import children, uses_variable
from temperino.printer.layout import Span
from temperino.printer.views import Views
from temperino.refiner.coercions import coercion_named
from temperino.refiner.unification.metas import SORT, variable_of

_NEAR: Final = 3  # how deep in an argument an operand of its notation is sought


@dataclass(frozen=True)
class Display:
    """With `implicit`, no notation is used that would hide an argument."""

    implicit: bool = False
    coercions: bool = False
    notation: bool = True


@final
class Part(Span):
    """A subterm as it is shown. `bare` is `term` without the coercions that are hidden around it."""

    __slots__ = ("bare", "children", "context", "parent", "term")

    def __init__(self, context: Context, term: Term, bare: Term, parent: Part | None) -> None:
        super().__init__()
        self.context = context
        self.term = term
        self.bare = bare
        self.parent = parent
        self.children: list[Part] = []

    def descendants(self) -> list[Part]:
        """This part and all those inside it, in preorder."""
        found: list[Part] = []
        pending = [self]
        while pending:
            part = pending.pop()
            if part.start >= 0:
                found.append(part)
            pending += part.children[::-1]
        return found


@final
class Lens:
    """Collects the `Part`s while printing. The goals of a state share one, so `?1` is the same in all."""

    def __init__(self, display: Display, views: Views) -> None:
        self.display = display
        self.views = views
        self.numbers: dict[int, int] = {}  # the number shown for each metavariable, by its serial
        self.last_number = 0
        self.part: Part | None = None  # the part being printed; afterwards, the whole term

    def enter(self, context: Context, term: Term, bare: Term) -> Part:
        part = Part(context, term, bare, self.part)
        if self.part is not None:
            self.part.children.append(part)
        self.part = part
        return part

    def leave(self, part: Part) -> None:
        self.part = part.parent or part

    def bare(self, term: Term) -> Term:
        while not self.display.coercions and isinstance(head := head_of(term), Const):
            coercion, args = coercion_named(self.views.scope, head), args_of(term)
            if coercion is None or len(args) < coercion.arity:
                break
            term = apply(args[coercion.position], args[coercion.arity :])
        return term

    def unknown(self, meta: Meta) -> str:
        variable = variable_of(meta)
        if variable.poison or variable.kind == SORT:
            return "?"
        if variable.serial not in self.numbers:
            self.numbers[variable.serial] = self.last_number = self.last_number + 1
        return f"?{self.numbers[variable.serial]}"


def hidden_arguments(views: Views, term: Term, operands: list[Term]) -> list[tuple[str, Term]]:
    """The implicit arguments of a notation's use, with their names: those on which the types of later
    arguments depend, and that hold none of the operands."""
    head = head_of(term)
    declaration = views.declaration(head) if isinstance(head, Const) else None
    found: list[tuple[str, Term]] = []
    type = head if declaration is None else declaration.type
    for arg in [] if declaration is None else args_of(term):
        type = resolve(type)
        if not isinstance(type, Product):
            break
        if uses_variable(type.body, 0) and not _holds(arg, operands, _NEAR):
            found.append((type.name, arg))
        type = type.body
    return found


def _holds(term: Term, operands: list[Term], depth: int) -> bool:
    if any(term is operand for operand in operands):
        return True
    large = [operand for operand in operands if operand.size > 1]  # a variable is the same object everywhere
    for child in children(term) if depth > 0 and large else []:
        if _holds(child, large, depth - 1):
            return True
    return False
