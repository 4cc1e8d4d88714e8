"""Whatever edits, cancellations and restarts came before, the result is that of a check from scratch."""

import os
import random
from contextlib import suppress

import pytest

from temperino.engine.document import Document
from temperino.engine.files import Files
from temperino.engine.monitor import Cancelled, Monitor
from temperino.engine.report import report_of
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.ide.goals import goals_at
from temperino.ide.hover import hover

SEEDS = int(os.environ.get("TEMPERINO_TEST_SEEDS", "12"))
FILES = ["a.ma", "b.ma", "c.ma"]
NAMES = ["u", "v", "w", "x", "y"]

# In a template, N is a name, T a term, Y a type and F a file.
ITEMS = [
    *["definition N : nat ≝ T."] * 5,
    "definition N ≝ T.",
    "definition N : Y ≝ T.",
    "definition N : Type[0] ≝ Y.",
    "definition N : nat → nat ≝ λn. plus n T.",
    "definition eN : Eq nat N T ≝ same nat T.",
    "definition eN : Eq ? N N ≝ same ….",
    "axiom N : Y.",
    "inductive N : Type[0] ≝ kN : Y → N.",
    "record N : Type[0] ≝ { pN :> nat }.",
    "let rec N (n:nat) on n : nat ≝ match n with [ O ⇒ T | S p ⇒ N p ].",
    "theorem tN : ∀n:nat. Eq nat T T. #n @same qed.",
    "theorem tN : Eq nat N T. normalize % qed.",
    "lemma tN : ∀n:nat. Eq nat (plus n O) T. #n cases n [ // | #m ]",
    "definition cN : bool → nat ≝ λb. T. coercion cN.",
    'notation "a + b" left associative with precedence 55 for @{ \'plus $a $b }.',
    'interpretation "sum" \'plus a b = (plus a b).',
    'interpretation "flip" \'plus a b = (plus b a).',
    "universe constraint Type[0] < Type[1].",
    *['include "F".'] * 2,
    'include alias "F".',
]
TERMS = [
    "O",
    "O",
    "N",
    "N",
    "N",
    "N",
    "(S T)",
    "(plus T T)",
    "(N T)",
    "(T + T)",
    "true",
    "?",
    "(cons ? T (nil ?))",
]
TYPES = ["nat", "nat", "bool", "N", "(list ?)", "(nat → nat)"]
FRAGMENTS = [" ", "\n", " (* note *) ", "(*", "*)", "(", ")", ".", '"', "?", "x", "≝", "\ndefinition "]


def fill(template, chance):
    choices = {"N": NAMES, "F": FILES, "T": TERMS, "Y": TYPES}
    pieces = template.replace("Type", "\0")
    filled = [fill(chance.choice(choices[char]), chance) if char in choices else char for char in pieces]
    return "".join(filled).replace("\0", "Type")


def new_item(chance):
    return fill(chance.choice(ITEMS), chance)


def mutate(lines, chance):
    """The first line, which includes `base.ma`, is seldom touched."""
    lines = list(lines)
    at = chance.randrange(0 if chance.random() < 0.03 or len(lines) < 2 else 1, max(len(lines), 1))
    line = lines[at] if lines else ""
    column = chance.randrange(len(line) + 1)
    match chance.choice(
        ["insert", "insert", "delete", "replace", "move", "copy", "word", "blank", "type", "cut"]
    ):
        case "insert":
            lines.insert(at + 1, new_item(chance))
        case "delete":
            del lines[at : at + 1]
        case "replace":
            lines[at : at + 1] = [new_item(chance)]
        case "move":
            del lines[at : at + 1]
            lines.insert(chance.randint(1, len(lines) + 1), line)
        case "copy":
            lines.insert(chance.randint(1, len(lines) + 1), line)
        case "word":
            old = chance.choice([name for name in [*NAMES, "O"] if f" {name}" in line] or ["O"])
            lines[at : at + 1] = [f" {chance.choice([*NAMES, 'O'])}".join(line.rsplit(f" {old}", 1))]
        case "blank":
            lines[at : at + 1] = [line[:column] + line[column:].replace(" ", " (* note *)\n ", 1)]
        case "type":
            lines[at : at + 1] = [line[:column] + chance.choice(FRAGMENTS) + line[column:]]
        case "cut":
            lines[at : at + 1] = [line[:column] + line[column + chance.choice([1, 3, 100]) :]]
    return lines


class Interrupter(Monitor):
    polls_left = None

    def poll(self):
        if self.polls_left is not None:
            self.polls_left -= 1
            if self.polls_left < 0:
                raise Cancelled

    def enter(self, key):
        self.poll()  # also just after an item has rebound its constants


def observe(workspace, checked, offsets):
    document = Document(workspace, checked)
    with document.in_force():
        answers = [(hover(document, offset), goals_at(document, offset)) for offset in offsets]
    heights = [
        (meaning.const.name, height)
        for meaning, height in zip(checked.meanings, checked.heights, strict=True)
    ]
    return report_of(checked), answers, heights


def session(project, cache_folder, chance):
    monitor = Interrupter()
    project.restart(cache_folder, monitor)
    start = ['include "base.ma".']
    sources = {
        name: start + [f'include "{other}".' for other in FILES[index + 1 :]]
        for index, name in enumerate(FILES)
    }
    for name in FILES:
        sources[name] += [new_item(chance) for _ in range(6)]
        project.write(name, "\n".join(sources[name]))
    earlier = None
    for _ in range(25):
        name = chance.choice(FILES)
        sources[name] = mutate(sources[name], chance)
        text, action = "\n".join(sources[name]), chance.random()
        if action < 0.6:
            project.workspace.set_text(project.path(name), text)
        elif action < 0.87:
            project.workspace.set_text(project.path(name), None)
            project.write(name, text)
        elif action < 0.92 and (project.folder / name).exists():
            project.remove(name)
        else:
            project.write(name, text)
            project.restart(cache_folder, monitor)
            earlier = None
        workspace = project.workspace
        if chance.random() < 0.3:
            monitor.polls_left = chance.randrange(12)
            with suppress(Cancelled):
                workspace.check(project.path("a.ma"))
            monitor.polls_left = None
            if chance.random() < 0.5:
                continue
        if earlier is not None:  # an outdated version still answers as it did
            assert observe(workspace, *earlier[:2]) == earlier[2]
        scratch = Workspace(Files([]))
        for path, overlay in workspace.files.overlays.items():
            scratch.set_text(path, overlay)
        paths = [project.path(name) for name in chance.sample(FILES, 3)]
        for path in reversed(paths):
            scratch.check(path)
        for path in paths:
            checked = workspace.check(path)
            offsets = [chance.randrange(len(checked.text) + 1) for _ in range(6)]
            seen = observe(workspace, checked, offsets)
            assert seen == observe(scratch, scratch.check(path), offsets)
            assert "internal-error" not in [found.code for found in checked.diagnostics]
            earlier = (checked, offsets, seen)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_edits_across_files(project, cache_folder, seed):
    on_large_stack(lambda: session(project, cache_folder, random.Random(seed)))
