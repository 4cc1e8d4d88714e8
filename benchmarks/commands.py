"""Compare verdicts with Matita's, on generated notations, coercions, hints, records and mutual blocks.

usage: commands.py MATITAC [-n COUNT] [--seed SEED] [--keep DIR]

MATITAC is the command that runs Matita's compiler. A case is a few commands with options taken at random,
then a use of what they declare. Exits with 1 if more than 0.1% are refused wrongly, or `--matita` agrees
on fewer than 99%.
"""

import random
import sys

from differential import bench, command_line
from temperino.engine.runtime import on_large_stack

PRELUDE = """\
universe constraint Type[0] < Type[1].
universe constraint Type[1] < Type[2].
universe constraint Type[2] < Type[3].
notation "hvbox(a break → b)" right associative with precedence 20 for @{ ∀_:$a.$b }.
inductive same (A:Type[2]) (x:A) : A → Prop ≝ itself : same A x x.
inductive N : Type[0] ≝ Z : N | S : N → N.
axiom A : Type[0]. axiom B : Type[0]. axiom C : Type[0]. axiom D : Type[0].
axiom a : A. axiom b : B. axiom c : C. axiom d : D. axiom x : A. axiom y : A.
axiom f : A → A → A. axiom g : A → A → A. axiom h : A → A. axiom all : (A → A) → A.
axiom V : N → Type[0]. axiom v : V Z. axiom P : A → Prop.
definition A' ≝ A. definition B' ≝ B.
definition hint0 ≝ λT:Type[0].λl,r:T.Prop.
definition hint1 ≝ λT:Type[1].λl,r:T.Prop.
"""
# Matita coerces a `match` by way of this equality, if it is compiled, whether or not it is included.
JMEQ = """include "prelude.ma".
inductive jmeq (T:Type[1]) (t:T) : ∀U:Type[1]. U → Prop ≝ refl_jmeq : jmeq T t T t.
"""
PATIENCE = 2  # seconds for Matita, for one batch or one case
LEVELS = (0, 10, 19, 20, 21, 45, 50, 55, 65, 69, 70, 71, 89, 90)

# A pattern, a template, and uses with what each may mean.
NOTATIONS = [
    ("p ⊕ q", "f $p $q", ["x ⊕ y", "x ⊕ y ⊕ a", "h x ⊕ h y", "x ⊕ (y ⊕ a)"], ["f x y", "f (f x y) a"]),
    ("hvbox(p break ⊕ q)", "'op $p $q", ["x ⊕ y", "x ⊕ y ⊕ a"], ["f x y", "f x (f y a)"]),
    ("term {0} p ⊕ term {1} q", "f $p $q", ["x ⊕ y", "x ⊕ y ⊕ a", "h x ⊕ h y"], ["f x y", "f x (f y a)"]),
    ("p ⊕ term {0} q", "'op $p $q", ["x ⊕ y", "x ⊕ y ⊕ a", "x ⊕ h y"], ["f x y", "f (f x y) a"]),
    ("p 'plus' q", "f $p $q", ["x plus y", "x plus y plus a"], ["f x y"]),
    ("p \\sub q", "f $p $q", ["x \\sub y", "h x \\sub y"], ["f x y"]),
    ("p ⊕ q ⊗ r", "f $p (g $q $r)", ["x ⊕ y ⊗ a", "x ⊕ h y ⊗ a"], ["f x (g y a)"]),
    ("⊖ p", "h $p", ["⊖ x", "⊖ ⊖ x", "⊖ h x", "h ⊖ x", "f ⊖ x y"], ["h x", "h (h x)"]),
    ("⊖ term {0} p", "h $p", ["⊖ x", "⊖ ⊖ x", "⊖ h x", "h ⊖ x"], ["h x", "h (h x)"]),
    ("p !", "h $p", ["x !", "x ! !", "h x !", "f x ! y"], ["h x", "h (h x)"]),
    ("term {0} p !", "h $p", ["x !", "x ! !", "h x !"], ["h x", "h (h x)"]),
    ("⌊ p ⌋", "h $p", ["⌊x⌋", "⌊h x⌋", "h ⌊x⌋", "⌊⌊x⌋⌋"], ["h x", "h (h x)"]),
    ("⌊ term {0} p , term {1} q ⌋", "'op $p $q", ["⌊x, y⌋", "⌊h x, y⌋", "h ⌊x, y⌋"], ["f x y"]),
    ("⊤", "a", ["⊤", "h ⊤"], ["a"]),
    ("⊤ 1", "a", ["⊤ 1", "h ⊤ 1"], ["a"]),
    ("⌊ list0 p sep ; ⌋", "${{fold right @a rec r @{{f $p $r}}}}", ["⌊⌋", "⌊x⌋", "⌊x; y⌋"], ["f x (f y a)"]),
    ("⌊ list1 term {0} p sep , ⌋", "${{fold left @a rec r @{{f $r $p}}}}", ["⌊⌋", "⌊x, y⌋"], ["f (f a x) y"]),
    ("⌊ list1 (term 90 p) ⌋", "${{fold right @a rec r @{{f $p $r}}}}", ["⌊x y⌋", "⌊x⌋"], ["f x a"]),
    ("⌊ p opt (, q) ⌋", "${{default @{{f $p $q}} @{{h $p}}}}", ["⌊x⌋", "⌊x, y⌋"], ["h x", "f x y"]),
    ("⋀ ident i . term {0} p", "all (λ${{ident i}}.$p)", ["⋀z. z", "⋀z. h z"], ["all (λz.z)"]),
    (
        "⋀ list1 ident i sep , opt (: T) . p",
        "${{fold right @{{$p}} rec r @{{all (λ${{ident i}}:${{default @{{$T}} @{{?}}}}.$r)}}}}",
        ["⋀z. z", "⋀z,w:A. f z w"],
        ["all (λz.z)"],
    ),
    ("'with2' ident i ≝ p 'do' q", "let ${{ident i}} ≝ $p in $q", ["with2 z ≝ x do h z"], ["h x"]),
    ("p ⊕ q", "f $p $r", ["x ⊕ y"], ["f x y"]),
    ("p ⊕ q", "h $p", ["x ⊕ y", "x ⊕ b"], ["h x"]),
    ("maction (⊖ p) (⊗ p)", "h $p", ["⊖ x"], ["h x"]),
    ("mstyle color #ff0000 (⊖) p", "h $p", ["⊖ x"], ["h x"]),
    ("\\sqrt p", "h $p", ["\\sqrt x"], ["h x"]),
]
INTERPRETATIONS = ["p q = (f p q)"] * 4 + [
    "p q = (f q p)",
    "p η.q = (f p q)",
    "= f",
    "p = (f p)",
    "p q = (f p ?)",
]


class Generator(random.Random):
    """Each public method gives the text of a case."""

    def pick(self, *options):
        return self.choice(options)

    def notation(self):
        pattern, template, uses, meanings = self.choice(NOTATIONS)
        levels = self.choices(LEVELS, k=2)
        sides = ["", "non associative"] * (1 if " q" in pattern and "term" not in pattern else 4)
        side = self.pick(*sides, "left associative", "right associative")
        use = self.choice(uses)
        return [
            f'notation {self.pick("", "", ">", ">", "<")} "{pattern.format(*levels)}" {side}'
            f" with precedence {self.choice(LEVELS)} for @{{ {template.format()} }}.",
            f'interpretation "op" \'op {self.choice(INTERPRETATIONS)}.' if "'op" in template else "",
            self.pick(
                "", f"definition t : A ≝ {use}.", f"definition t : A ≝ {use}.", self._same(use, meanings)
            ),
        ]

    def _same(self, term, meanings):
        return f"definition t : same ? ({term}) ({self.choice(meanings)}) ≝ itself ??."

    def coercion(self):
        lines, ends = [], []
        for index in range(self.randint(1, 4)):
            source = (
                ends[-1][1] if ends and self.random() < 0.6 else self.pick("A", "A", "B", "A'", "V Z", "V n")
            )
            name = self.choice("klm") + str(index)  # Matita tries coercions in the order of their names
            source = source if source in ("A", "B", "C", "D", "A'", "B'", "V Z", "V n") else "A"
            target = self.pick("B", "B", "C", "C", "D", "B'", "A", "V Z", "V n", "Type[0]", "Prop", "N → C")
            binders = "∀n:N." if "V n" in (source, target) else ""
            type = f"{binders}∀s:{source}.{target}"
            shapes = [self.pick(source, *[source.replace("V n", "V ?")] * 4), target.replace("V n", "V ?")]
            # Matita may loop on a coercion from anything to anything.
            shapes = self.pick(*[shapes] * 9, ["?", shapes[1]], [shapes[0], "?"], ["D", shapes[1]])
            details = f": {type} ≝ {name} on {self.pick(*['_s'] * 9, 's')} : {shapes[0]} to {shapes[1]}"
            option = self.pick("", "", "", "nocomposites")
            lines.append(f"axiom {name} : {type}. coercion {name} {option} {self.pick('', details)}.")
            ends.append((source, target))
        first, last = self.choice(ends)[0], self.choice(ends)[1].replace("V n", "V Z")
        term = {"A": "a", "B": "b", "C": "c", "D": "d", "V": "v"}[first[0]]
        term = self.pick(term, term, f"({term} : {first.replace('V n', 'V Z')})")
        uses = [
            *[f"definition t : {last} ≝ {term}."] * 4,
            f"definition t : N → {last} ≝ λm. {term}.",
            f"definition t : N → {last} ≝ λm. match m with [ Z ⇒ {term} | S _ ⇒ {term} ].",
            f"definition t : {last} ≝ let z ≝ {term} in z.",
            f"axiom u : N → {first.replace('V n', 'V Z')}. definition t : N → {last} ≝ u.",
            f"axiom u : ({last}) → N. definition t : {first.replace('V n', 'V Z')} → N ≝ u.",
        ]
        special = {"Type[0]": f"axiom t : ∀z:{term}. N.", "Prop": f"axiom t : {term}."}
        special["N → C"] = f"definition t : C ≝ {term} Z."
        return [*lines, self.pick(*uses, *[special[last]] * 6 if last in special else [])]

    def hint(self):
        lines = [
            "record M : Type[1] ≝ { car : Type[0]; op : car → car → car }.",
            "definition MA ≝ mk_M A f. definition MG ≝ mk_M A g.",
            "axiom Pair : Type[0] → Type[0] → Type[0]. axiom both : ∀S,T:M. Pair (car S) (car T) → "
            "Pair (car S) (car T) → Pair (car S) (car T).",
            "definition MP ≝ λS,T. mk_M (Pair (car S) (car T)) (both S T).",
            "axiom twice : ∀m:M. car m → car m. axiom law : ∀m:M.∀z. same (car m) (op m z z) z.",
        ]
        hints = [
            "let X ≝ MA in hint1 Type[0] (car X) A",
            "let X ≝ MA in hint1 Type[0] A (car X)",
            "let X ≝ MG in hint1 Type[0] (car X) A",
            "let X ≝ mk_M A f in hint1 ? (car X) A",
            "hint1 Type[0] (car MA) A",
            "let X ≝ MA in hint1 Type[0] (car X) A'",
            "let X ≝ MA in hint1 Type[0] (car X) B",
            "∀p,q:A. let X ≝ MA in hint0 A (op X p q) (f p q)",
            "∀p,q:A. let X ≝ MG in hint0 A (g p q) (op X p q)",
            "let X ≝ MA in hint0 (A → A → A) (op X) f",
            "∀S,T:M. let U ≝ car S in let W ≝ car T in let X ≝ MP S T in hint1 ? (car X) (Pair U W)",
            "∀S,T:M. let X ≝ MP S T in hint1 ? (car X) (Pair (car S) (car T))",
        ]
        chosen = self.sample(hints, self.randint(1, 3))
        lines += [f"unification hint {self.pick(0, 0, 1, 5)} ({each})." for each in chosen]
        use = self.pick(
            "",
            "definition t ≝ twice ? a.",
            "definition t ≝ λz:A'. twice ? z.",
            "definition t ≝ λz:Pair A A. twice ? z.",
            "definition t ≝ λz:Pair (Pair A A) A. twice ? z.",
            "definition t : same A (f a a) a ≝ law ? a.",
            "definition t : same A (g a a) a ≝ law ? a.",
            "definition t : same A (f a a) a ≝ law ??.",
            self._same("op ? a a", ["f a a", "g a a"]),
        )
        return [*lines, use]

    def record(self):
        params, args = self.pick(
            ("", ""), ("", ""), ("(T:Type[0])", " A"), ("(T,U:Type[0])", " A B"), ("(n:N)", " Z"), ("T", " A")
        )
        sort = self.pick("Type[0]", "Type[1]", "Type[1]", "Type[1]", "Prop", "CProp[0]", "CProp[1]", "?")
        fields = [
            ("e : A", "e r"),
            ("e :> A", "h r"),
            ("e :> A; p : P e", "p r"),
            ("p :> P a", "(r : P a)"),
            ("K :> Type[0]; k : K", "λz:r. z"),
            ("K : Type[0]; k :> K", "(r : K r)"),
            ("m :1> A → A", "h (r a)"),
            ("m :> A → A", "h (r a)"),
            ("m :2> A → A → B", "r a a"),
            ("m :1> A → A → B", "r a a"),
            ("m (z:A) : P z", "m r a"),
            ("w : T", "w r"),
            ("w :> T", "h r"),
            (f"next : R{' T' if 'T' in params else ''}", "next r"),
            ("e : ?; p : P e", "p r"),
            ("a : B", "a r"),
        ]
        chosen = self.sample(fields, self.pick(0, 1, 1, 1, 2, 2))
        use = self.choice(chosen)[1] if chosen else "r"
        if not use.startswith(("h ", "(r", "λ", "r")):
            use = use.replace(" r", self.pick(args, " …", " ?" * len(args.split())) + " r")
        uses = [f"definition t ≝ λr:R{args}. {use}."] * 3
        uses += ["", f"definition t ≝ {self.pick('mk_R', 'R_ind', 'R_rect_Type0', 'R_rect_CProp0')}."]
        body = "; ".join(field for field, _ in chosen) + self.pick(*[""] * 9, ";")
        return [f"record R {params} : {sort} ≝ {{ {body} }}.", self.choice(uses)]

    def mutual(self):
        word = self.pick("inductive", "inductive", "coinductive")
        params, args = self.pick(("", ""), ("", ""), ("(T:Type[0])", " T"), ("(T:Type[0])", " ?"))
        sorts = [self.pick("Type[0]", "Type[0]", "Type[0]", "Type[1]", "Prop")] * 2
        sorts[1] = self.pick(*[sorts[0]] * 5, "Type[0]", "Prop")
        bar, own = self.pick("", "|"), args and " T"
        other = self.pick("odd", "odd", "odd", "odd", "even")
        lines = [
            f"{word} E {params} : {sorts[0]} ≝ {bar} none : E{own} | even : O{args} → E{own}",
            f"with O : {sorts[1]} ≝ {other} {self.pick(f': E{args} →', f'(e:E{args}) :')} O{own}.",
        ]
        given = args and " A"
        if word == "coinductive" and self.random() < 0.8:
            binder = self.pick("", "(n:N)", "(n:N)", "n")
            call = binder and " (S n)"
            first = self.pick(f"even{given} (o{call})", f"even … (o{call})", f"none{given}")
            second = self.pick(f"{other}{given} (e{call})", f"{other}{given} (e{call})", f"o{call}")
            start = self.pick("let corec", "let corec", "corec definition", "corec lemma")
            return [*lines, f"{start} e {binder} : E{given} ≝ {first} and o {binder} : O{given} ≝ {second}."]
        if self.random() < 0.2:
            return [*lines, f"definition t ≝ {self.pick('E_ind', 'O_ind', 'E_rect_Type0', other)}."]
        start = self.pick("let rec", "let rec", "rec definition", "rec lemma")
        extra, passed = self.pick(("", ""), ("", ""), ("(n:N) ", " n"), ("n ", " (S n)"), ("_ ", " Z"))
        on, result = self.pick("on z", "on z", "on z", ""), self.pick(": N", ": N", ": ?", "")
        type = self.pick(f"(z:O{given})", f"(z:O{given})", "z")
        return [
            *lines,
            f"{start} e {extra}(z:E{given}) {on} {result} ≝ match z with [ none ⇒ Z | even w ⇒ o{passed} w ]",
            f"and o {extra}{type} {on} {result} ≝ match z with [ {other} w ⇒ S (e{passed} w) ].",
        ]


KINDS = {
    "notation": Generator.notation,
    "coercion": Generator.coercion,
    "hint": Generator.hint,
    "record": Generator.record,
    "mutual block": Generator.mutual,
}


def cases_of(bench, count, seed):
    """The kinds take turns."""
    generator, kinds = Generator(seed), list(KINDS.items())
    chosen = [kinds[index % len(kinds)] for index in range(count)]
    return [bench.case(kind, "\n".join(['include "prelude.ma".', *make(generator)])) for kind, make in chosen]


def main():
    parser = command_line(__doc__, 1000)
    arguments = parser.parse_args()
    try:
        with bench(arguments, PATIENCE) as opened:
            opened.write("prelude.ma", PRELUDE)
            opened.write("basics/jmeq.ma", JMEQ)
            status, output = opened.matitac.run(["basics/jmeq.ma"], None)
            if status:
                sys.exit(f"{output}\nMatita refuses the prelude.")
            cases = on_large_stack(lambda: cases_of(opened, arguments.count, arguments.seed))
            return opened.compare(cases, arguments.seed)
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
