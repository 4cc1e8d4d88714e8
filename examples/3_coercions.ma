(* Coercions: functions that the refiner inserts where types do not fit (section 6 of the paper). *)

include "list.ma".

(* On an argument. *)
definition bit : bool → nat ≝ λb. if b then 1 else 0.
coercion bit.

example two : true + true = 2 ≝ refl ? ?.

(* To a sort: `:>` lets a structure stand for its carrier. *)
record monoid : Type[1] ≝ { carrier :> Type[0]; unit : carrier; combine : carrier → carrier → carrier }.

definition total : ∀M:monoid. list M → M ≝ λM. fold ? ? (combine M) (unit M).

(* To a function: `:1>` lets a structure be applied to one argument. *)
record increasing : Type[0] ≝ { function :1> nat → nat; increases : ∀n. n ≤ function n }.

theorem twice_increases : ∀f:increasing. ∀n. n ≤ f (f n) ≝
  λf,n. le_trans … (increases f n) (increases f (f n)).

(* With a side condition: the argument that is not the coerced one becomes a goal. *)
record nonempty (A:Type[0]) : Type[0] ≝ { elements : list A; inhabited : 0 < length A elements }.

coercion as_nonempty : ∀A. ∀l:list A. ∀p:0 < length A l. nonempty A ≝ mk_nonempty
  on l:list ? to nonempty ?.

definition digits : nonempty nat ≝ [0; 1].
@S_le_S @O_le qed.
