"""What a `Choice` takes back, catches and restores."""

import pytest

from support import World
from temperino.kernel.terms import EMPTY, PROP_SORT
from temperino.refiner.backtracking import ALL, NONE, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.mode import DEFAULT, RECOVERY
from temperino.syntax import tree
from temperino.syntax.events import Kind

PLACE = tree.Node(0, 1)


@pytest.fixture(scope="module")
def world():
    return World()


def test_only_an_alternative_that_is_kept_leaves_a_trace(world):
    state = world.refiner()
    variable, choice = state.metas.fresh_type(EMPTY).variable, Choice(state)
    for ending in ("fails", "declines", "is kept"):
        with choice:
            state.metas.assign(variable, PROP_SORT)
            state.emit(Kind.NUMERAL, PLACE)
            if ending == "fails":
                raise RefineError(PLACE, "type-mismatch", "")
            if ending == "is kept":
                choice.keep(None)
        assert (variable.value is not None) == (len(state.metas.info) == 1) == (ending == "is kept")
    assert [error.code for error in choice.errors] == ["type-mismatch"]


def test_a_fatal_error_ends_the_choice_unless_it_catches_all(world):
    state = world.refiner()
    with Choice(state, ALL) as outer:
        with Choice(state).under(0) as inner:
            raise RefineError(PLACE, "unknown-name", "")
        pytest.fail("the next alternative was tried")
    assert (len(inner.errors), len(outer.errors), state.mode) == (0, 1, DEFAULT)


def test_alternatives_are_strict_during_recovery(world):
    state, node = world.refiner(), world.parse("S true")
    with Choice(state, NONE).under(DEFAULT | RECOVERY):
        with Choice(state) as choice:
            state.infer(EMPTY, node)
        assert len(choice.errors) == 1 and state.errors == []
        state.infer(EMPTY, node)
    assert [error.code for error in state.errors] == ["type-mismatch"]
