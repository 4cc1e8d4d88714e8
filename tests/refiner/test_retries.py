"""Retries do not multiply with depth, and what hastens them leaves no trace."""

import shutil

import pytest

from support import PRELUDE, World
from temperino.engine.api import check
from temperino.kernel.terms import EMPTY, PROP_SORT, var
from temperino.refiner.disambiguation.memo import Memo
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError
from temperino.refiner.rules import Refiner
from temperino.syntax import tree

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


def test_a_failure_with_no_expected_type_is_not_taken_for_one_against_a_variable():
    memo, node, context = Memo(), tree.Hole(0, 1), EMPTY.assume("A", PROP_SORT)
    error = RefineError(node, "type-mismatch", "")
    memo.remember_failure(node, context, None, 0, error)
    assert memo.failure(node, EMPTY.assume("A", PROP_SORT), None, 0) is error
    assert memo.failure(node, context, var(0), 0) is None


@pytest.mark.parametrize("binders", ["λu:nat.λA:Type[0].", "λA:Type[0].λu:nat."])
def test_the_order_of_binders_does_not_decide_a_verdict(tmp_path, binders):
    shutil.copy(PRELUDE, tmp_path)
    (tmp_path / "older.ma").write_text('include "prelude.ma". axiom g : ∀A,B:Type[0]. B.', "utf-8")
    source = f"""include "older.ma".
axiom Z : Type[0]. axiom pos : nat → Z. coercion pos. axiom h : Z → nat.
axiom g : ∀A:Type[0].∀n:nat. A → nat.
definition t ≝ {binders} (g A ? (h {"(S " * 14}O{")" * 14}) : nat)."""
    assert check(tmp_path / "t.ma", source).errors == []


def test_a_subterm_reused_on_the_way_to_a_success_keeps_its_info_nodes():
    text = "S (g … (w … (w … (w ? O))) true)"
    refiner = refined(text)
    assert refiner.memo.reused and not refiner.errors
    assert {"?", "O"} <= {text[note.start : note.end] for note in refiner.metas.info}
