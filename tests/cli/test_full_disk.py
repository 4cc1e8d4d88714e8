"""A disk without room, which a limit on the size of files stands for, is no bug and harms nothing."""

import os
import subprocess

import pytest

resource = pytest.importorskip("resource")

SLIP = 'include "base.ma".\nlemma d : Eq nat O O. @sane qed.\n'


def without_room(project, *arguments, stdout=subprocess.PIPE, **environment):
    done = subprocess.run(
        project.command(*arguments),
        cwd=project.folder,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1", **environment},
        stdout=stdout,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8)),
        timeout=300,
    )
    assert "bug" not in done.stderr and "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize(
    ("arguments", "unbuffered"),
    [(["check"], ""), (["check"], "1"), (["check", "--diff"], ""), (["explain"], ""), (["--help"], "")],
)
def test_the_output(project, arguments, unbuffered):
    project.write("a.ma", SLIP)
    with open(project.folder / "output", "wb") as output:
        done = without_room(project, *arguments, stdout=output, PYTHONUNBUFFERED=unbuffered)
    assert (done.returncode, done.stderr) == (2, "Error: cannot write the output: File too large\n")


def test_the_cache_and_the_folder_that_workers_share(project, cache_folder, tmp_path_factory):
    for name in ("a.ma", "b.ma"):
        project.write(name, f"{project.HEADER}(* {'x' * 10_000} *) definition d : nat ≝ O.")
    temporary = tmp_path_factory.mktemp("temporary")
    done = without_room(project, "check", "-j", "2", TMPDIR=str(temporary))
    assert (done.returncode, done.stderr) == (0, "")
    assert os.listdir(cache_folder) == os.listdir(temporary) == []


def test_a_fix(project):
    path = project.write("a.ma", SLIP)
    done = without_room(project, "check", "--fix", "a.ma")
    assert (done.returncode, done.stderr) == (1, "a.ma is not fixed: File too large\n")
    assert path.read_text("utf-8") == SLIP and sorted(os.listdir(project.folder)) == ["a.ma", "base.ma"]


@pytest.mark.parametrize("arguments", [["check", "--recheck"], ["export", "-o", "out"], ["init", "out"]])
def test_a_command_that_must_write_leaves_no_part_of_a_file(project, arguments):
    done = without_room(project, *arguments)
    assert done.returncode == 2 and "File too large" in done.stderr and "the output" not in done.stderr
    assert [path.name for path in project.folder.rglob("*") if path.is_file()] == ["base.ma"]


def test_installing_the_library(project, library):
    done = without_room(project, "library", "install", library.folder)
    assert done.returncode == 2 and f"{library.data}: File too large" in done.stderr
    assert library.installed() == {}
