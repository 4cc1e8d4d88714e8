"""What the message adds for a newcomer's ordinary mistakes."""

import pytest

from support import expect

CLAIM = "theorem t : ∀n:nat. Eq nat n n → Eq nat n n. "


@pytest.mark.parametrize(
    ("marked", "says"),
    [
        ("definition plux : nat → nat ≝ λn. ⟪plux⟫ n.", "`let rec`"),
        (CLAIM + "@⟪t⟫ qed.", "its own proof"),
        ("axiom a : ⟪Set⟫.", "`Type[0]`"),
        (CLAIM + "#n cut ⟪n⟫ = n qed.", "needs parentheses"),
        (CLAIM + "elim ⟪n⟫ qed.", "introduce it first, with `#n`"),
        (CLAIM + "#n cases n #h @(⟪same nat O⟫) qed.", "runs on 2 goals, and fails on goal 2"),
    ],
)
def test_the_cause_is_named(marked, says):
    [error] = expect(marked).errors
    assert says in error.message and not error.suggestions


def test_an_equals_sign_before_a_body(project):
    project.edit("""notation "a = b" with precedence 45 for @{ 'eq $a $b }.
        interpretation "" 'eq a b = (Eq ? a b).
        definition f (n:nat) : bool = true.""")
    assert "follows `≝`" in project.report().errors[0].message


@pytest.mark.parametrize("step", ["-⟪pluss⟫", "generalize in ⟪pluss⟫;"])
def test_only_a_hypothesis_is_suggested_for_one(step):
    [error] = expect(f"{CLAIM}#n #plush {step} % qed.").errors
    assert error.suggestions == ("plush",)
