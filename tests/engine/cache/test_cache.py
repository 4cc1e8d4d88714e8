"""The disk cache saves work, and can only ever cost time."""

import json
import os
import random

import pytest

from temperino.engine.cache.cached_file import load_file
from temperino.engine.cache.folder import Cache
from temperino.engine.core.codec import CodecError, Constants, decode, encode
from temperino.engine.core.monitor import Monitor

B = 'include "base.ma".\ndefinition f : nat → nat ≝ λn. S n.\ndefinition unused : nat ≝ O.\n'
A = """\
include "b.ma".
definition typed : nat ≝ f ?.
definition computed : Eq nat (f O) (S O) ≝ same nat (S O).
definition wrong : list nat ≝ cons ? O (cons ? true (nil ?)).
"""


class Counter(Monitor):
    refined = 0

    def enter(self, key):
        self.refined += bool(key)


@pytest.fixture
def expected(project, cache_folder):
    """The report of a first check, which fills the cache."""
    project.write("a.ma", A)
    project.write("b.ma", B)
    project.restart(cache_folder)
    return project.report()


def test_a_warm_cache_refines_and_decodes_nothing(project, cache_folder, expected):
    project.restart(cache_folder, Counter())
    assert project.report() == expected
    assert project.workspace.monitor.refined == 0
    assert {
        info.loaded for module in project.workspace.modules.values() for info in module.latest.declared
    } == {None}


def test_a_new_process_rechecks_only_what_an_edit_reaches(project, cache_folder, expected):
    project.write("b.ma", B.replace("S n", "n"))
    project.restart(cache_folder)
    assert project.check().rechecked == ["computed"]
    assert project.check("b.ma").rechecked == ["f"]
    assert project.statuses()["computed"] == "failed"


def test_unsaved_text_is_not_stored(project, cache_folder, expected):
    before = sorted(os.listdir(cache_folder))
    project.edit("definition f : nat → nat ≝ λn. n.", "b.ma")
    project.check()
    project.workspace.store(project.path("b.ma"))
    project.restart(cache_folder, Counter())
    assert project.report() == expected
    assert project.workspace.monitor.refined == 0
    assert sorted(os.listdir(cache_folder)) == before


DAMAGE = {
    "emptied": lambda data, other: b"",
    "truncated": lambda data, other: data[: len(data) // 2],
    "flipped": lambda data, other: data[:-5] + bytes([data[-5] ^ 1]) + data[-4:],
    "swapped": lambda data, other: other,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_ignored(project, cache_folder, expected, damage):
    entries = sorted(cache_folder.iterdir())
    contents = [entry.read_bytes() for entry in entries]
    for index, entry in enumerate(entries):
        entry.write_bytes(DAMAGE[damage](contents[index], contents[index - 1]))
    project.restart(cache_folder)
    assert project.report() == expected
    assert project.check().rechecked == ["typed", "computed", "wrong"]


def test_another_version_of_the_checker_misses(project, cache_folder, expected, monkeypatch):
    monkeypatch.setattr("temperino.engine.cache.folder.code_version", lambda: "another")
    project.restart(cache_folder)
    assert project.check().rechecked == ["typed", "computed", "wrong"]


def test_an_unwritable_cache_is_harmless(project, expected):
    project.restart(project.folder / "base.ma" / "cache")
    assert project.report() == expected


def test_the_least_recently_used_entries_go(cache_folder):
    cache, noise = Cache(str(cache_folder), max_bytes=3500), random.Random(0).randbytes(1000)
    for key in "abc":
        cache.write(key, noise)
    for entry in cache_folder.iterdir():
        os.utime(entry, (1, 1))
    assert cache.read("a") == cache.read("c") == noise
    cache.write("d", noise)
    assert [key for key in "abcd" if cache.read(key)] == ["a", "c", "d"]


def test_the_reader_survives_any_content(project, cache_folder, expected):
    """Even under a right checksum."""

    class Fuzzed(Cache):
        def read(self, key):
            data = bytearray(super().read(key))
            for _ in range(chance.randint(1, 3)):
                at = chance.randrange(data.index(b"\n"))
                data[at : at + chance.randint(0, 2)] = chance.choice(
                    [b"", b"9", b"[", b"-", b",null", b',""', b"e999"]
                )
            return bytes(data)

    chance = random.Random(0)
    module = project.check().module
    loaded = [load_file(Fuzzed(str(cache_folder)), module, A, Constants()) for _ in range(500)]
    assert 0 < loaded.count(None) < len(loaded)


def test_declarations_and_scope_values_read_back_the_same(project):
    checked = project.edit("""\
record point : Type[0] ≝ { abscissa :> nat }.
coinductive stream : Type[0] ≝ more : nat → stream → stream.
let corec zeros : stream ≝ more (let z ≝ O in z) zeros.
notation "[ list0 x sep ; ]" non associative with precedence 90 for ${fold right @'nil rec r @{'cons $x $r}}.
interpretation "nil" 'nil = (nil ?).
axiom p : Prop.
""")
    assert checked.diagnostics == []
    stored = [meaning.stored for meaning in checked.declared]
    stored += [bound.stored for memo in checked.memos for bound in memo.bindings]
    for each in stored:
        value = decode(each.data(), Constants())
        assert type(value) is type(each.value())
        assert encode(value) == each.data()


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("os", "system"),
        ("temperino.engine.disk.files", "Files"),
        ("temperino.engine.commands.outcome", "Outcome"),
        ("temperino.__main__", "main"),
    ],
)
def test_decoding_calls_only_frozen_dataclasses_of_the_package(module, name):
    with pytest.raises(CodecError):
        decode(json.dumps([[13, module, name]]).encode(), Constants())
