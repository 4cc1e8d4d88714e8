"""Details on which existing scripts depend."""

from support import check_source, expect

PAIR = "record pair : Type[0] ≝ { one : nat; other : nat }. axiom P : nat → Prop.\n"


def goals(source):
    report = check_source(source)
    assert not report.errors, report.errors
    return [goal.type for goal in report.goals]


def test_the_goals_inside_a_cut_come_before_it():
    expect("theorem t : True. cut (gt ? O) [ @O | 3: #_ % ]", goals=["gt O O"])


def test_a_field_of_a_literal_record_is_taken_between_steps():
    assert goals(PAIR + "theorem t : ∀p. P (one p). * #a #b") == ["P a"]


def test_a_lemma_about_a_literal_record_rewrites_either_way():
    lemma = "axiom law : ∀a,b. Eq nat (one (mk_pair (S a) b)) b.\n"
    hidden = "definition hide ≝ mk_pair (S O) O. theorem t : P (one hide). >law"
    assert goals(PAIR + lemma + hidden) == ["P O"]
    assert goals(PAIR + lemma + "theorem t : P (S O). >(law ? O)") == ["P O"]


def test_unfolding_leaves_no_redex():
    source = "definition fixes ≝ λf:nat → nat. ∀x. Eq nat (f x) x. theorem t : fixes (λn. plus n O). #x"
    assert goals(source) == ["Eq nat (plus x O) x"]


def test_a_goal_that_a_clear_prunes_is_not_cleared_again():
    source = "axiom L : ∀n. gt n O → True. theorem t : False → True. #h @L -h [ @O ]"
    assert goals(source) == ["gt O O"]


def test_the_conclusion_is_rewritten_along_with_a_hypothesis():
    source = PAIR + "theorem t : ∀a,b. Eq nat a b → P a → gt a a. #a #b #e #h >e in h;"
    assert goals(source) == ["P b → gt b b"]


def test_comparing_proofs_solves_the_metavariables_in_them():
    source = """axiom half : ∀n. Or True (gt n O) → nat. axiom law : ∀n,h. Eq nat (half n (right … h)) n.
definition wrapped ≝ λn,h. right True (gt n O) h.
theorem t : ∀n,h. gt (half n (wrapped n h)) O. #n #h >law"""
    assert goals(source) == ["gt n O"]


def test_a_corecursive_proof_may_rewrite_before_its_constructor():
    source = """coinductive always : nat → Prop ≝ again : ∀n. always (S n) → always n.
axiom law : ∀n. Eq nat (plus n O) n.
let corec every (n:nat) : always (plus n O) ≝ ?. >law % <(law (S n)) @every qed.
let corec none (n:nat) : always (plus n O) ≝ ?. >law <(law n) @⟪none⟫ qed."""
    expect(source, every="ok", none="failed")
