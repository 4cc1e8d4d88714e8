"""A search rests on what is not `ok` only where it must."""

import pytest
from searching import LOGIC, check, errors

from temperino.engine.report import report_of
from temperino.engine.runtime import on_large_stack
from temperino.ide.answers.hover import hover

# A tempting lemma, the lemmas that can do without it, a claim, and its script.
SEARCHES = [
    ("P Z", "axiom p : ∀n. P n.", "P Z", "//"),
    ("Q Z", "axiom pq : ∀n. P n → Q n.", "P Z → Q Z", "/2/"),
    ("∀n. P n → Q n", "axiom a : ∀n. P n → R n n. axiom b : ∀n. R n n → Q n.", "P Z → Q Z", "/3/"),
    ("Q Z", "axiom- pq : ∀n. P n → Q n.", "P Z → Q Z", "/2 by pq/"),
    ("∀n. P n → Q n", "axiom- pq : ∀n. P n → Q n.", "P Z → Q Z", "/2 by tempting, pq/"),
    ("Q Z", "axiom- pq : P Z → Q Z.", "P Z → Q Z", "suppose (P Z) (H) by pq, H done"),
    ("Q Z", "axiom- pq : P Z → Q Z.", "P Z → Q Z", "suppose (P Z) (H) by pq we proved (Q Z) (K) @K"),
    ("∀n. f (g n) = n", "axiom a : ∀n. f n = n. axiom b : ∀n. g n = n.", "f (g Z) = Z", "//"),
    ("∀n. f n = n", "axiom a : ∀n. f n = n.", "P Z → P (f Z)", "//"),
    ("∀n. f n = n", "axiom a : ∀n. f n = n.", "f (f Z) = Z", "conclude (f (f Z)) = (f Z) = Z done"),
    ("∀n. f n = n", "axiom a : ∀n. f n = n.", "P Z → P (f Z)", "#H /demod/ @H"),
    ("∀n. f n = n", "axiom a : ∀n. f n = n. axiom- r : ∀n,m. R m n → R n m → P n.", "R Z Z → P (f Z)",
     "#H applyS r [ @H | @H | skip ]"),
    ("P (S Z)", "axiom p : P Z.", "Ex N P", "/2/"),
    ("P (S Z)", "axiom p : P Z.", "Ex N P", "% [2: // | skip ]"),
    ("∀n. P n", "axiom p : ∀n. P n.", "And (P Z) (P (S Z))", "% //"),
]  # fmt: skip
UNFINISHED = {
    "incomplete": "lemma tempting : {}.",
    "failed": "lemma tempting : {}. @Z qed.",
    "conditional": "lemma gap : False. @Z qed-. lemma tempting : {}. cases gap qed.",
}


def status(claim, script, before):
    return check(claim, script + " qed.", before).objects[-1].status


@pytest.mark.parametrize("lemma", UNFINISHED.values(), ids=UNFINISHED)
@pytest.mark.parametrize(("tempting", "others", "claim", "script"), SEARCHES)
def test_a_search_does_without_what_is_not_ok(lemma, tempting, others, claim, script):
    lemma = lemma.format(tempting)
    assert status(claim, script, f"{lemma}\n{others}") == "ok"
    assert status(claim, script, f"{others}\n{lemma}") == "ok"


@pytest.mark.parametrize("cached", [False, True])
def test_and_without_that_of_an_included_file(project, cache_folder, cached):
    project.write("skipped.ma", LOGIC + "lemma gap : Q Z.\naxiom pq : ∀n. P n → Q n.")
    project.write("middle.ma", 'include "skipped.ma".\nlemma any : ∀n. Q Z. #n @gap qed.')
    project.write(
        "a.ma", 'include "middle.ma".\nlemma free : P Z → Q Z. /2/ qed-. lemma bound : Q Z. // qed.'
    )
    if cached:
        project.restart(cache_folder)
        project.check("middle.ma")
        project.restart(cache_folder)
    assert project.statuses() == {"free": "ok", "bound": "conditional"}


@pytest.mark.parametrize("script", ["//", "/3/", "/2 by needed/", "applyS needed", "by needed done"])
def test_what_is_needed_is_used_all_the_same(script):
    assert status("P Z", script, "lemma needed : P Z.") == "conditional"


def test_a_search_tries_harder_rather_than_rest_on_what_is_not_ok():
    before = "axiom- e : ∀n. f n = n. lemma tempting : P (f Z)."
    assert status("P Z → P (f Z)", "#H /1 by e/", before) == "ok"


@pytest.mark.parametrize(
    ("before", "claim", "script"),
    [
        ("lemma p1 : P (S Z). axiom p0 : P Z. axiom- q : Q (S Z). axiom- use : ∀n. P n → Q n → False.",
         "False", "@use [2: // | skip | @q ]"),
        ("axiom p0 : P Z. lemma p1 : P (S Z). axiom- q : Q (S Z). axiom- use : ∀n. P n → Q n → False.",
         "False", "@use [2: // | skip | @q ]"),
        ("axiom a : ∀n. f n = n. lemma b : ∀n. g n = n. axiom- p : P Z.", "P (f (g Z))", "/demod/ @p"),
    ],
)  # fmt: skip
def test_the_script_goes_on_with_the_goals_it_has_when_all_is_finished(before, claim, script):
    finished = check(claim, script + " qed.", before.replace("lemma", "axiom"))
    assert errors(check(claim, script + " qed.", before)) == errors(finished)


def test_the_hover_names_what_the_proof_that_stays_uses(project):
    text = "lemma tempting : Q Z.\naxiom route : P Z → Q Z.\nlemma l : P Z → Q Z. /‸2/ qed."
    document, offset = project.at_cursor(LOGIC + text)
    shown = str(on_large_stack(lambda: hover(document, offset)))
    assert "route" in shown
    assert "tempting" not in shown


DEVELOPMENT = """axiom- magic : ∀A:Prop. A.
lemma q : Q Z. @magic qed.
lemma other : Q (S Z). @magic qed.
axiom pq : ∀n. P n → Q n.
lemma free : P Z → Q Z. /2/ qed-.
lemma bound : Q Z. // qed-.
lemma by_hand : Q Z. @q qed-.
lemma elsewhere : P (f Z) → Q (f Z). #H @pq // qed-.
"""


@pytest.mark.parametrize("restarting", [False, True])
def test_breaking_or_finishing_a_proof_reruns_only_the_searches_that_met_it(
    project, cache_folder, restarting
):
    def rechecked(text):
        project.write("a.ma", LOGIC + text)
        if restarting:
            project.restart(cache_folder)
        return project.check().rechecked

    rechecked(DEVELOPMENT)
    assert rechecked(DEVELOPMENT.replace("Q Z. @magic", "Q Z. @Z")) == ["q", "free", "bound"]
    assert [project.statuses()[name] for name in ("free", "bound")] == ["ok", "conditional"]
    assert rechecked(DEVELOPMENT.replace("Q Z. @magic", "Q Z. @S")) == ["q"]
    assert rechecked(DEVELOPMENT.replace("Q Z. @magic", "Q Z. @(magic ?)")) == ["q", "free", "bound"]
    assert rechecked(
        DEVELOPMENT.replace("Q Z. @magic", "Q Z. @(magic ?)").replace("Z). @magic", "Z). @Z")
    ) == ["other"]


def test_a_lemma_that_is_renamed_as_it_is_finished_is_met_anew(project):
    text = LOGIC + "axiom- h : P Z. lemma a : P Z.\nlemma b : P Z.\nlemma user : P Z. // qed."
    project.edit(text)
    assert project.statuses()["user"] == "conditional"
    for name in "ab":
        project.edit(text)
        checked = project.edit(text.replace(f"lemma {name} : P Z.", "lemma c : P Z. @h qed."))
        assert report_of(checked).objects[-1].status == "ok"
