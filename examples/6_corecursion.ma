(* Infinite data. A recursive call must consume a smaller term; a corecursive one, follow a constructor. *)

include "list.ma".

coinductive stream (A:Type[0]) : Type[0] ≝ more : A → stream A → stream A.

definition head ≝ λA. λs:stream A. match s with [ more x _ ⇒ x ].
definition tail ≝ λA. λs:stream A. match s with [ more _ rest ⇒ rest ].

(* Take `more ? n` away, and the kernel refuses the definition. *)
let corec from (n:nat) : stream nat ≝ more ? n (from (S n)).

let corec each (A,B:Type[0]) (f:A → B) (s:stream A) : stream B ≝
  more ? (f (head ? s)) (each A B f (tail ? s)).

let rec take (A:Type[0]) (n:nat) (s:stream A) on n : list A ≝
  match n with [ O ⇒ [] | S p ⇒ head ? s :: take A p (tail ? s) ].

(* A stream unfolds only as far as a `match` asks. *)
example squares : take ? 4 (each … (λn. n * n) (from 0)) = [0; 1; 4; 9] ≝ refl ? ?.

(* A proof about all of a stream is infinite too. *)
coinductive always (A:Type[0]) (P:A → Prop) : stream A → Prop ≝
  now_and_later : ∀s. P (head ? s) → always A P (tail ? s) → always A P s.

let corec from_above (n,m:nat) (below:n ≤ m) : always nat (le n) (from m) ≝
  now_and_later … (from m) below (from_above n (S m) (le_step … below)).
