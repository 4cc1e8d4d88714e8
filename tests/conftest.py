"""Fixtures for every test: a private cache, a small project on disk, and the command line."""

import gc
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import mkdtemp

import pytest

import invariants
import temperino
from small_library import SmallLibrary
from temperino.auto import tactic
from temperino.engine.cache.folder import Cache
from temperino.engine.disk.files import Files
from temperino.engine.document import Document
from temperino.engine.report import report_of
from temperino.engine.runtime import BATCH_YOUNG_OBJECTS, on_large_stack
from temperino.engine.workspace import Workspace

BASE = """\
inductive bool : Type[0] ≝ true : bool | false : bool.
inductive nat : Type[0] ≝ O : nat | S : nat → nat.
inductive list (A:Type[0]) : Type[0] ≝ nil : list A | cons : A → list A → list A.
inductive Eq (T:Type[0]) (x:T) : T → Prop ≝ same : Eq T x x.
let rec plus (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
let rec pow2 (n:nat) on n : nat ≝ match n with [ O ⇒ S O | S p ⇒ plus (pow2 p) (pow2 p) ].
let rec even (n:nat) on n : bool ≝
  match n with [ O ⇒ true | S p ⇒ match p with [ O ⇒ false | S q ⇒ even q ] ].
"""


def pytest_collection_finish():
    """The garbage collector skips the modules and the tests, which stay to the end, and runs less often."""
    gc.freeze()
    gc.set_threshold(BATCH_YOUNG_OBJECTS)


@pytest.fixture(autouse=True)
def cache_folder(tmp_path_factory, monkeypatch):
    """Also keeps the user's settings out, and has child processes run the very package under test."""
    # pytest's own `mktemp` would list all the earlier folders, for each test.
    folder, data = (Path(mkdtemp(dir=tmp_path_factory.getbasetemp())) for _ in range(2))
    monkeypatch.setenv("TEMPERINO_CACHE_DIR", str(folder))
    monkeypatch.setenv("TEMPERINO_DATA_DIR", str(data))
    monkeypatch.setenv("TEMPERINO_LIBRARY_SOURCE", str(data / "no source"))  # so none reaches the network
    monkeypatch.setenv("PYTHONPATH", str(Path(temperino.__file__).resolve().parent.parent))
    for name in ("TEMPERINO_PATH", "NO_COLOR", "FORCE_COLOR", "GITHUB_WORKSPACE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each child compiles all that it imports
    return folder


@pytest.fixture(autouse=True)
def honest_verdicts(monkeypatch):
    check, seen = Workspace.check, set()  # without the files, which tests see freed

    def checking(workspace, path):
        checked = check(workspace, path)
        if not workspace.under_way and (mark := (id(checked), checked.fingerprint)) not in seen:
            seen.add(mark)
            invariants.hold_of_file(checked)
        return checked

    monkeypatch.setattr(Workspace, "check", checking)


@pytest.fixture
def lower_limit(monkeypatch):
    """Lowers a module's limit in plain Python, which is slow to reach it, and returns the one in force.

    Compiled code has the limit built in, so the same test meets the real one there.
    """

    def lower(module, name, value):
        if module.__file__.endswith(".py"):
            monkeypatch.setattr(module, name, value)
        return getattr(module, name)

    return lower


@pytest.fixture
def short_searches(lower_limit):
    """For a test in which a search runs out of steps."""
    lower_limit(tactic, "MATITA", replace(tactic.MATITA, steps=50_000))
    lower_limit(tactic, "HARDER", replace(tactic.HARDER, steps=50_000))


class Project:
    """A folder that holds `base.ma`, and a workspace over it."""

    HEADER = 'include "base.ma".\n'

    def __init__(self, folder):
        self.folder = folder
        self.workspace = Workspace(Files([]))
        self.write("base.ma", BASE)

    def path(self, name):
        return os.path.realpath(self.folder / name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.workspace.refresh()
        return path

    def save(self, name, content):
        """At once, as editors do, and like them with retries: Windows refuses while the file is read."""
        new = self.write("new", content)
        for _ in range(600):
            with suppress(PermissionError):
                return new.replace(self.folder / name)
            time.sleep(0.1)
        pytest.fail(f"{name} stays open")

    def link(self, name, target):
        """Windows lets only some users make one, and Wine pretends to."""
        path = self.folder / name
        with suppress(OSError):
            path.symlink_to(target, target_is_directory=(path.parent / target).is_dir())
        if not path.is_symlink():
            pytest.skip("symbolic links cannot be made here")

    def remove(self, name):
        (self.folder / name).unlink()
        self.workspace.refresh()

    def restart(self, cache=None, monitor=None):
        """Forget all but the disk, as a new process would."""
        self.workspace = Workspace(Files([]), cache and Cache(str(cache)), monitor)

    def check(self, name="a.ma"):
        return on_large_stack(lambda: self.workspace.check(self.path(name)))

    def edit(self, text, name="a.ma"):
        """Give an open file this text, after an include of `base.ma`, and check it."""
        self.workspace.set_text(self.path(name), self.HEADER + text)
        return self.check(name)

    def report(self, name="a.ma"):
        return report_of(self.check(name))

    def statuses(self, name="a.ma"):
        return {each.name: each.status for each in self.report(name).objects}

    def findings(self, name="a.ma"):
        """The code of each diagnostic, with the text that it is on."""
        report = self.report(name)
        return [(found.code, report.text[found.start : found.end]) for found in report.diagnostics]

    def document(self, name="a.ma"):
        return Document(self.workspace, self.check(name))

    def at_cursor(self, text):
        """The document for a text in which ‸ marks the cursor, and the cursor's offset."""
        self.edit(text.replace("‸", ""))
        return self.document(), len(self.HEADER) + text.index("‸")

    def command(self, *arguments):
        return [sys.executable, "-m", "temperino", *map(str, arguments)]

    def run(self, *arguments, **environment):
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.folder,
            env={**os.environ, **environment},
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        invariants.hold_of_run(list(arguments), done)
        return done

    def runaway(self, name="slow"):
        """A definition that computes until the limit on steps stops it."""
        exponent = "(S " * 40 + "O" + ")" * 40
        return f"definition {name} : Eq bool (even (pow2 {exponent})) true ≝ same bool true.\n"

    def long_proof(self):
        """One line that stays within the limits, and takes minutes: no test outlasts it."""
        even = f"even (pow2 {'(S ' * 16}O{')' * 16})"
        claim = f"Eq nat (match {even} with [ true ⇒ n | false ⇒ O ]) n"  # a closed one is computed only once
        return f"definition slow : bool. cut nat [ @O ] #n {f'cut ({claim}) [ % ] #_ ' * 500}% qed.\n"


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture
def library(tmp_path_factory, monkeypatch):
    return SmallLibrary(tmp_path_factory.mktemp("upstream"), monkeypatch)
