"""A small theory, and what a script leaves of a claim in it."""

from temperino.engine import api

LOGIC = """\
inductive eq (A:Type[1]) (x:A) : A → Prop ≝ refl : eq A x x.
notation "a = b" non associative with precedence 45 for @{ 'eq $a $b }.
interpretation "equality" 'eq x y = (eq ? x y).
inductive False : Prop ≝ .
inductive Not (A:Prop) : Prop ≝ not_intro : (A → False) → Not A.
inductive And (A,B:Prop) : Prop ≝ both : A → B → And A B.
inductive Ex (A:Type[0]) (P:A → Prop) : Prop ≝ witness : ∀x:A. P x → Ex A P.
inductive N : Type[0] ≝ Z : N | S : N → N.
axiom P : N → Prop.
axiom Q : N → Prop.
axiom R : N → N → Prop.
axiom f : N → N.
axiom g : N → N.
"""

SUMS = """\
let rec add (n,m:N) on n : N ≝ match n with [ Z ⇒ m | S p ⇒ S (add p m) ].
let rec mul (n,m:N) on n : N ≝ match n with [ Z ⇒ Z | S p ⇒ add m (mul p m) ].
axiom add_Z : ∀n. add n Z = n.
axiom add_S : ∀n,m. S (add n m) = add n (S m).
axiom add_comm : ∀n,m. add n m = add m n.
axiom add_assoc : ∀a,b,c. add (add a b) c = add a (add b c).
axiom mul_comm : ∀n,m. mul n m = mul m n.
axiom mul_add : ∀a,b,c. mul a (add b c) = add (mul a b) (mul a c).
"""


def check(claim, script, before=""):
    return api.check(text=f"{LOGIC}{before}\nlemma claim : {claim}.\n{script}\n")


def errors(report):
    return [(found.code, found.message) for found in report.diagnostics if found.severity == "error"]


def proves(claim, script, before=""):
    """Whether the kernel accepts the proof. Any failure must be one of the search."""
    report = check(claim, script + " qed.", before)
    assert {code for code, _ in errors(report)} <= {"no-proof"}, errors(report)
    return report.objects[-1].status in ("ok", "conditional")


def left(claim, script, before=""):
    report = check(claim, script, before)
    assert errors(report) == []
    return [goal.type for goal in report.goals]
