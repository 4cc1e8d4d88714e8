"""An export says what its sources say. With MATITAC set to a command, Matita must accept each one too."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest

from temperino.engine.core.checked_file import closure
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.disk.sources import sources_under
from temperino.engine.report import report_of
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.export.folder import save
from temperino.export.places import places_of
from temperino.export.read_back import verified
from temperino.export.terms import Writer
from temperino.kernel.terms import GENERATED, Const, Match, Numeral, Sort, Var
from temperino.kernel.traverse import children
from temperino.syntax.lexer import token_spans

REPOSITORY = Path(__file__).parents[2]
ORDER = "universe constraint Type[0] < Type[1].\nuniverse constraint Type[1] < Type[2].\n"


def checked(paths):
    workspace = Workspace(Files(search_path([])))
    return workspace, closure([workspace.check(os.path.realpath(path)) for path in paths])


def outline(term, identity):
    """Equal for terms that differ only in the names of variables, and in which file a constant lies."""
    match term:
        case Const():
            return identity(term)
        case Var():
            return term.index
        case Numeral():
            return identity(term.inductive), term.value
        case Sort():
            return term.family, term.levels
    own = identity(term.inductive) if isinstance(term, Match) else type(term).__name__
    return [own, *(outline(child, identity) for child in children(term))]


@pytest.fixture
def exported(tmp_path_factory):
    """Exports files, checks the export, and gives the text of each of its files, and the notes."""
    folder = tmp_path_factory.mktemp("export").resolve()

    def export(paths):
        workspace, sources = checked(paths)
        places = places_of(workspace.files, [file.path for file in sources], [])
        development = verified(sources, places, lambda *_: None)
        texts = development.texts()
        save(str(folder), texts)
        _, copies = checked(sources_under(str(folder)))
        for file in copies:
            assert not file.diagnostics, file.text
            assert {each.status for each in report_of(file).objects} <= {"ok"}
            tokens = {file.text[start:end] for start, end in token_spans(file.text, 0, len(file.text))}
            assert not tokens & {"?", "…", "qed", "coercion", "interpretation", "unification"}

        def written(const):
            return (
                development.pages[const.module].file,
                development.names.own(const),
                0 if const.variant == GENERATED else const.variant,
            )

        def read(const):
            path = next(file.path for file in copies if file.module == const.module)
            return Path(path).relative_to(folder).as_posix(), const.name, const.variant

        found = {read(each.const): each.declaration() for file in copies for each in file.declared}
        for block in development.helpers + [block for block, _ in development.blocks]:
            for const, declaration in block.members.items():
                for part in ("type", "body") if hasattr(declaration, "body") else ("type",):
                    before, after = getattr(declaration, part), getattr(found[written(const)], part)
                    assert outline(before, written) == outline(after, read), const.name
        if command := shlex.split(os.environ.get("MATITAC", "")):
            home = {**os.environ, "HOME": str(tmp_path_factory.mktemp("home"))}
            done = subprocess.run(command, cwd=folder, env=home, capture_output=True, timeout=120)
            assert done.returncode == 0, done.stdout + done.stderr
        return texts, [note.message for note in development.notes]

    return lambda *paths: on_large_stack(lambda: export(paths))


def test_the_examples_and_the_rules_come_back_whole(exported):
    texts, notes = exported(*sources_under(str(REPOSITORY / "examples")), REPOSITORY / "benchmarks/rules.ma")
    assert not notes
    assert {"7_procedural_proof.ma", "nat.ma", "rules.ma"} <= set(texts)
    assert "theorem even_double : ∀n:nat. even (plus n n) ≝" in texts["7_procedural_proof.ma"]


def test_only_the_generated_lemmas_in_use_are_written(project, exported):
    proof = "lemma neutral : ∀n. Eq nat (plus n O) n. #n elim n [ % | #p #ih normalize >ih % ] qed."
    texts, _ = exported(project.write("a.ma", project.HEADER + proof))
    assert "let rec nat_ind_1 " in texts["base.ma"] and "nat_ind_1" in texts["a.ma"]
    assert "bool_ind" not in texts["base.ma"] and "nat_rect" not in texts["base.ma"]


def test_a_branch_that_is_no_function_is_made_one(project, exported):
    source = "definition f : (nat → bool) → nat → bool. #g * [ @true | @g ] qed."
    texts, _ = exported(project.write("a.ma", project.HEADER + source))
    assert "| S (x1:nat) ⇒ g x1 ]" in texts["a.ma"]


def test_each_name_keeps_the_meaning_that_it_had(project, exported):
    """Every meaning has the same type, so nothing but the export's aliases tells them apart."""
    project.write("root", "baseuri=cic:/matita/mine\n")
    for place, value in [("x.ma", "O"), ("one/x.ma", "S O"), ("two/one/x.ma", "S (S O)")]:
        functions = "let rec f (n:nat) on n : nat ≝ n and g (n:nat) on n : nat ≝ n.\n"
        streams = "coinductive s : Type[0] ≝ k : s → s with t : Type[0] ≝ l : t.\n"
        streams += "let corec c : s ≝ k d and d : s ≝ k c.\n"
        project.write(
            place, f"{project.HEADER}definition v? ≝ {value}.\naxiom w : nat.\n{functions}{streams}"
        )
    source = """
        include "x.ma".
        definition Claim ≝ λn:nat. Eq nat (g (f v?)) (plus n w).
        axiom first : Claim O.
        axiom other : Eq s d (k c) → Eq t l l.
        include "one/x.ma". include "two/one/x.ma".
        definition third ≝ g (f (plus v? w)).
        include alias "one/x.ma".
        definition second ≝ g (f (plus v? w)).
        lemma both : Eq nat (g (f v?)) w → Prop. #_ letin h ≝ first normalize in h; @(Eq ? O O) qed.
        lemma again : Eq nat O O → nat. #_ letin h ≝ other @O qed.
        definition w ≝ S w.
    """
    texts, _ = exported(project.write("a.ma", source))
    assert 'alias id "g" = "cic:/matita/temperino-export/two/one/x/f#fix:1:0:1".' in texts["a.ma"]
    assert 'alias id "l" = "cic:/matita/temperino-export/x/s#con:1:1:0".' in texts["a.ma"]
    assert "definition w : nat ≝ S w_1." in texts["a.ma"]


def test_a_type_a_constructor_and_a_definition_may_share_a_name(project, exported):
    source = """
        inductive t : Type[0] ≝ a : t.
        definition first ≝ a.
        inductive u : Type[0] ≝ a : u | u : u.
        definition second : u ≝ a.
        definition a : nat ≝ O.
        definition t : Type[0] ≝ nat.
        definition all : nat ≝ let x ≝ first in let y ≝ second in match y with [ a ⇒ a | u ⇒ (a : t) ].
    """
    texts, notes = exported(project.write("a.ma", project.HEADER + source))
    assert not notes and "a/t#ind:1:0:0" in texts["a.ma"]


def test_no_binder_captures_a_constant_or_a_variable(project, exported):
    source = """
        definition two ≝ S (S O).
        definition f ≝ λnat:bool. λS:bool. let n ≝ two in λn. Eq ? n two.
        lemma g : ∀x:nat. ∀x0:bool. nat → Eq nat x x. #x #x0 #x % qed.
        record r (n:nat) : Type[0] ≝ { nat : bool; n : Eq ? two two; rec : Eq ? nat nat }.
        definition h : ∀k. r k → bool ≝ λk,rec. nat k rec.
    """
    texts, _ = exported(project.write("a.ma", project.HEADER + source))
    assert "n : Eq nat_1 two two" in texts["a.ma"]


def test_a_name_that_matita_has_taken_is_changed_with_a_note(project, exported):
    source = """
        record Set : Type[0] ≝ { size : nat }.
        inductive t : Type[0] ≝ a : t.
        definition t_ind : Set ≝ mk_Set (size (mk_Set O)).
        definition nat_ind ≝ t_ind.
        inductive A : Type[0] ≝ b : B → A with B : Type[0] ≝ c : B.
        definition A_ind ≝ nat_ind.
    """
    texts, notes = exported(project.write("a.ma", project.HEADER + source))
    assert [note.partition(":")[0] for note in notes] == [
        "`Set` becomes `Set_1`",
        "`t_ind` becomes `t_ind_1`",
    ]
    assert "definition A_ind : Set_1 ≝ nat_ind." in texts["a.ma"]


def test_no_constructor_or_field_keeps_the_name_of_a_generated_lemma(project, exported):
    source = """
        inductive t : Type[0] ≝ t_rect_angle : t | t_ind : t | t_rect_Type1 : t → t.
        definition f ≝ λx. match x with [ t_rect_angle ⇒ t_ind | t_ind ⇒ x | t_rect_Type1 y ⇒ y ].
        inductive mk : Type[0] ≝ m : mk.
        record ind : Type[0] ≝ { ind_rect_Type1 : nat }.
        definition g ≝ ind_rect_Type1 (mk_ind O).
    """
    texts, notes = exported(project.write("a.ma", project.HEADER + source))
    assert [note.split("`")[1] for note in notes] == ["t_ind", "t_rect_Type1", "mk_ind", "ind_rect_Type1"]
    assert "| t_rect_angle : t" in texts["a.ma"] and "| t_rect_Type1_1 : t → t" in texts["a.ma"]


@pytest.mark.parametrize("rival", ["y.ma", "x.ma"])
def test_a_reference_finds_a_file_with_a_doubled_suffix(project, exported, rival):
    project.write("x.ma.ma", project.HEADER + "definition k ≝ O.")
    project.write(rival, project.HEADER + "definition k ≝ S O.")
    source = f'include "x.ma.ma". definition first ≝ k. include "{rival}". definition second ≝ k.'
    texts, notes = exported(project.write("a.ma", source))
    assert not notes and "/x.ma/k#def" in texts["a.ma"]


def test_the_order_by_number_is_declared(project, exported):
    texts, _ = exported(
        project.write("a.ma", project.HEADER + "definition big : Type[70] ≝ Type[03] → Type[1].")
    )
    assert "universe constraint Type[0] < Type[1]." in texts["base.ma"]
    assert "Type[1] < Type[3].\nuniverse constraint Type[3] < Type[70]." in texts["a.ma"]


def test_a_chosen_cycle_stays_marked(project):
    path = project.write("a.ma", "universe cyclic constraint Type[u] < Type[u].\naxiom a : Type[u].")
    assert project.run("export", path, "-o", "out").returncode == 0
    assert "universe cyclic constraint Type[u] < Type[u]." in (project.folder / "out/a.ma").read_text("utf-8")


def test_a_sort_above_every_universe_is_a_loss(project, exported):
    source = ORDER + "definition Top ≝ Type[2].\naxiom use : Top.\ndefinition Below ≝ Type[1]."
    texts, notes = exported(project.write("a.ma", source))
    assert "definition Below : Type[2] ≝ Type[1]." in texts["a.ma"]
    assert notes == [
        "`Top` is left out: it needs a universe above those that are declared",
        "`use` is left out: it rests on `Top`, which is left out",
    ]


def test_constraints_follow_the_includes_and_none_is_repeated(project, exported):
    project.write("b.ma", ORDER + "axiom B : Type[1].")
    source = ORDER + 'axiom A : Type[0].\ninclude "b.ma".\nuniverse constraint Type[2] < Type[top].\n' + ORDER
    texts, _ = exported(project.write("a.ma", source))
    assert texts["a.ma"].startswith('include "b.ma".\nuniverse constraint Type[2] < Type[top].\n\naxiom A ')


def test_types_that_differ_in_a_proof_get_a_cast(project, exported):
    source = """
        inductive same_proof (P:Prop) (p:P) : P → Prop ≝ itself : same_proof P p p.
        lemma declared : ∀P:Prop. ∀p,q:P. same_proof P p q. #P #p #q @(itself P p) qed.
    """
    texts, _ = exported(project.write("a.ma", project.HEADER + source))
    assert "irrelevant" not in texts["a.ma"]
    source = """
        lemma constant : ∀P:Prop. ∀p,q:P. Eq P p q. #P #p #q % qed.
        definition variable : ∀P:Prop. ∀F:P → P → Type[0]. ∀p,q:P. F p q → F q p ≝ λP,F,p,q,x. x.
    """
    texts, _ = exported(project.write("a.ma", project.HEADER + source))
    assert texts["a.ma"].count("definition irrelevant_") == 2


def test_a_deep_numeral_is_written(project, exported):
    texts, _ = exported(project.write("a.ma", project.HEADER + "definition n : nat ≝ 3000."))
    assert texts["a.ma"].count("S") == 3000


def test_large_numerals_are_written_without_digits_and_still_compute(project, exported):
    project.write("b.ma", project.HEADER + f"definition huge : nat ≝ 1{'0' * 99}. definition m ≝ 1000000.")
    source = """
        include "b.ma".
        definition n : nat ≝ 20013.
        definition deep : nat ≝ 10000.
        lemma next : Eq nat (S m) 1000001. % qed.
        lemma carry : Eq nat (S 19999) 20000. % qed.
        lemma across : Eq nat (S deep) 10001. % qed.
        definition before ≝ match huge with [ O ⇒ true | S p ⇒ false ].
        lemma positive : Eq bool before false. % qed.
    """
    texts, notes = exported(project.write("a.ma", source))
    assert "definition n : nat ≝ S (S (S (add_1e1_1 (add_1e4_1 (add_1e4_1 O)))))." in texts["a.ma"]
    assert texts["base.ma"].count("definition add_1e") == 99 and not notes


@pytest.mark.parametrize(
    "source",
    [
        "record R : Prop ≝ { n_1 : bool; d : Eq bool n_1 n → Eq nat O O; n : bool }.",
        "record R : Type[0] ≝ { n_1 : bool; d : Eq bool n_1 n; n : bool }.",
        "record R : Prop ≝ { Set : bool; Set_ : bool; d : Eq bool Set Set_ }.",
        "record R : Type[0] ≝ { Set : bool; Set_1 : bool; Set_ : bool; d : Eq bool Set Set_1 }.",
        "axiom n_1 : bool. record R : Prop ≝ { d : Eq bool n n; n : bool }. axiom n_2 : R.",
        "record R : Prop ≝ { Set : bool }. axiom Set_1 : R. record Q : Prop ≝ { Set_2 : bool }.",
        "axiom Set : bool. record R : Prop ≝ { Set_1 : bool; d : Eq bool Set Set_1 }.",
        "record R (a:bool) (p:Eq ? a a) : Prop ≝ { a : bool; q : Eq ? p p }.",
        "inductive Set : Type[0] ≝ k : Set. definition Set_1_ind ≝ k. definition i ≝ Set_1_ind.",
        "axiom Set : bool. definition f ≝ λSet_1:bool. λSet0:bool. Eq bool Set Set_1 → ∀Set. Eq ? Set Set0.",
        "definition k ≝ n. let rec n (n_1:nat) on n_1 : bool ≝ k.",
        "inductive t : Type[0] ≝ Set : t | Set_1 : t. definition f ≝ λx. match x with [ Set ⇒ O | _ ⇒ 1 ].",
    ],
)
def test_a_changed_name_neither_captures_nor_merges(project, exported, source):
    project.write("n.ma", project.HEADER + "axiom n : bool.")
    _, notes = exported(project.write("a.ma", 'include "n.ma". ' + source))
    assert not [note for note in notes if "left out" in note]


def test_what_is_misread_is_left_out_with_all_that_rests_on_it(project, exported, monkeypatch):
    bind = Writer.bind
    monkeypatch.setattr(Writer, "bind", lambda self, name: "x" if name == "y" else bind(self, name))
    source = """
        definition first ≝ λx,y:bool. x.
        definition user ≝ first true.
        definition typed : nat → bool → nat ≝ λx:nat. λy:bool. x.
        definition apart ≝ O.
    """
    texts, notes = exported(project.write("a.ma", project.HEADER + source))
    assert notes == [
        "`first` is left out: written out in full, it would have another meaning",
        "`user` is left out: it rests on `first`, which is left out",
        "`typed` is left out: written out in full, it does not check",
    ]
    assert texts["a.ma"].count("definition") == 1


def test_a_term_that_only_sharing_keeps_small_is_left_out(project, exported):
    text = "definition id ≝ λA:Type[0].λx:A. x. definition t : nat → nat ≝ id ?" + " (id ?)" * 40 + "."
    _, notes = exported(project.write("a.ma", project.HEADER + text))
    assert notes == ["`t` is left out: written without sharing, it would have more than 5,000,000 nodes"]
