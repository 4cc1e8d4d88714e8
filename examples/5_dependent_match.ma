(* Families of types, and a `match` whose type depends on what it takes apart. *)

include "nat.ma".

inductive vector (A:Type[0]) : nat → Type[0] ≝
  | empty : vector A 0
  | push : ∀n. A → vector A n → vector A (S n).

(* `return` gives the type of a branch from the indices and the matched term. *)
let rec join (A:Type[0]) (n,m:nat) (v:vector A n) (w:vector A m) on v : vector A (n + m) ≝
  match v return λk. λ_. vector A (k + m) with
  [ empty ⇒ w
  | push k x rest ⇒ push … x (join … rest w) ].

(* Without it, the expected type is used. *)
let rec repeated (A:Type[0]) (x:A) (n:nat) on n : vector A n ≝
  match n with [ O ⇒ empty A | S p ⇒ push … x (repeated A x p) ].

(* A type can be computed, so that an impossible branch has little to give. *)
definition first : ∀A,n. vector A (S n) → A ≝ λA,n,v.
  match v return λk. λ_. match k with [ O ⇒ bool | S _ ⇒ A ] with
  [ empty ⇒ true
  | push _ x _ ⇒ x ].

example first_of_join : first … (join … (repeated ? 7 2) (repeated ? 9 1)) = 7 ≝ refl ? ?.

(* A proof by induction is a recursive function with a dependent match. *)
let rec times_one (n:nat) on n : n * 1 = n ≝
  match n return λk. k * 1 = k with [ O ⇒ refl … | S p ⇒ eq_cong … S … (times_one p) ].
