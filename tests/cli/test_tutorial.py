"""The tutorial, followed from top to bottom. A `text` block is what its reader then sees."""

import re
from itertools import pairwise
from pathlib import Path

from support import check_case
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.report import goal_text
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.ide.answers.lemmas import find_lemmas

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
BLOCKS = re.findall(r"^```(matita|text)\n(.*?)\n```", PAGE, re.DOTALL | re.MULTILINE)


def states():
    """The file after each block, with what the page shows of it. A block replaces one that starts alike."""
    commands = {}
    for (kind, text), (next_kind, shown) in pairwise(BLOCKS):
        if kind == "matita":
            commands[text.partition("\n")[0]] = text
            yield "\n".join(commands.values()), shown if next_kind == "text" else ""


*STEPS, (FINISHED, SUMMARY) = states()


def test_each_step_shows_what_the_page_says():
    assert len(STEPS) >= 8
    for text, shown in STEPS:
        report = check_case(text)
        goals = [goal_text(goal) for goal in report.to_json()["goals"]]
        assert "\n\n".join([error.message for error in report.errors] + goals) == shown


def test_the_finished_folder(project):
    project.run("init", "proofs")
    project.write("proofs/sums.ma", FINISHED)
    assert project.run("check", "proofs").stdout == SUMMARY + "\n"


def test_the_example_of_the_walkthrough_can_be_finished_as_it_says():
    text = (ROOT / "vscode-extension" / "media" / "walkthrough" / "example.ma").read_text("utf-8")
    assert [error.code for error in check_case(text).errors] == ["unfinished-proof"]
    steps = re.search(r"finish with: (.*) \*\)", text)[1]
    assert not check_case(text.replace("normalize\n", f"normalize {steps}\n")).diagnostics


def test_what_the_prose_claims(project):
    assert [error.code for error in check_case(FINISHED.replace("16", "15")).errors]
    assert not check_case(FINISHED.replace("//", ">plus_assoc %")).diagnostics
    ascii_only = FINISHED.replace("≝", ":=").replace("⇒", "=>").replace("∀", "\\forall ")
    assert not check_case(ascii_only).diagnostics
    project.write("a.ma", FINISHED)
    project.workspace = Workspace(Files(search_path([])))
    project.workspace.set_text(project.path("a.ma"), FINISHED)
    document = project.document()
    found = on_large_stack(lambda: find_lemmas(document, FINISHED.index(">IH"), "? * S ?"))
    assert "times_S" in [each.name for each in found]
