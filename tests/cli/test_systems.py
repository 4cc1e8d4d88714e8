"""What Windows and macOS do otherwise. Each test runs for real where it can, and is simulated elsewhere."""

import json
import os
import subprocess
import unicodedata

import pytest

from small_library import FILES

WINDOWS = os.name == "nt"
WRONG = 'include "base.ma".\ndefinition x : nat → nat ≝ λn. true.\n'


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_output_is_utf8_whatever_the_code_page(project, encoding):
    project.write("é.ma", WRONG)
    report = project.run("check", "é.ma", PYTHONIOENCODING=encoding).stdout
    assert "é.ma:2:" in report and "nat → nat ≝ λn" in report
    assert "≝" in project.run("explain", "termination", PYTHONIOENCODING=encoding).stdout


def test_a_name_that_the_disk_keeps_decomposed(project):
    project.write(unicodedata.normalize("NFD", "é.ma"), "axiom e : Prop.")
    project.write("a.ma", 'include "é.ma". axiom a : e.')
    assert project.run("check", "a.ma").returncode == 0


@pytest.mark.skipif(not WINDOWS, reason="only Windows has drives")
def test_drives_in_either_case_and_either_slash(project):
    project.write("root", "include_paths=lib\\deep\r\n")
    project.write("lib/deep/t.ma", "axiom T : Prop. axiom t : T.")
    project.write("lib/u.ma", 'include "lib\\deep\\t.ma". definition U ≝ T.')
    path = str(
        project.write("sub/a.ma", 'include "lib/u.ma". include "T.ma". definition u : U ≝ t. check t.')
    )
    top = str(project.folder)
    for written in ("sub\\a.ma", path[0].swapcase() + path[1:], path.replace("\\", "/")):
        done = project.run(
            "check", "--format", "github", written, GITHUB_WORKSPACE=top[0].swapcase() + top[1:]
        )
        assert done.returncode == 0 and done.stdout.startswith("::notice file=sub/a.ma,"), done.stdout


@pytest.fixture
def hold(library):
    """Keeps files open, as an editor or a virus scanner may. Windows then refuses to replace or move them."""
    held = []

    def hold(path):
        held.append(open(path, "rb"))  # noqa: SIM115
        if not WINDOWS:
            library.at_start(
                "import os, sys\n"
                f"def refuse(event, paths, held={os.path.realpath(path)!r}):\n"
                "    for path in map(os.path.realpath, paths[:2] if event == 'os.rename' else []):\n"
                "        if os.path.commonpath([path, held]) == path:\n"
                "            raise PermissionError(13, 'Access is denied', paths[0], None, paths[1])\n"
                "sys.addaudithook(refuse)"
            )

    yield hold
    for file in held:
        file.close()


def test_a_cache_entry_that_is_open(project, cache_folder, hold):
    project.write("a.ma", WRONG)
    project.run("check")
    for entry in cache_folder.iterdir():
        hold(entry)
    project.write("a.ma", WRONG.replace("true", "n"))
    assert project.run("check").returncode == 0 and not list(cache_folder.glob("*.part*"))


def test_a_file_to_fix_that_is_open(project, hold):
    text = 'include "base.ma".\nlemma x : Eq nat O O ≝ same nat (pluss O O).\n'
    hold(project.write("a.ma", text))
    done = subprocess.run(project.command("check", "--fix"), cwd=project.folder, capture_output=True)
    assert done.returncode != 0 and b"a.ma" in done.stderr and b"bug" not in done.stderr
    assert (project.folder / "a.ma").read_text("utf-8") == text
    assert sorted(os.listdir(project.folder)) == ["a.ma", "base.ma"]


def test_an_exported_file_that_is_open(project, hold):
    project.write("src/a.ma", "axiom a : Prop.")
    project.run("export", "src", "-o", "out")
    [exported] = (project.folder / "out").rglob("a.ma")
    before = exported.read_bytes()
    hold(exported)
    project.write("src/a.ma", "axiom b : Prop.")
    done = project.run("export", "src", "-o", "out")
    assert done.returncode == 2 and "a.ma" in done.stderr and exported.read_bytes() == before


def test_a_library_that_is_open_is_removed_wholly_or_not_at_all(project, library, hold):
    project.run("library", "install", "--no-check", library.folder)
    folder = project.run("library", "path").stdout.strip()
    hold(os.path.join(folder, "root"))
    done = project.run("library", "remove")
    if done.returncode:  # Wine moves such a folder
        assert done.returncode == 2 and folder in done.stderr and library.installed() == FILES
    else:
        assert WINDOWS and not os.path.exists(folder)


def test_the_report_of_a_file_with_windows_line_ends(project):
    project.write("a.ma", "\ufeff" + WRONG.replace("\n", "\r\n"))
    [file] = json.loads(project.run("check", "--format", "json", "a.ma").stdout)["files"]
    assert [each["range"]["start"] for each in file["diagnostics"]] == [{"line": 2, "column": 32}]
