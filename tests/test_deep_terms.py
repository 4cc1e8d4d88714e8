"""A deep term gets the same verdict on every Python. `make test-deep` runs these on 3.12 and 3.13.

Python 3.12.1 stops a recursion through C after about 750 levels, and 3.13 after about 5,000.
"""

import json

import pytest

from support import check_source, expect
from temperino.engine.runtime import on_large_stack
from temperino.ide.answers.goals import goals_at
from temperino.ide.answers.hover import hover
from temperino.ide.answers.lemmas import find_lemmas

DEPTH = 6_000
WRITTEN = 1_000  # the parser would not read a term deep enough for 3.13
SUM = f"Eq nat (plus {DEPTH // 2} {DEPTH // 2}) {DEPTH}"


def nested(before, core, after=")"):
    return before * WRITTEN + core + after * WRITTEN


def matches(last):
    return nested("match b return λ_.nat with [ true ⇒ O | false ⇒ ", last, " ]")


OPEN = nested("S (", "x")


@pytest.mark.parametrize("script", ["normalize %", "//", "cases true %"])
def test_a_large_sum(script):
    expect(f"lemma t : {SUM}. {script} qed.")


@pytest.mark.parametrize(
    "source",
    [
        f"lemma t : ∀x,y. Eq nat x y → Eq nat ({OPEN}) ({OPEN}). #x #y #e >e % qed.",
        f"lemma t : ∀x. Eq nat ({OPEN}) ({OPEN}). #x elim x // qed.",
        f"axiom P : nat → Prop. axiom p : ∀x. P ({OPEN}). lemma t : P {DEPTH}. /2/ qed.",
        f"definition t : ∀b:bool. Eq nat ({matches('O')}) ({matches('plus O O')}) ≝ λb. same ? ?.",
        f"let rec t (x:nat) on x : nat ≝ match x with [ O ⇒ O | S p ⇒ {nested('S (', 't p')} ].",
        f"let corec t : stream ≝ {nested('more O (', 't')}.",
        "definition t : nat ≝ S" + " …" * 1_000 + " O.",
    ],
    ids=["rewrite", "elim", "search", "matches", "recursion", "corecursion", "vectors"],
)
def test_a_deep_term(source):
    expect(source)


def test_a_deep_error_and_a_deep_goal_are_shown():
    report = check_source(
        f"lemma wrong : ∀x. Eq nat ({OPEN}) (S ({OPEN})). #x % qed. lemma open : ∀x. Eq nat ({OPEN}) x. #x"
    )
    assert [error.code for error in report.errors] == ["type-mismatch"]
    assert report.goals[0].type.startswith("Eq nat")


def test_an_editor_asks_about_a_deep_goal(project):
    document, offset = project.at_cursor(f"lemma t : ∀x. Eq nat (plus O ({OPEN})) x. #x normalize‸")
    assert len(on_large_stack(lambda: goals_at(document, offset)).goals) == 1
    assert on_large_stack(lambda: hover(document, document.text.index("plus"))) is not None


def test_a_deep_pattern_finds_a_deep_lemma(project):
    document, offset = project.at_cursor(f"axiom t : ∀x. Eq nat ({OPEN}) x.‸")
    pattern = nested("S (", "?")
    assert [each.name for each in on_large_stack(lambda: find_lemmas(document, offset, pattern))] == ["t"]


def test_a_deep_term_passes_through_the_cache_and_the_second_kernel(project):
    project.write("b.ma", project.HEADER + f"definition d ≝ λx. {OPEN}.")
    project.write("a.ma", f'include "b.ma". lemma t : Eq nat (d O) {WRITTEN}. normalize % qed.')
    for options in (["b.ma"], ["--recheck", "a.ma"]):
        done = project.run("check", "--format", "json", *options)
        assert {each["status"] for each in json.loads(done.stdout)["files"][0]["objects"]} == {"ok"}
        assert done.returncode == 0


def test_a_long_chain_of_includes(project):
    project.write("f0.ma", project.HEADER)
    for index in range(1, 1_000):
        project.write(f"f{index}.ma", f'include "f{index - 1}.ma".')
    project.write("a.ma", 'include "f999.ma". definition t : nat ≝ O.')
    assert project.statuses() == {"t": "ok"}
