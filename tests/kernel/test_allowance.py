"""The bound on the nodes that a step builds. Small allowances stand in for the real one, which is slow."""

from bisect import bisect_left

import pytest

from support import World
from temperino.engine.commands.elaborate import elaborate
from temperino.engine.runtime import on_large_stack
from temperino.kernel import reduction
from temperino.kernel.allowance import NODES, Allowance
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import App, var
from temperino.syntax.parser import parse_item

TREES = """
inductive bush : Type[0] ≝ twig : nat → bush | fork : bush → bush → bush.
let rec grow (n,m:nat) on n : bush ≝
  match n with [ O ⇒ twig m | S p ⇒ fork (grow p (S m)) (grow p (plus m m)) ].
let rec grow2 (n,m:nat) on n : bush ≝
  match n with [ O ⇒ twig m | S p ⇒ fork (grow2 p (S m)) (grow2 p (plus m m)) ].
axiom Q : bush → Prop. axiom q : ∀y. Q (grow2 40 y).
axiom P : nat → Prop. axiom pair : (nat → nat) → (nat → nat) → nat.
axiom split : ∀x. Eq nat x (pair (λy. plus x y) (λy. plus y x)).
axiom node : nat → nat → nat.
let rec chain (n,x:nat) on n : nat ≝ match n with [ O ⇒ x | S p ⇒ node (chain p x) O ].
let rec times (n,m:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ plus m (times p m) ].
axiom commute : ∀x,y. Eq nat (plus x y) (plus y x).
"""


def errors(source, nodes, record=False, poll=None):
    world = World(TREES)
    item, env = parse_item(source, 0, world.scope), world.env(poll)

    def run():
        with Allowance(nodes):
            return elaborate(item, world.scope, env, world.constant, record)

    return [each.message for each in on_large_stack(run).diagnostics if each.severity == "error"]


@pytest.mark.parametrize(
    "source",
    [
        "lemma t : ∀x. Q (grow 40 x). #x normalize qed.",
        "lemma t : ∀x,y. Eq nat (chain 800 (node x y)) (chain 800 (node y x)). #x #y normalize % qed.",
        "lemma t : ∀x. P x. #x repeat >(split x) qed.",
        "definition t : ∀x. Q (grow 40 x) ≝ q.",
    ],
    ids=["normalize", "compare", "rewrite", "convert"],
)
def test_a_runaway_is_stopped_by_what_it_builds(source):
    assert errors(source, 10_000) == ["checking builds or compares more than 10,000 term nodes"]


def test_each_step_has_its_own_allowance():
    step = "cut (Q (grow 5 x) → True) [ normalize #_ % ] #_ "
    assert errors(f"lemma t : ∀x:nat. True. #x {step * 20} % qed.", 5_000) == []


@pytest.mark.parametrize(
    ("sides", "nodes"), [("(plus 12000 12000) 24000", 1_000), ("(times 20 1000) 20000", 5_000)]
)
def test_comparing_numbers_keeps_nothing(sides, nodes):
    assert errors(f"lemma t : Eq nat {sides}. % qed.", nodes) == []


def test_an_editor_meets_the_limit_where_a_plain_check_does():
    source = """lemma t : ∀x,y. P (plus x y) → ∀f:nat → nat. P (plus y x).
      #x #y #H @(λf:?. match commute x y in Eq return λz:?.λ_.P z with [ same ⇒ H ]) qed."""
    least = bisect_left(range(512), True, key=lambda nodes: not errors(source, nodes))
    assert 0 < least < 512
    assert not errors(source, least, True, lambda: [App(var(0), [var(0)]) for _ in range(least)])
    assert errors(source, least - 1, True) == errors(source, least - 1)


def test_an_inner_allowance_is_not_charged_to_the_outer():
    with Allowance(1):
        with Allowance(2):
            App(App(var(0), [var(0)]), [var(0)])
        App(var(0), [var(0)])
        with pytest.raises(LimitError):
            App(var(0), [var(0)])
    assert NODES.used < NODES.limit


def test_a_reduction_is_stopped_by_what_it_keeps_alive(project, lower_limit):
    limit = lower_limit(reduction, "MAX_ALIVE", 50_000)
    names = [f"x{index}" for index in range(8)]
    larger = " ".join(f"(S (S (S {name})))" for name in names)
    project.write(
        "a.ma",
        project.HEADER + f"let rec pile (n,{','.join(names)}:nat) on n : nat ≝\n"
        f"match n with [ O ⇒ O | S p ⇒ pile p {larger} ].\n"
        f"lemma t : Eq nat (pile 1000000000{' O' * 8}) O. normalize qed.",
    )
    assert f"a reduction keeps more than {limit:,} arguments alive" in project.report().errors[0].message
