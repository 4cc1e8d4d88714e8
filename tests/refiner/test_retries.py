"""Retries do not multiply with depth, and what hastens them leaves no trace."""

import pytest

from support import World
from temperino.kernel.terms import EMPTY
from temperino.refiner.disambiguation.driver import refine
from temperino.refiner.rules import Refiner

DECLARATIONS = """
axiom w : ∀A:Type[0]. A → A.
axiom k : ∀A:Type[0]. nat → A → A.
axiom g : ∀A,B:Type[0]. A → B → bool → nat.
"""


def refined(text):
    world = World(DECLARATIONS)
    refiner, node = Refiner(world.env(), world.scope, True), world.parse(text)
    refine(refiner, lambda: refiner.infer(EMPTY, node))
    return refiner


@pytest.mark.parametrize("binder", ["", "λb. "])
@pytest.mark.parametrize("layer", ["w … (", "w ? (", "k … O ("])
def test_a_wrong_leaf_under_polymorphic_functions_costs_linear_work(binder, layer):
    steps = []
    for depth in (15, 60):
        text = binder + "S (" + layer * depth + "true" + ")" * (depth + 1)
        refiner = refined(text)
        assert [text[error.start : error.end] for error in refiner.errors] == ["true"]
        steps.append(refiner.env.steps)
    assert steps[1] < 5 * steps[0]


def test_a_subterm_reused_on_the_way_to_a_success_keeps_its_notes():
    text = "S (g … (w … (w … (w ? O))) true)"
    refiner = refined(text)
    assert refiner.memo.reused and not refiner.errors
    assert {"?", "O"} <= {text[note.start : note.end] for note in refiner.metas.info}
