"""The kernel and the naive reference agree on accepted terms, and on their mutants."""

import random
from collections import Counter
from pathlib import Path

import pytest
import reference
import reference_blocks

import mutants
import mutations
from support import World
from temperino.engine.runtime import on_large_stack
from temperino.export.page import Page
from temperino.kernel import objects
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.terms import (
    CPROP,
    EMPTY,
    PROP_SORT,
    TYPE,
    App,
    Const,
    Match,
    Sort,
    Var,
    apply,
    universe,
    var,
)
from temperino.kernel.traverse import children
from temperino.refiner.rebuild import map_children

CORPUS = """
definition flip : ∀A,B. Or A B → Or B A ≝ λA,B,o. match o with [ left a ⇒ right … a | right b ⇒ left … b ].
definition absurd : False → nat ≝ λf. match f in False with [ ].
definition resize : ∀n,m. Eq nat n m → vect bool n → vect bool m ≝
  λn,m,e,v. match e return λk,w. vect bool k with [ same ⇒ v ].
definition head : ∀A,n. vect A (S n) → A ≝ λA,n,v.
  match v return λm,w. match m return λ_.Type[0] with [ O ⇒ bool | S _ ⇒ A ] with
  [ vnil ⇒ true | vcons m x _ ⇒ x ].
definition four : Eq nat (plus 2 2) 4 ≝ let two ≝ 2 in same nat (plus two two).
definition witness : Ex nat (λn. Eq nat (plus n 1) 2) ≝ Ex_intro … 1 (same …).
axiom half : ∀n. gt n O → nat.
definition irrelevant : ∀n,p,q. Eq ? (half n p) (half n q) ≝ λn,p,q. same ??.
definition numbers : Type[1] ≝ ∀A:Type[0]. (A → A) → A → A.
definition twice : numbers ≝ λA,f,x. f (f x).
definition computed : Eq nat (twice nat (twice nat S) O) 4 ≝ same nat 4.
let corec from (n:nat) : stream ≝ more n (from (S n)).
definition first ≝ λs. match s with [ more x _ ⇒ x ].
definition streamed : Eq nat (first (from 1)) 1 ≝ same nat 1.
definition polymorphic : Prop ≝ ∀P:Prop. ∀A:Type[1]. (A → P) → P.
definition second : And True False → False ≝ λc. match c with [ both _ b ⇒ b ].
definition choose : bool → Or True True ≝ λb. match b with [ true ⇒ left … I | false ⇒ right … I ].
theorem neutral : ∀n. Eq nat (plus n O) n. #n elim n [ % | #p #ih normalize >ih % ] qed.
"""


def subterms(term):
    yield term
    for child in children(term):
        yield from subterms(child)


def mutate(generator, term, pool):
    """Change one subterm, most often for something that looks as if it could stand there."""
    victim = generator.choice(list(subterms(term)))
    kin = [other for other in pool if type(other) is type(victim)]
    changed = generator.choice(generator.choice([kin, kin, pool, list(subterms(term))]) or pool)
    if generator.randrange(3):
        if isinstance(victim, Var):
            changed = var(max(0, victim.index + generator.choice([-1, 1])))
        elif isinstance(victim, Sort):
            changed = generator.choice([PROP_SORT, *(universe(u, f) for u in "012" for f in (TYPE, CPROP))])
        elif isinstance(victim, App):
            changed = apply(victim.head, generator.choice([victim.args[::-1], victim.args[:-1]]))
        elif isinstance(victim, Match):
            changed = Match(victim.inductive, victim.motive, victim.scrutinee, victim.branches[::-1])
    everywhere = generator.randrange(3) == 0
    chosen = generator.randrange(sum(part is victim for part in subterms(term)))
    seen = 0

    def visit(context, part):
        nonlocal seen
        if part is not victim:
            return map_children(context, part, visit)
        seen += 1
        return changed if everywhere or seen == chosen + 1 else part

    return visit(EMPTY, term)


def test_the_kernel_agrees_with_the_reference():
    world = World(CORPUS)
    reference.use(world.globals)
    corpus = [
        (declaration.body, declaration.type)
        for declaration in map(world.globals.declaration, world.constants.values())
        if hasattr(declaration, "body") and declaration.body.size < 200
    ]
    pool = [part for pair in corpus for term in pair for part in subterms(term) if part.size < 12]
    assert any(isinstance(part, Sort) and part.family == CPROP for part in pool)
    generator = random.Random(2012)
    accepted = 0
    for body, type in corpus:
        assert reference.accepts(body, type)
        for _ in range(25):
            # Packed in one term, so that a mutation may hit body and type alike.
            mutant = mutate(generator, App(world["I"], [body, type]), pool)
            if not isinstance(mutant, App) or len(mutant.args) != 2:
                continue
            try:
                objects.add_definition(world.env(), Const("test", "mutant"), *mutant.args[::-1])
                verdict = True
            except KernelError:
                verdict = False
            assert verdict == reference.accepts(*mutant.args), [world.show(each) for each in mutant.args]
            accepted += verdict
    assert accepted > 50


@pytest.fixture(scope="module")
def development():
    return on_large_stack(lambda: mutants.export([str(Path(__file__).with_name("beyond.ma"))], []))


def test_the_reference_accepts_what_is_mutated(development):
    reference.use(development.globals)
    assert len(development.blocks) > 80 and not development.notes
    assert [
        block.leader.name for block, _ in development.blocks if not reference_blocks.accepts([block])
    ] == []


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("branches", "type-mismatch"),
        ("arguments", "termination"),
        ("sort", "universe"),
        ("recursion", "termination"),
        ("corecursion", "productivity"),
        ("occurrence", "positivity"),
        ("elimination", "elimination"),
    ],
)
def test_they_agree_on_either_side_of_each_rule(development, kind, rule):
    reference.use(development.globals)
    generator = random.Random(2012)
    library = [const for block, _ in development.blocks for const in block.members]
    subjects = mutants.subjects_for(kind, development)
    verdicts = Counter()
    while verdicts.total() < 300:
        block, universes = generator.choice(subjects)
        others = [const for const in library if const not in block.members]
        blocks = mutations.mutate(
            kind, generator, block, Environment(development.globals, universes), others, "test", "_mutant"
        )
        if blocks is not None:
            refusal = mutations.refusal(blocks, development.globals, universes)
            assert reference_blocks.accepts(blocks) == (not refusal), (refusal, text_of(development, blocks))
            verdicts[refusal] += 1
    assert verdicts[""] >= 10 and verdicts[rule] >= 10, verdicts


def text_of(development, blocks):
    page = Page(development.names, "mutant.ma", "test")
    for block in blocks:
        page.write(block)
    return page.text()
