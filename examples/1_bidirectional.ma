(* Types flow both ways (sections 3 and 4 of the paper).

   The refiner infers a type from a term, or forces a term to have the type that its place expects.
   In an editor, hover over any subterm to see its type, and over a `?` to see what it became. *)

include "list.ma".

(* Inference: the type of `n` comes from what is done with it. *)
definition double ≝ λn. n + n.

(* Forcing: the declared type goes under each λ, so no binder needs a type. *)
definition compose : ∀A,B,C:Type[0]. (B → C) → (A → B) → A → C ≝ λA,B,C,g,f,x. g (f x).

(* It goes through a `let` as well. *)
definition quadruple : nat → nat ≝ let twice ≝ double in λn. twice (twice n).

(* A constructor takes its parameters from the expected type before its arguments are looked at.
   From `positive` alone, `?P ?x ≡ 0 < 2` would have several solutions. *)
theorem positive : 0 < 2 ≝ le_step 1 1 (le_refl 1).
theorem some_positive : ∃x. 0 < x ≝ ex_intro ? ? ? positive.

(* So an error lands on the element at fault. Put `true` in place of the `2`. *)
definition primes : list nat ≝ [2; 3; 5; 7].

(* Types compute: both sides reduce to the same numeral. *)
example twelve : quadruple 3 = 12 ≝ refl ? ?.
