"""The edges of the guard conditions that docs/soundness.md argues for, and generated functions."""

from collections import Counter

import pytest

import declarations
from support import check_source, expect
from temperino.kernel.shapes import Shape

LOOP = """
inductive Box (A:Type[0]) : Type[0] ≝ box : A → Box A.
coinductive Loop (A:Type[0]) : Type[0] ≝ loop : A → Box (Loop A) → Loop A.
"""


def test_a_recursive_part_of_a_coinductive_value_is_not_smaller():
    expect(
        LOOP + "let rec f (b:Box (Loop nat)) on b : False ≝\n"
        "  match b with [ box x ⇒ match x with [ loop n c ⇒ ⟪f c⟫ ] ]\n"
        "and g (u:nat) on u : nat ≝ u.",
        f="failed",
    )


def test_an_element_of_a_coinductive_container_is_smaller():
    expect(
        LOOP + "inductive T : Type[0] ≝ leaf : T | node : Loop T → T.\n"
        "let rec second (t:T) on t : nat ≝ match t with [ leaf ⇒ O | node l ⇒\n"
        "  match l with [ loop _ b ⇒ match b with [ box m ⇒ match m with [ loop u _ ⇒ S (second u) ] ] ] ]."
    )


def test_the_depth_of_a_forest_that_may_be_endless():
    expect(
        "coinductive tree (A:Type[0]) : Type[0] ≝ grow : A → list (tree A) → tree A.\n"
        "let rec depth (l:list (tree nat)) on l : nat ≝\n"
        "  match l with [ nil ⇒ O | cons t _ ⇒ match t with [ grow n m ⇒ plus (weight n) (⟪depth m⟫) ] ]\n"
        "and weight (n:nat) on n : nat ≝ n.",
        depth="failed",
    )


ACCESSIBLE = """
inductive Acc (R:nat → nat → Prop) : nat → Prop ≝ acc : ∀x. (∀y. R y x → Acc R y) → Acc R x.
definition below : ∀R,x. Acc R x → ∀y. R y x → Acc R y ≝ λR,x,a. match a with [ acc z h ⇒ h ].
"""


def test_well_founded_recursion():
    expect(
        ACCESSIBLE + "let rec fix (R:nat → nat → Prop) (step:∀x. (∀y. R y x → nat) → nat) x (a:Acc R x)\n"
        "  on a : nat ≝ step x (λy,r. fix R step y (below R x a y r))."
    )


def test_a_cast_of_an_index_keeps_a_term_smaller():
    expect(
        "let rec size n m (e:∀k. Eq nat k m) (v:vect bool n) on v : nat ≝ match v with [ vnil ⇒ O\n"
        "  | vcons k _ w ⇒ size m m e (match e k return λj,_. vect bool j with [ same ⇒ w ]) ]."
    )


ROSE = "inductive rose : Type[0] ≝ bloom : list rose → rose.\naxiom e : Eq Type[0] rose rose.\n"


@pytest.mark.parametrize(
    ("motive", "call"), [("λX,_. list rose", "f u"), ("λX,_. list X", "⟪f u⟫")], ids=["kept", "cast"]
)
def test_elements_are_smaller_unless_their_type_is_cast(motive, call):
    expect(
        ROSE + "let rec f (t:rose) on t : nat ≝ match t with [ bloom l ⇒\n"
        f"  match (match e return {motive} with [ same ⇒ l ]) with [ nil ⇒ O | cons u _ ⇒ {call} ] ]."
    )


def test_an_absurd_branch_does_not_spoil_the_others():
    expect(
        "let rec f (no:False) (b:bool) (n:nat) on n : nat ≝ match n with [ O ⇒ O\n"
        "  | S p ⇒ f no b (match b with [ true ⇒ p | false ⇒ match no in False with [ ] ]) ]."
    )


def test_an_absurd_branch_does_not_excuse_the_others():
    expect(
        "let rec f (no:False) (b:bool) (n:nat) on n : nat ≝\n"
        "  ⟪f no b (match b with [ true ⇒ n | false ⇒ match no in False with [ ] ])⟫."
    )


@pytest.mark.parametrize(("argument", "errors"), [("p", []), ("n", ["termination"])])
def test_a_recursive_function_may_be_named_by_let(argument, errors):
    source = f"let rec f (n:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ let g ≝ f in g {argument} ]."
    assert [error.code for error in check_source(source).errors] == errors


@pytest.mark.parametrize(("pair", "call"), [("n m", "f p b"), ("m n", "⟪f p b⟫")])
def test_two_values_may_be_matched_as_a_pair(pair, call):
    expect(
        "inductive Two : Type[0] ≝ two : nat → nat → Two.\n"
        "let rec f (n,m:nat) on n : nat ≝\n"
        f"  match two {pair} with [ two a b ⇒ match a with [ O ⇒ b | S p ⇒ {call} ] ]."
    )


def test_a_container_may_be_given_in_part():
    expect(
        "inductive Pair (A,B:Type[0]) : Type[0] ≝ pair : A → B → Pair A B.\n"
        "inductive At (F:Type[0] → Type[0]) : Type[0] ≝ at_nat : F nat → At F.\n"
        "inductive T : Type[0] ≝ leaf : T | node : At (Pair T) → T.\n"
        "let rec f (t:T) on t : nat ≝\n"
        "  match t with [ leaf ⇒ O | node g ⇒ match g with [ at_nat h ⇒ match h with [ pair x _ ⇒ f x ] ] ]."
    )


def test_a_corecursive_call_under_a_match_that_gives_an_existential():
    expect(
        "coinductive Live : nat → Prop ≝ live : ∀n. Ex nat (λm. Live m) → Live n.\n"
        "let corec always (n:nat) (t:True) : Live n ≝\n"
        "  live n (match t with [ I ⇒ Ex_intro nat (λm. Live m) n (always n t) ])."
    )


def test_generated_functions_that_are_accepted_stop():
    cases = declarations.cases_of(seed=7, count=150)
    assert [case.text for case in cases if case.diverges] == []
    verdicts = Counter(case.ours for case in cases)
    assert set(verdicts) == {"", "termination", "productivity", "positivity"}
    assert verdicts[""] > 50 and sum(case.runs for case in cases) > 500


def test_running_them_finds_a_guard_that_overlooks_cycles(monkeypatch):
    if not hasattr(Shape.covers, "__code__"):
        pytest.skip("compiled code cannot be patched")
    seed = "1/359"
    assert declarations.on_large_stack(lambda: declarations.generate(seed)).ours == "termination"
    monkeypatch.setattr(Shape, "covers", lambda self, other: self.inductive is other.inductive)
    assert declarations.on_large_stack(lambda: declarations.generate(seed)).diverges
