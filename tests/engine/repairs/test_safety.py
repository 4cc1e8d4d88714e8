"""What `--fix` may change. The property is judged from scratch, by code that the rule does not share."""

import random
import re

import pytest
from rapidfuzz.distance import OSA

from temperino.cli.fixing import fix_files
from temperino.engine.api import check
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.runtime import on_large_stack
from temperino.kernel.terms import Const, Sort, Var
from temperino.kernel.traverse import children

LIBRARY = {
    "rates.ma": "definition rate : nat ≝ O. axiom daemon : ∀P:Prop. P. axiom old : Eq nat O (S O).",
    "rival.ma": "definition rate : nat ≝ S O. definition extra : nat ≝ O.",
    "apart.ma": "definition seven : nat ≝ S O.",
    "twins.ma": "axiom mirro : ∀n,m. Eq nat n m → Eq nat m n. definition size ≝ O. definition dozen ≝ O.",
    "draft.ma": "definition score ≝ O. lemma twic : ∀n,m. Eq nat n m → Eq nat n m ≝ ?.",
    "oops.ma": "definition gross ≝ O. axiom oops : ∀b. Eq bool b (even O).",
    "casts.ma": "definition ream ≝ O. definition bit : bool → nat ≝ λb. O. coercion bit.",
}
HEADER = 'include "base.ma". include "rates.ma".\n'


@pytest.fixture(autouse=True)
def included(project):
    for name, text in LIBRARY.items():
        project.write(name, project.HEADER + text)


def fixed(project, text):
    path = project.write("a.ma", text)
    workspace, checked = project.workspace, project.check()
    report = on_large_stack(lambda: Reporting(fixes=True).report(workspace, checked)).to_json()
    fix_files(workspace, ["a.ma"], [project.path("a.ma")], [report], write=True)
    return path.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "is_safe"),
    [
        ("lemma t : Eq nat O O. @sane qed.", True),
        ("lemma t : Eq nat O O ≝ sane ? O.", True),
        ("lemma t : Eq nat O (S O). @(daemon ? ?? qed.", False),
        ("lemma t : Eq nat O (S O). @(daemon (Eq nat O (S O)) qed.", True),
        ("let rec t (n:nat) on n : Eq nat O O ≝ match n with [ O ⇒ sane ? O | S p ⇒ t p ].", True),
        ("definition d : nat ≝ seven.", True),
        ("definition d : nat ≝ plus seven ?.", True),
        ("definition d : nat ≝ extra.", False),
        ("definition d : bool ≝ evn O.", False),
        ("definition d : Prop ≝ ∀n:nat. Eq nat n zero.", False),
        ("lemma d : nat. @(pls O O) qed.", False),
        ("axiom a : ∀count. Eq nat O cuont.", False),
        ("lemma t : ∀P:Prop. P → P → P ≝ λP,h1,h2. h3.", False),
        ("lemma t : ∀P:Prop. P. @demon qed.", False),
        ("lemma old : Eq nat O (S O). @olde qed.", False),
        ("lemma t : nat → Eq nat O (S O) ≝ (λh:Eq nat O (S O). λold:nat. h) olde.", False),
        ("lemma t : nat → Eq nat O (S O). cut (Eq nat O (S O)) [ @olde ] #h #old @h qed.", False),
        ("lemma by_axiom : ∀P:Prop. P ≝ daemon. lemma t : ∀P:Prop. P. @by_axion qed.", False),
        ("lemma skipped : Eq bool true false ≝ ?. lemma t : Eq bool true false. @skiped qed.", False),
    ],
)
def test_only_proofs_are_mended_and_with_nothing_more_assumed(project, text, is_safe):
    assert (fixed(project, HEADER + text) != HEADER + text) == is_safe


MIRROR = "lemma mirror : ∀n,m. Eq nat n m → Eq nat m n. #n #m #e cases e @same qed.\n"


@pytest.mark.parametrize(
    ("text", "is_safe"),
    [
        ("lemma t : ∀n,m. Eq nat n m → Eq nat m n. @mirro qed.", True),
        (MIRROR + "lemma t : ∀n,m. Eq nat n m → Eq nat m n. @mirro qed.", False),
        (MIRROR + "definition d ≝ dozen. lemma t : ∀n,m. Eq nat n m → Eq nat m n. @mirro qed.", False),
        (MIRROR + "lemma t : ∀n. Eq nat n dozen → Eq nat dozen n. #n @mirro qed.", False),
        ("definition d ≝ λsise:nat. S size.", False),
        ("definition d ≝ λsise:nat. plus dozen (plus size size).", False),
        ("definition d ≝ λsise:bool. S size.", True),
        ("definition d ≝ gross.", True),
        ("definition d ≝ gross. lemma t : Eq bool false (even O). // qed.", False),
        ("definition d ≝ gross. lemma t : Eq bool false (even O). @oops qed.", True),
        ("lemma t : Eq nat gross O → Eq bool false (even O). #_ // qed.", False),
        ("definition d : nat ≝ gross. lemma t : Eq nat d O ≝ same ? O.", True),
        ("definition d ≝ ream.", True),
        ("definition d ≝ ream. definition slip : bool → nat ≝ λb. S b.", False),
    ],
)
def test_an_include_supplies_only_what_was_asked_for(project, text, is_safe):
    assert (fixed(project, HEADER + text) != HEADER + text) == is_safe


def test_a_close_spelling_is_offered_beside_the_include(project):
    project.write("a.ma", HEADER + "definition d ≝ λsise:nat. S size.")
    [error] = on_large_stack(lambda: Reporting(fixes=True).report(project.workspace, project.check())).errors
    assert [fix.title for fix in error.fixes] == ["Change `size` to `sise`", 'Add `include "twins.ma".`']
    assert not any(fix.safe for fix in error.fixes)


def test_judging_a_fix_leaves_the_results_as_they_were(project):
    project.write("a.ma", HEADER + "lemma t : Eq nat O O. @sane qed. lemma u : Eq nat O O ≝ t.")
    checked = project.check()
    report = on_large_stack(lambda: Reporting(fixes=True).report(project.workspace, checked))
    assert report.errors[0].fixes[0].safe and project.check() is checked
    assert all(meaning.const in checked.flaws for meaning in checked.declared)


# One object to a line.
CORRECT = """\
definition price : nat ≝ plus rate (S O).
definition single : nat → list nat ≝ λn. cons ? n (nil ?).
let rec times (n,m:nat) on n : nat ≝ match n with [ O ⇒ O | S p ⇒ plus m (times p m) ].
definition is_nought : nat → Prop ≝ λn. Eq nat n O.
axiom trusted : ∀n. Eq nat (plus n O) n.
lemma skipped : ∀n. Eq nat (times n O) O ≝ ?.
lemma mirror : ∀n,m. Eq nat n m → Eq nat m n. #n #m #same_nm cases same_nm @same qed.
lemma leaning : ∀n. Eq nat n (plus n O). #n @mirror @trusted qed.
lemma waiting : ∀n. Eq nat O (times n O) ≝ λn. mirror ? ? (skipped n).
lemma twice : ∀n,m. Eq nat n m → Eq nat n m ≝ λn,m,given. mirror m n (mirror n m given).
lemma nought : is_nought rate. @(same ? O) qed.
lemma costs : Eq nat price (S O). @mirror @(twice ? ? (same nat price)) qed.
lemma chosen : nat. @(times price rate) qed.
"""
ASSUMED = {"daemon", "old", "trusted", "mirro", "oops"}
WORD = re.compile(r"\w+|[?()]")


def mutant(chance):
    text = CORRECT
    for _ in range(chance.choice([2, 3, 4])):
        words = [
            word
            for word in WORD.finditer(text)
            if "≝" in (line := text[: word.start()].split("\n")[-1]) or ". " in line
        ]
        word, other = chance.sample(words, 2)
        stray = chance.choice(["extra", "seven", "demon", "truste", "skiped", "?"])
        new = chance.choice([word[0] + "z", word[0] + "z", other[0], "", f"{word[0]} {word[0]}", stray])
        text = text[: word.start()] + new + text[word.end() :]
    return HEADER + text


def spelt(term):
    if isinstance(term, Const):
        return f"{term.module}:{term.name}"
    own = (
        term.index if isinstance(term, Var) else (term.family, term.levels) if isinstance(term, Sort) else ""
    )
    return [type(term).__name__, own, *map(spelt, children(term))]


def reached(globals, constants):
    """The names of all that their types and bodies lead to."""
    seen, pending = set(), list(constants)
    while pending:
        term = pending.pop()
        if not isinstance(term, Const):
            pending += children(term)
        elif term not in seen and (declaration := globals.declaration(term)) is not None:
            seen.add(term)
            pending += [declaration.type, *filter(None, [getattr(declaration, "body", None)])]
    return {const.name for const in seen}


class Facts:
    def __init__(self, project, text):
        project.write("a.ma", text)
        project.restart()
        checked, self.statuses = project.check(), project.statuses()
        self.globals = checked.environment()
        self.errors = [
            (text[: each.start].count("\n") - text.count("\ninclude"), each.code, text[each.start : each.end])
            for each in checked.errors
            if each.cause is None
        ]
        self.goals = [goal["object"] for goal in project.report().to_json()["goals"]]
        self.constants = {m.const.name: m.const for f in [*checked.included, checked] for m in f.declared}
        self.lines = [line for line in text.splitlines() if not line.startswith("include")]

    def part(self, name, which):
        term = getattr(self.globals.declaration(self.constants[name]), which, None)
        return term and spelt(term)


def require_harmless(project, text, result):
    """Returns how many proofs were edited."""
    before, after = Facts(project, text), Facts(project, result)
    assert '"rival.ma"' not in result
    for name in [name for name, status in before.statuses.items() if status == "ok"]:
        assert after.statuses[name] == "ok"
        assert all(before.part(name, which) == after.part(name, which) for which in ("type", "body"))
    edited = [old for old, new in zip(before.lines, after.lines, strict=True) if old != new]
    for line in edited:
        assert before.part(name_in(line), "type") == after.part(name_in(line), "type")
        require_proof(project, after, result, line)
    has_include = result.count("include") > text.count("include")
    for number, code, word in set(before.errors) - set(after.errors) if has_include else ():
        line = before.lines[number - 1]
        if line in edited:
            continue
        if code != "unknown-name":
            require_proof(project, after, result, line)
            continue
        require_nothing_more_assumed(after, line)
        for other in {*before.constants, *WORD.findall(line)}:
            if OSA.distance(word, other) == 1:
                respelt = result.replace(line, re.sub(rf"\b{word}\b", other, line))
                assert len(check(project.path("a.ma"), respelt).errors) > len(after.errors)
    return len(edited)


def name_in(line):
    return re.match(r"(?:let rec|\w+) (\w+)", line)[1]


def require_proof(project, after, result, line):
    assert name_in(line) not in after.goals
    probe = f"{result}definition probe ≝ (λP:Prop. λp:P. p) ? {name_in(line)}."
    assert check(project.path("a.ma"), probe).objects[-1].status in ("ok", "conditional")
    require_nothing_more_assumed(after, line)


def require_nothing_more_assumed(after, line):
    name = name_in(line)
    named = [after.constants[word] for word in WORD.findall(line) if word in after.constants.keys() - {name}]
    added = reached(after.globals, [after.constants[name]]) - reached(after.globals, named) - {name}
    assert not added & {*ASSUMED, "twic"}
    assert all(after.statuses.get(each, "ok") in ("ok", "conditional") for each in added)


def test_fixing_a_mutant_does_no_harm(project):
    chance, mended = random.Random(1), 0
    for _ in range(50):
        text = mutant(chance)
        if (result := fixed(project, text)) != text:
            mended += require_harmless(project, text, result)
    assert mended >= 8


# For each file: a line that needs it, and lines with a slip that it would hide.
NEEDS_AND_SLIPS = [
    (
        "definition a ≝ S dozen.",
        "lemma b : ∀n,m. Eq nat n m → Eq nat m n. @mirro qed.",
        "definition c ≝ λsise:nat. S size.",
    ),
    ("definition d ≝ S score.", "lemma e : ∀n,m. Eq nat n m → Eq nat n m ≝ twic."),
    (
        "definition f ≝ S gross.",
        "lemma g : Eq bool false (even O). // qed.",
        "lemma h : Eq nat gross O → Eq bool false (even O). #_ // qed.",
    ),
    ("definition i ≝ S ream.", "definition j : bool → nat ≝ λb. S b."),
]


def test_an_added_include_hides_no_slip(project):
    chance, included = random.Random(1), 0
    for _ in range(25):
        lines = [line for group in chance.sample(NEEDS_AND_SLIPS, 2) for line in group]
        text = HEADER + CORRECT + "".join(f"{line}\n" for line in chance.sample(lines, 3))
        if (result := fixed(project, text)) != text:
            require_harmless(project, text, result)
            included += result.count("include") > text.count("include")
    assert included >= 5
