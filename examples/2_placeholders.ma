(* Leaving things out (section 5 of the paper). *)

include "list.ma".

(* `?` stands for one term, which unification finds. *)
definition lengths : list nat ≝ map ? ? (length ?) [[true]; []; [false; true]].

(* `…`, typed `\ldots`, stands for as few `?` as make the application fit: here, for two. *)
definition successors : list nat ≝ map … S [1; 2; 3].

(* One way of writing serves whatever is given. *)
axiom P : nat → Prop.
axiom Q : nat → Prop.
axiom P_to_Q : ∀x. P x → Q x.

definition from_proof ≝ λy. λH:P y. P_to_Q … H.     (* one `?`, for y *)
definition from_number ≝ λy:nat. P_to_Q … y.        (* none *)

(* At the end of an application, it grows until the expected type is met. *)
theorem three_plus_nothing : 3 + 0 = 3 ≝ plus_O ….

(* A `?` that nothing determines is a goal, which a script may close. *)
theorem Q_of_seven : P 7 → Q 7 ≝ λH. P_to_Q 7 ?.
@H qed.
