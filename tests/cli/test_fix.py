"""`check --fix` and `--diff`, and fixes in each report."""

import json
import os
import shutil
import subprocess

import pytest

from temperino.engine.disk import rewriting
from temperino.library import release

BEFORE = 'include "base.ma".\n(* é *) lemma d : Eq bool true true ≝ (* ≠ *) same ? (evn O).\n'
AFTER = BEFORE.replace("evn", "even")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: b"\xfe\xff" + text.replace("\n", "\r").encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("é", "e\u0301").replace("≠", "=\u0338").encode(),
        lambda text: text.encode().replace("é".encode(), b"\xe9\xe2\x82"),
    ],
)
def test_fix_changes_no_other_byte(project, save):
    path = project.write("a.ma", save(BEFORE))
    path.chmod(0o640)
    mode = path.stat().st_mode
    done = project.run("check", "--fix", "a.ma")
    assert done.returncode == 0 and "Change `evn` to `even`" in done.stderr and "Fixed a.ma:2:" in done.stderr
    assert path.read_bytes() == save(AFTER) and path.stat().st_mode == mode
    assert sorted(os.listdir(project.folder)) == ["a.ma", "base.ma"]


def test_fix_leaves_statements_and_choices_to_the_user(project):
    text = project.HEADER + "axiom a : list boool.\ndefinition d : nat → nat → nat ≝ λn1,n2. n3.\n"
    path = project.write("a.ma", text)
    done = project.run("check", "--fix", "a.ma")
    assert (done.returncode, done.stderr, path.read_text("utf-8")) == (1, "", text)
    assert "= help: Change `boool` to `bool`" in done.stdout


def test_fix_goes_through_a_link_once(project):
    path = project.write("a.ma", BEFORE)
    project.link("b.ma", path)
    assert project.run("check", "--fix", "a.ma", "b.ma").returncode == 0
    assert (project.folder / "b.ma").is_symlink() and path.read_text("utf-8") == AFTER


def test_fix_leaves_the_installed_library(project):
    name = f"data/matita-lib-{release.COMMIT[:8]}/a.ma"
    path = project.write(name, BEFORE)
    done = project.run("check", "--fix", "-I", ".", name, TEMPERINO_DATA_DIR="data")
    assert done.returncode == 1 and "belongs to an installed library" in done.stderr
    assert path.read_text("utf-8") == BEFORE


def test_fix_leaves_a_file_with_hard_links(project):
    path = project.write("a.ma", BEFORE)
    os.link(path, project.folder / "twin")
    done = project.run("check", "--fix", "a.ma")
    assert (done.returncode, done.stderr) == (1, "a.ma is not fixed: it has other hard links\n")
    assert path.read_text("utf-8") == BEFORE and path.samefile(project.folder / "twin")


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give a file away")
def test_fix_keeps_the_owner_and_the_group(project):
    path = project.write("a.ma", BEFORE)
    os.chown(path, 1234, 5678)
    assert project.run("check", "--fix", "a.ma").returncode == 0
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)


@pytest.fixture
def labelled(project):
    path = project.write("a.ma", BEFORE)
    try:
        os.setxattr(path, "user.label", b"mine")
    except (AttributeError, OSError):
        pytest.skip("files have no extended attributes here")
    return path


def test_fix_keeps_extended_attributes(project, labelled):
    assert project.run("check", "--fix", "a.ma").returncode == 0
    assert os.getxattr(labelled, "user.label") == b"mine"


def test_a_file_whose_attributes_cannot_be_kept_is_left(project, labelled, monkeypatch):
    def refuse(*_arguments):
        raise PermissionError

    monkeypatch.setattr(os, "setxattr", refuse)
    with pytest.raises(rewriting.NotRewritten, match="could not be kept"):
        rewriting.replace_file(str(labelled), b"new")
    assert labelled.read_text("utf-8") == BEFORE and sorted(os.listdir(project.folder)) == ["a.ma", "base.ma"]


def test_where_attributes_cannot_be_copied_the_file_is_written_in_place(project, monkeypatch):
    path = project.write("a.ma", BEFORE)
    inode = path.stat().st_ino
    monkeypatch.delattr(os, "listxattr", raising=False)
    rewriting.replace_file(str(path), b"new")
    assert (path.read_bytes(), path.stat().st_ino) == (b"new", inode)


@pytest.mark.skipif(os.name == "nt" or not shutil.which("patch"), reason="patch is not installed")
def test_patch_takes_the_diff_whatever_the_names(project):
    names = ["my proofs.ma", "two  blanks é.ma", " first.ma", 'a"b\\c.ma', "a\tb.ma"]
    paths = [project.write(name, BEFORE) for name in names]
    diff = project.run("check", "--diff").stdout.encode()
    subprocess.run(["patch", "-p0", "--batch"], input=diff, cwd=project.folder, check=True)
    assert [path.read_text("utf-8") for path in paths] == [AFTER] * len(names)


def test_fixes_that_are_safe_only_apart_are_not_both_made(project):
    project.write("x.ma", project.HEADER + "definition rate : nat ≝ O. definition one : nat ≝ S O.")
    project.write("y.ma", project.HEADER + "definition rate : nat ≝ S O. definition two : nat ≝ S O.")
    path = project.write("a.ma", project.HEADER + "definition d ≝ one. definition e ≝ two.")
    done = project.run("check", "--fix", "a.ma")
    assert 'Not fixed a.ma:1:19: Add `include "y.ma".`' in done.stderr
    assert '"x.ma"' in path.read_text("utf-8") and '"y.ma"' not in path.read_text("utf-8")


def test_an_include_is_not_added_if_it_hides_a_name_in_another_named_file(project):
    project.write("x.ma", project.HEADER + "definition rate : nat ≝ O.")
    project.write("y.ma", project.HEADER + "definition rate : nat ≝ S O. definition two : nat ≝ S O.")
    path = project.write("a.ma", project.HEADER + "definition e ≝ two.")
    project.write("b.ma", 'include "x.ma". include "a.ma". definition price ≝ rate.')
    assert "Not fixed a.ma" in project.run("check", "--fix").stderr and "y.ma" not in path.read_text("utf-8")


def test_a_missing_include_is_added_once(project):
    path = project.write("a.ma", "definition d ≝ pow2.\ndefinition e ≝ pow2.\n")
    assert project.run("check", "--fix", "--no-cache", "a.ma").returncode == 0
    assert path.read_text("utf-8").startswith('include "base.ma".\ndefinition d')


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32"])
def test_a_file_that_patch_cannot_read_gets_a_note_for_a_diff(project, encoding):
    project.write("a.ma", BEFORE.encode(encoding))
    project.write("b.ma", BEFORE)
    done = project.run("check", "--diff")
    assert done.stdout.startswith("--- b.ma") and "a.ma" not in done.stdout
    assert "No diff for a.ma:2:" in done.stderr and f"cannot read {encoding[:6].upper()};" in done.stderr


def test_an_include_is_not_added_if_its_axiom_ends_a_search_in_another_named_file(project):
    project.write("x.ma", project.HEADER + "definition two ≝ S O. axiom oops : Eq bool true false.")
    path = project.write("a.ma", project.HEADER + "definition e ≝ two.")
    project.write("b.ma", 'include "a.ma". lemma wrong : Eq bool true false. // qed.')
    assert "Not fixed a.ma" in project.run("check", "--fix").stderr and "x.ma" not in path.read_text("utf-8")


def test_diff_writes_nothing(project):
    path = project.write("a.ma", BEFORE)
    done = project.run("check", "--diff", "a.ma")
    assert done.returncode == 1 and path.read_text("utf-8") == BEFORE
    assert done.stdout.splitlines()[-2:] == ["-" + BEFORE.splitlines()[1], "+" + AFTER.splitlines()[1]]


def test_fixes_are_in_json_and_sarif_unless_refused(project):
    project.write("a.ma", BEFORE)
    for more in ([], ["--recheck"]):
        report = json.loads(project.run("check", "--format", "json", *more, "a.ma").stdout)
        [fix] = report["files"][0]["diagnostics"][0]["fixes"]
        assert fix["safe"] and [edit["text"] for edit in fix["edits"]] == ["even"]
    [result] = json.loads(project.run("check", "--format", "sarif", "a.ma").stdout)["runs"][0]["results"]
    [replacement] = result["fixes"][0]["artifactChanges"][0]["replacements"]
    assert replacement["insertedContent"] == {"text": "even"}
    assert replacement["deletedRegion"] == result["locations"][0]["physicalLocation"]["region"]
    assert "help:" not in project.run("check", "--no-fixes", "a.ma").stdout
    assert project.run("check", "--fix", "--no-fixes", "a.ma").returncode == 2


def test_verbose_shows_the_types_whole(project):
    type = "list (list (list (list (list (list nat))))) → list (list (list (list (list {}))))".format
    project.write("a.ma", f"{project.HEADER}axiom a : {type('nat')}.\nlemma d : {type('bool')} ≝ a.")
    assert "«bool»" in project.run("check", "a.ma").stdout
    assert "⋯" not in project.run("check", "--verbose", "a.ma").stdout
