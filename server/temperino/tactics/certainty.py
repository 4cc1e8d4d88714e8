"""Whether Matita's search may have left open goals that ours closed.

Matita holds some terms in another form: it has one constant for a composite coercion, and contracts fewer
β-redexes. Its search compares forms, does not look inside a `match`, and misses some critical pairs, so on
such goals nothing is said of what Matita would do. A search that has no other goal either closes it there
too, or fails.
"""

from __future__ import annotations

from temperino.kernel.declarations import Fixpoint
from temperino.kernel.terms import Const, Lambda, Match, Term
from temperino.kernel.traverse import children
from temperino.refiner.instantiation import instantiate
from temperino.tactics.prover import ChoicePoint, Prover


def is_uncertain(prover: Prover, point: ChoicePoint) -> bool:
    if not point.closed or point.alone:
        return False
    if point.equations > 1:
        return True
    pending: list[Term] = [instantiate(goal.sequent_type()) for goal in point.goals]
    met: set[Term] = set()
    while pending:
        term = pending.pop()
        if term in met:
            continue
        met.add(term)
        if isinstance(term, Const):
            declaration = prover.env.declaration(term)
            if isinstance(declaration, Fixpoint) and declaration.projection:
                return True
        elif isinstance(term, Match) or (isinstance(term, Lambda) and point.equations):
            return True
        pending += children(term)
    return False
