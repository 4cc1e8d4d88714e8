"""`--matita`: a warning wherever a file passes only thanks to something that Matita lacks."""

import json
import re

import pytest

from temperino.engine.report import report_of

LOGIC = """\
universe constraint Type[0] < Type[1].
notation "a → b" right associative with precedence 20 for @{ ∀_:$a. $b }.
inductive eq (A:Type[1]) (x:A) : A → Prop ≝ refl : eq A x x.
axiom- eq_ind_r : ∀A:Type[1]. ∀a:A. ∀P:∀x:A. eq A x a → Prop. P a (refl A a) → ∀x,e. P x e.
inductive And (A,B:Prop) : Prop ≝ both : A → B → And A B.
inductive Ex (A:Type[0]) (P:A → Prop) : Prop ≝ witness : ∀x:A. P x → Ex A P.
inductive N : Type[0] ≝ Z : N | S : N → N.
let rec add (n,m:N) on n : N ≝ match n with [ Z ⇒ m | S p ⇒ S (add p m) ].
axiom P : N → Prop.
axiom Q : N → Prop.
"""
HEADER = 'include "basics/logic.ma".\n'


@pytest.fixture
def incompatibilities(project):
    """Of a text that checks, in a project that has an equality where Matita's library has it."""
    project.write("root", "baseuri=cic:/matita\n")
    project.write("basics/logic.ma", LOGIC)

    def of(text):
        project.write("a.ma", text)
        report = report_of(project.check(), matita=True)
        assert report.errors == []
        assert "not-matita" not in [found.code for found in project.report().diagnostics]
        return [found for found in report.diagnostics if found.code == "not-matita"]

    return of


def mended(text, fix):
    for edit in sorted(fix.edits, key=lambda edit: -edit.start):
        text = text[: edit.start] + edit.text + text[edit.end :]
    return text


@pytest.mark.parametrize(
    ("marked", "title"),
    [
        ("lemma l : P Z → P Z. #H ⟪@H⟫", "Add `qed.`"),
        ("lemma l : P Z → P Z. #H ⟪[⟫ @H ] qed.", "Remove the brackets"),
        ("lemma l : P Z → P Z. #H @H ⟪//⟫ qed.", "Remove it"),
        ("lemma l : P Z → Ex N P. #H % [2: @H | ⟪@Z⟫ ] qed.", "Change to `skip`"),
        ("lemma l : P Z → P Z. ⟪/2 by _/⟫ qed.", "Change to `/2/`"),
        ("definition d ≝ Z. ⟪qed.⟫", "Remove it"),
        ("⟪check Z.⟫", "Remove it"),
        ("inductive T : Type[0] ≝ ⟪c⟫ : ∀t:T. eq T t t → T.", None),
        (
            "coinductive C (A:Type[0]) : Type[0] ≝ k : A → C A → C A. inductive T : Type[0] ≝ ⟪c⟫ : C T → T.",
            None,
        ),
        (
            "lemma l : ∀a,b. eq N (add a Z) b → eq N (add (S a) Z) (S b). #a #b #H ⟪//⟫ qed.",
            "Write out the proof",
        ),
        ("lemma l : ∀a. (P a → Q a) → P a → Q a. #a #f #p /2 by ⟪f⟫/ qed.", None),
        ("definition id ≝ λA. λx:A. x. axiom ⟪all⟫ : ∀A. A → A.", None),
        ("inductive T : Type[0] ≝ ⟪c⟫ : ?.", None),
        ("inductive A : Prop ≝ a : B → A with B : Prop ≝ b : B. definition i ≝ ⟪B_ind⟫.", None),
        (
            "inductive same (x:N) : N → Prop ≝ it : same x x.\n"
            "lemma l : ∀a. same a Z → P Z → P a. #a #E #p ⟪>E⟫ @p qed.",
            None,
        ),
    ],
)
def test_each_incompatibility_is_marked_and_its_fix_removes_it(incompatibilities, marked, title):
    text = HEADER + re.sub("[⟪⟫]", "", marked)
    found = incompatibilities(text)[-1]
    assert f"{text[len(HEADER) : found.start]}⟪{text[found.start : found.end]}⟫{text[found.end :]}" == marked
    assert [fix.title for fix in found.fixes][:1] == ([title] if title else [])
    for fix in found.fixes:
        assert incompatibilities(mended(text, fix)) == []


@pytest.mark.parametrize(
    "marked",
    [
        "∀n. P n → P n. ⟪##⟫ assumption",
        "∀n:N. P Z → P Z. #n cases n [ ⟪Z:⟫ #H @H | #m #H @H ]",
        "∀n. P n → P n. #n try ⟪-n⟫ #H @H",
        "∀n. P n → P n. repeat ⟪#_⟫ #n #H @H",
        "P Z → P Z. letin z ≝ Z ⟪-z⟫ #H @H",
        "P Z → P Z. #H ⟪repeat assumption⟫",
        "eq N Z Z. ⟪lapply N⟫ #_ %",
        "eq N Z Z → P Z → P Z. #E ⟪inversion E⟫ #_ #H @H",
        "(P Z → Q Z) → P Z → And (eq N Z Z) (Q Z). #f #H % ⟪/fast_paramod/⟫ @f @H",
        "P Z → P Z. the thesis becomes ⟪?⟫ #H @H",
        "(λA:Prop. A → A) (P Z). ⟪suppose (P Z) (H)⟫ done",
        "And (P Z → P Z) (Q Z → Q Z). % ⟪suppose (P Z) (H)⟫ done suppose (Q Z) (H) done",
        "P Z → And (P Z) (P Z). #H % [ done ⟪|⟫ @H ]",
        "eq N Z Z. ⟪= Z done⟫",
        "P Z → P Z. ⟪that is equivalent to (P Z → P Z)⟫ #H @H",
        "P Z → P Z. ⟪by induction hypothesis we know (P Z) (H)⟫ done",
        "And (P Z) (Q Z) → P Z. #H ⟪we proceed by cases on H to prove (P Z)⟫ case both (p:(P Z)) #_ @p",
        "P Z → P Z. #H @H ⟪done⟫",
        "P Z → P Z. #H ( @H ⟪//⟫ )",
        "P Z → P Z. ⟪/fast_paramod/⟫",
    ],
)
def test_a_step_that_matita_refuses_is_marked(incompatibilities, marked):
    header = HEADER + "lemma l : "
    text = header + re.sub("[⟪⟫]", "", marked)
    [found] = incompatibilities(text + " qed.")
    assert f"{text[len(header) : found.start]}⟪{text[found.start : found.end]}⟫{text[found.end :]}" == marked


def test_a_depth_too_low_for_matita_is_marked(incompatibilities):
    text = HEADER + "axiom- step : ∀n. P n → Q n.\nlemma l : P Z → Q Z. #H /1 by (step Z H)/ qed."
    assert incompatibilities(text.replace("/1 by (step Z H)/", "/2 by step/")) == []
    assert "stronger search" in incompatibilities(text)[0].message


def test_what_a_bare_file_lacks_is_said_once(incompatibilities):
    found = incompatibilities(
        "axiom a : Prop → Prop. axiom b : Prop → Prop. axiom c : Type[0]. axiom d : Type[0]."
    )
    assert [each.fixes[0].title for each in found] == ["Include `basics/pts.ma`"] * 2


@pytest.mark.parametrize(
    "text",
    [
        "lemma l : P Z → And (P Z) (P Z). #H % [ @H | // ] qed.",
        "lemma l : P Z → Ex N P. #H % [2: @H | skip ] qed.",
        "lemma l : ∀a,b. eq N a b → P b → P a. #a #b #E #p >E @p qed.",
        "lemma l : ∀a,b. eq N a b → P b → P a. // qed.",
        "lemma l : eq N (add Z Z) Z. conclude (add Z Z) = Z done qed.",
        "lemma l : P (add Z Z) → P Z. suppose (P (add Z Z)) (H) that is equivalent to (P Z) done qed.",
        "lemma l : P Z → And (P Z) (P Z). #H % [ 3: | *: @H ] qed.",
        "lemma l : P Z → P Z. #H whd in K; destruct skip (K) @H qed.",
        "axiom pick_Z : ∀a,b:N. eq N (match Z with [ Z ⇒ a | S p ⇒ b ]) a.\n"
        "lemma l : ∀n,a. eq N (match n with [ Z ⇒ a | S p ⇒ a ]) Z → eq N a Z.\n"
        "#n #a cases n [2: #p ] // >pick_Z #H @H qed.",
    ],
)
def test_what_matita_accepts_gets_no_warning(incompatibilities, text):
    assert incompatibilities(HEADER + text) == []


def test_the_flag_decides_the_status_whatever_the_cache_holds(incompatibilities, project):
    incompatibilities(HEADER + "lemma l : P Z → P Z. #H [ @H ] qed.")
    for _ in range(2):
        assert project.run("check", "a.ma").returncode == 0
        done = project.run("check", "--matita", "--format", "json", "a.ma")
        assert done.returncode == 1
        [found] = json.loads(done.stdout)["files"][0]["diagnostics"]
        assert (found["severity"], found["code"]) == ("warning", "not-matita")
        assert [edit["text"] for edit in found["fixes"][0]["edits"]] == ["", ""]
    assert "Remove the brackets" in project.run("check", "--matita", "a.ma").stdout
