(* Booleans. The symbols `¬`, `∧` and `∨` serve them too: types tell which is meant. *)

include "logic.ma".

inductive bool : Type[0] ≝ true : bool | false : bool.

notation "hvbox('if' term 19 b 'then' break term 19 t 'else' break term 46 f)"
  non associative with precedence 46
  for @{ match $b in bool with [ true ⇒ $t | false ⇒ $f ] }.

definition notb : bool → bool ≝ λb. if b then false else true.
definition andb : bool → bool → bool ≝ λa,b. if a then b else false.
definition orb : bool → bool → bool ≝ λa,b. if a then true else b.

interpretation "boolean negation" 'not b = (notb b).
interpretation "boolean conjunction" 'and a b = (andb a b).
interpretation "boolean disjunction" 'or a b = (orb a b).

(* Where both readings fit, as in `λA,B. A ∧ B`, propositions come first. *)
include alias "logic.ma".

theorem true_neq_false : true ≠ false.
#absurd destruct qed.

theorem notb_involutive : ∀b. notb (notb b) = b.
* % qed.

theorem andb_comm : ∀a,b. andb a b = andb b a.
* * % qed.

theorem orb_comm : ∀a,b. orb a b = orb b a.
* * % qed.

theorem andb_true : ∀a,b. andb a b = true → a = true ∧ b = true.
* * normalize #both destruct % % qed.
