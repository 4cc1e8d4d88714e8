(* Proofs that read as they would on paper: each step states what it gives.
   Change any statement, and the error says what was expected. docs/tactics.md describes each step. *)

include "nat.ma".

theorem distribute : ∀A,B,C:Prop. A ∧ (B ∨ C) → A ∧ B ∨ A ∧ C.
  assume A : Prop
  assume B : Prop
  assume C : Prop
  suppose (A ∧ (B ∨ C)) (H)
  by H we have A (a) and (B ∨ C) (either)
  we proceed by cases on either to prove (A ∧ B ∨ A ∧ C)
  case or_introl (b : B)
    by conj, a, b we proved (A ∧ B) (both)
    by or_introl, both done
  case or_intror (c : C)
    by conj, a, c we proved (A ∧ C) (both)
    by or_intror, both done
qed.

theorem no_counterexample : ∀P:nat → Prop. (∀n. P n) → ¬ ∃n. ¬ P n.
  assume P : (nat → Prop)
  suppose (∀n. P n) (all)
  we need to prove (¬ ∃n. ¬ P n)
    that is equivalent to ((∃n. ¬ P n) → False)
  suppose (∃n. ¬ P n) (some)
  by some let k : nat such that (¬ P k) (fails)
    that is equivalent to (P k → False)
  by fails, all done
qed.

let rec double (n:nat) on n : nat ≝ match n with [ O ⇒ 0 | S p ⇒ S (S (double p)) ].

theorem double_is_sum : ∀n. double n = n + n.
  assume n : nat
  we proceed by induction on n to prove (double n = n + n)
  case O
    the thesis becomes (double 0 = 0 + 0)
    done
  case S (p : nat)
    by induction hypothesis we know (double p = p + p) (IH)
    conclude (double (S p))
      = (S (S (double p)))
      = (S (S (p + p))) by IH
      = (S (p + S p)) by plus_S
      = (S p + S p)
    done
qed.
