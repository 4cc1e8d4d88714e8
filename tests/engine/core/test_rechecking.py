"""Exactly which objects an edit has refined again."""

import re
from pathlib import Path

import pytest

import temperino
from temperino.engine.core.codec import digest_text
from temperino.engine.core.monitor import Cancelled, Monitor
from temperino.engine.disk.search_path import search_path

TEXT = """\
definition f : nat → nat ≝ λn. S n.
definition typed : nat ≝ f O.
definition computed : Eq nat (f O) (S O) ≝ same nat (S O).
definition apart : bool ≝ true.
"""


def rechecked(project, before, after):
    project.edit(before)
    return project.edit(after).rechecked


@pytest.mark.parametrize(
    ("old", "new", "names"),
    [
        ("λn. S n", "λn. plus (S O) n", ["f", "computed"]),
        ("λn. S n", "λn. (S n)", ["f"]),
        ("λn. S n", "λn. true", ["f", "computed"]),
        ("f : nat → nat", "f : ∀x:nat. nat", ["f", "typed", "computed"]),
        ("definition f ", "definition g ", ["g", "typed", "computed"]),
        ("≝ true", "≝ false", ["apart"]),
        ("definition typed", "(* why *)\n\ndefinition typed", []),
        ("λn. S n", "λn.\n\n  S (* the successor *) n", []),
        ("definition f", "definition new ≝ O.\ndefinition f", ["new"]),
        ("definition typed : nat ≝ f O.\n", "", []),
    ],
)
def test_an_edit_reaches_its_users_only(project, old, new, names):
    assert rechecked(project, TEXT, TEXT.replace(old, new)) == names


PROVED = """\
theorem t : Eq nat O O. % qed.
theorem cites : Eq nat O O. @t qed.
theorem rewrites : Eq nat O O. >t % qed.
definition through : nat ≝ match t with [ same ⇒ O ].
theorem computes : Eq nat through O. % qed.
"""


@pytest.mark.parametrize("script", ["cases true %", "@O", "", "%{"])
def test_an_edited_script_reaches_only_what_computed_with_the_proof(project, script):
    names = rechecked(project, PROVED, PROVED.replace("%", script, 1))
    assert names == ["t", "computes"]


def test_a_script_that_builds_the_same_proof_reaches_nothing(project):
    assert rechecked(project, PROVED, PROVED.replace("%", "@same", 1)) == ["t"]


def test_a_moved_definition_is_reused(project):
    f, typed, computed, apart = TEXT.splitlines(keepends=True)
    assert rechecked(project, TEXT, apart + f + computed + typed) == []
    assert project.edit(f + computed + typed).rechecked == []
    assert project.edit(f + apart + computed + typed).rechecked == []


def test_a_duplicate_that_moves_is_reused(project):
    one, two, user = "axiom a : nat.\n", "check O.\n", "definition b ≝ a.\n"
    assert rechecked(project, one + two + user + two, two + two + one + user) == []


def test_an_unclosed_comment_loses_nothing(project):
    assert rechecked(project, TEXT, "(* so" + TEXT) == []
    assert project.edit("(* so *)" + TEXT).rechecked == []


def test_a_comment_inside_an_item_moves_its_findings(project):
    text = "definition l : list nat ≝ cons ? true ?."
    assert rechecked(project, text, text.replace("cons ?", "cons (* one *)\n?")) == []
    assert project.findings() == [("type-mismatch", "true"), ("open-goal", "?")]


def test_conditional_is_derived_without_rechecking(project):
    text = "definition a : nat ≝ O.\ndefinition b : nat ≝ a.\ndefinition c : nat ≝ b."
    assert rechecked(project, text, text.replace("≝ O", "≝ ?")) == ["a"]
    assert project.statuses() == {"a": "incomplete", "b": "conditional", "c": "conditional"}
    assert project.edit(text).rechecked == ["a"]
    assert set(project.statuses().values()) == {"ok"}


def test_a_half_typed_definition_leaves_the_rest_alone(project):
    half = "definition half : nat ≝ plus (S\n"
    assert rechecked(project, TEXT, half + TEXT) == ["half"]
    assert [status for name, status in project.statuses().items() if name != "half"] == ["ok"] * 4


def test_a_notation_reaches_its_users(project):
    text = """\
notation "a + b" left associative with precedence 55 for @{ plus $a $b }.
definition user : nat ≝ O + S O.
definition other : nat ≝ plus O O.
"""
    assert rechecked(project, text, text.replace("plus $a $b", "S (plus $b $a)")) == ["user"]


def test_a_coercion_reaches_its_users(project):
    text = """\
axiom Z : Type[0]. axiom pos : nat → Z. axiom neg : nat → Z.
coercion pos.
definition user : Z ≝ O.
definition other : nat ≝ S O.
"""
    assert rechecked(project, text, text.replace("coercion pos", "coercion neg")) == ["user"]


def test_a_hint_reaches_its_users(project):
    text = """\
record pointed : Type[1] ≝ { carrier : Type[0]; point : carrier }.
definition one ≝ mk_pointed nat O.
definition two ≝ mk_pointed nat (S O).
definition hint_declaration_Type1 ≝ λA:Type[1].λa,b:A.Prop.
unification hint 0 (let X ≝ one in hint_declaration_Type1 Type[0] nat (carrier X)).
definition user : nat ≝ point ?.
definition other : nat ≝ S O.
"""
    assert rechecked(project, text, text.replace("X ≝ one", "X ≝ two")) == ["user"]


EQ = "inductive eq (A:Type[2]) (x:A) : A → Prop ≝ refl : eq A x x.\n"


@pytest.mark.parametrize(
    ("text", "statement", "lemma"),
    [
        (EQ, "(A:Type[2])", "t_inv_ind"),
        (EQ + "definition R0 : ∀T:Type[0]. T → T ≝ λT,t. t.\n", "∀T:Type[0]", "t_discr"),
    ],
)
def test_mending_a_statement_reaches_what_passed_over_it(project, text, statement, lemma):
    text += f"inductive t : Type[0] ≝ a : t | b : nat → t.\ndefinition user ≝ {lemma}."
    project.edit(text.replace(statement, statement.replace("Type", "wrong Type")))
    assert project.statuses()["user"] != "ok"
    project.edit(text)
    assert project.statuses()["user"] == "ok"


UNRECORDED = re.compile(r"globals\.(declaration|height|known|inherited)")


def test_what_checks_an_item_records_each_declaration_that_it_reads():
    root = Path(temperino.__file__).parent
    packages = ["syntax", "refiner", "printer", "tactics", "auto", "engine/wording"]
    sources = [path for package in packages for path in (root / package).rglob("*.py")]
    assert [path.name for path in sources if UNRECORDED.search(path.read_text("utf-8"))] == []


def test_an_edit_to_an_included_file_reaches_its_users(project):
    first, *rest = TEXT.splitlines(keepends=True)
    project.edit(first, "b.ma")
    project.edit('include "b.ma".\n' + "".join(rest))
    project.edit(first.replace("S n", "n"), "b.ma")
    assert project.check().rechecked == ["computed"]
    assert project.statuses()["computed"] == "failed"


def test_a_definition_cannot_use_its_former_user(project):
    project.edit("definition a : nat ≝ O.\ndefinition b : nat ≝ a.")
    project.edit("definition b : nat ≝ a.\ndefinition a : nat ≝ b.")
    assert project.findings() == [("unknown-name", "a")]
    assert project.statuses() == {"b": "failed", "a": "conditional"}


def test_a_duplicate_takes_over_when_the_first_goes(project):
    first, rest = "definition a : nat ≝ O.\n", "definition a : bool ≝ true.\ndefinition b : bool ≝ a."
    project.edit(first + rest)
    assert project.statuses()["b"] == "failed"
    project.edit(rest)
    assert project.findings() == []


def test_a_cancelled_check_keeps_what_it_had_done(project):
    class Impatient(Monitor):
        def enter(self, key):
            entered.append(key)
            if key == keys[2] and entered.count(key) == 1:
                raise Cancelled

    keys, entered = [digest_text(line) for line in TEXT.splitlines()], []
    project.workspace.monitor = Impatient()
    with pytest.raises(Cancelled):
        project.edit(TEXT)
    assert project.check().rechecked == ["f", "typed", "computed", "apart"]
    assert [entered.count(key) for key in keys] == [1, 1, 2, 1]


def test_an_undone_edit_that_was_cancelled_leaves_no_trace(project):
    class AfterOneItem(Monitor):
        def enter(self, key):
            if not key:
                raise Cancelled

    project.edit("definition k : nat ≝ O.", "b.ma")
    project.workspace.monitor = AfterOneItem()
    with pytest.raises(Cancelled):
        project.edit("definition k : nat ≝ S O.", "b.ma")
    project.workspace.monitor = Monitor()
    project.edit("definition k : nat ≝ O.", "b.ma")
    project.edit('include "b.ma". definition e : Eq nat k O ≝ same nat O.')
    assert project.statuses() == {"e": "ok"}


def test_a_height_that_was_read_is_a_dependency(project):
    text = """\
definition low ≝ O.
definition a : nat ≝ O.
definition b : nat ≝ a.
definition c : nat ≝ O.
axiom P : nat → Prop. axiom p : P b.
definition user : P c ≝ p.
"""
    checked = project.edit(text)
    assert checked.memos[-1].dependencies.measured
    checked = project.edit(text.replace("a : nat ≝ O", "a : nat ≝ low"))
    heights = {const.name: each.height for const, each in checked.constants.items()}
    assert (checked.rechecked, heights["b"]) == (["a", "user"], 3)


MANUAL = (Path(__file__).parents[3] / "docs" / "engine.md").read_text("utf-8")
EDITS = [
    ("λn. S n", "λn. S O + n", "`f`, `e`, `s`"),
    *re.findall(r"\| `(.+?)` → `(.+?)` \| (.+?) \|", MANUAL),
]


@pytest.mark.parametrize(("old", "new", "names"), EDITS)
def test_the_edits_of_the_manual(project, old, new, names):
    text = re.search(r"```matita\n(.*?)```", MANUAL, re.S)[1]
    project.workspace.set_folders(search_path([]))
    project.write("a.ma", text)
    assert len(EDITS) > 1 and set(project.statuses().values()) == {"ok"}
    project.write("a.ma", text.replace(old, new))
    assert project.check().rechecked == re.findall(r"`(\w+)`", names)
