"""Random well-typed terms, whole and damaged."""

from hypothesis import given, settings
from hypothesis import strategies as st

from support import World
from temperino.kernel.substitution import lift, variable_type
from temperino.kernel.terms import (
    EMPTY,
    App,
    Const,
    Lambda,
    Let,
    Match,
    Product,
    Var,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import equal
from temperino.kernel.typecheck import TypeChecker
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import unassigned
from temperino.syntax import tree

WORLD = World("""
definition id ≝ λA:Type[0].λx:A. x.
definition compose ≝ λA,B,C:Type[0].λf:B → C.λg:A → B.λx. f (g x).
definition count ≝ λb. match b with [ true ⇒ S O | false ⇒ O ].
coercion count.
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).
""")
NAT, BOOL = WORLD["nat"], WORLD["bool"]
QUICK = settings(max_examples=150, derandomize=True, database=None, deadline=None)


def call(name, *args):
    return apply(WORLD[name], list(args))


class Generator:
    """Builds a term of a given type. Names are few, and some are those of constants, to tempt capture."""

    def __init__(self, random):
        self.random = random

    def name(self):
        return self.random.choice(["x", "y", "x0", "S", "plus"])

    def type(self, depth=2):
        kind = self.random.randrange(4 if depth else 2)
        if kind == 2:
            return call("list", self.type(depth - 1))
        return Product("_", self.type(depth - 1), self.type(depth - 1)) if kind == 3 else (NAT, BOOL)[kind]

    def term(self, context, type, depth):
        local = [var(i) for i in range(context.length) if equal(variable_type(context, i), type)]
        if local and self.random.randrange(3) == 0:
            return self.random.choice(local)
        ways = [self.introduction] * 3 + [self.redex, self.let, self.cases, self.polymorphic, self.transport]
        return self.random.choice(ways if depth > 0 else ways[:1])(context, type, depth - 1)

    def function(self, context, domains, type, depth):
        if not domains:
            return self.term(context, type, depth)
        name = self.name()
        return Lambda(
            name, domains[0], self.function(context.assume(name, domains[0]), domains[1:], type, depth)
        )

    def introduction(self, context, type, depth):
        if isinstance(type, Product):
            return self.function(context, [type.domain], type.body, depth)
        if type is BOOL:
            return WORLD[self.random.choice(["true", "false"])]
        if depth < 0:
            return WORLD["O"] if type is NAT else call("nil", *args_of(type))
        if type is NAT:
            return call("plus", self.term(context, NAT, depth), call("S", self.term(context, NAT, depth)))
        element = args_of(type)[0]
        return call("cons", element, self.term(context, element, depth), self.term(context, type, depth))

    def redex(self, context, type, depth):
        domain = self.type(1)
        return apply(
            self.term(context, Product("_", domain, type), depth), [self.term(context, domain, depth)]
        )

    def let(self, context, type, depth):
        name, declared = self.name(), self.type(1)
        value = self.term(context, declared, depth)
        return Let(name, declared, value, self.term(context.define(name, declared, value), type, depth))

    def cases(self, context, type, depth):
        subject = self.random.choice([NAT, BOOL, call("list", NAT)])
        fields = {"nat": [[], [NAT]], "bool": [[], []], "list": [[], [NAT, subject]]}[head_of(subject).name]
        branches = [self.function(context, domains, type, depth) for domains in fields]
        return Match(
            head_of(subject), Lambda("_", subject, type), self.term(context, subject, depth), branches
        )

    def polymorphic(self, context, type, depth):
        middle = self.type(1)
        outer = self.term(context, Product("_", middle, type), depth)
        return call(
            "compose", middle, middle, type, outer, call("id", middle), self.term(context, middle, depth)
        )

    def transport(self, context, type, depth):
        """A dependent match, whose result is thrown away."""
        number = self.term(context, NAT, depth)
        motive = Lambda("k", NAT, call("Eq", NAT, var(0), var(0)))
        branches = [call("same", NAT, WORLD["O"]), Lambda("p", NAT, call("same", NAT, call("S", var(0))))]
        statement, proof = call("Eq", NAT, number, number), Match(NAT, motive, number, branches)
        return Let("e", statement, proof, lift(self.term(context, type, depth), 1))


@st.composite
def typed_terms(draw):
    generator = Generator(draw(st.randoms(use_true_random=True)))
    type = generator.type()
    return generator.term(EMPTY, type, 4), type


def surface(term, damage=lambda: None, depth=0):
    """The term in the external syntax, with whatever `damage` gives in the place of a subterm."""

    def inner(part, more=0):
        return damage() or surface(part, damage, depth + more)

    if isinstance(term, Var):
        return tree.Name(0, 0, f"v{depth - 1 - term.index}")
    if isinstance(term, Const):
        return tree.Name(0, 0, term.name)
    if isinstance(term, App):
        return tree.Apply(0, 0, surface(term.head, damage, depth), [inner(arg) for arg in term.args])
    if isinstance(term, (Lambda, Product)):
        build = tree.Lambda if isinstance(term, Lambda) else tree.Product
        return build(0, 0, tree.Binder(0, 0, f"v{depth}", inner(term.domain)), inner(term.body, 1))
    if isinstance(term, Let):
        return tree.Let(
            0, 0, tree.Binder(0, 0, f"v{depth}", inner(term.type)), inner(term.value), inner(term.body, 1)
        )
    branches = []
    for constructor, body in zip(
        WORLD.env().inductive(term.inductive).constructors, term.branches, strict=True
    ):
        binders = []
        for level in range(WORLD.env().constructor(constructor).fields):
            binders.append(tree.Binder(0, 0, f"v{depth + level}", inner(body.domain, level)))
            body = body.body
        node = inner(body, len(binders))
        branches.append(tree.Branch(0, 0, tree.Name(0, 0, constructor.name), binders, node))
    return tree.Match(0, 0, inner(term.scrutinee), None, inner(term.motive), branches)


def refined(node, type):
    refiner = WORLD.refiner()
    return instantiate(refine(refiner, lambda: refiner.check(EMPTY, node, type), recover=False))


@QUICK
@given(typed_terms())
def test_a_well_typed_term_refines_to_itself(typed):
    term, type = typed
    TypeChecker(WORLD.env()).check(EMPTY, term, type)
    assert equal(refined(surface(term), type), term)


@QUICK
@given(typed_terms(), st.sampled_from([20, 60, 200]))
def test_a_printed_term_reads_back_as_the_same_term(typed, width):
    term, type = typed
    text = WORLD.show(term, width)
    assert equal(WORLD.refine(text, type)[0], term), text


def test_what_the_refiner_accepts_the_kernel_accepts():
    verdicts = []

    @QUICK
    @given(typed_terms(), st.randoms(use_true_random=True))
    def check_damaged(typed, random):
        def damage():
            dice = random.randrange(60)
            if dice == 0:
                return tree.Name(0, 0, random.choice(["O", "true", "nat", "S", "I", "nil"]))
            return tree.Hole(0, 0) if dice < 5 else tree.Vector(0, 0) if dice == 5 else None

        try:
            term = refined(surface(typed[0], damage), typed[1])
        except RefineError:
            verdicts.append("refused")
            return
        verdicts.append("open" if term.has_meta else "closed")
        if all(each.type is not None and not each.type.has_meta for each in unassigned([term], deep=True)):
            TypeChecker(WORLD.env()).check(EMPTY, term, typed[1])

    check_damaged()
    assert min(verdicts.count(kind) for kind in ("refused", "open", "closed")) >= 10


@QUICK
@given(typed_terms(), st.randoms(use_true_random=True))
def test_recovery_always_gives_a_term_and_agrees_on_the_verdict(typed, random):
    node = surface(typed[0], lambda: tree.Name(0, 0, "I") if random.randrange(25) == 0 else None)
    refiner = WORLD.refiner()
    term = refine(refiner, lambda: refiner.check(EMPTY, node, typed[1]))
    if not refiner.errors:
        TypeChecker(WORLD.env()).check(EMPTY, instantiate(term), typed[1])
    else:
        assert any(error.code for error in refiner.errors)
