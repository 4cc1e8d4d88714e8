inductive nat : Type[0] ≝ O : nat | S : nat → nat.
inductive bool : Type[0] ≝ true : bool | false : bool.
(* A comment (* that nests *) ends here. *)
definition two : nat ≝ S (S true).
definition twice : (nat → nat) → nat → nat ≝ λf,x. f ?.

theorem both : ∀A,B,C:Prop. (A → B → C) → A → B → C.
  #A #B #C #H #a #b
  @H
  [ @a | @b ]
qed.

definition one : nat ≝ (λn:nat. S n) O.
