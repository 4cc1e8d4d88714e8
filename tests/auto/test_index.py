"""What is indexed, and which searches an edit runs again."""

import pytest
from searching import LOGIC, SUMS, check, proves

from temperino.engine.api import check as check_text


@pytest.mark.parametrize(
    ("before", "indexed"),
    [
        ("axiom p : P Z.", True),
        ("axiom- p : P Z.", False),
        ("axiom- h : P Z. lemma p : P Z. @h qed.", True),
        ("axiom- h : P Z. lemma p : P Z. @h qed-.", False),
        ("axiom- h : P Z. example p : P Z. @h qed.", False),
        ("axiom- h : P Z. definition p : P Z ≝ h.", True),
    ],
)
def test_what_is_indexed(before, indexed):
    assert proves("P Z", "//", before) == indexed


def test_constructors_and_fields_are_indexed():
    assert proves(
        "∀r:Good. And (P (it r)) (Z = Z)", "/2/", "record Good : Type[0] ≝ { it : N; good : P it }."
    )


def test_a_lemma_whose_proof_failed_serves_by_its_statement():
    report = check("P Z", "// qed.", "lemma p : P Z. @Z qed.")
    assert [each.status for each in report.objects[-2:]] == ["failed", "conditional"]


TEXT = (
    LOGIC
    + SUMS
    + """lemma base : ∀n. R n n → R n n. #n #H @H qed.
lemma fg : ∀n. (λx. x) (f n) = f n. #n % qed.
lemma comm : ∀a,b. P (add a b) → P (add b a). // qed-.
lemma missing : Q Z. // qed-.
"""
)


@pytest.mark.parametrize(
    ("added", "rechecked"),
    [
        ("axiom new : R Z Z.", ["new"]),
        ("axiom new : ∀n. g (g n) = n.", ["new", "comm"]),  # any law may meet those of `add`
        ("axiom new : ∀n. P n → Q n.", ["new"]),
        ("axiom new : Q Z.", ["new", "missing"]),
        ("axiom new : ∀n. add n n = n.", ["new", "comm"]),
    ],
)
def test_a_new_lemma_reruns_only_the_searches_it_could_serve(project, added, rechecked):
    project.edit(TEXT)
    assert project.edit(TEXT.replace("lemma comm", added + "\nlemma comm")).rechecked == rechecked


def test_a_renamed_lemma_reruns_only_the_searches_that_used_it(project):
    project.edit(TEXT)
    assert project.edit(TEXT.replace("add_assoc", "regroup")).rechecked == ["regroup"]
    assert project.edit(TEXT.replace("add_comm", "swap")).rechecked[-1] == "comm"


def test_lemmas_of_one_statement_that_change_places_are_told_apart(project):
    one, other, user = "axiom p : P Z.\n", "axiom q : P Z.\n", "lemma user : P Z. // qed."
    used = []
    for text in (one + other + user, other + one + user):
        used += [const.name for const in project.edit(LOGIC + text).declared[-1].mentions]
    assert {"p", "q"} <= set(used)


def test_a_proof_that_holds_a_renamed_lemma_is_not_reused_whatever_its_search_noted(project):
    text = LOGIC + "axiom old : P Z.\nlemma user : P Z. // qed."
    reads = project.edit(text).memos[-1].dependencies
    kept = [index for index, key in enumerate(reads.keys) if "old" not in key.split(":")]
    reads.keys, reads.entries = [reads.keys[each] for each in kept], [reads.entries[each] for each in kept]
    reads.measured, reads.heights, reads.declarations = [], [], []
    checked = project.edit(text.replace("old", "new"))
    assert "new" in [const.name for const in checked.declared[-1].mentions]


def test_a_failed_search_names_a_renamed_lemma_by_its_new_name(project):
    text = LOGIC + "axiom old : ∀n. P n → Q n.\nlemma user : Q Z. /2/ qed."
    project.edit(text)
    assert "It tried `new`" in project.edit(text.replace("old", "new")).diagnostics[0].message


def test_editing_a_proof_reruns_no_search_that_used_it(project):
    text = LOGIC + "axiom- h : P Z.\nlemma p : P Z. @h qed.\nlemma user : P Z. // qed.\n"
    project.edit(text)
    assert project.edit(text.replace("@h", "lapply h #H @H")).rechecked == ["p"]


def test_the_index_survives_the_cache(project, cache_folder):
    project.write("sums.ma", LOGIC + SUMS)
    project.write("a.ma", 'include "sums.ma".\n')
    assert project.run("check", "sums.ma").returncode == 0
    project.write("a.ma", 'include "sums.ma".\nlemma l : ∀a,b. add a (S b) = S (add b a). // qed.\n')
    assert project.run("check", "a.ma").returncode == 0


def test_a_script_taken_up_half_way_sees_what_follows_the_search(project):
    start = LOGIC + SUMS + "lemma l : ∀a,b. And (Z = Z) (add a (add b Z) = add b a). #a #b % //"
    for rest in (" qed.", " [ >add_Z @add_comm ] qed.", " qed."):
        project.edit(start + rest)
        assert project.findings() == []
        assert check_text(text=start + rest).diagnostics == []


def test_a_search_among_terms_that_no_law_mentions_ignores_new_laws(project):
    text = LOGIC + SUMS + "lemma l : ∀a,b. f a = b → P (f a) → P b. // qed-.\n"
    project.edit(text)
    assert project.edit(text.replace("lemma l", "axiom new : ∀n. add n n = n. lemma l")).rechecked == ["new"]
