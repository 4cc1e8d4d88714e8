"""Running a generated function on sample values, cyclic ones among them, under the kernel's step bound.

A value may be infinite along a coinductive type, but not along an inductive one that encloses it: with
`T ≝ c (lazy T)`, no `T` holds itself. So a `_Visit` to an instance of a block knows the one that its elements
belong to, and only a recursive field goes on with the same visit.
"""

from dataclasses import dataclass, replace

from random_types import PARAMETER, Arrow
from temperino.kernel.declarations import CoFixpoint
from temperino.kernel.reduction import whnf
from temperino.kernel.terms import EMPTY, Const, Lambda, Product, apply, args_of, head_of, universe, var

SAMPLES = 20
NODES = 40  # of a sample
UNFOLDINGS = 3  # of one coinductive value


class _TooLarge(Exception):
    pass


@dataclass(frozen=True)
class _Visit:
    block: object = None
    element: object = None  # a type of `outer`
    outer: object = None
    above: tuple = ()  # the enclosing coinductive values of this visit, with their types' names

    def resolve(self, type):
        """The type, which is no parameter any more, and the visit that a value of it belongs to."""
        if type == PARAMETER:
            return self.outer.resolve(self.element)
        return type, self

    def enter(self, type, block):
        return self if block is self.block else _Visit(block, type.element, self)


class Sampler:
    """`constants` maps names to the kernel's constants. Divergence ends in a `LimitError`."""

    def __init__(self, generator, signature, constants, env):
        self.generator, self.signature, self.constants, self.env = generator, signature, constants, env
        self.nodes = 0

    def call(self, name):
        bool, true, same = (self.constants[each] for each in ("bool", "true", "same"))
        small = universe("0")
        unknowns = [true, apply(same, [bool, true]), Lambda("X", small, apply(same, [small, var(0)]))]
        return apply(self.constants[name], unknowns)

    def run_recursive(self, name, type):
        """Returns on how many samples it ran: the type may be empty."""
        done = 0
        for _ in range(SAMPLES):
            self.nodes = 0
            try:
                pending = [apply(self.call(name), [self.sample(type, _Visit())])]
            except _TooLarge:
                continue
            self.env.refuel()
            while pending:
                self.env.tick()
                result = whnf(self.env, EMPTY, pending.pop())
                pending += args_of(result) if head_of(result) is self.constants["both"] else []
            done += 1
        return done

    def run_corecursive(self, name, type):
        self.env.refuel()
        pending = [(self.call(name), type, _Visit())]
        while pending:
            self.env.tick()
            term, type, visit = pending.pop()
            type, visit = visit.resolve(type)
            if isinstance(type, Arrow):
                argument = apply(self.constants["any"], [self.term_of(type.domain, visit)])
                pending.append((apply(term, [argument]), type.codomain, visit))
                continue
            block = self.signature.block_of[type.name]
            visit = visit.enter(type, block)
            if block.coinductive:
                visit = replace(visit, above=(*visit.above, (type.name, term)))
            if len(visit.above) <= UNFOLDINGS:
                term = self.forced(term)
                fields = block.types[type.name].get(getattr(head_of(term), "name", None), [])
                pending += [(arg, field, visit) for arg, field in zip(args_of(term)[block.generic :], fields)]  # noqa: B905
        return 1

    def forced(self, term):
        while True:
            self.env.tick()
            term = whnf(self.env, EMPTY, term)
            declaration = getattr(head_of(term), "declaration", None)
            if not isinstance(declaration, CoFixpoint):
                return term
            term = apply(declaration.body, args_of(term))

    def term_of(self, type, visit):
        type, visit = visit.resolve(type)
        if isinstance(type, Arrow):
            return Product("_", self.term_of(type.domain, visit), self.term_of(type.codomain, visit))
        return apply(self.constants[type.name], [self.term_of(type.element, visit)] if type.element else [])

    def sample(self, type, visit):
        self.nodes += 1
        if self.nodes > NODES:
            raise _TooLarge
        type, visit = visit.resolve(type)
        if isinstance(type, Arrow):
            return Lambda("_", self.term_of(type.domain, visit), self.sample(type.codomain, visit))
        block = self.signature.block_of[type.name]
        closed, visit = self.term_of(type, visit), visit.enter(type, block)
        cycles = [value for name, value in visit.above if name == type.name]
        if cycles and self.generator.random() < 0.7:
            return self.generator.choice(cycles)
        knot = Const("sample", "knot")
        if block.coinductive:
            visit = replace(visit, above=(*visit.above, (type.name, knot)))
        constructor, fields = self.generator.choice(list(block.types[type.name].items()))
        value = apply(
            self.constants[constructor], args_of(closed) + [self.sample(each, visit) for each in fields]
        )
        self.env.globals.bind(knot, CoFixpoint(closed, value, [knot]))
        return knot if block.coinductive else value
