import pytest
from proofs import JOHN_MAJOR, VECTOR, goals, run

BELOW = "inductive below (n:nat) : nat → Prop ≝ here : below n n | there : ∀m. below n m → below n (S m).\n"

TRANSPORTS = """
definition R0 ≝ λT:Type[0]. λt:T. t.
definition R1 ≝ λT0:Type[0]. λa0:T0. λT1:∀x0. a0 = x0 → Type[0]. λa1:T1 a0 (refl ? a0). λb0. λe0:a0 = b0.
  match e0 return T1 with [ refl ⇒ a1 ].
"""


def statement_of(name, before):
    [found] = run(f"{before}\ncheck {name}.").diagnostics
    return " ".join(found.message.split()).removeprefix(f"{name} : ")


def test_each_case_has_equations_for_the_indices():
    assert goals("∀x,y. x ≤ y → P y", "#x #y #H inversion H -H") == [
        "x : nat, y : nat ⊢ y = x → P x",
        "x : nat, y : nat ⊢ ∀m:nat. x ≤ m → (y = m → P m) → y = S m → P (S m)",
    ]


def test_a_type_without_indices_has_an_equation_for_the_term():
    assert goals("∀b. b = notb b", "#b inversion b") == [
        "b : bool ⊢ b = true → true = (¬true)",
        "b : bool ⊢ b = false → false = (¬false)",
    ]


def test_a_pattern_brings_hypotheses_along():
    assert goals("∀y. 0 ≤ y → P y → A", "#y #H #p inversion H in p; -H")[0] == "y : nat ⊢ y = 0 → P 0 → A"


def test_john_major_adds_an_equation_for_the_proof():
    assert goals("∀y. below 0 y → P y", "#y #H inversion H", JOHN_MAJOR + BELOW)[0] == (
        "y : nat, H : below 0 y ⊢ y ≃ 0 → H ≃ here 0 → P 0"
    )


def test_the_equality_is_the_one_in_scope_where_the_type_was_declared():
    assert (
        goals("∀y. below 0 y → P y", "#y #H inversion H -H", BELOW + JOHN_MAJOR)[0] == "y : nat ⊢ y = 0 → P 0"
    )


def test_a_type_declared_before_the_equality():
    header = "inductive unit : Type[0] ≝ it : unit. inductive is : unit → Prop ≝ is_it : is it.\n"
    equality = "inductive eq (T:Type[0]) (x:T) : T → Prop ≝ refl : eq T x x.\n"
    run("theorem t : ∀u. is u → is u. #u #H ⟪inversion H⟫ qed.", header)
    run("theorem t : ∀u. is u → is u. #u #H inversion H #_ % qed.", header + equality)


def test_a_coinductive_type_has_no_induction_hypothesis():
    before = "coinductive forever : nat → Prop ≝ step : ∀n. forever (S n) → forever n."
    assert goals("forever 0 → A", "#H inversion H -H", before) == ["⊢ ∀n:nat. forever (S n) → 0 = n → A"]


def test_an_index_whose_type_depends_on_another():
    before = VECTOR + "inductive is_nil : ∀n. vec n → Prop ≝ nil_is : is_nil 0 vnil."
    assert goals("∀n,v. is_nil n v → P n", "#n #v #H inversion H -v", before) == [
        "n : nat ⊢ n = 0 → vnil = vnil → P 0"
    ]


def test_an_empty_type_closes_the_goal():
    assert goals("False → A", "#H inversion H") == []


def test_what_cannot_be_inverted():
    run("theorem t : True. inversion ⟪P⟫ qed.")
    run("definition d : 0 ≤ 1 → nat. #H ⟪inversion H⟫ qed.")


def test_the_generated_inversion_lemmas():
    assert statement_of("below_inv_ind", BELOW) == (
        "∀x1,x2:nat. below x1 x2 → ∀P:nat → Prop. (x2 = x1 → P x1) → "
        "(∀m:nat. below x1 m → (x2 = m → P m) → x2 = S m → P (S m)) → P x2"
    )
    assert "vec x1 → ∀P:nat → Type[1]." in statement_of("vec_inv_rect_Type1", VECTOR)
    run(BELOW + "check ⟪below_inv_rect_Type0⟫.")


def test_inverter_states_the_selected_equations_only():
    before = "inductive two : nat → nat → Prop ≝ both : two 0 1. inverter second for two (? %)."
    assert statement_of("second", before) == (
        "∀x1,x2:nat. two x1 x2 → ∀P:nat → nat → Prop. (x2 = 1 → P 0 1) → P x1 x2"
    )
    assert "Type[0]" in statement_of("view", VECTOR + "inverter view for vec (%) : Type[0].")


@pytest.mark.parametrize(
    "command",
    [
        "inverter i for ⟪f⟫.",
        "inverter i for ⟪le⟫ (% %).",
        "inverter i for le (%) : ⟪Type[0]⟫.",
        "inverter i for le (%) : ⟪nat⟫.",
        "inverter ⟪f⟫ for le (%).",
        "discriminator ⟪f⟫.",
        "discriminator ⟪Or⟫.",
    ],
)
def test_commands_that_cannot_be_obeyed(command):
    run(command)


def test_the_generated_discrimination_lemmas():
    declared = "inductive chain : Type[0] ≝ stop : chain | link : bool → chain → chain.\n"
    run(
        TRANSPORTS
        + declared
        + """
        theorem apart : ∀b,c. stop = link b c → False ≝ λb,c,H. chain_discr … H False.
        theorem same : ∀a,b,c,d. link a c = link b d → a = b ≝ λa,b,c,d,H. chain_discr … H ? (λe0,e1. e0).
        """
    )
    run(declared + "check ⟪chain_discr⟫.")
    run(
        JOHN_MAJOR
        + declared
        + "lemma l : ∀a,b,c,d. link a c ≃ link b d → c ≃ d ≝ λa,b,c,d,H. chain_jmdiscr … H ? (λe0,e1. e1)."
    )


def test_discriminator_makes_up_for_a_late_equality():
    run(JOHN_MAJOR + "discriminator nat. theorem t : 0 ≃ 1 → False ≝ λH. nat_jmdiscr … H False.")
    run(TRANSPORTS + "discriminator list. discriminator list. check list_discr.")
