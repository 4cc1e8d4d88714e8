"""The cache serves any copy of a project, and gives the very results of a check without it."""

import shutil

import pytest

from temperino.engine.cache.folder import Cache
from temperino.engine.core.codec import Constants
from temperino.engine.core.item_check import ItemCheck
from temperino.engine.document import Document
from temperino.engine.report import report_of
from temperino.engine.runtime import on_large_stack
from temperino.engine.unchanged import Unchanged

LOGIC = "inductive False : Prop ≝ . inductive True : Prop ≝ I : True.\n"
FILES = {
    "root": "baseuri=cic:/matita/mine\n",
    "lib/logic.ma": LOGIC + "definition P ≝ True.",
    "a.ma": 'include "lib/logic.ma". theorem t : P. @I qed.',
}


def write(project, folder, files):
    for name, text in files.items():
        project.write(f"{folder}/{name}", text)


def summarized(project, cache_folder, name):
    project.restart(cache_folder)
    return Unchanged(project.workspace.files, Cache(str(cache_folder))).report(project.path(name))


def test_a_second_copy_starts_warm(project, cache_folder):
    write(project, "one", FILES)
    project.restart(cache_folder)
    assert project.check("one/a.ma").rechecked == ["t"]
    shutil.move(project.folder / "one", project.folder / "two")
    project.restart(cache_folder)
    assert project.check("two/a.ma").rechecked == project.check("two/lib/logic.ma").rechecked == []
    assert project.report("two/a.ma") == summarized(project, cache_folder, "two/a.ma")


def test_a_copy_that_differs_below_gets_its_own_verdict(project, cache_folder):
    write(project, "one", FILES)
    write(project, "two", FILES | {"lib/logic.ma": LOGIC + "definition P ≝ False."})
    for folder, status in [("one", "ok"), ("two", "failed"), ("one", "ok")]:
        assert summarized(project, cache_folder, f"{folder}/a.ma") is None
        assert project.statuses(f"{folder}/a.ma") == {"t": status}


@pytest.mark.parametrize("first", ["one", "two"])
def test_two_files_with_one_uri_keep_their_constants_apart(project, cache_folder, first):
    project.write("logic.ma", LOGIC)
    project.write("one/p.ma", 'include "../logic.ma". definition P ≝ True. definition proof : P ≝ I.')
    project.write(
        "two/p.ma", 'include "../logic.ma". definition P ≝ False. definition use : P → False ≝ λx. x.'
    )
    project.write("a.ma", 'include "one/p.ma". include "two/p.ma". theorem bad : False ≝ use proof.')
    expected = project.report()
    assert [each.status for each in expected.objects] == ["failed"]
    for start in (first, "one", "two"):
        project.restart(cache_folder)
        project.check(f"{start}/p.ma")
        assert project.report() == expected


def test_a_result_that_names_a_folder_is_not_carried_to_another(project, cache_folder):
    for folder in ("left", "right"):
        project.write(f"{folder}/p.ma", f"inductive T : Prop ≝ {folder} : T.")
    project.write("other/p.ma", "inductive T : Prop ≝ right : T. definition f ≝ λx:T. x.")
    project.write("a.ma", 'include "link/p.ma". include "other/p.ma". definition bad ≝ f left.')
    messages = []
    for folder in ("one", "two"):
        shutil.copytree(project.folder / "left", project.folder / folder)
        project.remove("link") if messages else None
        project.link("link", folder)
        project.restart(cache_folder)
        messages.append(project.report().errors[0].message)
    assert "one/p.ma" in messages[0] and "two/p.ma" in messages[1]


@pytest.mark.parametrize(
    "change",
    [
        {"a.ma": FILES["a.ma"] + " theorem u : P."},
        {"lib/logic.ma": FILES["lib/logic.ma"] + " definition wrong : False ≝ I."},
        {"lib/logic.ma": 'include "a.ma".'},
        {"root": "baseuri=cic:/matita/other\n"},
    ],
)
def test_a_summary_serves_only_a_clean_file_whose_includes_are_unchanged(project, cache_folder, change):
    write(project, "one", FILES)
    project.restart(cache_folder)
    project.check("one/a.ma")
    write(project, "one", change)
    assert summarized(project, cache_folder, "one/a.ma") is None
    report = report_of(project.check("one/a.ma"))
    assert summarized(project, cache_folder, "one/a.ma") == (None if report.diagnostics else report)


TWICE = "S (" * 80 + "O" + ")" * 80
SHARING = f"""include "base.ma".
inductive pair : Type[0] ≝ two : nat → nat → pair.
let rec add (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ S (add p m) ].
definition written : pair ≝ two ({TWICE}) ({TWICE}).
axiom stated : Eq pair (two ({TWICE}) ({TWICE})) (two (add ({TWICE}) O) (add ({TWICE}) O)).
lemma proved : ∀n. Eq nat (add n O) n. #n elim n [ % | #p #ih normalize >ih % ] qed.
"""
USES = """include "b.ma".
definition inferred ≝ (λx,y,e.e : ∀x,y. Eq pair x y → Eq pair x y) ?? stated.
lemma unfolded : Eq pair written written. whd in ⊢ (??%?); % qed.
lemma searched : ∀n. Eq nat (add (add n O) O) n. #n // qed.
lemma opened : Eq ? (proved O) (proved O). normalize % qed.
"""


def steps_of(project):
    """Of each item of `a.ma`."""
    counts = []
    for item in list(Document(project.workspace, project.check()).items())[1:]:
        check = ItemCheck(
            item.syntax, item.scope_before(), "new", Constants(), item.globals_before, lambda: None
        )
        assert [verdict.status for verdict in check.run(False).verdicts] == ["ok"]
        counts.append(sum(env.spent + env.steps for env in check.environments))
    return counts


def test_steps_are_the_same_whether_an_include_is_fresh_open_or_cached(project, cache_folder):
    project.write("b.ma", SHARING)
    project.write("a.ma", USES)
    project.restart(cache_folder)
    fresh = on_large_stack(lambda: steps_of(project))
    project.restart(cache_folder)
    assert project.check("b.ma").rechecked == []
    assert on_large_stack(lambda: steps_of(project)) == fresh
    project.restart()
    project.workspace.set_text(project.path("b.ma"), SHARING)
    assert on_large_stack(lambda: steps_of(project)) == fresh
    assert len(fresh) == 4 and min(fresh) > 0
