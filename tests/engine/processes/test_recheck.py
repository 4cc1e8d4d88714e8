"""`check --recheck` against forged caches, and the verifier against forged blocks."""

import json
import subprocess
from dataclasses import replace

import pytest

from temperino.engine.cache.cached_file import save_file
from temperino.engine.cache.folder import Cache
from temperino.engine.core.codec import digest_text, encode
from temperino.engine.core.stored import Stored
from temperino.engine.processes.recheck import verify, with_refusals
from temperino.engine.processes.verifier import Verifier
from temperino.engine.processes.worker import command_for
from temperino.engine.report import report_of
from temperino.kernel.declarations import Axiom, Definition
from temperino.kernel.terms import PROP_SORT, Const, universe

LOGIC = "inductive False : Prop ≝ . inductive True : Prop ≝ I : True. "


def forge(project, cache_folder, name, shown, real):
    """Store, as the result of the text `shown`, that of `real`."""
    width = max(len(shown), len(real))
    project.write(name, real.rjust(width))
    honest = project.check(name)
    text = shown.rjust(width)
    forged = replace(honest, text=text, inputs=honest.inputs._replace(text_digest=digest_text(text)))
    save_file(Cache(str(cache_folder)), forged, lambda: None)
    project.write(name, forged.text)


@pytest.mark.parametrize(
    "real",
    [
        "axiom bad : False.",
        "theorem bad : True. @I qed.",
        'include "trap.ma". theorem bad : False. @oops qed.',
    ],
)
def test_a_forged_result_passes_only_without_it(project, cache_folder, real):
    project.write("logic.ma", LOGIC)
    project.write("trap.ma", 'include "logic.ma". axiom oops : False.')
    header = 'include "logic.ma". '
    forge(project, cache_folder, "a.ma", header + "theorem bad : False. @I qed.", header + real)
    assert project.run("check", "a.ma").returncode == 0
    done = project.run("check", "--recheck", "trap.ma", "a.ma")
    assert done.returncode == 1 and "type-mismatch" in done.stdout


def test_a_forged_definition_in_an_include(project, cache_folder):
    text = LOGIC + "definition claim : Prop. @{} qed."
    forge(project, cache_folder, "lib.ma", text.format("False"), text.format("True"))
    project.write("a.ma", 'include "lib.ma". theorem bad : claim. @I qed.')
    assert project.run("check", "a.ma").returncode == 0
    assert project.run("check", "--recheck", "a.ma").returncode == 1


def test_a_true_proof_in_the_cache_spares_the_script(project, cache_folder):
    text = LOGIC + "theorem t : True. @{} qed."
    forge(project, cache_folder, "a.ma", text.format("J"), text.format("I"))
    assert project.run("check", "--recheck", "a.ma").returncode == 0
    assert project.run("check", "--recheck", "--no-cache", "a.ma").returncode == 1


def test_an_honest_report_is_the_same(project):
    project.write(
        "a.ma",
        project.HEADER + "record r : Type[0] ≝ { f : nat }. coinductive s : Type[0] ≝ more : s → s. "
        "let corec ones : s ≝ more ones. inductive t : Type[0] ≝ k : u → t with u : Type[0] ≝ j : t → u. "
        "theorem open : Eq nat O (S O). theorem on_open ≝ open. definition wrong : nat ≝ true. "
        "universe cyclic constraint Type[a] < Type[a]. theorem e : ∀A:Prop. A → A. // qed.",
    )
    expected = project.run("check", "--format", "json", "--no-cache").stdout
    for _ in range(2):
        assert project.run("check", "--format", "json", "--recheck").stdout == expected


def test_a_refusal_reaches_the_report(project):
    project.write("lib.ma", LOGIC + "theorem t : True ≝ I.")
    project.write("a.ma", 'include "lib.ma". theorem u ≝ t.')
    checked, lib = project.check(), project.check("lib.ma")
    meaning = lib.memos[-1].declared[0]
    meaning.stored = Stored(Definition(lib.memos[0].declared[0].const, meaning.declaration().body))
    meaning.loaded = None
    refusals = verify([lib, checked])
    assert [each.name for each in refusals] == ["t", "u"]
    report = with_refusals(checked, report_of(checked), refusals)
    assert [(found.code, found.start) for found in report.errors] == [
        ("recheck-failed", 0),
        ("recheck-failed", 26),
    ]
    assert [each.status for each in report.objects] == ["failed"]


def block(name, declaration, constraints=(), ok=True):
    return encode((ok, constraints, [(Const("m", name), declaration)]))


def test_what_the_verifier_refuses():
    refusal, small = Verifier().refusal, Definition(universe("0"), universe("0"))
    assert refusal(block("a", Axiom(PROP_SORT), ok=False)) == ""
    assert "already declared" in refusal(block("a", Axiom(universe("0"))))
    assert "not `ok`" in refusal(block("b", Axiom(Const("m", "a"))))
    assert "not declared" in refusal(block("c", Axiom(Const("m", "c"))))
    assert "is expected" in refusal(block("d", small))
    assert "cycle" in refusal(block("e", small, (("0", "0", False),)))
    assert refusal(block("f", small, (("0", "0", True),))) == ""
    assert "constraints of `f`" in refusal(block("g", Axiom(Const("m", "f"))))
    assert "natural number" in refusal(block("h", small).replace(b'["0",0]', b'["0",Infinity]'))


def test_the_verifier_loads_only_the_kernel_and_the_decoder():
    command = command_for("temperino.engine.processes.verifier")
    command[3] += "; print(json.dumps(list(sys.modules)))"
    loaded = json.loads(subprocess.run(command, input=b"", capture_output=True, check=True).stdout)
    others = {name for name in loaded if name.startswith("temperino.") and ".kernel" not in name}
    assert others == {
        "temperino.engine" + name
        for name in ("", ".core", ".core.codec", ".processes", ".processes.verifier", ".runtime")
    }
