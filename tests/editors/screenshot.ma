include "list.ma".

inductive even : nat → Prop ≝
  | even_O : even 0
  | even_SS : ∀n:nat. even n → even (S (S n)).

theorem even_double : ∀n. even (n + n).
  #n elim n
  [ @even_O
  | #p #IH >plus_S @even_SS @IH
  ] qed.

definition sum : list nat → nat ≝ fold ? ? ? 0.

definition primes : list nat ≝
  [2; 3; true; 7].
