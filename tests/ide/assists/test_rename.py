from pathlib import Path

import pytest

from temperino.engine.disk.search_path import STD, search_path
from temperino.engine.project import Project
from temperino.ide.assists.rename import renamable, rename
from temperino.ide.refusal import Refused
from temperino.library.release import library_folder

DOUBLE = "definition ‸dbl ≝ λn. plus n n."
BANG = 'notation "! a" with precedence 80 for @{ dbl $a }.'
UNDER = 'notation "¡ a" with precedence 80 for @{ λf:nat → nat. $a }.'


def renamed(desk, text, name):
    changes = rename(desk.files, *desk.at(text), name)
    return {document.path.rpartition("/")[2]: desk.apply(document, edits) for document, edits in changes}


@pytest.mark.parametrize(
    ("text", "name", "result"),
    [
        ("definition f ≝ λ‸x:nat. x + (λx:nat. x) x.", "y", "definition f ≝ λy:nat. y + (λx:nat. x) y."),
        ("definition f ≝ λy:nat. λx:nat. ‸x.", "y", "definition f ≝ λy:nat. λy:nat. y."),
        ("lemma l : O = O → O = O. #‸H @H qed.", "E", "lemma l : O = O → O = O. #E @E qed."),
        (
            "inductive ‸t : Prop ≝ k : t. definition i ≝ t_ind.",
            "u",
            "inductive u : Prop ≝ k : u. definition i ≝ u_ind.",
        ),
        (
            "record ‸r : Type[0] ≝ { a : nat }. definition i : r ≝ mk_r O.",
            "s",
            "record s : Type[0] ≝ { a : nat }. definition i : s ≝ mk_s O.",
        ),
        (
            'definition ‸z ≝ O. notation "⊥" with precedence 90 for @{z}. definition y ≝ ⊥.',
            "w",
            'definition w ≝ O. notation "⊥" with precedence 90 for @{w}. definition y ≝ ⊥.',
        ),
    ],
)
def test_rename(desk, text, name, result):
    assert renamed(desk, text, name) == {"a.ma": result}
    assert desk.errors() == []


def test_rename_across_files(desk):
    desk.project.write("b.ma", 'include "base.ma".\nlemma b : plus O O = O + O. % qed.\n')
    texts = renamed(desk, "definition a ≝ ‸plus. (* plus *)", "add")
    assert texts["a.ma"] == "definition a ≝ add. (* plus *)"
    assert texts["b.ma"] == "lemma b : add O O = O + O. % qed.\n"
    assert "'plus x y = (add x y)" in texts["base.ma"]
    assert desk.errors() == desk.errors("b.ma") == []


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("definition f ≝ λ‸x:nat. λy:nat. x.", "y", "would be captured"),
        ("definition f ≝ λy:nat. λ‸x:nat. y.", "y", "would capture"),
        ("definition f ≝ λ‸x:nat. plus x O.", "O", "would capture"),
        ("lemma l : O = O → O = O → O = O. #‸H #K @H qed.", "K", "would be captured"),
        ("definition ‸z ≝ O. definition f ≝ λy:nat. z.", "y", "would be captured"),
        ("definition ‸z ≝ O.", "even", "already declared"),
        ("definition ‸z ≝ O. definition y ≝ O.", "y", "already declared"),
        ('notation "⊥" with precedence 90 for @{O}. definition f ≝ λ‸x:nat. ⊥.', "O", "would capture"),
        (f"{DOUBLE} {BANG} definition g ≝ λf:nat → nat. ! O.", "f", "would be captured"),
        (f"{DOUBLE} {BANG} {UNDER} definition g ≝ ¡ (! O).", "f", "would be captured"),
        (f"{DOUBLE} {UNDER} definition g ≝ ¡ (dbl O).", "f", "would be captured"),
        (f'{DOUBLE} notation "⊥" with precedence 90 for @{{ λf:nat → nat. dbl O }}.', "f", "would capture"),
        ("axiom a : ∀‸n:nat. nat. definition b : nat. @a [ n: @O ] qed.", "m", "`b` .* no longer check"),
        (
            "definition t ≝ ∀‸O:nat. nat. definition d : t. whd ## @O qed.",
            "m",
            "`d` on line 2 of a.ma would change its meaning",
        ),
        ("definition ‸z ≝ O.", "match", "keyword"),
        ("definition ‸z ≝ O. definition y ≝ (plus z ].", "w", "syntax error"),
        ("definition ‸z ≝ O.", "a b", "a name starts with"),
        ("definition z : ‸nat ≝ 12.", "N", "the numeral on line 2"),
        ("definition z ≝ ‸nat_ind.", "ind", "generated"),
        ("definition z ≝ ‸missing.", "y", "not declared"),
        ("defini‸tion z ≝ O.", "y", "no name"),
    ],
)
def test_refusals(desk, text, name, reason):
    with pytest.raises(Refused, match=reason):
        renamed(desk, text, name)


def test_nat_is_renamed_where_no_numeral_needs_it(desk):
    assert renamed(desk, "definition z : ‸nat ≝ O.", "N")["a.ma"] == "definition z : N ≝ O."
    assert desk.errors() == []


def test_a_clash_in_a_file_that_is_not_open_is_refused(desk):
    desk.project.write("b.ma", 'include "base.ma".\ndefinition add ≝ O.\n')
    with pytest.raises(Refused, match=r"in scope in b\.ma"):
        renamed(desk, "definition a ≝ ‸plus.", "add")


def test_a_library_is_left_alone(desk, tmp_path_factory):
    library = tmp_path_factory.mktemp("library")
    (library / "lib.ma").write_text("axiom far : Prop.")
    desk.project.workspace.set_folders([str(library)])
    with pytest.raises(Refused, match="outside the workspace"):
        renamed(desk, 'include "lib.ma". definition a ≝ ‸far.', "near")


def opened(desk, path):
    path = Path(path).resolve()
    desk.project.workspace.set_text(str(path), path.read_text("utf-8"))
    return desk.project.document(path)


@pytest.mark.parametrize("is_a_folder", [False, True])
@pytest.mark.parametrize("library", ["bundled", "installed"])
def test_an_installed_library_is_left_alone_though_it_is_open(desk, library, is_a_folder):
    folder = Path(STD if library == "bundled" else library_folder())
    if library == "installed":
        desk.project.write(folder / "nat.ma", "axiom nat : Prop. definition plus ≝ λn:nat. n.")
    desk.project.workspace.set_folders(search_path([]))
    document = opened(desk, folder / "nat.ma")
    files = Project(desk.project.workspace, [str(folder.resolve())] if is_a_folder else [])
    plus = document.text.index(" plus ") + 1
    for offset in (plus, document.text.index("n", plus)):
        with pytest.raises(Refused, match="installed library"):
            renamable(files, document, offset)


@pytest.mark.parametrize("has_folder", [False, True])
@pytest.mark.parametrize("way", ["setting", "root"])
def test_opening_a_file_does_not_bring_it_into_the_workspace(desk, tmp_path_factory, way, has_folder):
    workspace, far = desk.project.workspace, tmp_path_factory.mktemp("far").resolve()
    desk.project.write(far / "lib.ma", "axiom far : Prop.")
    desk.project.write("root", f"include_paths={far}" if way == "root" else "")
    workspace.set_folders([str(far)] if way == "setting" else [])
    files = desk.files if has_folder else Project(workspace, [])
    library = opened(desk, far / "lib.ma")
    document, offset = desk.at('include "lib.ma". definition near ≝ ‸far.')
    for place in ((document, offset), (library, len("axiom f"))):
        with pytest.raises(Refused, match="declared outside the workspace"):
            rename(files, *place, "other")
    assert len(rename(files, document, document.text.index("near"), "other")) == 1


@pytest.mark.parametrize("written", ["vendor/lib.ma", "linked.ma"])
def test_a_link_does_not_bring_a_file_into_the_workspace(desk, tmp_path_factory, written):
    far = tmp_path_factory.mktemp("far")
    desk.project.write(far / "lib.ma", "axiom far : Prop.")
    desk.project.link("vendor", far)
    desk.project.link("linked.ma", far / "lib.ma")
    with pytest.raises(Refused, match="declared outside the workspace"):
        renamed(desk, f'include "{written}". definition a ≝ ‸far.', "near")


def test_a_use_in_an_open_file_outside_the_workspace_is_refused(desk, tmp_path_factory):
    far = tmp_path_factory.mktemp("far")
    desk.project.write(far / "root", f"include_paths={desk.project.folder}")
    opened(desk, desk.project.write(far / "b.ma", 'include "base.ma". definition b ≝ even.'))
    with pytest.raises(Refused, match=r"`even` is used outside the workspace, in .*b\.ma"):
        renamed(desk, "definition a ≝ ‸even.", "pair")
    assert sorted(renamed(desk, "definition a ≝ ‸pow2.", "power")) == ["a.ma", "base.ma"]


def test_a_file_that_spells_neither_name_is_checked_too(desk):
    desk.project.write("n.ma", f'include "base.ma". {DOUBLE.replace("‸", "")} {BANG} {UNDER}')
    desk.project.write("b.ma", 'include "n.ma".\ndefinition g ≝ ¡ (! O).\n')
    with pytest.raises(Refused, match=r"`g` on line 2 of b\.ma would change its meaning"):
        renamed(desk, 'include "n.ma". definition a ≝ ‸dbl.', "f")
    assert sorted(renamed(desk, 'include "n.ma". definition a ≝ ‸dbl.', "twice")) == ["a.ma", "n.ma"]


def test_errors_and_open_goals_that_stay_as_they_are_do_not_hinder(desk):
    text = "definition ‸z ≝ O. definition a : bool ≝ z. lemma l : z = O. "
    assert renamed(desk, text, "w")["a.ma"] == "definition w ≝ O. definition a : bool ≝ w. lemma l : w = O. "
