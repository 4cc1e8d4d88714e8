"""Names for the variables that an action introduces."""

from __future__ import annotations

from temperino.engine.text.words import NAME
from temperino.ide.lookup.sandbox import Sandbox
from temperino.kernel.terms import Const, Context, Product, Sort, Term, head_of
from temperino.syntax.lexer import KEYWORDS
from temperino.syntax.terms.rules import keyword_key


def introduce(sandbox: Sandbox, context: Context, type: Term, count: int) -> list[str]:
    """Fresh names for the first `count` products of a type. None hides a variable or a constant."""
    names: list[str] = []
    while len(names) < count and isinstance(type, Product):
        names.append(_fresh(sandbox, context, _stem(sandbox, context, type)))
        context, type = context.assume(names[-1], type.domain), type.body
    return names


def products(type: Term) -> int:
    count = 0
    while isinstance(type, Product):
        count, type = count + 1, type.body
    return count


def field_names(sandbox: Sandbox, context: Context, constructor: Const) -> list[str]:
    declaration = sandbox.env.constructor(constructor)
    type = declaration.type
    for _ in range(declaration.params):
        if isinstance(type, Product):
            context, type = context.assume("", type.domain), type.body
    names = introduce(sandbox, context, type, declaration.fields)
    return names + ["_"] * (declaration.fields - len(names))


def _stem(sandbox: Sandbox, context: Context, product: Product) -> str:
    is_generated = product.name.startswith("x_")
    if NAME.fullmatch(product.name) and not is_generated:
        return product.name
    if sandbox.attempt(lambda: sandbox.refiner.retyper.is_proposition(context, product.domain)):
        return "H"
    head = head_of(product.domain)
    if isinstance(head, Const):
        return head.name[0].lower()
    return "A" if isinstance(head, Sort) else "f" if isinstance(head, Product) else "x"


def _fresh(sandbox: Sandbox, context: Context, stem: str) -> str:
    taken = {entry.name for entry in context.entries()} | KEYWORDS
    name, count = stem, 0
    while name in taken or sandbox.scope.constants(name) or sandbox.scope.get(keyword_key(name)):
        count += 1
        name = stem.rstrip("0123456789'?`") + str(count)
    return name
