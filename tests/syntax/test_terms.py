import pytest
from parsing import errors, one_error, parse, show, term

from temperino.syntax import tex
from temperino.syntax.parser import token_spans
from temperino.syntax.scope import Scope

OPERATORS = r"""
notation "hvbox(a break + b)" left associative with precedence 55 for @{ 'plus $a $b }.
notation "a * b" left associative with precedence 60 for @{ 'times $a $b }.
notation "a - b" left associative with precedence 55 for @{ 'minus $a $b }.
notation "a = b" non associative with precedence 45 for @{ 'eq $a $b }.
notation "a == b" non associative with precedence 45 for @{ 'eqb $a $b }.
notation "a \land b" left associative with precedence 35 for @{ 'and $a $b }.
notation "a :: b" right associative with precedence 47 for @{ 'cons $a $b }.
notation "¬ a" with precedence 40 for @{ 'not $a }.
notation "- term 65 a" with precedence 65 for @{ 'neg $a }.
notation "a !" with precedence 80 for @{ 'fact $a }.
notation "| term 19 a |" with precedence 70 for @{ 'card $a }.
notation "a ^ term 90 b" with precedence 75 for @{ 'exp $a $b }.
notation "a ^ *" with precedence 90 for @{ 'star $a }.
notation "a \sub term 90 b" with precedence 75 for @{ 'index $a $b }.
notation "\P a" with precedence 90 for @{ proof $a }.
notation "'if' term 46 c 'then' term 46 a 'else' term 46 b" with precedence 46 for @{ 'if $c $a $b }.
notation "\langle term 19 a , term 19 b \rangle" with precedence 90 for @{ 'pair $a $b }.
notation "\langle term 19 a , term 19 b , term 19 c \rangle" with precedence 90
  for @{ \langle $a, \langle $b, $c \rangle \rangle }.
notation "{ term 19 a }" with precedence 90 for @{ 'single $a }.
notation "{ ident x | term 19 p }" with precedence 90 for @{ 'set (λ${ident x}. $p) }.
notation "[ list0 term 19 x sep ; ]" with precedence 90 for ${ fold right @'nil rec r @{ 'cons $x $r } }.
notation "⟦ list1 term 90 x ⟧" with precedence 90 for ${ fold left @start rec r @{ snoc $r $x } }.
notation "∃ list1 ident x sep , opt (: T) . term 19 p" with precedence 20 for ${ default
  @{ ${ fold right @{ $p } rec r @{ ex (λ${ident x}:$T. $r) } } }
  @{ ${ fold right @{ $p } rec r @{ ex (λ${ident x}. $r) } } } }.
notation "§ list1 (list1 (ident x) sep , opt (: T)) sep ; ⊢ term 19 p" with precedence 20
  for ${ fold right @{ $p } rec r ${ fold right @{ $r } rec s @{ ∀${ident x}:${default $T @{ ? }}. $s } } }.
notation "♯ number n" with precedence 90 for @{ 'sharp $n }.
notation "'const' term 90 a" with precedence 70 for @{ λ${fresh x}. $a }.
"""


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("(f a) b (g c)", "(f a b (g c))"),
        ("A → B → C", "(∀ _:A (∀ _:B C))"),
        ("∀x,_:A → B. P x → Q", "(∀ x:(∀ _:A B) (∀ _:(∀ _:A B) (∀ _:(P x) Q)))"),
        ("λ(x:A). λ_y. let z : T ≝ x in z", "(λ x:A (λ _ (let z:T x z)))"),
        ("let (x:T) ≝ a in (x : T)", "(let x:T a (cast x T))"),
        ("f ?? … 12 x' y? Type[0] CProp[u] Prop", "(f ? ? … 12 x' y? sort 1:0 sort 2:u sort 0:)"),
        ("match a in I return P with [ c x (y:T) ⇒ x | _ ⇒ b ]", "(match I a P (c ⇒ x y:T x) (_ ⇒ b))"),
        ("match a with [ | (c _) ⇒ b ]", "(match a (c ⇒ _ b))"),
        (r"\forall A. A -> let x := \lambda y. y in x", "(∀ A (∀ _:A (let x (λ y y) x)))"),
        ("f\u00a0a\t(* b (* c *) d *)e", "(f a e)"),
        ("'plus a b", "('plus a b)"),
        ("f cic:/matita/a/b#def:1 cic:/a/c.con", "(f cic:/matita/a/b#def:1 cic:/a/c.con)"),
        ("lemma definition elim", "(lemma definition elim)"),
    ],
)
def test_built_in_forms(text, tree):
    assert show(term(text)) == tree


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a + b * f c - d", "('minus ('plus a ('times b (f c))) d)"),
        ("a :: b + c :: d", "('cons a ('cons ('plus b c) d))"),
        ("a = b = c", "('eq ('eq a b) c)"),
        ("a == b", "('eqb a b)"),
        ("¬ a = b ∧ c", "('and ('not ('eq a b)) c)"),
        ("f - a * - b", "('minus f ('times a ('neg b)))"),
        ("f a ! ^ b", "(f ('exp ('fact a) b))"),
        ("a ^ * ^ b", "('exp ('star a) b)"),
        (r"a \sub b c", "('index a b c)"),
        ("|f a| + 1", "('plus ('card (f a)) 1)"),
        ("a ∧ ∀x. b ∧ c", "('and a (∀ x ('and b c)))"),
        ("a * ¬ b ∧ c", "('times a ('and ('not b) c))"),
        (r"\P f a = b", "(proof ('eq (f a) b))"),
        ("if a = b then c ∧ d else e = f", "('eq ('if ('eq a b) ('and c d) e) f)"),
        ("\u2329a, b, c\u232a", "('pair a ('pair b c))"),
        ("\u3008a, b\u3009", "('pair a b)"),
        ("f {x} {x | P x}", "(f ('single x) ('set (λ x (P x))))"),
        ("f [] [a; b → c]", "(f 'nil ('cons a ('cons (∀ _:b c) 'nil)))"),
        ("⟦a b⟧", "(snoc (snoc start a) b)"),
        ("∃x,y:T. ∃z. P", "(ex (λ x:T (ex (λ y:T (ex (λ z P))))))"),
        ("§ x,y:T; z ⊢ P", "(∀ x:T (∀ y:T (∀ z:? P)))"),
        ("♯ 3", "('sharp 3)"),
        ("const x", "(λ x__1 x)"),
        ("(a : b :: c)", "(cast a ('cons b c))"),
    ],
)
def test_notation(text, tree):
    assert show(term(text, OPERATORS)) == tree


@pytest.mark.parametrize("first", ["left", "right", "non"])
@pytest.mark.parametrize("second", ["left", "right", "non"])
def test_the_earlier_of_two_notations_wins(first, second):
    notations = f"""
        notation "x ⊕ y" {first} associative with precedence 55 for @{{ one $x $y }}.
        notation "x ⊕ y" {second} associative with precedence 55 for @{{ other $x $y }}."""
    assert show(term("a ⊕ b", notations)) == "(one a b)"


def test_the_arrow_can_be_redefined():
    arrow = 'notation "a → b" left associative with precedence 15 for @{ to_ $a $b }.'
    assert show(term("A → B → C", arrow)) == "(to_ (to_ A B) C)"


def test_ranges_survive_expansion():
    text = f"{OPERATORS} definition d ≝ ((f a) + [b])."
    root = parse(text)[-1].command.body
    left, right = root.args
    assert [text[node.start : node.end] for node in (root, left, right, *right.args)] == [
        *("(f a) + [b]", "f a", "[b]", "b", "[b]")
    ]
    assert [node.written for node in (root, right, *right.args)] == [True, True, True, False]


def test_only_the_notation_of_its_tokens_is_read():
    class Recording(Scope):
        def get(self, key):
            self.read.add(key)
            return super().get(key)

    scope = Recording()
    scope.read = set()
    parse(OPERATORS, scope)
    scope.read = set()
    parse("definition d ≝ a + b.", scope)
    assert {key for key in scope.read if Scope.get(scope, key)} == {"reads:+"}


@pytest.mark.parametrize(
    ("pattern", "template", "says"),
    [
        ('⟪""⟫', "@{ a }", "empty"),
        ('⟪"if a then b"⟫', "@{ $a }", "in quotes"),
        ('⟪"a + a"⟫', "@{ $a }", "twice"),
        ('"hvbox(a + ⟪b⟫"', "@{ $a }", "`)`"),
        ('"# term ⟪x⟫"', "@{ $x }", "precedence"),
        ('"# term ⟪101⟫ x"', "@{ $x }", "between"),
        ('"⟪\'if⟫ a"', "@{ $a }", "two quotes"),
        ('"# list0 x"', "@{ ⟪$x⟫ }", "`fold`"),
        ('"# opt x"', "@{ ⟪$x⟫ }", "`default`"),
        ('"# x"', "${ ⟪fold⟫ right @a rec r @{ f $r } }", "list"),
        ('"# x"', "${ ⟪if⟫ $x then @a else fail }", "print"),
        ('"# x"', "⟪'sharp⟫", "`@{`"),
    ],
)
def test_malformed_notation(pattern, template, says):
    error, items = one_error(f"notation {pattern} with precedence 50 for {template}. axiom a : T.")
    assert says in error.message
    assert [item.command is None for item in items] == [True, False]


@pytest.mark.parametrize(
    "body",
    ["(" * 11_000 + "a" + ")" * 11_000, "a" + " + a" * 11_000, "[a" + "; a" * 11_000 + "]", "9" * 5_000],
    ids=["parentheses", "operators", "list", "numeral"],
)
def test_outsize_terms_hit_a_limit(body):
    *_, outsize, after = parse(f"{OPERATORS} definition d : T ≝ {body}.\naxiom a : T.")
    assert [error.code for error in outsize.errors] == ["limit"]
    assert show(outsize.command.type) == "T"
    assert not after.errors


@pytest.mark.parametrize("prefix", ["¬", "|", "if ", "{"])
def test_operators_without_an_operand_are_tried_once(prefix):
    error, _ = one_error(f"{OPERATORS} definition d ≝ {prefix * 60} ⟪)⟫.")
    assert "a term" in error.message


def test_outsize_tacticals_hit_a_limit():
    assert [error.code for error in errors(f"lemma a : P. {'try ' * 11_000} % qed.")] == ["limit"]


def test_a_template_cannot_grow_without_bound():
    twice = 'notation "# term 90 x" with precedence 90 for @{ f $x $x }.'
    [error] = errors(f'{twice} notation "§ x" with precedence 50 for @{{ {"# " * 40} $x }}.')
    assert error.code == "limit"


def test_a_list_of_a_thousand_elements_is_ordinary():
    assert term("[a" + "; a" * 999 + "]", OPERATORS).name == "cons"


def test_token_spans_leave_comments_out():
    text = 'x (* y *) := "a b".\\to(z'
    assert [text[start:end] for start, end in token_spans(text, 1, len(text) - 1)] == [
        *(":=", '"a b"', ".", "\\to", "(")
    ]


def test_tex_names():
    assert [tex.character(name) for name in ("forall", "leq", "circ", "sub", "fst")] == [
        "∀",
        "≤",
        "∘",
        None,
        None,
    ]
