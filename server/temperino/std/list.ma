(* Lists. *)

include "nat.ma".

inductive list (A:Type[0]) : Type[0] ≝
  | nil : list A
  | cons : A → list A → list A.

notation "hvbox(x break :: rest)" right associative with precedence 47 for @{ 'cons $x $rest }.
notation "[ list0 term 19 x sep ; ]" non associative with precedence 90
  for ${ fold right @'nil rec rest @{ 'cons $x $rest } }.
interpretation "empty list" 'nil = (nil ?).
interpretation "longer list" 'cons x rest = (cons ? x rest).

let rec length (A:Type[0]) (l:list A) on l : nat ≝
  match l with [ nil ⇒ 0 | cons _ rest ⇒ S (length A rest) ].

let rec append (A:Type[0]) (l,m:list A) on l : list A ≝
  match l with [ nil ⇒ m | cons x rest ⇒ x :: append A rest m ].

notation "hvbox(l break @ m)" right associative with precedence 47 for @{ 'append $l $m }.
interpretation "concatenation" 'append l m = (append ? l m).

let rec map (A,B:Type[0]) (f:A → B) (l:list A) on l : list B ≝
  match l with [ nil ⇒ [] | cons x rest ⇒ f x :: map A B f rest ].

let rec filter (A:Type[0]) (keep:A → bool) (l:list A) on l : list A ≝
  match l with
  [ nil ⇒ []
  | cons x rest ⇒ if keep x then x :: filter A keep rest else filter A keep rest ].

let rec fold (A,B:Type[0]) (step:A → B → B) (base:B) (l:list A) on l : B ≝
  match l with [ nil ⇒ base | cons x rest ⇒ step x (fold A B step base rest) ].

let rec reverse (A:Type[0]) (l:list A) on l : list A ≝
  match l with [ nil ⇒ [] | cons x rest ⇒ reverse A rest @ [x] ].

theorem append_nil : ∀A. ∀l:list A. l @ [] = l.
#A #l elim l [ % | #x #rest #IH normalize >IH % ] qed.

theorem append_assoc : ∀A. ∀l,m,k:list A. (l @ m) @ k = l @ m @ k.
#A #l #m #k elim l [ % | #x #rest #IH normalize >IH % ] qed.

theorem length_append : ∀A. ∀l,m:list A. length A (l @ m) = length A l + length A m.
#A #l #m elim l [ % | #x #rest #IH normalize >IH % ] qed.

theorem length_map : ∀A,B,f,l. length B (map A B f l) = length A l.
#A #B #f #l elim l [ % | #x #rest #IH normalize >IH % ] qed.

theorem reverse_append : ∀A. ∀l,m:list A. reverse A (l @ m) = reverse A m @ reverse A l.
#A #l #m elim l
[ normalize >append_nil % | #x #rest #IH normalize >IH @append_assoc ] qed.

theorem reverse_involutive : ∀A. ∀l:list A. reverse A (reverse A l) = l.
#A #l elim l [ % | #x #rest #IH normalize >reverse_append >IH % ] qed.
