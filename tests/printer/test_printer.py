import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from theory import Theory

from temperino.kernel.terms import (
    CPROP,
    EMPTY,
    PROP_SORT,
    TYPE,
    Const,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Sort,
    apply,
    var,
)
from temperino.kernel.traverse import equal
from temperino.printer import Printer

ALGEBRA = r"""
notation "hvbox(x break + y)" left associative with precedence 55 for @{ 'plus $x $y }.
notation "x * y" left associative with precedence 60 for @{ 'times $x $y }.
notation "- term 65 x" with precedence 65 for @{ 'minus $x }.
notation "x !" with precedence 80 for @{ 'fact $x }.
notation "x = y" non associative with precedence 45 for @{ 'eq $x $y }.
notation "x ∧ y" left associative with precedence 35 for @{ 'and $x $y }.
notation "x ∨ y" left associative with precedence 46 for @{ 'or $x $y }.
notation "¬ x" with precedence 40 for @{ 'not $x }.
notation "x :: y" right associative with precedence 47 for @{ 'cons $x $y }.
notation "[ list0 term 19 x sep ; ]" with precedence 90 for ${ fold right @'nil rec r @{ 'cons $x $r } }.
notation "| term 19 x |" with precedence 70 for @{ 'length $x }.
notation "\P x" with precedence 90 for @{ P $x }.
notation "x \sup term 90 y" with precedence 75 for @{ 'power $x $y }.
notation > "x ^ term 90 y" with precedence 75 for @{ 'power $x $y }.
notation "∃ list1 ident x sep , opt (: T) . term 19 p" with precedence 20 for ${ default
  @{ ${ fold right @{ $p } rec r @{ 'exists (λ${ident x}:$T. $r) } } }
  @{ ${ fold right @{ $p } rec r @{ 'exists (λ${ident x}. $r) } } } }.
notation "∑_{ ident i < n } t" with precedence 80 for @{ 'sum $n (λ${ident i}. $t) }.
notation "'if' term 46 c 'then' term 46 x 'else' term 46 y" with precedence 46
  for @{ match $c with [ true ⇒ $x | false ⇒ $y ] }.
interpretation "" 'plus x y = (plus x y).
interpretation "" 'times x y = (times x y).
interpretation "" 'minus x = (minus x).
interpretation "" 'fact x = (fact x).
interpretation "" 'eq x y = (eq x y).
interpretation "" 'and x y = (And x y).
interpretation "" 'or x y = (Or x y).
interpretation "" 'not x = (not x).
interpretation "" 'nil = nil.
interpretation "" 'cons x y = (cons x y).
interpretation "" 'length x = (length x).
interpretation "" 'power x y = (power x y).
interpretation "" 'exists x = (ex x).
interpretation "" 'sum n t = (sum n t).
"""
PLAIN = Theory()
NOTATED = Theory(ALGEBRA)


def context_of(*names):
    context = EMPTY
    for name in names:
        context = context.assume(name, PLAIN.read("nat"))
    return context


@pytest.mark.parametrize(
    "text",
    [
        "f (g a) b",
        "A → (B → C) → A",
        "∀x,y:nat. ∀z:bool. f x y z",
        "∀h:(∀x:A. P x). f h",
        "(∀x:A. P x) → ∀y:A. P y",
        "(λx:A. x) a",
        "f (λ_:A. a) Prop Type[0] CProp[1]",
        "λx:A. let y : B ≝ f x in g y",
        "match a with [ O ⇒ b | S n ⇒ f n ]",
        "match a return λn:nat. P n with [ O ⇒ b | S n ⇒ c ]",
        "match a in False return λ_:False. A with [ ]",
        "nat → ?",
    ],
)
def test_built_in_forms(text):
    assert PLAIN.show(text) == text


@pytest.mark.parametrize(
    "text",
    [
        "a + b + c",
        "a + (b + c)",
        "(a + b) * c + f a",
        "-a * -(b + c)",
        "(a + b)! + f (a!)",
        "¬a = b ∧ (¬a) = b",
        "a :: b :: c",
        "(a :: b) :: c",
        "(a :: b) ∨ c",
        "[]",
        "f [a; b + c] (|a|)",
        "|a| + b",
        "(\\P a) + b",
        "a ^ (b + c)",
        "∃x,y:nat. ∃z:bool. f x y z",
        "A ∧ (∃x:A. f x)",
        "∑_{i < a} (f i)",
        "if a then b else f c",
        "(a + b) c",
    ],
)
def test_notation(text):
    assert NOTATED.show(text) == text


def test_an_incomplete_application_has_no_notation():
    assert NOTATED.show("f (plus a) (ex g)") == "f (plus a) (ex g)"


def test_inferable_arguments_are_left_out():
    theory = Theory("""
        notation "x ⊕ y" left associative with precedence 50 for @{ 'add $x $y }.
        interpretation "" 'add x y = (plus ? x y).
        notation "x ⊗ y" left associative with precedence 60 for @{ times … $x $y }.""")
    assert theory.show("plus nat a (times A B b c)") == "a ⊕ b ⊗ c"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ex (λx. f x) (λy. g y)", "∃∃x. f x & g x"),
        ("λx:nat. ex (λx. f x) (λy. g x y)", "λx:nat. ∃∃x0. f x0 & g x x0"),
        ("ex (λa. f a) (λy. g a y)", "∃∃a0. f a0 & g a a0"),
    ],
)
def test_binders_that_a_notation_shows_as_one(text, expected):
    theory = Theory("""
        notation "∃∃ ident x . term 19 p & term 19 q" with precedence 20
          for @{ 'both (λ${ident x}. $p) (λ${ident x}. $q) }.
        interpretation "" 'both p q = (ex p q).""")
    assert theory.show(text) == expected


def test_eta_expansion():
    theory = Theory("""
        notation "∃ ident x . term 19 p" with precedence 20 for @{ 'exists (λ${ident x}. $p) }.
        interpretation "" 'exists η.p = (ex p).""")
    assert theory.show("ex (f a)") == "∃x. f a x"


@pytest.mark.parametrize(
    ("notations", "expected"),
    [
        ([">x ⊕ y"], "plus a b"),
        (["<x ⊕ y"], "plus a b"),
        (["<x ⊕ y", ">x ⊕ y"], "a ⊕ b"),
        (["<x maction (⊕) (⊞) y", ">x ⊕ y"], "a ⊕ b"),
        ([r"<\infrule x y ⊕", ">x ⊕ y"], "a ⊕ b"),
        ([r" x \sub y"], r"a \sub b"),
        ([" x ⊕ y", " x ⊞ y"], "a ⊞ b"),
        ([" x - > y"], "a - > b"),
    ],
)
def test_only_what_reads_back_is_printed(notations, expected):
    commands = [f'notation {n[0]} "{n[1:]}" with precedence 50 for @{{ plus $x $y }}.' for n in notations]
    assert Theory("".join(commands)).show("plus a b") == expected


def test_a_notation_that_was_taken_over_is_not_printed():
    theory = Theory("""
        notation "x ⊕ y" with precedence 50 for @{ plus $x $y }.
        notation "x ⊕ y" with precedence 50 for @{ times $x $y }.
        notation "x → y" right associative with precedence 20 for @{ f $x $y }.""")
    assert theory.show("plus (times a b) (∀_:A. B)") == "times a b ⊕ (∀_:A. B)"


def test_numerals_need_an_alias():
    assert PLAIN.show("f (S (S O))") == "f (S (S O))"
    assert Theory('alias num = "natural".').show("f (S (S O)) O (S a)") == "f 2 0 (S a)"


def test_a_binder_that_would_capture_is_renamed():
    nat, f = PLAIN.read("nat"), PLAIN.read("f")
    assert PLAIN.show(Lambda("x", nat, Lambda("x", nat, var(1)))) == "λx,x0:nat. x"
    assert PLAIN.show(Lambda("x", nat, Lambda("x", nat, var(0)))) == "λx,x:nat. x"
    assert PLAIN.show(Lambda("f", nat, apply(f, [var(0)]))) == "λf0:nat. f f0"
    assert PLAIN.show(Product("_", nat, apply(f, [var(0)]))) == "∀x:nat. f x"
    assert NOTATED.show(Lambda("then", nat, var(0))) == "λthen0:nat. then0"


def test_the_innermost_namesake_keeps_its_name():
    goal = apply(PLAIN.read("f"), [var(3), var(1), var(0)])
    hypotheses, conclusion = Printer(PLAIN.scope, PLAIN.env).sequent(context_of("x", "", "f", "x"), goal)
    assert [name for name, _, _ in hypotheses] == ["x0", "f0", "x"]
    assert conclusion == "f x0 f0 x"


def test_a_sequent_shows_local_definitions():
    context = context_of("n").define("m", PLAIN.read("nat"), apply(PLAIN.read("S"), [var(0)]))
    printed = Printer(PLAIN.scope, PLAIN.env).sequent(context, var(0))
    assert printed == ([("n", "nat", None), ("m", "nat", "S n")], "m")


def test_assignments_are_followed():
    variable = MetaVar(EMPTY, PROP_SORT)
    term = apply(Meta(variable, [], 0), [PLAIN.read("a")])
    assert PLAIN.show(term) == "? a"
    variable.value = PLAIN.read("λx:A. f x")
    assert PLAIN.show(term) == "f a"


def test_an_undeclared_type_does_not_stop_a_message():
    term = Match(Const("test", "gone"), PLAIN.read("λ_:A. B"), PLAIN.read("a"), [PLAIN.read("b")])
    assert PLAIN.show(term) == "match a with [ _ ⇒ b ]"


@pytest.mark.parametrize(
    ("constraints", "sort", "expected"),
    [
        ([], Sort(TYPE, (("", 0),)), "Type[0]"),
        ([], Sort(CPROP, (("1", 2), ("2", 0))), "CProp[3]"),
        ([("u", "v")], Sort(TYPE, (("", 0),)), "Type[u]"),
        ([("u", "v")], Sort(TYPE, (("u", 1),)), "Type[v]"),
        ([("u", "v")], Sort(TYPE, (("v", 1),)), "Type[v+1]"),
        ([("u", "w"), ("v", "w")], Sort(TYPE, (("u", 0), ("v", 0))), "Type[max(u, v)]"),
    ],
)
def test_inferred_sorts(constraints, sort, expected):
    assert Theory(constraints=constraints).show(sort) == expected


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("f a b c → g a b c → f c b a", ["f a b c", "→ g a b c", "→ f c b a"]),
        ("f (g a b c) (g a b c) (g a b c)", ["f (g a b c) (g a b c)", "  (g a b c)"]),
        ("match a with [ O ⇒ f b | S n ⇒ c ]", ["match a with", "[ O ⇒ f b", "| S n ⇒ c ]"]),
        ("∀x:A. ∀y:B. f x y a b c a b c", ["∀x:A. ∀y:B.", "  f x y a b c a b c"]),
        ("let x : A ≝ a in let y : A ≝ b in x", ["let x : A ≝ a in", "let y : A ≝ b in", "x"]),
        ("[f a b c; f a b c; f a b c]", ["[f a b c; f a b c;", " f a b c]"]),
    ],
)
def test_line_breaking(text, lines):
    assert NOTATED.show(text, width=24).split("\n") == lines


def test_a_huge_term_is_elided():
    term = PLAIN.read("a")
    for _ in range(18):
        term = apply(PLAIN.read("f"), [term, term])
    text = PLAIN.show(Lambda("x", term, term))
    assert "⋯" in text
    assert len(text.split()) < 2_100


ARITIES = {"f": 2, "O": 0, "nil": 0, "a": 0, "P": 1, "minus": 1, "fact": 1, "not": 1, "length": 1}
ARITIES |= dict.fromkeys(["plus", "times", "power", "eq", "And", "Or", "cons"], 2)


@st.composite
def terms(draw, bound=0, size=4):
    def part(binders=0):
        return draw(terms(bound + binders, size - 1))

    kind = draw(st.integers(0, 13)) if size else 0
    name = draw(st.sampled_from(["x", "x0", "_", "f", "a", "if"]))
    nat, truth = NOTATED.read("nat"), NOTATED.read("bool")
    if kind == 0:
        return var(draw(st.integers(0, bound - 1))) if bound else NOTATED.read("a")
    if kind <= 2:
        return (Lambda if kind == 1 else Product)(name, part(), part(1))
    if kind == 3:
        return Let(name, part(), part(), part(1))
    if kind == 4:
        return apply(NOTATED.read("ex"), [Lambda(name, part(), part(1))])
    if kind == 5:
        return Match(truth, Lambda("_", truth, PROP_SORT), part(), [part(), part()])
    if kind == 6:
        return Match(nat, Lambda("_", nat, PROP_SORT), part(), [part(), Lambda(name, nat, part(1))])
    if kind == 7:
        return apply(NOTATED.read("sum"), [part(), Lambda(name, nat, part(1))])
    if kind == 8:
        return apply(part(), [part()])
    head = draw(st.sampled_from(sorted(ARITIES)))
    return apply(NOTATED.read(head), [part() for _ in range(ARITIES[head])])


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(terms(), st.sampled_from([20, 80]))
def test_a_printed_term_reads_back(term, width):
    assert equal(NOTATED.read(NOTATED.show(term, width=width)), term)
