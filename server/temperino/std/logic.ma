(* Universes, the connectives, and equality. *)

universe constraint Type[0] < Type[1].
universe constraint Type[1] < Type[2].
universe constraint Type[2] < Type[3].

(* Equality. `inversion` and `obtain` find it by its name. *)

inductive eq (A:Type[2]) (x:A) : A → Prop ≝ refl : eq A x x.

notation "hvbox(a break = b)" non associative with precedence 45 for @{ 'eq ? $a $b }.
interpretation "equality" 'eq A x y = (eq A x y).

theorem eq_sym : ∀A:Type[2]. ∀x,y:A. x = y → y = x.
#A #x #y #same <same % qed.

theorem eq_trans : ∀A:Type[2]. ∀x,y,z:A. x = y → y = z → x = z.
#A #x #y #z #first #second <second @first qed.

theorem eq_cong : ∀A,B:Type[2]. ∀f:A → B. ∀x,y:A. x = y → f x = f y.
#A #B #f #x #y #same <same % qed.

(* Truth, falsity and negation *)

inductive True : Prop ≝ I : True.

inductive False : Prop ≝ .

definition Not : Prop → Prop ≝ λA. A → False.

notation "¬ term 40 a" non associative with precedence 40 for @{ 'not $a }.
interpretation "negation" 'not A = (Not A).

notation "hvbox(a break ≠ b)" non associative with precedence 45 for @{ 'neq ? $a $b }.
interpretation "inequality" 'neq A x y = (Not (eq A x y)).

theorem ex_falso : ∀A:Prop. False → A.
#A * qed.

theorem contrapositive : ∀A,B:Prop. (A → B) → ¬B → ¬A.
#A #B #implication #not_b #a @not_b @implication @a qed.

(* Conjunction, disjunction and equivalence *)

inductive And (A,B:Prop) : Prop ≝ conj : A → B → And A B.

notation "hvbox(a break ∧ b)" left associative with precedence 35 for @{ 'and $a $b }.
interpretation "conjunction" 'and A B = (And A B).

theorem and_left : ∀A,B:Prop. A ∧ B → A.
#A #B * #a #_ @a qed.

theorem and_right : ∀A,B:Prop. A ∧ B → B.
#A #B * #_ #b @b qed.

inductive Or (A,B:Prop) : Prop ≝
  | or_introl : A → Or A B
  | or_intror : B → Or A B.

notation "hvbox(a break ∨ b)" left associative with precedence 30 for @{ 'or $a $b }.
interpretation "disjunction" 'or A B = (Or A B).

definition iff : Prop → Prop → Prop ≝ λA,B. (A → B) ∧ (B → A).

notation "hvbox(a break ↔ b)" non associative with precedence 25 for @{ 'iff $a $b }.
interpretation "equivalence" 'iff A B = (iff A B).

(* Existence *)

inductive ex (A:Type[0]) (P:A → Prop) : Prop ≝ ex_intro : ∀x:A. P x → ex A P.

notation "∃ ident x opt (: T) . term 19 P" with precedence 20
  for ${ default @{ 'exists (λ${ident x}:$T. $P) } @{ 'exists (λ${ident x}. $P) } }.
interpretation "existence" 'exists η.P = (ex ? P).
