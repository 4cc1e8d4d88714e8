"""`--matita` on terms and commands. Each text was also given to `matitac`."""

import re

import pytest

from temperino.engine.report import report_of

HEADER = """\
universe constraint Type[0] < Type[1].
universe constraint Type[1] < Type[2].
notation "a → b" right associative with precedence 20 for @{ ∀_:$a. $b }.
inductive N : Type[0] ≝ Z : N | S : N → N.
inductive L (A:Type[0]) : Type[0] ≝ nil : L A | cons : A → L A → L A.
inductive V : N → Type[0] ≝ empty : V Z | more : ∀n. V n → V (S n).
"""
PAIR = "record P (A:Type[0]) : Type[0] ≝ { left : A; right : A }. inductive T : Type[0] ≝ node : P T → T.\n"
STREAM = "coinductive C : Type[0] ≝ next : C → C.\n"
SIDES = """\
axiom A : Type[0]. axiom a : A. axiom M : N → Type[0]. axiom use : ∀n. M n → V n → N.
axiom x : N. axiom y : N. axiom vx : V x. axiom vy : V y.
axiom first : A → M x. axiom second : A → M y. coercion first. coercion second.
"""
BRACKETS = 'notation "\u2329 x \u232a" with precedence 90 for @{ S $x }.\n'

REFUSED = [
    BRACKETS + "definition d ≝ ⟪\u3008⟫Z\u232a.",
    "record R : Type[0] ≝ { n : N⟪;⟫ }.",
    "let rec f ⟪_⟫ (n:N) on n : N ≝ match n with [ Z ⇒ Z | S p ⇒ f Z p ].",
    'notation ⟪"⊖ x"⟫ left associative with precedence 50 for @{ S $x }.',
    'notation ⟪"x ⊕ term 60 y"⟫ right associative with precedence 50 for @{ cons ? $x $y }.',
    'notation ⟪"term 50 x !"⟫ with precedence 50 for @{ S $x }.',
    'notation ⟪"maction (⊖ x) (⊗ x)"⟫ with precedence 50 for @{ S $x }.',
    'notation "⊖ ident i" with precedence 50 for @{ let ⟪${ident i}⟫ ≝ Z in Z }.',
    "axiom k : N → Prop. coercion k : ∀n:N. Prop ≝ k on ⟪n⟫ : N to Prop.",
    "axiom k : N → Prop. coercion k : ∀n:N. Prop ≝ k on _n : ⟪L ?⟫ to Prop.",
    SIDES + "definition d ≝ use ? ⟪a⟫ vy.",
    "definition d : N → L N ≝ λn. ⟪match n with [ Z ⇒ nil … | S _ ⇒ nil … ]⟫.",
    "definition F ≝ λn. match n with [ Z ⇒ N | S _ ⇒ L N ].\n"
    "definition d : ∀n. F n ≝ λn. ⟪match n with [ Z ⇒ Z | S _ ⇒ nil N ]⟫.",
    "let rec ⟪size⟫ (A:Type[0]) (l:L A) on l ≝ match l with [ nil ⇒ Z | cons _ t ⇒ S (size ? t) ].",
    PAIR + "let rec ⟪f⟫ (t:T) : N ≝ match t with [ node p ⇒ f (left ? p) ].",
    "let rec ⟪f⟫ (l:L N) : N ≝ match l with [ nil ⇒ Z | cons n _ ⇒ g n ] and g (n:N) : N ≝ n.",
    STREAM + "let corec ⟪f⟫ (n:N) : C ≝\n"
    "next (match n return λ_. C → C with [ Z ⇒ λc. c | S _ ⇒ λc. c ] (f n)).",
    "coinductive K (A:Type[0]) : Type[0] ≝ k : A → K A. inductive B (A:Type[0]) : Type[0] ≝ b : K A → B A.\n"
    "inductive T : Type[0] ≝ ⟪c⟫ : B T → T.",
]
ACCEPTED = [
    "axiom both : Prop → Prop → Prop.\n"
    "inductive E : Type[0] ≝ e : O → E with O : Type[0] ≝ z : O | o : E → O. axiom R : E → E → Prop.\n"
    "let rec f c x on x ≝ match x with [ e y ⇒ g c y ]\n"
    "and g c y on y ≝ match y with [ z ⇒ R c c | o x ⇒ both (R c x) (f c x) ].",
    'notation "\u3008 x \u3009" with precedence 90 for @{ S $x }. definition d ≝ \u3008Z\u3009.',
    'notation "hvbox(x break ⊕ y)" right associative with precedence 50 for @{ cons ? $x $y }.',
    "axiom k : ∀n. V n → Prop. coercion k : ∀n.∀v:V n. Prop ≝ k on _v : V n to Prop.",
    SIDES + "definition d ≝ use ? a vx.",
    "definition d : ∀n. V n → V n ≝ λn,v. match n with [ Z ⇒ v | S _ ⇒ v ].",
    "let rec f (n:N) : V n ≝ match n with [ Z ⇒ empty | S p ⇒ more ? (f p) ].",
    "let rec size (A:Type[0]) (l:L A) on l : N ≝ match l with [ nil ⇒ Z | cons _ t ⇒ S (size ? t) ].",
    PAIR + "let rec f (t:T) : N ≝ match t with [ node p ⇒ match p with [ mk_P l _ ⇒ f l ] ].",
    STREAM + "let corec f (n:N) : C ≝ next (match n with [ Z ⇒ f n | S p ⇒ f p ]).",
    "inductive B (A:Type[0]) : Type[0] ≝ b : L (B A) → A → B A. inductive T : Type[0] ≝ c : B T → T.",
]


@pytest.mark.parametrize("marked", REFUSED + ACCEPTED)
def test_it_checks_and_the_warnings_are_the_marked_ranges(project, marked):
    text = HEADER + re.sub("[⟪⟫]", "", marked)
    project.write("a.ma", text)
    report = report_of(project.check(), matita=True)
    assert {each.status for each in report.objects} == {"ok"}
    for found in reversed(report.diagnostics):
        assert found.code == "not-matita"
        text = f"{text[: found.start]}⟪{text[found.start : found.end]}⟫{text[found.end :]}"
    assert text == HEADER + marked
