import pytest
from proofs import JOHN_MAJOR, VECTOR, goals, run

PACKED = VECTOR + "inductive packed : Type[0] ≝ pack : ∀n. vec n → nat → packed.\n"


@pytest.mark.parametrize("equation", ["0 = S n", "[n] = []", "S (S n) = 1", "[n; 0] = [n; 1]"])
def test_different_constructors_close_the_goal(equation):
    assert goals(f"∀n:nat. {equation} → A", "#n #H destruct") == []


def test_a_goal_in_type_is_closed_too():
    run("definition d : ∀n. 0 = S n → bool. #n #H destruct qed.")


def test_the_left_variable_goes_and_what_mentioned_it_moves_to_the_end():
    script = "#x #y #px #py #e #a destruct"
    assert goals("∀x,y. P x → P y → x = y → A → P (f x)", script) == [
        "y : nat, py : P y, a : A, px : P y ⊢ P (f y)"
    ]
    assert goals("∀x,y. P x → P y → y = x → A → P (f y)", script) == [
        "x : nat, px : P x, a : A, py : P x ⊢ P (f x)"
    ]


def test_the_right_variable_goes_when_the_left_is_none():
    assert goals("∀x,y. f x = y → P y", "#x #y #e destruct") == ["x : nat ⊢ P (f x)"]


def test_a_variable_may_be_replaced_by_a_later_one():
    assert goals("∀x. P x → ∀y. x = S y → P x", "#x #p #y #e destruct") == ["y : nat, p : P (S y) ⊢ P (S y)"]


def test_injection_goes_deep_and_clears_the_equation():
    assert goals("∀x,y,l,m. S x :: l = S y :: m → Q x (length ? l)", "#x #y #l #m #H destruct") == [
        "y : nat, m : list nat ⊢ Q y (length nat m)"
    ]


def test_what_cannot_be_solved_gets_the_first_free_name():
    assert goals("∀x,y. A → S (f x) = S (f y) → B", "#x #y #e0 #H destruct") == [
        "x : nat, y : nat, e0 : A, H : S (f x) = S (f y), e1 : f x = f y ⊢ B"
    ]


def test_only_the_left_side_of_a_new_equation_is_reduced():
    assert goals("∀x,y. S (0 + f x) = S (0 + f y) → B", "#x #y #H destruct -H") == [
        "x : nat, y : nat, e0 : f x = 0 + f y ⊢ B"
    ]


def test_the_sides_of_a_given_equation_are_taken_as_written():
    assert goals("1 + 1 = 0 → A", "#H destruct") == ["H : 1 + 1 = 0 ⊢ A"]
    assert goals("1 + 1 = 0 → A", "#H normalize in H; destruct") == []


def test_after_an_unsolved_field_the_right_variable_goes():
    assert goals("∀x,y,l,m. f x :: l = f y :: m → l = m", "#x #y #l #m #H destruct -H") == [
        "x : nat, y : nat, l : list nat, e0 : f x = f y ⊢ l = l"
    ]


def test_a_cycle_is_left_alone():
    assert goals("∀x. x = S x → A", "#x #H destruct") == ["x : nat, H : x = S x ⊢ A"]


def test_a_value_that_needs_the_variable_through_its_type_is_left_alone():
    before = VECTOR + "axiom size : ∀n. vec n → nat."
    assert goals("∀n. ∀v:vec n. ∀m. n = m → m = size n v → A", "#n #v #m #H #K destruct", before) == [
        "m : nat, v : vec m, K : m = size m v ⊢ A"
    ]


def test_a_hidden_hypothesis_does_not_come_out_of_hiding():
    assert goals("∀x. P x → A → x = 0 → B", "#x #H #H #e destruct") == ["H : A ⊢ B"]
    assert goals("∀x. ∀v:vec x. A → x = 0 → v = v", "#x #v #v #e destruct", VECTOR) == [
        "v : A, v0 : vec 0 ⊢ v0 = v0"
    ]


def test_only_the_named_equations_are_used_but_trivial_ones_always_go():
    assert goals("∀x,y. x = 0 → y = 1 → 2 = 1 + 1 → Q x y", "#x #y #H #K #L destruct (K)") == [
        "x : nat, H : x = 0 ⊢ Q x 1"
    ]


def test_an_unknown_name_is_a_warning():
    report = run("theorem t : True. destruct (H) % qed.")
    assert [(each.code, each.severity) for each in report.diagnostics] == [("unknown-name", "warning")]


def test_skipped_hypotheses_keep_the_variable():
    assert goals("∀x. P x → P (S x) → x = 0 → P x", "#x #K #L #e destruct skip (K)") == [
        "x : nat, K : P x, L : P 1 ⊢ P 0"
    ]


def test_a_local_definition_keeps_its_value():
    assert goals("∀x. x = 0 → P (f x)", "#x letin y ≝ (f x) #e destruct") == ["y : nat ≝ f 0 ⊢ P y"]


def test_a_proof_that_is_mentioned_becomes_reflexivity():
    before = "axiom R : ∀x,y:nat. x = y → Prop."
    assert goals("∀x,y,e. R x y e → R x y e", "#x #y #e #r destruct", before) == [
        "y : nat, r : R y y (refl nat y) ⊢ R y y (refl nat y)"
    ]
    assert goals("∀x,e. R x x e", "#x #e destruct", before) == ["x : nat ⊢ R x x (refl nat x)"]


def test_dependent_fields():
    statement = "∀x,y,v,w,a,b. pack x v a = pack y w b → R x v → P a"
    assert goals(statement, "#x #y #v #w #a #b #H #r destruct", PACKED + "axiom R : ∀n. vec n → Prop.") == [
        "y : nat, w : vec y, b : nat, r : R y w ⊢ P b"
    ]


def test_a_field_that_depends_on_several():
    before = (
        VECTOR + "axiom R : ∀n. vec n → vec n → Prop.\n"
        "record pair : Type[0] ≝ { size : nat; one : vec size; two : vec size; related : R size one two }."
    )
    statement = "∀n,a,b,p,m,c,d,q. mk_pair n a b p = mk_pair m c d q → R n b a"
    assert goals(statement, "#n #a #b #p #m #c #d #q #H destruct", before) == [
        "m : nat, c : vec m, d : vec m, q : R m c d ⊢ R m d c"
    ]


def test_a_family_with_indices():
    assert goals("∀n,a,b,v,w. vcons n a v = vcons n b w → v = w", "#n #a #b #v #w #H destruct", VECTOR) == [
        "n : nat, b : bool, w : vec n ⊢ w = w"
    ]


def test_proofs_are_not_told_apart():
    statement = "∀a:A. or_introl A A a = or_intror A A a → False"
    assert len(goals(statement, "#a #H destruct")) == 1


def test_any_equality_of_the_right_shape():
    before = "inductive Same (T:Type[0]) (x:T) : T → Prop ≝ same : Same T x x."
    assert goals("∀x,y. Same ? [x] [y] → P x", "#x #y #H destruct", before) == ["y : nat ⊢ P y"]
    before = "inductive Equal (x:nat) : nat → Prop ≝ equal : Equal x x."
    assert goals("∀x,y. Equal (S x) (S y) → P x", "#x #y #H destruct", before) == ["y : nat ⊢ P y"]
    before = "inductive Path (T:Type[0]) (x:T) : T → Type[0] ≝ stay : Path T x x."
    assert goals("∀x,y. Path ? (S x) (S y) → P x", "#x #y #H destruct", before) == ["y : nat ⊢ P y"]


def test_a_field_too_large_for_the_equality_gets_no_equation():
    before = "inductive Equal (x:list bool) : list bool → Prop ≝ equal : Equal x x."
    assert goals("∀a,b,l,m. Equal (a :: l) (b :: m) → l = m", "#a #b #l #m #H destruct -H", before) == [
        "a : bool, b : bool, m : list bool ⊢ m = m"
    ]


def test_john_major():
    assert goals("∀x,y. S x ≃ S y → P x", "#x #y #H destruct", JOHN_MAJOR) == ["y : nat ⊢ P y"]
    assert goals("∀x. S x ≃ 0 → A", "#x #H destruct", JOHN_MAJOR) == []


def test_john_major_waits_until_the_types_agree():
    before = JOHN_MAJOR + VECTOR + "axiom R : ∀n. vec n → Prop."
    statement = "∀n,m. ∀v:vec n. ∀w:vec m. v ≃ w → n = m → R n v"
    assert goals(statement, "#n #m #v #w #H #e destruct", before) == ["m : nat, w : vec m ⊢ R m w"]


def test_a_goal_with_a_hole():
    assert goals("∀x. x = 0 → ∃y. Q x y", "#x #e % [2: destruct @(? : Q 0 1) | skip ]") == ["⊢ Q 0 1"]
