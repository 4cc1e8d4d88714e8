(* Unification hints: which solution to take for a problem that unification would not solve. *)

include "list.ma".

record monoid : Type[1] ≝ { carrier : Type[0]; unit : carrier; combine : carrier → carrier → carrier }.

definition total : ∀M. list (carrier M) → carrier M ≝ λM. fold ? ? (combine M) (unit M).

definition sums ≝ mk_monoid nat 0 plus.
definition concatenations ≝ λA. mk_monoid (list A) [] (append A).

(* A hint ends in the two sides of a problem; its `let`s are the solution. *)
definition unifies ≝ λleft,right:Type[0]. Prop.

(* To solve `nat ≡ carrier ?M`, take `sums` for `?M`. *)
unification hint 0 (let M ≝ sums in unifies nat (carrier M)).

(* A hint may have variables. *)
unification hint 0 (∀A. let M ≝ concatenations A in unifies (list A) (carrier M)).

(* The type of the elements now chooses the monoid. *)
example six : total ? [1; 2; 3] = 6 ≝ refl ? ?.
example joined : total ? [[true]; [false; true]] = [true; false; true] ≝ refl ? ?.
