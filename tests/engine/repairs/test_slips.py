"""One slip gives one error, and its first fix gives back what was meant."""

import re

import pytest

from support import PRELUDE, check_case
from temperino.engine.api import check
from temperino.engine.repairs import diagnosis
from temperino.engine.text.editing import applied

HEADER = """include "prelude.ma".
axiom P : nat → Prop. axiom Q : nat → Prop. axiom R : nat → bool → Prop.
inductive eq (A:Type[0]) (x:A) : A → Prop ≝ refl : eq A x x.
inductive Either (A,B:Prop) : Prop ≝ first : A → Either A B | second : B → Either A B.
axiom- up : ∀n. P n → P (S n). axiom- across : ∀n. P n → Q n. axiom- join : ∀n,b. P n → R n b → Q n.
axiom f : nat → bool → list nat → nat.
"""


def checked(text):
    return check_case(HEADER + text, fixes=True)


def sides(marked):
    """`⟪typed⇢meant⟫`"""
    return [re.sub("⟪(.*?)⇢(.*?)⟫", rf"\{side}", marked) for side in (1, 2)]


@pytest.mark.parametrize(
    ("marked", "says"),
    [
        (
            "definition d : nat → bool → nat ≝ λn,b. S (f ⟪b n⇢n b⟫ (nil ?)).",
            "`b` and `n` are in the wrong order",
        ),
        ("definition d : nat → bool → nat ≝ λn,b. f n ⟪n ⇢⟫b (nil ?).", "`f` is given one argument too many"),
        (
            "lemma l : ∀n,b. P n → R n b → Q n ≝ λn,b,p,r. join n b ⟪⇢p ⟫r.",
            "`join` lacks an argument after `b`",
        ),
        ("lemma l : ∀n,b. P n → R n b → Q n ≝ λn,b,p,r. join n ⟪⇢b ⟫p r.", "lacks an argument after `n`"),
        ("lemma l : ∀n,m. P n → Q n ≝ λn,m:nat. λp. across ⟪m⇢n⟫ p.", "is expected"),
        ("lemma l : ∀n. P n → Q (S n) ≝ λn,p. across ? (⟪across⇢up⟫ n p).", "is expected"),
        ("lemma l : ∀n. P n → Q (S n) ≝ λn,p. across (S n⟪⇢)⟫ (up n p).", "this `(` is never closed"),
        ("lemma l : ∀n. P n → Q n ≝ λn,p. across n p⟪)⇢⟫.", "expected"),
        ("lemma l : ∀n. P n → Q n. #n #p @⟪acros⇢across⟫ @p qed.", "unknown name"),
        ("lemma l : ∀n. Q n → P n → P n. #n #H1 #H2 @⟪H3⇢H2⟫ qed.", "unknown name"),
        ("lemma l : ∀n. P n → Q n. #n #⟪hpy⇢hyp⟫ lapply hyp #_ @across @hyp qed.", "unknown name"),
        ("lemma l : ∀n. P n → Q n. #n #p @⟪up⇢across⟫ @p qed.", "is expected"),
        ("lemma l : ∀n. P n → Q n. #n ⟪⇢#p ⟫@(across n p) qed.", "unknown name"),
        ("lemma l : ∀n. P n → Either (Q n) (P n). #n #p ⟪%1⇢%2⟫ @p qed.", "is expected"),
        ("lemma l : ∀n. P n → Q (S n). #n #p @(across ? (up n p⟪⇢)⟫) qed.", "never closed"),
        ("lemma l : P O → P (S (S O)). #p ⟪/2 by up/⇢/3 by up/⟫ qed.", "The nearest miss: `up` applies"),
    ],
)
def test_the_first_fix_undoes_the_slip(marked, says):
    typed, meant = sides(marked)
    report = checked(typed)
    [error] = report.errors
    assert says in error.message
    assert applied(report.text, list(error.fixes[0].edits)) == HEADER + meant
    for fix in error.fixes:
        assert checked(applied(report.text, list(fix.edits)).removeprefix(HEADER)).diagnostics == []


def test_the_step_that_went_astray_is_related():
    report = checked("lemma l : ∀n. P n → Either (Q n) (P n). #n #p %1 @p qed.")
    [error] = report.errors
    assert [report.text[each.start : each.end] for each in (error, error.related[0])] == ["p", "%1"]


def test_an_unclosed_bracket_is_marked_with_where_it_should_close():
    report = checked("lemma l : ∀n. P n → Q (S n) ≝ λn,p. across (S n (up n p).")
    [error] = report.errors
    assert report.text[error.start : error.related[0].end] == "(S n"


def test_a_search_is_told_the_lemma_that_it_lacks():
    text = "axiom known : ∀n. P n → R n true. lemma l : P O → R (S O) true. #p @known @up @p qed-.\n"
    [error] = checked(text + "lemma m : P O → R O true. #p /2 by up/ qed.").errors
    assert error.fixes[0].title == "Change `/2 by up/` to `/2 by known/`"


def test_a_search_that_nothing_helps_says_so():
    [error] = checked("lemma l : Q O. // qed.").errors
    assert not error.fixes and "Short searches up to 2 levels deeper" in error.message


def test_two_slips_keep_their_errors_and_get_no_fix():
    errors = checked("definition d : nat → nat ≝ λn. f (nil nat) true true.").errors
    assert [(each.code, each.fixes) for each in errors] == [("type-mismatch", ())] * 2


def test_a_wrong_proof_is_not_mended_in_its_statement():
    [error] = checked("lemma l : P O → R O true ≝ λp. p.").errors
    assert not error.fixes


def test_an_unfinished_script_gets_no_fix_that_merely_raises_no_error():
    [error] = checked("lemma l : ∀n. Q n → Q (S n). #n #q @up").errors
    assert not error.fixes


def test_a_fix_passes_the_kernel():
    [error] = checked("let rec g (n:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ S (g n) ].").errors
    assert "Change `n` to `p`" in [fix.title for fix in error.fixes]
    assert not [fix for fix in error.fixes if "`O`" in fix.title]


@pytest.mark.parametrize(
    "text",
    [
        "example e : Eq nat (plus (S O) O) O ≝ same ? ?.",
        "definition l : list nat ≝ cons ? true (nil ?).",
        "lemma l : Eq nat O (S O) ≝ same ? O.",
        "lemma l : Eq nat O (S O). @(same ? O)",
        "lemma l : ∀n. P n → Q (S n). #n #p @(across n n)",
    ],
)
def test_no_fix_trades_an_error_for_a_goal(text):
    report = checked(text)
    [error] = report.errors
    assert "`?` are in the wrong order" not in error.message
    for fix in error.fixes:
        assert not checked(applied(report.text, list(fix.edits)).removeprefix(HEADER)).goals


def test_a_slip_that_hides_the_goals_of_an_unfinished_script_is_named_but_has_no_fix():
    [bracket] = checked("lemma l : ∀n. P n → Q (S n). #n #p @(across (S n)").errors
    assert (bracket.message, bracket.fixes) == ("this `(` is never closed", ())
    [name] = checked("lemma l : ∀n. P n → Q n. #n #p @acros").errors
    assert (name.suggestions[0], name.fixes) == ("across", ())


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("let rec a (m,n:nat) on m : nat ≝ match m with [ O ⇒ n | S p ⇒ a p (a m (S n)) ].", "termination"),
        ("let rec a (m,n:nat) on m : nat ≝ match m with [ O ⇒ n | S p ⇒ a n p ].", "termination"),
        ("inductive t (A,B:Type[0]) : Type[0] ≝ c : t B A → t A B.", "non-uniform"),
        ("axiom F : Type[0] → Type[0]. inductive t : Type[0] ≝ c : F t → t.", "positivity"),
    ],
)
def test_a_guess_never_heads_the_breach_of_a_rule(text, code):
    [error], [plain] = checked(text).errors, check(PRELUDE.with_name("case.ma"), HEADER + text).errors
    assert (error.code, error.message) == (code, plain.message)


def test_without_steps_left_the_errors_stay_as_they_are(monkeypatch):
    monkeypatch.setattr(diagnosis, "ITEM_STEPS", 1)
    text = "definition d : nat → bool → nat ≝ λn,b. f b n (nil ?)."
    assert checked(text).diagnostics == check(PRELUDE.with_name("case.ma"), HEADER + text).diagnostics


def test_a_correct_file_is_not_searched(monkeypatch):
    monkeypatch.delattr(diagnosis, "Diagnosis")
    assert checked("lemma l : ∀n. P n → Q n. #n #p @across @p qed.").diagnostics == []


def test_an_unclosed_bracket_that_no_fix_closes_is_still_related():
    report = checked("lemma l : Q O. @(across (up O // qed.")
    [error] = report.errors
    assert "include" not in error.message and report.text[error.related[0].start] == "("
