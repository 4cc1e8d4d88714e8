"""`temperino explain`, whose examples are all checked, and shell completion."""

import builtins
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from temperino.cli.explain import explanations
from temperino.engine.cache.folder import Cache
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.report import report_of
from temperino.engine.workspace import Workspace

PAGE = (Path(__file__).parents[2] / "docs" / "diagnostics.md").read_text("utf-8")
EXAMPLES = {code: each for code, each in explanations().items() if each.wrong}


def test_every_code_is_explained_and_by_example_if_a_text_can_cause_it():
    assert set(re.findall(r"^\| `([a-z-]+)` \|", PAGE, re.MULTILINE)) == set(explanations())
    others = [each.summary + each.advice for each in explanations().values() if not each.wrong]
    assert all("bug" in text or "No text causes" in text for text in others)


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    """One for all the examples, so that the bundled library is checked once."""
    return Cache(str(tmp_path_factory.mktemp("examples")))


def report_on(project, cache, example, right, monkeypatch):
    """Also does what the example's note says."""
    for name, text in example.files(right).items():
        project.write(name, text.encode("latin-1" if "Latin-1" in example.note and not right else "utf-8"))
    project.workspace = Workspace(Files(search_path([])), cache)

    def refusing(path, *arguments, open=builtins.open, **options):
        if "permission" in example.note and not right and path == project.path("b.ma"):
            raise PermissionError(13, "Permission denied")
        return open(path, *arguments, **options)

    with monkeypatch.context() as patch:  # permissions do not bind root
        patch.setattr(builtins, "open", refusing)
        checked = project.check("b.ma" if "permission" in example.note else "a.ma")
    return report_of(checked, matita="--matita" in example.options)


@pytest.mark.parametrize("code", EXAMPLES)
def test_the_wrong_example_has_that_fault_and_the_right_one_none(project, cache, monkeypatch, code):
    wrong = report_on(project, cache, EXAMPLES[code], False, monkeypatch)
    assert {found.code for found in wrong.diagnostics} - {"open-goal"} == {code} - {"open-goal"}, wrong
    assert code in [found.code for found in wrong.diagnostics]
    right = report_on(project, cache, EXAMPLES[code], True, monkeypatch)
    assert right.diagnostics == [] and all(each.status == "ok" for each in right.objects)


@pytest.mark.parametrize("written", ["type-mismatch", "error[type-mismatch]:", "TYPE_MISMATCH"])
def test_a_code_as_typed_or_pasted(project, written):
    output = project.run("explain", written).stdout
    assert output.startswith("type-mismatch: The term's type")
    assert re.search(r"Wrong:\n\n    include .*S true\.\n\nRight:\n\n    include", output, re.DOTALL)


def test_the_list_and_a_misspelt_code(project):
    assert [line.split()[0] for line in project.run("explain").stdout.splitlines()] == list(explanations())
    done = project.run("explain", "positivty")
    assert done.returncode == 2 and "Did you mean `positivity`?" in done.stderr


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("bash"), reason="needs bash 4.4")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("lib", "library"),
        ("library i", "install"),
        ("check --rec", "--recheck"),
        ("explain posi", "positivity"),
    ],
)
def test_completion_in_bash(project, typed, offered):
    program = project.write("bin/temperino", f'#!/bin/sh\nexec "{sys.executable}" -m temperino "$@"\n')
    program.chmod(0o755)
    script = f"""eval "$(temperino completion bash)"
        COMP_WORDS=(temperino {typed}) COMP_CWORD={len(typed.split())}
        $(complete -p temperino | grep -o '_temperino\\w*') temperino; echo "${{COMPREPLY[@]}}" """
    environment = {**os.environ, "PATH": f"{program.parent}:{os.environ['PATH']}"}
    assert subprocess.check_output(["bash", "-c", script], env=environment, text=True).strip() == offered


@pytest.mark.parametrize("shell", ["zsh", "fish"])
def test_the_script_of_another_shell(project, shell):
    assert f"_TEMPERINO_COMPLETE={shell}_complete" in project.run("completion", shell).stdout
