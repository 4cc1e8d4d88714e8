import pytest
from proofs import VECTOR, goals, run


@pytest.mark.parametrize(
    ("statement", "script", "left"),
    [
        ("∀n. P n → A", "#k #p", ["k : nat, p : P k ⊢ A"]),
        ("¬A", "#a", ["a : A ⊢ False"]),
        ("A → B", "#_", ["⊢ B"]),
        ("∀n. P n → A", "##", ["n : nat, H : P n ⊢ A"]),
        ("(A → B → C) → C", "#h @h -h", ["⊢ A", "⊢ B"]),
        ("(∀n. P n → Q n n) → Q 1 1", "#h @h -h", ["⊢ P 1"]),
        ("A ∧ B", "%", ["⊢ A", "⊢ B"]),
        ("A ∨ B", "%2", ["⊢ B"]),
        ("∃n. P n", "%{3}", ["⊢ P 3"]),
        ("A ∨ B → C", "*", ["⊢ A → C", "⊢ B → C"]),
        ("A ∧ B → C", "* as H", ["H : A ∧ B ⊢ A → B → C"]),
        ("∀n. P n → A → B", "#n #p #a -n", ["a : A ⊢ B"]),
        ("A → B → A", "#a #b assumption", []),
        ("∀n. P n", "#n cases n -n", ["⊢ P 0", "⊢ ∀x:nat. P (S x)"]),
        ("∀n. P n", "#n elim n -n", ["⊢ P 0", "⊢ ∀x:nat. P x → P (S x)"]),
        ("∀b. Q (if b then 0 else 1) 2", "#b cases b normalize -b", ["⊢ Q 0 2", "⊢ Q 1 2"]),
        ("∀n. Q n n", "#n cases n in ⊢ (? % ?);", ["n : nat ⊢ Q 0 n", "n : nat ⊢ ∀x:nat. Q (S x) n"]),
        ("∀n. P n → A", "#n #p cases n in p; -n", ["⊢ P 0 → A", "⊢ ∀x:nat. P (S x) → A"]),
        ("(C → A ∧ B) → A", "#h cases h -h", ["⊢ A → B → A", "⊢ C"]),
        ("∀n. P (n + 0)", "#n >plus_O", ["n : nat ⊢ P n"]),
        ("∀n. Q n n", "#n <(plus_O n)", ["n : nat ⊢ Q (n + 0) (n + 0)"]),
        ("∀n. Q n n", "#n <(plus_O n) in ⊢ (? ? %);", ["n : nat ⊢ Q n (n + 0)"]),
        ("∀n,m. Q (n + 0) (m + 0)", "#n #m >plus_O", ["n : nat, m : nat ⊢ Q n (m + 0)"]),
        ("∀n. P (n + 0) → A", "#n #p >plus_O in p;", ["n : nat ⊢ P n → A"]),
        ("(A → f 0 = 1) → P (f 0)", "#h >h -h", ["⊢ P 1", "⊢ A"]),
        ("A", "cut B", ["⊢ B", "⊢ B → A"]),
        ("A", "lapply (plus_O 1)", ["⊢ 1 + 0 = 1 → A"]),
        ("P (f 0)", "letin x ≝ (f 0)", ["x : nat ≝ f 0 ⊢ P x"]),
        ("Q (f 0) (f 0)", "generalize in match (f 0);", ["⊢ ∀x:nat. Q x x"]),
        ("Q (f 0) (f 0)", "generalize in ⊢ (? % ?);", ["⊢ ∀x:nat. Q x (f 0)"]),
        ("Q (0 + f 0) (f 0)", "generalize in match (f 0);", ["⊢ ∀x:nat. Q (0 + f 0) x"]),
        ("P (1 + 1)", "change with (P 2)", ["⊢ P 2"]),
        ("Q (1 + 1) 3", "change with (0 + 2) in ⊢ (? % ?);", ["⊢ Q (0 + 2) 3"]),
        ("∀n. P (1 + (n + 1))", "#n normalize", ["n : nat ⊢ P (S (n + 1))"]),
        ("P ((λx. x + 1) 1)", "normalize nodelta", ["⊢ P (1 + 1)"]),
        ("¬ P (1 + 1)", "whd", ["⊢ P (1 + 1) → False"]),
        ("Q (0 + 1) (2 + 2)", "whd in match (2 + ?);", ["⊢ Q (0 + 1) (S (1 + 2))"]),
        ("P (1 + 1) → P (1 + 1)", "#p normalize in p;", ["p : P 2 ⊢ P (1 + 1)"]),
        ("A → A ∧ B", "#a % // -a", ["⊢ B"]),
        ("∀n. P (n + 1) → P (1 + n)", "#n #p applyS p", []),
    ],
)
def test_what_a_tactic_leaves(statement, script, left):
    assert goals(statement, script) == left


@pytest.mark.parametrize(
    "proof",
    [
        "A. ⟪#a⟫",
        "A. @⟪I⟫",
        "P 0. @(⟪nothing⟫ 0)",
        "∃n. P n. %{⟪true⟫}",
        "A. ⟪%⟫",
        "A ∨ B. ⟪%3⟫",
        "A → B. ⟪*⟫",
        "A. -⟪a⟫",
        "∀n. P n. #n ⟪-n⟫",
        "A → B. #a ⟪assumption⟫",
        "A. cases ⟪P⟫",
        "A. elim ⟪A⟫",
        "A. >⟪I⟫",
        "A. cut ⟪0⟫",
        "A. lapply (f ⟪true⟫)",
        "A. letin x ≝ (f ⟪true⟫)",
        "Q 0 1. ⟪generalize in ⊢ (? % %);⟫",
        "P 0. change with (⟪P 1⟫)",
        "A. generalize in ⟪H⟫;",
        "A. whd in ⊢ (⟪? → %⟫);",
        "A. ⟪//⟫",
        "A. check ⟪nothing⟫",
    ],
)
def test_where_an_error_lands(proof):
    assert run(f"theorem t : {proof} qed.").objects[-1].status == "failed"


def test_a_proof_is_not_taken_apart_to_build_data():
    assert run("definition d : A ∨ B → bool. ⟪*⟫ qed.").errors[0].code == "elimination"


def test_an_abstraction_must_be_well_typed():
    report = run(VECTOR + "theorem t : ∀n. ∀v:vec n. v = v. #n #v ⟪cases n⟫ qed.")
    assert report.errors[0].code == "ill-typed-abstraction"


def test_check_tells_a_type_and_changes_nothing():
    [found] = run("theorem t : ∀n:nat. True ∧ True. #n % check (S n) % qed.").diagnostics
    assert (found.severity, found.message) == ("info", "`S n` has type `nat`")
    assert goals("A", "check (f ?)") == ["⊢ A"]


@pytest.mark.parametrize(
    "assertion",
    [
        "assert n : nat ⊢ (P n) n : nat ⊢ A",
        "⟪assert n : nat ⊢ (P n)⟫",
        "assert ⟪m⟫ : nat ⊢ (P m) n : nat ⊢ A",
        "assert n : ⟪bool⟫ ⊢ (P n) n : nat ⊢ A",
        "assert ⟪n⟫ : nat ≝ 0 ⊢ (P n) n : nat ⊢ A",
        "assert n : nat ⊢ (P n) ⊢ ⟪A⟫",
        "assert n : nat ⊢ (P n) n : nat ⊢ ⟪B⟫",
    ],
)
def test_assert_states_the_goals_in_focus(assertion):
    left = goals("∀n. P n ∧ A", "#n % " + assertion)
    assert "⟪" in assertion or left == ["n : nat ⊢ P n", "n : nat ⊢ A"]
