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


def test_a_side_that_rewriting_leaves_unknown_has_its_place_among_the_goals():
    source = "axiom P : nat → Prop. axiom law : ∀n. gt n O → Eq nat n O. theorem t : P O. "
    assert goals(source + "<law [ @(S O) | | ]") == ["P (S O)", "gt (S O) O"]
    assert goals(source + ">law in ⊢ ?; [ | @(S O) | ]") == ["P O", "gt (S O) O"]


def test_an_unknown_parameter_comes_before_the_cases_of_an_induction():
    source = "inductive at (n:nat) : Prop ≝ here : at n. axiom all : ∀n. gt n O → at n. theorem t : False. "
    assert goals(source + "elim all [ @(S O) | | ]") == ["False", "gt (S O) O"]


def test_a_name_or_a_position_that_selects_nothing_is_only_a_warning():
    for step, place in [("whd in K;", "K"), ("destruct skip (K)", "K"), ("[ 3: ]", "3:"), ("[ K: ]", "K:")]:
        report = check_source(f"theorem t : True. cut True {step} try #_ % qed.")
        assert {report.text[each.start : each.end] for each in report.diagnostics} == {place}
        assert report.errors == []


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


def test_a_constructor_may_be_given_only_its_later_arguments():
    triple = "inductive triple : Prop ≝ make : nat → bool → list nat → True → triple.\n"
    assert goals(triple + "theorem t : triple. %{true I}") == ["nat", "list nat"]


def test_a_constructor_may_be_given_its_parameter():
    expect("theorem t : Eq nat O O. %{O} qed.")


def test_the_goals_of_a_mutual_block_come_in_the_order_of_its_functions():
    source = """let rec f (n:nat) on n : bool ≝ match n with [ O ⇒ ? | S p ⇒ true ]
        and g (n:nat) on n : nat ≝ match n with [ O ⇒ ? | S p ⇒ O ]. [ @true | @O ] qed."""
    expect(source)


def test_a_reduction_passes_over_a_hypothesis_that_is_gone():
    report = expect("theorem t : True → True. #h -h normalize in h; % qed.")
    assert [(each.code, each.severity) for each in report.diagnostics] == [("unknown-name", "warning")]


def test_a_proof_that_a_pattern_leaves_open_is_a_goal():
    source = """definition half ≝ λn. λp:gt n O. n.
        theorem t : ∀p. gt (half O p) O. whd in match (half ? ?);"""
    assert goals(source) == ["gt O O → gt O O", "gt O O"]


def test_a_pattern_that_selects_nothing_leaves_no_goal():
    assert goals("axiom f : nat → nat. theorem t : True. whd in match (f ?);") == ["True"]


def test_a_bound_variable_hides_no_hypothesis_from_a_change():
    source = "theorem t : ∀n. ∀x:bool. gt (plus O n) O. #x change with x in match (plus O x);"
    assert goals(source) == ["bool → gt x O"]


def test_elim_uses_a_principle_that_the_user_has_proved():
    source = """inductive tree : Type[0] ≝ node : forest → tree
        with forest : Type[0] ≝ none : forest | some : tree → forest → forest.
        axiom tree_ind : ∀P:tree → Prop. ∀Q:forest → Prop.
          (∀f. Q f → P (node f)) → Q none → (∀t,f. P t → Q f → Q (some t f)) → ∀t. P t.
        axiom good : tree → Prop.
        theorem t : ∀t. good t. #t elim t [ @(λ_. True) | 3: % | 4: #a #b #c #d % ]"""
    assert goals(source) == ["∀f:forest. True → good (node f)"]


def test_an_unknown_function_may_have_more_arguments_than_the_term():
    source = """axiom congruence : ∀f:nat → nat → nat. ∀a,b,c,d.
          Eq nat a b → Eq nat c d → Eq nat (f a c) (f b d).
        theorem t : ∀x,y. Eq nat (S x) (S y). #x #y @congruence [ @O | @O | % ]"""
    assert goals(source) == ["Eq nat x y"]


def test_a_vector_goes_past_a_premise_that_is_an_unknown_proposition():
    source = """definition pass ≝ λA,B:Type[0]. λf:A → B. f.
        axiom weaken : ∀R:Prop. ∀n. R → And R (gt n O) → gt n O.
        axiom both_hold : And True (gt O O).
        theorem t : gt O O. @(pass ? ? (weaken …) both_hold)"""
    assert goals(source) == ["True"]


def test_a_recursive_function_may_be_handed_to_a_definition_that_ignores_it():
    source = "definition first ≝ λf:nat → nat. λn:nat. n. let rec g (n:nat) on n : nat ≝ first {} n."
    expect(source.format("g"))
    assert [error.code for error in check_source(source.format("(λm. g m)")).errors] == ["termination"]


def test_the_variables_of_a_motive_hide_no_hypothesis_from_its_pattern():
    source = """axiom swap : ∀a,b. Eq nat (plus a b) (plus b a).
        theorem t : ∀x,e. gt (plus e x) (plus x e). #x #e >swap in match (plus x e);"""
    assert goals(source) == ["gt (plus e x) (plus e x)"]


def test_a_lemma_in_a_pattern_does_not_unfold_to_an_unknown():
    source = """lemma instance : ∀n. (∀m. gt m O) → gt n O. #n #all @all qed.
        axiom R : gt O O → gt (S O) O → Prop. axiom zero : gt O O. axiom every : ∀m. gt m O.
        theorem t : R zero (instance (S O) every). generalize in match (instance ? ?);"""
    assert goals(source) == ["∀x:gt (S O) O. R zero x"]
