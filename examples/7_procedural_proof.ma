(* Proofs as scripts of tactics. In an editor, move the cursor along a script to watch its goals.
   docs/tactics.md describes each tactic. *)

include "nat.ma".

inductive even : nat → Prop ≝
  | even_O : even 0
  | even_SS : ∀n. even n → even (S (S n)).

theorem even_double : ∀n. even (n + n).
#n                      (* let n be any number *)
elim n                  (* by induction; `[ | ]` has a branch for each goal *)
[ @even_O               (* apply a constructor *)
| #p #IH
  >plus_S               (* rewrite from left to right *)
  @even_SS @IH
] qed.

theorem even_half : ∀n. even n → ∃k. n = k + k.
#n #is_even elim is_even
[ %{0} %                (* give the witness; then both sides compute to the same *)
| #m #_ * #k #half      (* `#_` drops a premise, and `*` takes one apart *)
  %{(S k)} >plus_S >half %
] qed.

theorem one_is_odd : ¬ even 1.
#is_even
inversion is_even       (* which constructor could have proved it? *)
[ #one_is_zero
| #n #_ #_ #one_is_more
]
destruct                (* in both goals: different constructors are never equal *)
qed.
