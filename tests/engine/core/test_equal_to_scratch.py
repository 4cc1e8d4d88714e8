"""Whatever edits, cancellations and restarts came before, the result is that of a check from scratch."""

import os
import random
import re
from contextlib import suppress

import pytest

from support import COMPILED
from temperino.engine.core.monitor import Cancelled, Monitor
from temperino.engine.disk.files import Files
from temperino.engine.document import Document
from temperino.engine.report import report_of
from temperino.engine.runtime import on_large_stack
from temperino.engine.tidying import collect_garbage
from temperino.engine.workspace import Workspace
from temperino.ide.answers.goals import goals_at
from temperino.ide.answers.hover import hover

# Plain Python, which is several times slower, runs the first few of the sessions that the compiled core runs.
SEEDS = int(os.environ.get("TEMPERINO_TEST_SEEDS", 10 if COMPILED else 3))
FILES = ["c.ma", "b.ma", "a.ma"]  # each starts by including the one before it

BASE = """\
inductive nat : Type[0] ≝ O : nat | S : nat → nat.
inductive Eq (T:Type[0]) (x:T) : T → Prop ≝ same : Eq T x x.
let rec plus (n,m:nat) on n : nat ≝ match n with [ O ⇒ m | S p ⇒ S (plus p m) ].
axiom bool : Type[0]. axiom true : bool.
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).
definition v0 ≝ O. definition f0 ≝ λn:nat. n. definition y0 ≝ nat.
"""

# `#` is a new number. `$v`, `$f` and `$y` are mostly an earlier number, function and type; `$T` is a term.
ITEMS = [
    *["definition v# : nat ≝ $T."] * 4,
    *["definition e# : Eq nat $v O ≝ same nat O."] * 3,
    "definition e# : Eq ? $v $v ≝ same ….",
    "definition v# ≝ $T.",
    "definition v# : $y ≝ $T.",
    "axiom v# : $y.",
    "definition y# : Type[0] ≝ $y.",
    "inductive y# : Type[0] ≝ k# : $y → y#.",
    "record y# : Type[0] ≝ { p# :> nat }.",
    "definition f# : nat → nat ≝ λn. plus n $T.",
    "let rec f# (n:nat) on n : nat ≝ match n with [ O ⇒ $T | S p ⇒ f# p ].",
    "theorem t# : ∀n:nat. Eq nat $v $T. #n @same qed.",
    "lemma t# : ∀n:nat. Eq nat (plus n $v) n. #n cases n [ normalize % | #m ]",
    "theorem t# : Eq nat ($f $v) O. // qed.",
    "definition c# : bool → nat ≝ λb. $T. coercion c#.",
    'interpretation "other" \'plus a b = (plus ($f b) a).',
    "universe constraint Type[0] < Type[1].",
    'include "$F".',
    'include alias "$F".',
]
TERMS = ["O", "O", "O", "$v", "$v", "$v", "$v", "(S $T)", "(plus $T $T)", "($f $T)", "($T + $T)", "true", "?"]
FRAGMENTS = ["(*", "*)", "(", ")", ".", '"', "?", "x", "≝", "\ndefinition "]
EDITS = ["insert", "insert", "delete", "move", "copy", "blank", "type", "cut", *["word"] * 5]


def fill(template, before, chance):
    """`before` is the text that precedes it."""

    def choose(found):
        kind = found[1]
        if kind in "TF":
            return fill(chance.choice(TERMS if kind == "T" else FILES), before, chance)
        declared = re.findall(rf"(?:definition|axiom|rec|inductive|record) ({kind}\d+)", before)
        return chance.choice(declared[-4:]) if chance.random() < 0.95 else f"{kind}{chance.randrange(30)}"

    return re.sub(r"\$(\w)", choose, re.sub(r"(?<=\w)#", str(chance.randrange(1, 30)), template))


def preceding(sources, name, at):
    earlier = [line for other in FILES[: FILES.index(name)] for line in sources[other]]
    return " ".join([BASE, *earlier, *sources[name][:at]])


def mutate(sources, name, chance):
    """The new lines of a file, whose first line is seldom touched."""
    lines = list(sources[name]) or [""]
    at = chance.randrange(0 if chance.random() < 0.03 or len(lines) < 2 else 1, len(lines))
    line, before = lines[at], preceding(sources, name, at)
    column = chance.randrange(len(line) + 1)
    match chance.choice(EDITS):
        case "insert":
            lines.insert(at + 1, fill(chance.choice(ITEMS), before, chance))
        case "delete":
            del lines[at]
        case "move":
            lines.insert(chance.randint(1, len(lines)), lines.pop(at))
        case "copy":
            lines.insert(chance.randint(1, len(lines)), line)
        case "word":
            for word in list(re.finditer(r"\b(O|v\d+|nat|true)\b|\?", line))[-1:]:
                new = fill("$y" if word[0] == "nat" else "$T", before, chance)
                lines[at] = line[: word.start()] + new + line[word.end() :]
        case "blank":
            lines[at] = line[:column] + line[column:].replace(" ", " (* note *)\n ", 1)
        case "type":
            lines[at] = line[:column] + chance.choice(FRAGMENTS) + line[column:]
        case "cut":
            lines[at] = line[:column] + line[column + chance.choice([1, 3, 100]) :]
    return lines


def first_sources(chance):
    sources = {}
    for name, included in zip(FILES, ["base.ma", *FILES], strict=False):
        lines = sources[name] = [f'include "{included}".']
        for _ in range(7):
            lines.append(fill(chance.choice(ITEMS[:-3]), preceding(sources, name, len(lines)), chance))
    return sources


LOGIC = """\
inductive eq (A:Type[1]) (x:A) : A → Prop ≝ refl : eq A x x.
notation "a = b" non associative with precedence 45 for @{ 'eq $a $b }.
interpretation "equality" 'eq x y = (eq ? x y).
axiom P : nat → Prop. axiom Q : nat → Prop. axiom g : nat → nat. axiom- magic : ∀A:Prop. A.
"""
# What searches use, and scripts whose fate depends on which of those are in the index.
FACTS = ["P O", "Q O", "∀n. P n → P (S n)", "∀n. P n → Q n", "∀n. g n = n", "∀n. n + O = n", "g O = O"]
PROOFS = [
    ("P O", "//"),
    ("Q (S O)", "/3/"),
    ("Q (g O)", "/2/"),
    ("P (g O)", "applyS l1"),
    ("P (S O)", "/2 by l1, l2/"),
    ("∀n. g (n + O) = n", "#n //"),
    ("∀n. P n → Q (g n)", "#n #h cut (g n = n) [ // | #e >e /2/ ]"),
    ("∀n. n + O = n", "#n elim n [ // | #m #h normalize // ]"),
    ("∀n. S n = S O → P n", "#n #e destruct //"),
    ("∀n. P n → P (S n)", "assume n : nat suppose (P n) (h) by h, l2 done"),
]
TACTICS = ["//", "/2/", "%", "#x", "normalize", "@l1", ">l2", "@magic", "try //", "cases n", "[", "|", "]"]


def some_lemma(chance):
    claim, script = chance.choice(PROOFS) if chance.random() < 0.5 else (chance.choice(FACTS), "@magic")
    name = chance.choice(["l1", "l2", *[f"l{chance.randrange(1000)}"] * 8])
    return f"lemma {name} : {claim}. {script} qed."


def first_proofs(chance):
    return {
        name: [f'include "{included}".', *[some_lemma(chance) for _ in range(5)]]
        for name, included in zip(FILES, ["base.ma", *FILES], strict=False)
    }


def mutate_proofs(sources, name, chance):
    lines = list(sources[name])
    at = chance.randrange(len(lines))
    line = lines[at]
    match chance.choice(["insert", "delete", "move", "index", "step", "step", "step"]) if at else "insert":
        case "insert":
            lines.insert(at + 1, some_lemma(chance))
        case "delete":
            del lines[at]
        case "move":
            lines.insert(chance.randrange(1, len(lines)), lines.pop(at))
        case "index":
            lines[at] = line.replace("qed-", "qed") if "qed-" in line else line.replace("qed", "qed-")
        case "step":
            statement, _, script = line.rpartition(". ")
            steps = script.split()
            place = chance.randrange(len(steps))
            end = min(place + chance.randrange(2), len(steps) - 1)
            steps[place:end] = chance.sample(TACTICS, chance.randrange(2))
            lines[at] = f"{statement}. {' '.join(steps)}"
    return lines


# Claims that follow from one another in several ways, so a search has a choice of what to rest on.
CLAIMS = ["P O", "Q O", "P (S O)", "Q (g O)", "∀n. P n", "∀n. P n → Q n", "∀n. g n = n", "g O = O"]
ENDINGS = ["@magic qed.", "@magic qed.", "// qed.", "/2/ qed.", "/3/ qed.", "@O qed.", ""]


def first_exercises(chance):
    def exercise(name):
        return f"lemma {name} : {chance.choice(CLAIMS)}.\n{chance.choice(ENDINGS)}"

    return {
        name: [f'include "{included}".', *[exercise(f"{name[0]}{number}") for number in range(5)]]
        for name, included in zip(FILES, ["base.ma", *FILES], strict=False)
    }


def break_or_finish(sources, name, chance):
    """No statement changes, but its name may."""
    lines = list(sources[name])
    at = chance.randrange(1, len(lines))
    statement = lines[at].partition("\n")[0]
    if chance.random() < 0.3:
        statement = re.sub(r"^lemma \w+", f"lemma l{chance.randrange(1000)}", statement)
    lines[at] = f"{statement}\n{chance.choice(ENDINGS)}"
    return lines


# Scripts with branches, shared unknowns, and a search that only a later step makes try harder.
LONG = [
    "∀n,m. P n → Q m → m + O = m. #n #m #p #q -p elim m [ % | #k #h normalize >h cases k [ % | #j % ] ]",
    "∀n. P n → Q (g n). #n #h cut (g n = n) [ // | #e >e lapply h -h #h2 cut (Q n) [ /2/ | #q @q ] ]",
    "Q (g O). @(magic (∀n. P n → Q n → Q (g O))) [ 2: @(magic (P ?)) | skip | @(magic (Q O)) ]",
    "∀n. P n → P n. #n cut (S O + n = S n) [ % | #e cut (O + n = n) [ // ] #f #h @h ]",
    "∀n. P n → Q n → P n. #n cases n [ #p #q | #k #p #q ] // ",
    "∀n. P (O + n) → P n. #n #h cut (P n) [ @(magic (P n → P n)) ] // ",
]
KEYS = ["[", "]", "|", " ", "(", "h", "n", "#", "@", "?", "%", "//", "-h ", " @magic ", " cases n ", " @l1 "]


def first_scripts(chance):
    sources = first_proofs(chance)
    for lines in sources.values():
        lines += [f"lemma s{chance.randrange(1000)} : {each} qed." for each in chance.sample(LONG, 2)]
    return sources


def type_in_scripts(sources, name, chance):
    """Mostly a keystroke inside a script; else a lemma above changes its name, and so its length."""
    lines = list(sources[name])
    if chance.random() < 0.3:
        at = chance.randrange(1, len(lines) - 2)
        new = chance.choice(["l1", "l2", f"l{chance.randrange(1000)}"])
        lines[at] = re.sub(r"^lemma \w+", f"lemma {new}", lines[at])
        return lines
    at = len(lines) - chance.randint(1, 2)
    line = lines[at]
    column = chance.randrange(line.index(". ") + 2, len(line) - 4)
    gone = chance.choice([0, 0, 1, 3])
    lines[at] = line[:column] + ("" if gone else chance.choice(KEYS)) + line[column + gone :]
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
    answers = [(hover(document, offset), goals_at(document, offset)) for offset in offsets]
    heights = [(const.name, each.height) for const, each in checked.constants.items()]
    return report_of(checked), answers, heights


def session(project, cache_folder, chance, start, edit, typing=False):
    """While `typing`, most edits go to one open file."""
    monitor = Interrupter()
    project.restart(cache_folder, monitor)
    project.write("base.ma", BASE + LOGIC)
    sources = start(chance)
    for name in FILES:
        project.write(name, "\n".join(sources[name]))
    earlier = undo = None
    for _ in range(25):
        if undo is not None and chance.random() < 0.4:
            name, lines = undo
            sources[name], undo = lines, None
        else:
            name = "a.ma" if typing and chance.random() < 0.85 else chance.choice(FILES)
            undo, sources[name] = (name, sources[name]), edit(sources, name, chance)
        text, action = "\n".join(sources[name]), chance.random()
        if action < (0.86 if typing else 0.6):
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
            monitor.polls_left = chance.randrange(40 if typing else 12)
            with suppress(Cancelled):
                workspace.check(project.path("a.ma"))
            monitor.polls_left = None
            if chance.random() < 0.5:
                continue
        if chance.random() < 0.2:
            collect_garbage(workspace)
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
            if typing:
                offsets += [len(checked.text) - chance.randrange(200) for _ in range(6) if checked.text]
            seen = observe(workspace, checked, offsets)
            assert seen == observe(scratch, scratch.check(path), offsets)
            assert "internal-error" not in [found.code for found in checked.diagnostics]
            earlier = (checked, offsets, seen)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_edits_across_files(project, cache_folder, seed):
    on_large_stack(lambda: session(project, cache_folder, random.Random(seed), first_sources, mutate))


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_random_edits_to_lemmas_and_scripts(project, cache_folder, seed):
    on_large_stack(lambda: session(project, cache_folder, random.Random(seed), first_proofs, mutate_proofs))


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_random_keystrokes_inside_scripts(project, cache_folder, seed):
    chance = random.Random(seed)
    on_large_stack(lambda: session(project, cache_folder, chance, first_scripts, type_in_scripts, True))


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_proofs_broken_and_finished_at_random(project, cache_folder, seed):
    chance = random.Random(seed)
    on_large_stack(lambda: session(project, cache_folder, chance, first_exercises, break_or_finish))
