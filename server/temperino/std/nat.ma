(* Natural numbers: numerals, sums, products and order. *)

include "bool.ma".

inductive nat : Type[0] ≝ O : nat | S : nat → nat.

alias num = "natural number".

definition pred : nat → nat ≝ λn. match n with [ O ⇒ O | S p ⇒ p ].

theorem S_injective : ∀n,m. S n = S m → n = m.
#n #m #same destruct % qed.

theorem S_neq_O : ∀n. S n ≠ 0.
#n #absurd destruct qed.

(* Sums *)

let rec plus (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].

notation "hvbox(a break + b)" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "natural sum" 'plus n m = (plus n m).

theorem plus_O : ∀n. n + 0 = n.
#n elim n [ % | #p #IH normalize >IH % ] qed.

theorem plus_S : ∀n,m. n + S m = S (n + m).
#n #m elim n [ % | #p #IH normalize >IH % ] qed.

theorem plus_comm : ∀n,m. n + m = m + n.
#n #m elim n [ >plus_O % | #p #IH >plus_S <IH % ] qed.

theorem plus_assoc : ∀n,m,k. n + m + k = n + (m + k).
#n #m #k elim n [ % | #p #IH normalize >IH % ] qed.

(* Products *)

let rec times (n,m:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ m + times p m ].

notation "hvbox(a break * b)" left associative with precedence 60 for @{ 'times $a $b }.
interpretation "natural product" 'times n m = (times n m).

theorem times_O : ∀n. n * 0 = 0.
#n elim n [ % | #p #IH @IH ] qed.

theorem times_S : ∀n,m. n * S m = n + n * m.
#n #m elim n
[ % | #p #IH normalize >IH <plus_assoc <plus_assoc >(plus_comm m p) % ] qed.

theorem times_comm : ∀n,m. n * m = m * n.
#n #m elim n [ >times_O % | #p #IH >times_S <IH % ] qed.

theorem times_plus : ∀n,m,k. (n + m) * k = n * k + m * k.
#n #m #k elim n [ % | #p #IH normalize >IH >plus_assoc % ] qed.

(* Order *)

inductive le (n:nat) : nat → Prop ≝
  | le_refl : le n n
  | le_step : ∀m. le n m → le n (S m).

notation "hvbox(a break ≤ b)" non associative with precedence 45 for @{ 'leq $a $b }.
interpretation "natural order" 'leq n m = (le n m).

definition lt : nat → nat → Prop ≝ λn,m. S n ≤ m.

notation "hvbox(a break < b)" non associative with precedence 45 for @{ 'lt $a $b }.
interpretation "strict natural order" 'lt n m = (lt n m).

theorem O_le : ∀n. 0 ≤ n.
#n elim n [ %1 | #p #IH %2 @IH ] qed.

theorem S_le_S : ∀n,m. n ≤ m → S n ≤ S m.
#n #m #below elim below [ %1 | #k #_ #IH %2 @IH ] qed.

theorem le_trans : ∀n,m,k. n ≤ m → m ≤ k → n ≤ k.
#n #m #k #first #second elim second [ @first | #j #_ #IH %2 @IH ] qed.

theorem not_lt_O : ∀n. ¬ n < 0.
#n #below inversion below [ #absurd | #m #_ #_ #absurd ] destruct qed.

(* Deciding equality *)

let rec eqb (n,m:nat) on n : bool ≝
  match n with
  [ O ⇒ match m with [ O ⇒ true | S _ ⇒ false ]
  | S p ⇒ match m with [ O ⇒ false | S q ⇒ eqb p q ] ].

theorem eqb_refl : ∀n. eqb n n = true.
#n elim n [ % | #p #IH @IH ] qed.

theorem eqb_true : ∀n,m. eqb n m = true → n = m.
#n elim n
[ * [ #_ % | #q normalize #absurd destruct ]
| #p #IH * [ normalize #absurd destruct | #q #same >(IH q same) % ]
] qed.
