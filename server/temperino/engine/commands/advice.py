"""Causes of an error that show only in the command around it."""

from __future__ import annotations

from temperino.refiner.errors import RefineError
from temperino.syntax import tree
from temperino.syntax.commands import Define, Item


def advice_on(item: Item, error: RefineError) -> str:
    """A sentence to follow the message, or none."""
    if error.misspelt == "Set" and not error.only_hypotheses:
        return "`Set` is Matita 0.5 syntax: write `Type[0]`."
    command = item.command
    if not isinstance(command, Define):
        return ""
    if error.misspelt == command.name.name and not error.only_hypotheses:
        if command.kind == "definition":
            return "A `definition` cannot use itself: write a recursive function with `let rec`."
        return "A statement cannot be used in its own proof: for induction, use `elim`."
    if error.code == "type-mismatch" and command.kind == "definition" and command.body is None:
        statement = command.type
        while isinstance(statement, tree.Product):
            statement = statement.body
        if isinstance(statement, tree.Symbol) and statement.name == "eq" and not item.script:
            return "`=` states an equation; the body of a definition follows `≝` or `:=`."
    return ""
