"""Overloading, names, unification and coercions, beyond the paper's own rules."""

import pytest

from support import World, check_source, expect

OVERLOADED = """notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).
axiom orb : bool → bool → bool. interpretation "or" 'plus a b = (orb a b).
"""


def test_the_latest_interpretation_comes_first():
    assert World(OVERLOADED).infer("λa. a + a").endswith("bool → bool")


def test_an_alias_makes_an_interpretation_the_latest():
    assert World(OVERLOADED + 'alias symbol "plus" = "sum".').infer("λa. a + a").endswith("nat → nat")


def test_an_earlier_choice_is_revisited():
    assert World(OVERLOADED).infer("∀a,b. Eq ? (a + a) b → gt a b").startswith("∀a,b:nat.")


def test_many_choices_are_revisited_one_after_the_other():
    names = [f"x{index}" for index in range(12)]
    premises = [f"Eq ? ({x} + {x}) {x}" for x in names] + [f"gt {x} {x}" for x in names]
    statement = f"∀{','.join(names)}. {' → '.join(premises)}"
    assert World(OVERLOADED).infer(statement).startswith(f"∀{','.join(names)}:nat.")


def test_a_reading_without_coercions_wins():
    world = World(OVERLOADED + "axiom positive : nat → bool. coercion positive.")
    assert world.infer("O + O").endswith(": nat")


def test_constructors_of_different_types_may_share_a_name():
    expect(
        """inductive A : Type[0] ≝ one : A. inductive B : Type[0] ≝ one : B | two : B.
definition a : A ≝ one. definition f : A → B → nat ≝ λa,b. match a with [ one ⇒ O ].
inductive C : Type[0] ≝ c : C | ⟪c⟫ : C.""",
        a="ok",
        f="ok",
    )


def test_an_overloaded_name_keeps_its_last_meaning():
    source = "definition plus ≝ λa,b:bool. a. definition n : nat ≝ plus O O. definition f ≝ λa. plus a a."
    expect(source + " definition m : nat ≝ f O.")


def test_numerals():
    expect("definition t : Eq nat (plus 2 3) 5 ≝ same ??.")


def test_a_vector_in_a_type_is_as_long_as_a_type_needs():
    expect("axiom total : ∀A:Type[0]. (A → A) → Prop. axiom a : ∀A:Type[0].∀f. total … f → Eq (A → A) f f.")


def test_the_last_branch_settles_a_dependent_motive():
    expect("""inductive le : nat → nat → Prop ≝ equal : ∀n. le n n | less : ∀n,m. le n (S m).
definition f : ∀a,b. le a b → True ≝ λa,b,h.
  let k ≝ match h with [ equal n ⇒ λp:gt n a.λq:gt n b. I | less n m ⇒ λp:gt n a.λq:gt (S m) b. I ] in I.""")


def test_a_motive_that_would_be_ill_typed_is_constant():
    expect("""axiom P : ∀n. vect bool n → Prop.
definition f : ∀n,v. P n v → P n v ≝ λn,v,p. match n with [ O ⇒ p | S _ ⇒ p ].""")


def test_a_function_is_matched_against_a_flexible_application():
    expect(
        """axiom congruence : ∀A,B:Type[0].∀f:A → B.∀x,y. Eq A x y → Eq B (f x) (f y).
definition t : ∀a,b,c. Eq nat b c → Eq nat (plus a b) (plus a c) ≝ λa,b,c,e. congruence ??????.""",
        goals=["Eq nat b c"],
    )


def test_a_hint_applies_inside_another():
    expect("""record pointed : Type[1] ≝ { carrier : Type[0]; point : carrier }.
definition pnat ≝ mk_pointed nat O. definition plist ≝ λP. mk_pointed (list (carrier P)) (nil ?).
definition hint ≝ λa,b:Type[0]. Prop.
unification hint 0 (let X ≝ pnat in hint nat (carrier X)).
unification hint 0 (∀P. let T ≝ carrier P in let X ≝ plist P in hint (list T) (carrier X)).
definition t : list (list nat) ≝ point ?.""")


@pytest.mark.parametrize(
    "statement",
    [
        "let X ≝ pnat in hint ?? bool (carrier X)",
        "∀X. hint ?? nat (carrier X)",
        "∀n. hint ?? (plus n O) n",
        "∀p:True. ∀q:Eq nat O O. hint ?? (proof ? p) (proof ? q)",
    ],
)
def test_the_sides_of_a_hint_must_be_convertible(statement):
    source = """record pointed : Type[1] ≝ { carrier : Type[0]; point : carrier }.
definition pnat ≝ mk_pointed nat O. definition proof ≝ λA:Prop.λp:A. p.
definition hint ≝ λA,B:Type[1].λa:A.λb:B. Prop.
unification hint 0 (∀n. hint ?? (plus O n) n).
"""
    found = expect(source + f"unification hint 0 (⟪{statement}⟫).").diagnostics
    assert [(each.code, "convertible" in each.message) for each in found] == [("bad-hint", True)]


def test_a_composite_keeps_the_side_condition():
    source = """axiom A : Type[0]. axiom B : Type[0]. axiom f : A → nat. axiom g : ∀n. gt n O → B.
coercion f. coercion g : ∀n.∀p:gt n O. B ≝ g on n:nat to B. definition b : A → B ≝ λa. a."""
    expect(source, goals=["gt (f a) O"])


def test_a_function_is_coerced_at_both_ends():
    world = World("axiom count : bool → nat. coercion count. axiom even : nat → bool.")
    assert world.force("even", "bool → nat") == "λx:bool. count (even (count x))"


def test_a_coercion_from_any_type():
    source = """inductive such (A:Type[0]) (P:A → Prop) : Type[0] ≝ pick : ∀a. P a → such A P.
coercion inject nocomposites : ∀A.∀P:A → Prop.∀a.∀p:P a. such A P ≝ pick on a:? to such ??.
definition x : such nat (λn. gt n O) ≝ S O."""
    expect(source, goals=["gt (S O) O"])


def test_a_record_gives_no_data_out_of_a_proof():
    expect(
        """record R : Prop ≝ { n : nat; big : gt n O; fine : True }.
definition x ≝ fine. definition y ≝ ⟪n⟫.""",
        x="ok",
    )


def test_check_shows_the_type():
    assert [each.message for each in check_source("check (S O).").diagnostics] == ["S O : nat"]


def test_an_alias_may_stand_between_two_steps():
    script = (
        'cut (∀a. Eq ? (a + a) (a + a)) [ #a % ] #_ alias symbol "plus" = "sum". cut (∀a. Eq ? (a + a) a)'
    )
    expect(f"{OVERLOADED}theorem t : True. {script} [ 2: #_ % ]", goals=["∀a:nat. Eq nat (a + a) a"])


def test_a_name_means_one_thing_throughout_a_term_if_it_can(project):
    project.write("old.ma", project.HEADER + "axiom max : nat → nat → nat.")
    source = """include "old.ma". axiom max : nat → (nat → bool) → nat.
axiom assoc : ∀a,b,c. Eq ? (max (max a b) c) (max a (max b c)).
definition use ≝ assoc O O O. definition both ≝ max (max O O) even."""
    project.edit(source)
    assert project.findings() == []


def test_a_vector_does_not_invent_a_function_to_take_the_next_argument():
    expect(
        """axiom first : ∀A:Type[0]. list A → A. definition n : list nat → nat ≝ λl. first … l.
definition b : list nat → bool ≝ λl. first … ⟪l⟫.""",
        n="ok",
    )


def test_a_coercion_from_a_field_of_a_record_serves_the_type_that_it_is():
    expect("""record set : Type[1] ≝ { carrier :> Type[0] }. record sequence : Type[0] ≝ { at : nat → nat }.
definition sequences ≝ mk_set sequence.
coercion call : ∀s:sequences. nat → nat ≝ at on _s:sequences to ?.
definition first : sequence → nat ≝ λs. s O.""")
