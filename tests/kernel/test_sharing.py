"""What the kernel remembers of shared subterms saves work, and never changes a verdict."""

import random

import pytest
import reference
from building import Kernel, constant

from temperino.kernel import objects
from temperino.kernel.conversion import Converter
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LARGE, VAST, LimitError
from temperino.kernel.substitution import lift, substitute
from temperino.kernel.terms import EMPTY, App, Lambda, Let, Numeral, Product, var
from temperino.kernel.traverse import constants_of, context_used, equal, free_variables


@pytest.fixture
def k():
    kernel = Kernel()
    kernel.inductive("tree", 0, leaf="tree", node=("→", "tree", "tree", "tree"))
    kernel.axiom("both", ("→", ("→", "nat", "nat"), ("→", "bool", "nat"), "nat"))
    step = ("λ", "p", "nat", ("drain", "p"))
    kernel.recursive(
        drain=(
            ("→", "nat", "nat"),
            0,
            ("λ", "n", "nat", ("match", "nat", constant("nat", "nat"), "n", "O", step)),
        )
    )
    return kernel


def tower(function, term, height, width=1):
    for _ in range(height):
        term = App(function, [term] * width)
    return term


def test_a_tree_of_two_to_the_hundred_nodes_takes_hundreds_of_steps(k):
    tree, node = k.names["tree"], k.names["node"]
    one, other = tower(node, var(0), 100, 2), tower(node, var(0), 100, 2)
    before = k.env.steps
    k.define("grow", ("→", "tree", "tree"), Lambda("x", tree, one))
    k.equate("tree", ("grow", "leaf"), substitute(other, [k.names["leaf"]]))
    assert k.env.steps - before < 2_000
    assert equal(one, other) and not equal(lift(one, 1), other)
    assert list(constants_of([one])) == [node]


def test_a_subterm_is_checked_again_under_another_binder(k):
    shared = tower(k.names["S"], var(0), LARGE)
    with pytest.raises(KernelError, match="is expected"):
        k.define("bad", "nat", ("both", ("λ", "x", "nat", shared), ("λ", "x", "bool", shared)))


def test_a_conversion_is_made_again_under_another_definition(k):
    nat, zero, successor, drain = (k.names[name] for name in ("nat", "O", "S", "drain"))
    slow = App(drain, [tower(successor, var(0), LARGE)])
    claim = k.term(("Eq", "nat", slow, "O")), k.term(("Eq", "nat", "O", "O"))
    # One conversion meets the same two objects twice: where the variable is O, and where it is not.
    known = [Let("x", nat, zero, each) for each in claim]
    one, other = (
        Product("_", first, Product("x", nat, last)) for first, last in zip(known, claim, strict=True)
    )
    assert Converter(k.env).convertible(EMPTY, *known)
    assert not Converter(k.env).convertible(EMPTY, one, other)
    converter = Converter(k.env)
    assert converter.convertible(EMPTY.define("x", nat, zero), *claim)
    assert not converter.convertible(EMPTY.assume("x", nat), *claim)


def test_a_long_computation_is_made_once_and_counted_each_time(k):
    k.define("big", "nat", Numeral(k.names["nat"], 20_000))
    slow, zero = k.term(("drain", "big")), k.names["O"]
    costs = []
    for _ in range(2):
        before = k.env.steps
        assert Converter(k.env).convertible(EMPTY, slow, zero)
        costs.append(k.env.steps - before)
    assert costs[0] == costs[1] > 20_000 and k.env.computed
    assert not Converter(k.env).convertible(EMPTY, slow, Numeral(k.names["nat"], 1))
    k.env.globals.bind(k.names["big"], None)
    objects.add_axiom(k.env, k.names["big"], k.names["nat"])
    assert not Converter(k.env).convertible(EMPTY, slow, zero)


def test_the_guard_does_not_go_through_a_vast_type_for_ever(k):
    k.inductive("pair", 0, [("A", 0), ("B", 0)], two=("→", "A", "B", ("pair", "A", "B")))
    vast = tower(k.names["pair"], k.names["nat"], 100, 2)
    k.env.max_steps = 20_000
    with pytest.raises(LimitError):
        k.recursive(f=(("→", vast, "nat"), 0, ("λ", "x", vast, "O")))


def shared_term(k, generator, steps):
    """Not well typed, and full of subterms that occur under different numbers of binders."""
    pool = [k.names["O"], *map(var, range(6))]
    while len(pool) < steps or pool[-1].size < VAST:
        a, b, c = (generator.choice(generator.choice([pool[-3:], pool[-3:], pool])) for _ in range(3))
        made = [App(k.names["node"], [a, b]), Lambda("x", a, b), Product("x", a, b), Let("x", a, b, c)]
        pool += [each for each in [generator.choice(made)] if each.size < 3 * VAST]
    return pool[-1]


@pytest.mark.parametrize("seed", range(10))
def test_substitution_and_free_variables_agree_with_the_reference(k, seed):
    generator = random.Random(seed)
    term, value = shared_term(k, generator, 20), App(k.names["S"], [var(2)])
    assert equal(lift(term, 3), reference.shift(term, 3))
    assert equal(substitute(term, [value]), reference.put(term, value))
    free = set()
    reference.walk(term, lambda index, depth: free.add(index - depth) or var(index))
    assert free_variables(term) == sum(1 << index for index in free if index >= 0)
    context = EMPTY
    for _ in range(6):
        context = context.assume("x", k.names["nat"])
    assert context_used(context, term).length == 6 - min([6, *(index for index in free if index >= 0)])
