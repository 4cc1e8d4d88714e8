import pytest
from proofs import goals, messages, run

INDUCTION = "theorem t : ∀n. n + 0 = n. assume n : nat we proceed by induction on n to prove (n + 0 = n)\n"
STEP = "case S (m : nat) by induction hypothesis we know (m + 0 = m) (IH) conclude (S m + 0) = (S (m + 0)) "
STEP += "= (S m) by IH done\n"


@pytest.mark.parametrize(
    ("statement", "script", "left"),
    [
        ("∀n. P n → A", "assume k : nat suppose (P k) (p)", ["k : nat, p : P k ⊢ A"]),
        ("¬A", "suppose A (a)", ["a : A ⊢ False"]),
        ("¬A → B", "suppose (¬A) (n) that is equivalent to (A → False)", ["n : A → False ⊢ B"]),
        ("¬A", "we need to prove (¬A) that is equivalent to (A → False)", ["⊢ A → False"]),
        ("P (1 + 1)", "the thesis becomes (P 2)", ["⊢ P 2"]),
        ("P 2", "we proved (P (1 + 1))", ["⊢ P (1 + 1)"]),
        ("A", "we need to prove B (b)", ["⊢ B", "b : B ⊢ A"]),
        ("A", "we need to prove True (i) done", ["i : True ⊢ A"]),
        ("A", "we need to prove True (i) % ]", ["i : True ⊢ A"]),
        ("A", "we need to prove B (b) ]", ["b : B ⊢ A", "⊢ B"]),
        ("A ∧ B", "% [ we need to prove True (i) % ] -i | ]", ["⊢ A", "⊢ B"]),
        ("True", "we need to prove True (i) done @i ]", []),
        ("P 0", "let z ≝ 1", ["z : nat ≝ 1 ⊢ P 0"]),
        ("(A → B) → A → C", "#h #a by h, a we proved B (b) -h -a", ["b : B ⊢ C"]),
        ("(A → B) → C", "#h using h we proved B (b) ", ["h : A → B ⊢ A", "h : A → B, b : B ⊢ C"]),
        ("A ∧ B → C", "#h by h we have A (a) and B (b) -h", ["a : A, b : B ⊢ C"]),
        ("(C → A ∧ B) → C → C", "#h #c by h, c we have A (a) and B (b) -h -c", ["a : A, b : B ⊢ C"]),
        ("(∃x. P x) → C", "#h by h let y : nat such that (P y) (p) -h", ["y : nat, p : P y ⊢ C"]),
        ("∀n. n + 1 = f n", "#n conclude (n + 1) = (1 + n) by plus_comm", ["n : nat ⊢ 1 + n = f n"]),
        ("∀n. f n = n", "#n conclude (f n) = 0 proof", ["n : nat ⊢ f n = 0", "n : nat ⊢ 0 = n"]),
        ("∀n. P n", "#n obtain H (n + 1) = (S (n + 0)) by plus_S = (S n) using once (plus_O n) done",
         ["n : nat, H : n + 1 = S n ⊢ P n"]),
    ],
)  # fmt: skip
def test_what_a_step_leaves(statement, script, left):
    assert goals(statement, script) == left


def test_cases_wait_until_they_are_named():
    script = "#n we proceed by induction on n to prove (P n)"
    assert goals("∀n. P n", script, admit=False) == ["n : nat ⊢ P 0", "n : nat ⊢ ∀x:nat. P x → P (S x)"]
    assert goals("∀n. P n", script + " case S (m : nat)", admit=False) == [
        "n : nat, m : nat ⊢ P m → P (S m)",
        "n : nat ⊢ P 0",
    ]


@pytest.mark.parametrize(
    "proof",
    [
        INDUCTION + "case O done " + STEP,
        INDUCTION + STEP + "case O done. ",
        INDUCTION + "case O % " + STEP,
        INDUCTION + "case O we need to prove True (i) done done " + STEP,
        """theorem t : ∀a,b. orb a b = orb b a. assume a : bool assume b : bool
        we proceed by cases on a to prove (orb a b = orb b a)
        case true we proceed by cases on b to prove (orb true b = orb b true) case false done case true done
        case false we proceed by cases on b to prove (b = orb b false) case true done case false done""",
        """theorem t : A ∨ A → A. suppose (A ∨ A) (H) we need to prove A (a)
        we proceed by cases on H to prove A case or_introl (a : A) done case or_intror suppose A (a) done
        by a done""",
        "theorem t : False → A. suppose False (no) we proceed by cases on no to prove A",
        "theorem t : False → A. suppose False (no) we proceed by cases on no to prove A done",
        "theorem t : True. we need to prove True (i) % done using i done",
        "theorem t : True. we need to prove True (i) % . @i",
        "theorem t : True ∧ True. % [ done | done ]",
        "theorem t : True ∧ True. % [ done done ]",
        "theorem t : True ∧ True. % done",
        "theorem t : ∀n. n + 1 = S n. #n conclude (n + 1) = (1 + n) proof by plus_comm done = (S n) done",
        "theorem t : ∀n. n + 1 = S n. #n conclude (n + 1) = (1 + n) proof [ @plus_comm | = (S n) done ]",
        "theorem t : A → A. try suppose B (b) (suppose A (a) done)",
    ],
)
def test_whole_proofs(proof):
    assert not run(proof + " qed.").goals


@pytest.mark.parametrize(
    ("proof", "message"),
    [
        ("∀n:nat. True. assume n : ⟪bool⟫ done", "the thesis is about any element of `nat`, not of `bool`"),
        ("A → A. suppose ⟪B⟫ (a) by a done", "the next thing to suppose is `A`, not `B`"),
        ("A. ⟪assume n : nat⟫", "there is nothing to assume: the thesis `A` does not begin with `∀`"),
        ("A. ⟪suppose A (a)⟫", "there is nothing to suppose: the thesis `A` is not an implication"),
        ("∀n. P n → A. ⟪suppose (P 0) (p)⟫", "first `assume` an element of `nat`"),
        ("True. we need to prove ⟪A⟫ done", "what is left to prove is `True`, not `A`"),
        ("True. the thesis becomes ⟪A⟫ done", "what is left to prove is `True`, not `A`"),
        ("True. we proved ⟪A⟫ done", "give it a name"),
        (
            "¬A → True. suppose (¬A) (n) that is equivalent to (⟪A → B⟫) done",
            "does not turn `¬A` into `A → B`",
        ),
        ("A → B. #a by a we proved ⟪B⟫ (b) by b done", "no proof of `B` was found from `a`, which says `A`"),
        ("A. ⟪done⟫", "no proof of `A` was found"),
        ("A. by ⟪nothing⟫ done", "`nothing`"),
        ("A. using ⟪I⟫ done", "`A` is expected"),
        ("True. done ⟪done⟫", "there is nothing left to prove"),
        (
            "A ∧ B → A. #h by h we have A (a) and ⟪C⟫ (c) done",
            "the right side of the conjunction is `B`, not `C`",
        ),
        ("(∃x. P x) → True. #h by h let y : nat such that (⟪P 0⟫) (p) done", "is `P y`, not `P 0`"),
        ("1 = 1. conclude ⟪2⟫ = 1 done", "the chain must start from `1`"),
        ("f 0 = f 1. conclude (f 0) = (⟪f 0⟫) done", "the chain must end at `f 1`"),
        ("f 0 = f 0. conclude (f 0) = (⟪f (0 + 1)⟫) = (f 1) = (⟪f 0⟫) done", "no proof of `f 0 = f (0 + 1)`"),
        ("1 = 1. conclude 1 = ⟪true⟫ done", "`nat` is expected"),
        ("A. ⟪conclude 1⟫", "a chain proves an equation"),
        ("True. ⟪case O⟫", "`case` follows `we proceed"),
    ],
)
def test_a_wrong_step_says_what_was_expected(proof, message, short_searches):
    assert message in messages(f"theorem t : {proof} qed.")[0]


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ("⟪done⟫ case O done " + STEP, "say which case comes next: `case O`, `case S`"),
        ("case O done case ⟪O⟫ done " + STEP, "`O` is not among the cases left: `case S`"),
        ("case O ⟪case S (m : nat)⟫ by plus_O done", "the previous case is not finished: `0 + 0 = 0`"),
        ("case O (⟪m⟫ : nat) done " + STEP, "the constructor has no more arguments"),
        ("case O done case S (m : ⟪bool⟫) by plus_O done", "has type `nat`, not `bool`"),
        ("case O ⟪by induction hypothesis we know A (IH)⟫ done " + STEP, "there is no induction hypothesis"),
        ("case O done case S ⟪by induction hypothesis we know A (IH)⟫", "name it after `case`"),
        ("case O done " + STEP.replace("(m + 0 = m)", "(⟪m = m⟫)"), "hypothesis is `m + 0 = m`, not `m = m`"),
    ],
)
def test_mistakes_in_a_proof_by_induction(cases, message):
    [found] = messages(INDUCTION + cases + " qed.")
    assert message in found


def test_a_wrong_statement_fails_the_proof_even_if_the_rest_is_right():
    assert run("theorem t : A → A. suppose ⟪B⟫ (a) by a done qed.").objects[-1].status == "failed"


def test_a_failed_case_is_given_up_and_the_others_still_check():
    report = run(
        INDUCTION + "case O the thesis becomes ⟪nonsense⟫ done case S (m : ⟪bool⟫) by plus_O done qed."
    )
    assert not report.goals


def test_the_cases_of_a_proof_that_was_passed_over_are_not_mistaken_for_the_outer_ones():
    inner = "we proceed by cases on n to prove A case O done case S (b : bool) done "
    assert not run(INDUCTION + "case O @⟪nonsense⟫ " + inner + STEP + "qed.").goals


def test_a_case_left_out_is_an_open_goal():
    assert [goal.type for goal in run(INDUCTION + STEP + "⟪qed⟫.").goals] == ["0 + 0 = 0"]
