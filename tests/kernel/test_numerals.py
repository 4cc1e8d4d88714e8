"""A compact numeral is, to the kernel, the unary term that the naive checker is given in its place."""

import random
from collections import Counter

import pytest
import reference
from building import Kernel, constant

from temperino.kernel.errors import KernelError
from temperino.kernel.terms import EMPTY, App, Numeral
from temperino.kernel.typecheck import TypeChecker
from temperino.refiner.rebuild import map_children


@pytest.fixture
def k():
    kernel = Kernel()
    cases = ("match", "nat", constant("nat", "nat"), "n", "m", ("λ", "p", "nat", ("S", ("add", "p", "m"))))
    kernel.recursive(add=(("→", "nat", "nat", "nat"), 0, ("λ", "n", "nat", ("λ", "m", "nat", cases))))
    kernel.define("two", "nat", ("S", ("S", "O")))
    kernel.axiom("unknown", "nat")
    return kernel


def expression(k, generator, depth, bound=()):
    def part(*more):
        return expression(k, generator, depth - 1, (*bound, *more))

    match generator.randrange(7) if depth else 0:
        case 0 | 1:
            numerals = [Numeral(k.names["nat"], value) for value in range(3)]
            return generator.choice([*numerals, *numerals, "O", "two", "unknown", *bound, *bound])
        case 2:
            return ("S", part())
        case 3:
            return ("add", part(), part())
        case 4:
            return ("match", "nat", constant("nat", "nat"), part(), part(), ("λ", "p", "nat", part("p")))
        case 5:
            return ("let", "x", "nat", part(), part("x"))
    return (("λ", "y", "nat", part("y")), part())


def unary(k, term):
    if not isinstance(term, Numeral):
        return map_children(EMPTY, term, lambda _, part: unary(k, part))
    return (
        App(k.names["S"], [unary(k, Numeral(term.inductive, term.value - 1))]) if term.value else k.names["O"]
    )


def test_equations_agree_with_the_reference(k):
    reference.use(k.env.globals)
    generator, verdicts = random.Random(2012), Counter()
    for _ in range(600):
        one, other = (k.term(expression(k, generator, generator.randrange(4))) for _ in range(2))
        try:
            k.equate("nat", one, other)
            verdict = True
        except KernelError:
            verdict = False
        assert verdict == reference.same([], unary(k, one), unary(k, other))
        verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) > 60


def test_large_ones_are_compared_at_once(k):
    googol, next = (Numeral(k.names["nat"], 10**100 + more) for more in (0, 1))
    k.equate("nat", ("add", "two", googol), ("S", next))
    with pytest.raises(KernelError):
        k.equate("nat", googol, next)


@pytest.mark.parametrize("type", ["False", "True", "bool", "list", "stream", "tagged", "turned", "two"])
def test_only_a_type_with_a_zero_and_a_successor_has_numerals(k, type):
    k.inductive("tagged", 0, none="tagged", some=("→", "bool", "tagged"))
    k.inductive("turned", 0, next=("→", "turned", "turned"), first="turned")
    with pytest.raises(KernelError):
        TypeChecker(k.env).infer(EMPTY, Numeral(k.names[type], 1))


def test_none_is_negative(k):
    with pytest.raises(KernelError):
        k.define("bad", "nat", Numeral(k.names["nat"], -1))
