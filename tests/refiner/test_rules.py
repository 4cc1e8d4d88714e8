"""One test for each rule of the paper. docs/rules.md maps them."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from support import World, expect
from temperino.kernel.terms import EMPTY, Meta, apply, var
from temperino.refiner.errors import RefineError
from temperino.syntax import tree


@pytest.fixture(scope="module")
def world():
    return World("""
axiom P : nat → Prop. axiom Q : nat → Prop. axiom tau : ∀x. P x → Q x. axiom two : gt (S (S O)) O.
inductive Z : Type[0] ≝ pos : nat → Z | neg : nat → Z.
coercion pos.
record magma : Type[1] ≝ { carrier :> Type[0]; op : carrier → carrier → carrier }.
record subset : Type[1] ≝ { member :1> nat → Prop }.
axiom V : nat → Type[0]. axiom v : V O. axiom W : ∀n. V n → Type[0]. axiom w : W O v.
""")


def test_variable(world):
    assert world.infer("λA:Prop.λa:A. a") == "λA:Prop. λa:A. a : ∀A:Prop. A → A"


def test_constant(world):
    assert world.infer("S") == "S : nat → nat"


def test_sort(world):
    assert world.infer("Type[1]") == "Type[1] : Type[2]"
    assert world.infer("Prop") == "Prop : Type[0]"


def test_meta(world):
    refiner = world.refiner()
    variable = refiner.metas.fresh(EMPTY.assume("n", world["nat"]), apply(world["V"], [var(0)])).variable
    _, type = refiner.infer(EMPTY, tree.Exact(0, 0, Meta(variable, [world["O"]], 0), 0))
    assert world.show(type) == "V O"


def test_let(world):
    assert world.infer("let n ≝ O in same nat n") == "let n : nat ≝ O in same nat n : Eq nat O O"


def test_lambda(world):
    assert world.infer("λn. S n") == "λn:nat. S n : nat → nat"


def test_product(world):
    assert world.infer("∀A:Type[0]. A").endswith(" : Type[1]")
    assert world.infer("∀A:Type[0]. True").endswith(" : Prop")


def test_force_to_type(world):
    assert world.infer("λG:magma.λx:G. x").startswith("λG:magma. λx:carrier G. x")
    with pytest.raises(RefineError) as refusal:
        world.refine("λx:O. x")
    assert refusal.value.code == "not-a-type"


def test_cast(world):
    assert world.force("nat", "Type[1]") == "nat"
    with pytest.raises(RefineError):
        world.refine("Type[1]", "Type[0]")


def test_application(world):
    assert world.infer("tau O") == "tau O : P O → Q O"


def test_eat_flexible(world):
    type = world.refine("λf. (f O v w : bool)")[1]
    assert world.show(type) == "(∀x:nat. ∀x0:V x. W x x0 → bool) → bool"


def test_match(world):
    term = "λn. match n return λk. Eq nat k k with [ O ⇒ same ?? | S p ⇒ same ?? ]"
    assert world.show(world.refine(term)[1]) == "∀n:nat. Eq nat n n"


def test_axiom():
    expect("axiom a : ∀n. gt n O. axiom b : ⟪O⟫.", a="ok", b="invalid")


def test_definition():
    expect("definition d : nat → nat ≝ λn. n. definition e : nat ≝ ⟪true⟫.", d="ok", e="failed")


def test_inductive():
    expect("inductive even : nat → Prop ≝ zero : even O | step : ∀n. even n → even (S (S n)).")


def test_letrec():
    expect("let rec f n ≝ match n with [ O ⇒ O | S p ⇒ S (S (f p)) ]. let corec z : stream ≝ more O z.")


def test_forcing_lambda(world):
    assert world.force("λn. n", "nat → Z") == "λn:nat. pos n"


def test_forcing_let(world):
    refined = world.force("let m ≝ S O in same ??", "Eq nat (S O) (S O)")
    assert refined == "let m : nat ≝ S O in same nat m"


def test_forcing_constructor(world):
    assert (
        world.force("Ex_intro ??? two", "Ex nat (λx. gt x O)")
        == "Ex_intro nat (λx:nat. gt x O) (S (S O)) two"
    )


def test_eat_arguments():
    expect("definition l : list nat ≝ nil nat. definition m : list nat ≝ nil ⟪bool⟫.")


def test_placeholder(world):
    assert world.infer("cons ? O (nil ?)") == "cons nat O (nil nat) : list nat"


def test_forcing_placeholder():
    expect("definition n : nat → bool ≝ ?.", goals=["nat → bool"])


def test_vector(world):
    assert world.force("λy,h. tau … h", "∀y. P y → Q y") == "λy:nat. λh:P y. tau y h"
    assert world.force("λy. tau … y", "∀y. P y → Q y") == "λy:nat. tau y"


def test_parameter_vector(world):
    assert world.force("cons … O (nil …)", "list nat") == "cons nat O (nil nat)"
    assert world.force("cons … nat O (nil nat)", "list nat") == "cons nat O (nil nat)"


def test_coercion(world):
    assert world.force("cons ? O (nil ?)", "list Z") == "cons Z (pos O) (nil Z)"


def test_coercion_lookup():
    source = """axiom A : Type[0]. axiom B : Type[0]. axiom C : Type[0]. axiom f : A → B. axiom g : B → C.
coercion f. coercion nocomposites g. definition c : A → C ≝ λa. ⟪a⟫. definition d : B → C ≝ λb. b."""
    expect(source, d="ok")


def test_head_coercion(world):
    assert world.infer("λs:subset. s O").startswith("λs:subset. member s O")


def test_forcing_redex(world):
    refined = world.force("(λb:bool. Ex_intro ??? two) true", "Ex nat (λx. gt x O)")
    assert refined == "(λb:bool. Ex_intro nat (λx:nat. gt x O) (S (S O)) two) true"


def test_forcing_match(world):
    refined = world.force("λb. match b with [ true ⇒ O | false ⇒ neg O ]", "bool → Z")
    assert refined == "λb:bool. match b with [ true ⇒ pos O | false ⇒ neg O ]"


def test_forcing_result():
    source = """axiom T : Type[0] → Type[0]. axiom t : ∀A. A → T A.
coercion up : ∀n:nat. bool ≝ λn.true on _n:nat to bool."""
    expect(source + " definition x : T bool ≝ t ? O.")


def test_the_table_of_rules_names_what_exists():
    table = (Path(__file__).parents[2] / "docs" / "rules.md").read_text("utf-8")
    rows = re.findall(r"\| `([\w.]+):([\w.]+)` \| `(test_\w+)` \|", table)
    assert len(rows) >= 30
    for module, path, test in rows:
        found = import_module(f"temperino.{module}")
        for name in path.split("."):
            found = getattr(found, name)
        assert callable(found) and test in globals()
