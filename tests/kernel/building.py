"""Kernel terms from nested tuples and names, with neither parser nor refiner.

"x" is a variable or a constant, 0 is Type[0], ("λ", "x", T, t) and ("∀", "x", T, U) bind, ("→", A, B, …) is a
chain of arrows, ("let", "x", T, v, t) defines, ("match", "I", motive, scrutinee, *branches) matches, and any
other tuple is an application.
"""

from temperino.kernel import objects
from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.terms import PROP_SORT, Const, Lambda, Let, Match, Product, Term, apply, universe, var
from temperino.kernel.universes import Universes


def constant(type, result):
    """A motive that ignores its scrutinee."""
    return ("λ", "_", type, result)


class Kernel:
    def __init__(self):
        self.env = Environment(GlobalEnvironment(), Universes())
        self.names = {"Prop": PROP_SORT}
        self.inductive("False", "Prop")
        self.inductive("True", "Prop", I="True")
        self.inductive("bool", 0, true="bool", false="bool")
        self.inductive("nat", 0, O="nat", S=("→", "nat", "nat"))
        element = [("A", 0)]
        self.inductive("list", 0, element, nil=("list", "A"), cons=("→", "A", ("list", "A"), ("list", "A")))
        self.inductive("Eq", ("→", "T", "Prop"), [("T", 1), ("x", "T")], same=("Eq", "T", "x", "x"))
        either = ("Or", "A", "B")
        self.inductive(
            "Or", "Prop", [("A", "Prop"), ("B", "Prop")], l=("→", "A", either), r=("→", "B", either)
        )
        self.inductive("stream", 0, coinductive=True, more=("→", "nat", "stream", "stream"))

    def fresh(self, name):
        self.names[name] = Const("test", name)
        return self.names[name]

    def term(self, source, bound=()):
        if isinstance(source, Term):
            return source
        if isinstance(source, int):
            return universe(str(source))
        if isinstance(source, str):
            return var(bound.index(source)) if source in bound else self.names[source]
        head, *rest = source
        if head in ("λ", "∀"):
            name, domain, body = rest
            build = Lambda if head == "λ" else Product
            return build(name, self.term(domain, bound), self.term(body, (name, *bound)))
        if head == "→":
            return self.term(rest[0] if len(rest) == 1 else ("∀", "_", rest[0], ("→", *rest[1:])), bound)
        if head == "let":
            name, type, value, body = rest
            return Let(name, self.term(type, bound), self.term(value, bound), self.term(body, (name, *bound)))
        if head == "match":
            motive, scrutinee, *branches = [self.term(part, bound) for part in rest[1:]]
            return Match(self.names[rest[0]], motive, scrutinee, branches)
        return apply(self.term(head, bound), [self.term(arg, bound) for arg in rest])

    def axiom(self, name, type):
        objects.add_axiom(self.env, self.fresh(name), self.term(type))

    def define(self, name, type, body):
        objects.add_definition(self.env, self.fresh(name), self.term(type), self.term(body))

    def recursive(self, corecursive=False, **functions):
        """Each function is its type, the position of its decreasing argument, and its body."""
        constants = [self.fresh(name) for name in functions]
        block = [
            objects.Function(const, self.term(type), self.term(body), decreasing)
            for const, (type, decreasing, body) in zip(constants, functions.values(), strict=True)
        ]
        objects.add_functions(self.env, block, corecursive)

    def inductive(self, name, arity, params=(), coinductive=False, **constructors):
        self.mutual({name: (arity, constructors)}, params, coinductive)

    def mutual(self, types, params=(), coinductive=False):
        def closed(type):
            for name, domain in reversed(params):
                type = ("∀", name, domain, type)
            return self.term(type)

        constants = [self.fresh(name) for name in types]
        families = [
            objects.Family(const, closed(arity), [(self.fresh(k), closed(type)) for k, type in own.items()])
            for const, (arity, own) in zip(constants, types.values(), strict=True)
        ]
        objects.add_inductives(self.env, families, len(params), coinductive)

    def equate(self, type, one, other):
        """Accepted only if the two are convertible."""
        self.define("_", ("Eq", type, one, other), ("same", type, one))
