"""Numerals, which stand for unary terms of the `nat` in scope."""

from __future__ import annotations

from typing import Final

from temperino.kernel.declarations import Inductive
from temperino.kernel.limits import MAX_TERM_DEPTH
from temperino.kernel.terms import App, Const, Context, Numeral, Term
from temperino.refiner import info
from temperino.refiner.errors import RefineError, echo
from temperino.refiner.names import is_usable
from temperino.refiner.state import State, Typed
from temperino.syntax import library_names, tree
from temperino.syntax.events import Kind

_LARGEST_UNARY: Final = MAX_TERM_DEPTH // 2
"""Up to this one a numeral is built in full, as in Matita, where tactics can find its parts."""


def naturals(state: State, node: tree.Number) -> list[Const]:
    """The types named `nat` that have a zero and a successor, latest first."""
    found: list[Const] = []
    for const in dict.fromkeys(state.scope.constants(library_names.NAT)):
        if not is_usable(state, const):
            raise echo(node)
        declaration = state.env.declaration(const)
        if isinstance(declaration, Inductive) and declaration.params + declaration.indices == 0:
            fields = [state.env.constructor(each).fields for each in declaration.constructors]
            if fields == [0, 1]:
                found.append(const)
    if not found:
        template = "a numeral needs an inductive type `nat` in scope, with a zero and a successor"
        raise RefineError(node, "unknown-name", template)
    return found


def infer_numeral(state: State, context: Context, node: tree.Number, expected: Term | None) -> Typed:
    candidates = naturals(state, node)
    nat = candidates[0]
    state.emit(Kind.NUMERAL, node)
    if expected is not None and len(candidates) > 1:
        wanted = state.whnf(context, expected)
        nat = next((each for each in candidates if each is wanted), nat)
    zero, successor = state.env.inductive(nat).constructors
    term: Term = zero
    if node.value > _LARGEST_UNARY:
        term = Numeral(nat, node.value)
    else:
        for _ in range(node.value):
            term = App(successor, [term])
    state.add_info(info.TERM, node, context, term, nat)
    return term, nat
