"""How far backward search reaches, and where it stops."""

import pytest
from searching import SUMS, check, errors, left, proves

CHAIN = "axiom pq : ∀n. P n → Q n. axiom qr : ∀n. Q n → R n n."
TRANSITIVE = "axiom through : ∀a,b,c. R a b → R b c → R a c."


@pytest.mark.parametrize(
    ("claim", "before"),
    [
        ("∀n. P n → P n", ""),
        ("(∀n. P n) → P Z", ""),
        ("P (S Z)", "axiom always : ∀n. P n."),
        ("add (S Z) Z = S Z", SUMS),
        ("Same Z", "definition Same ≝ λn. P n → P n."),
        ("R Z Z", "definition Reflexive ≝ λT:N → N → Prop. ∀n. T n n. axiom r : Reflexive R."),
        ("∀n. Below n Z → R (S n) Z", "definition Below ≝ λn,m. R (S n) m."),
        ("N", ""),
    ],
)
def test_one_step(claim, before):
    assert proves(claim, "//", before)


@pytest.mark.parametrize("claim", ["∀A,B. And A B → B", "False → P Z", "∀n. P n → Q n"])
def test_one_step_neither_splits_hypotheses_nor_chains(claim):
    assert not proves(claim, "//", CHAIN)


def test_depth_counts_nested_applications():
    assert not proves("∀n. P n → R n n", "/2/", CHAIN)
    assert proves("∀n. P n → R n n", "/3/", CHAIN)


def test_by_replaces_the_rules_of_the_library_but_not_its_facts():
    before = CHAIN + " axiom p : P Z."
    assert proves("R Z Z", "/3 by pq, qr/", before)
    assert not proves("R Z Z", "/3 by qr/", before)
    assert proves("R Z Z", "/3 by _/", before)


def test_by_takes_an_applied_term():
    assert proves(
        "∀n. P n → R n n", "#n #H /2 by (hidden n H), qr/", "axiom- hidden : ∀n. P n → Q n." + CHAIN
    )


def test_nohyps_hides_the_context():
    assert not proves("P Z → P Z", "#H /1 nohyps/")


def test_premises_share_what_they_find():
    assert proves("∀a,b,c,d. R a d → R a b → R b c → R a c", "/2/", TRANSITIVE)


def test_width_bounds_the_goals_that_share_a_metavariable():
    claim = "∀a,b,c. R a b → R b c → And (R a b) (R a c)"
    assert left(claim, "#a #b #c #H #K % /2 width=2/", TRANSITIVE) == ["R a c"]
    assert left(claim, "#a #b #c #H #K % /2 width=3/", TRANSITIVE) == []


def test_an_unknown_proposition_waits_for_the_other_premises():
    before = "axiom clash : ∀A:Prop. A → Not A → False."
    assert proves("∀n. Q n → P n → Not (P n) → False", "/2/", before)


@pytest.mark.parametrize("premises", ["Fine n → R n n", "R n n → Fine n"])
def test_premises_are_tried_in_both_orders(premises):
    before = f"""inductive Yes : Prop ≝ yes : Yes.
    let rec Fine (n:N) on n : Prop ≝ match n with [ Z ⇒ Yes | S p ⇒ False ].
    axiom rule : ∀n. {premises} → P Z."""
    assert proves("R Z Z → P Z", "/2/", before)


def test_focused_goals_find_a_witness_together():
    assert proves("∀a,b. P a → Q b → P b → Ex N (λn. And (P n) (Q n))", "#a #b #H #K #L % [| % ] //")


def test_a_witness_is_not_guessed_when_its_property_fails():
    assert left("And (Ex N P) (Z = Z)", "% [ % ] //") == ["N", "P ?"]


def test_it_closes_what_it_can():
    assert left("P Z → And (Q Z) (P Z)", "#H % //") == ["Q Z"]


def test_a_corecursive_call_is_a_hypothesis():
    before = """coinductive Forever : N → Prop ≝ next : ∀n. Forever (S n) → Forever n.
    let corec forever (n:N) : Forever n ≝ ?. % // qed."""
    assert proves("Forever Z", "//", before)


def test_a_costly_mismatch_does_not_use_up_the_search():
    big = "(S " * 30 + "Z" + ")" * 30
    before = f"""let rec add (n,m:N) on n : N ≝ match n with [ Z ⇒ m | S p ⇒ S (add p m) ].
    let rec pow (n:N) on n : N ≝ match n with [ Z ⇒ S Z | S p ⇒ add (pow p) (pow p) ].
    let rec drain (n:N) on n : N ≝ match n with [ Z ⇒ Z | S p ⇒ drain p ].
    axiom slow : P (drain (pow {big})). axiom qp : ∀n. Q n → P n."""
    assert proves("Q (S Z) → P (S Z)", "/2/", before)


def test_a_failure_names_the_goal_and_the_depth():
    [(code, message)] = errors(check("P Z", "/3/ qed."))
    assert code == "no-proof"
    assert "`P Z`" in message and "depth 3" in message and "steps" not in message


def test_a_search_without_end_reports_its_limit(short_searches):
    before = "".join(f"axiom up_{h} : ∀n. P ({h} n) → P n. " for h in "fgS")
    [(code, message)] = errors(check("P Z", "/12/ qed.", before))
    assert code == "no-proof" and "limit on steps" in message


def test_a_huge_depth_costs_no_more_than_the_search_needs():
    assert not proves("P Z", "/1000000000/")


def test_width_needs_a_number():
    assert [code for code, _ in errors(check("Z = Z", "/2 width=wide/ qed."))] == ["tactic"]


def test_a_rule_that_ends_in_an_unknown_predicate_is_tried_on_the_reduced_goal_too():
    before = """definition In ≝ λu:N → Prop. u. definition shifted ≝ λu:N → Prop. λn. u (f n).
        axiom Up : (N → Prop) → N → Prop. axiom down : ∀u,n. In (Up u) (S n) → In u n."""
    assert proves("In (Up P) (S (f Z)) → In (shifted P) Z", "/2 by down/", before)


def test_the_functions_of_a_mutual_block_look_alike():
    before = """let rec one (n:N) on n : Prop ≝ match n with [ Z ⇒ P Z | S p ⇒ other p ]
        and other (n:N) on n : Prop ≝ match n with [ Z ⇒ Q Z | S p ⇒ one p ]."""
    assert proves("∀n. And (one (S n)) (P n) → And (other n) (P n)", "//", before)
