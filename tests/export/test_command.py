"""`temperino export`: where files go, what is left out, and what is never overwritten."""

import pytest

GOOD = 'include "base.ma".\ndefinition one : nat ≝ S O.\n'


def listing(folder):
    return {
        each.relative_to(folder).as_posix(): each.read_bytes() for each in folder.rglob("*") if each.is_file()
    }


def test_what_is_included_comes_along_under_its_own_name(project):
    project.write("lib/root", "baseuri=cic:/matita/lib\n")
    project.write("lib/deep/one.ma", "axiom P : Prop.\n")
    project.write("lib/unused.ma", "axiom Q : Prop.\n")
    project.write("src/sub/a.ma", 'include "deep/one.ma".\nlemma p : P → P. // qed.\n')
    done = project.run("export", "src", "-I", "lib", "-o", "new/out")
    assert (done.returncode, done.stdout) == (0, "Exported 2 objects in 2 files to new/out.\n")
    assert set(listing(project.folder / "new/out")) == {"root", "deep/one.ma", "sub/a.ma"}
    assert project.run("check", "new/out").returncode == 0


def test_two_files_of_one_name_are_kept_apart(project):
    project.write("lib/root", "")
    project.write("lib/a.ma", "axiom P : Prop.\n")
    project.write("lib/b.ma", 'include "a.ma".\n')
    project.write("src/a.ma", 'include "b.ma".\naxiom p : P.\n')
    assert project.run("export", "src", "-I", "lib", "-o", "out").returncode == 0
    files = listing(project.folder / "out")
    assert b"axiom p " in files["a.ma"] and b'include "lib/a.ma".' in files["b.ma"]
    assert project.run("check", "out").returncode == 0


def test_what_is_not_ok_is_left_out_and_becomes_no_axiom(project):
    project.write(
        "a.ma", GOOD + "definition bad : nat ≝ true.\ndefinition user ≝ S bad.\nlemma open : nat.\n"
    )
    done = project.run("export", "a.ma", "-o", "out")
    assert done.returncode == 1
    assert done.stdout.splitlines() == [
        "a.ma:3:1: `bad` is left out: it is failed",
        "a.ma:4:1: `user` is left out: it is conditional",
        "a.ma:5:1: `open` is left out: it is incomplete",
        "a.ma:3:24: an error: `true` has type `bool`, but `nat` is expected",
        "Exported 8 objects in 2 files to out; 3 left out.",
    ]
    assert "axiom" not in (project.folder / "out/a.ma").read_text("utf-8")
    assert project.run("check", "out").returncode == 0


@pytest.mark.parametrize(
    "text",
    [
        'include "nowhere.ma".\n',
        'include "a.ma".\n',
        "universe constraint Type[a] < Type[a].\naxiom t : Type[a].\n",
        GOOD + "definition one : nat ≝ O.\n",
        GOOD + "inductive t : Type[0] ≝ c : (t → t) → t.\n( (",
    ],
)
def test_any_error_shows_in_the_exit_status_and_the_rest_is_written(project, text):
    project.write("a.ma", text)
    done = project.run("export", "a.ma", "-o", "out")
    assert done.returncode == 1 and "error" in done.stdout and not done.stderr
    assert project.run("check", "out").returncode == 0


def test_an_export_is_the_same_each_time_and_is_no_source_of_the_next(project):
    project.write("a.ma", GOOD)
    assert project.run("export", "-o", "out", "--no-cache").returncode == 0
    first, time = listing(project.folder / "out"), (project.folder / "out/base.ma").stat().st_mtime_ns
    for _ in range(2):
        assert project.run("export", "-o", "out").returncode == 0
        assert listing(project.folder / "out") == first
    project.write("b.ma", GOOD)
    project.remove("a.ma")
    done = project.run("export", "-o", "out")
    assert done.returncode == 0 and "out/a.ma: this file is no part of the export" in done.stdout
    assert (project.folder / "out/base.ma").stat().st_mtime_ns == time


def test_an_export_to_another_folder_is_a_source_only_if_it_is_named(project):
    project.write("a.ma", GOOD)
    for folder in ("old/first", "second"):
        assert project.run("export", "-o", folder).returncode == 0
    assert listing(project.folder / "second") == listing(project.folder / "old/first")
    done = project.run("export", "old", "-o", "third")
    assert done.returncode == 2 and "only an earlier export" in done.stderr
    assert project.run("export", "old/first", "-o", "third").returncode == 0


@pytest.mark.parametrize(
    ("folder", "cause"),
    [
        (".", "holds the source"),
        ("src", "holds the source"),
        ("link", "holds the source"),
        ("lib", "which is no part of an export"),
        ("other", "which is no part of an export"),
        ("base.ma", "this is not a folder"),
        ("base.ma/out", "cannot write the export"),
        ("", "the name of the output folder is empty"),
    ],
)
def test_a_folder_of_the_users_is_refused(project, folder, cause):
    project.write("src/a.ma", "axiom P : Prop.\n")
    project.write("lib/deep/b.ma", "axiom Q : Prop.\n")
    project.write("other/root", "baseuri=cic:/matita/other\n")
    project.link("link", "src")
    before = listing(project.folder)
    done = project.run("export", "src", "-o", folder)
    assert done.returncode == 2 and cause in done.stderr
    assert listing(project.folder) == before


@pytest.mark.parametrize("change", ["edit", "link", "folder", "source"])
def test_nothing_is_written_if_an_earlier_export_has_become_the_users(project, change):
    project.write("a.ma", GOOD)
    project.run("export", "a.ma", "-o", "out")
    project.write("base.ma", (project.folder / "base.ma").read_text("utf-8") + "axiom more : nat.\n")
    copy = project.folder / "out/a.ma"
    text = copy.read_text("utf-8")
    if change == "edit":
        project.write("out/a.ma", text + "axiom mine : nat.\n")
    elif change != "source":
        copy.unlink()
        copy.mkdir() if change == "folder" else project.link(copy, project.write("elsewhere.txt", text))
    before = listing(project.folder)
    done = project.run("export", "out" if change == "source" else "a.ma", "-o", "out")
    assert done.returncode == 2 and "out/a.ma" in done.stderr
    assert listing(project.folder) == before
