import pytest
from proofs import goals, run

THREE = "inductive three : Prop ≝ all : ∀a:A → A. ∀b:B → B. ∀c:C → C. three."


@pytest.mark.parametrize(
    ("script", "left"),
    [
        ("#h", ["h : A ⊢ A", "h : B ⊢ B", "h : C ⊢ C"]),
        ("; #h", ["h : A ⊢ A", "h : B ⊢ B", "h : C ⊢ C"]),
        ("[ #x | | #z ]", ["x : A ⊢ A", "⊢ B → B", "z : C ⊢ C"]),
        ("[ #x @x ]", ["⊢ B → B", "⊢ C → C"]),
        ("[3: #z ]", ["z : C ⊢ C", "⊢ A → A", "⊢ B → B"]),
        ("[1,3: #h @h | #y ]", ["y : B ⊢ B"]),
        ("[2: #y @y | *: #h ]", ["h : A ⊢ A", "h : C ⊢ C"]),
        ("[ b: #y @y ]", ["⊢ A → A", "⊢ C → C"]),
        (". #x", ["x : A ⊢ A", "⊢ B → B", "⊢ C → C"]),
        (". #x @x . #y", ["y : B ⊢ B", "⊢ C → C"]),
        ("focus 2 #y @y unfocus", ["⊢ A → A", "⊢ C → C"]),
        ("try (#h @(h : B))", ["⊢ A → A", "⊢ C → C"]),
    ],
)
def test_which_goals_a_tactic_acts_on(script, left):
    assert goals("three", "% " + script, THREE) == left


def test_repeat_goes_on_until_the_tactic_fails():
    assert goals("A → B → C", "repeat #_") == ["⊢ C"]
    assert goals("A", "repeat #_") == ["⊢ A"]


def test_a_repeat_without_end_meets_the_limit():
    assert run("theorem t : A. ⟪repeat (cut A)⟫ qed.").errors[0].code == "limit"


def test_skip_passes_a_goal_that_another_solved():
    assert goals("∃n. n = 1", "% [2: % | skip ]") == []


@pytest.mark.parametrize(
    "script",
    [
        "% [ % | % ⟪|⟫ % ]",
        "% [ ⟪skip⟫ | % ]",
        "% % ⟪[⟫ % ]",
        "% ⟪|⟫ %",
        "% focus ⟪3⟫",
        "% focus 1 ⟪unfocus⟫",
        "% ⟪unfocus⟫",
    ],
)
def test_structure_that_does_not_fit_the_goals(script):
    assert run(f"theorem t : True ∧ True. {script} qed.").errors[0].code == "bad-structure"


def test_a_failed_branch_is_given_up_and_its_siblings_still_check():
    report = run("theorem t : A ∧ (B ∧ True) ∧ C. % [ % [ @⟪I⟫ [ @x | @y ] | % [ @⟪0⟫ | % ] ] | ] ")
    assert [goal.type for goal in report.goals] == ["C"]


def test_a_failed_proof_leaves_its_statement_usable():
    report = run("theorem t : A. @⟪I⟫ qed. theorem u : A. @t qed-. theorem v : True. % qed.")
    assert [each.status for each in report.objects[-3:]] == ["failed", "conditional", "ok"]


def test_qed_with_goals_left():
    report = run("theorem t : True ∧ A. % [ % ] ⟪qed⟫.")
    assert [goal.type for goal in report.goals] == ["A"]
    assert report.objects[-1].status == "incomplete"


def test_a_script_closes_the_holes_of_a_definition():
    report = run("definition d : list nat ≝ [?; 2]. @1 defined. example e : d = [1; 2]. % qed.")
    assert not report.goals
