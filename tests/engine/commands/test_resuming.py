"""An edit inside a script resumes from the last unchanged step, and gives what a check from scratch gives."""

import random

import pytest

from temperino.engine.core.monitor import Cancelled, Monitor
from temperino.ide.answers.goals import goals_at
from temperino.ide.answers.hover import hover

HEAD = "definition two ≝ S (S O).\ntheorem t : ∀n,m. Eq nat (plus n O) n → Eq nat (plus m O) m.\n"
STEPS = ["#n", "#m", "#h", "-h", "elim m", "[", "%", "|", "#p", "#ih", "normalize", ">ih", "%", "]"]


def script(steps, head=HEAD):
    return head + " ".join(steps) + " qed.\n"


def resumed(checked):
    return checked.memos[-1].details.outcome.resumed


def observe(project):
    document, report = project.document(), project.report()
    places = range(len(project.HEADER), len(report.text), 3)
    return (
        report.to_json(),
        [goals_at(document, offset) for offset in places],
        [hover(document, offset) for offset in places],
    )


def test_the_unchanged_steps_are_not_run_again(project):
    assert resumed(project.edit(script(STEPS))) == 0
    assert resumed(project.edit(script([*STEPS[:10], "whd in ⊢ (??%?);", *STEPS[11:]]))) == 10
    assert project.statuses() == {"two": "ok", "t": "ok"}


def test_a_script_resumes_past_an_earlier_error(project):
    project.edit(script([*STEPS[:6], "@O", *STEPS[7:]]))
    assert resumed(project.edit(script([*STEPS[:6], "@O", *STEPS[7:-2], "]"]))) == 12
    assert project.findings()[0] == ("type-mismatch", "O")


def test_a_script_resumes_after_the_text_above_it_has_changed(project):
    project.edit(script(STEPS))
    head = "(* a note *)\n" + HEAD
    project.edit(script(STEPS, head))
    assert resumed(project.edit(script([*STEPS[:12], "@O", "]"], head))) == 12
    assert project.findings() == [("type-mismatch", "O")]


def test_steps_that_have_only_moved_keep_their_errors_goals_and_warnings(project):
    steps = ["#n", "[", "#m", "]", "#h", "cut (Eq nat ? m)", "[", "@O", "|", "#_", "lapply (same nat ?)", "]"]
    project.edit(script([*steps, "whd"]))
    moved = script([f"{step} (* {'.' * at} *)" for at, step in enumerate(steps)], "(* a note *) " + HEAD)
    assert resumed(project.edit(moved)) == len(steps)
    incremental = observe(project), project.check().findings(True)
    assert {"not-matita", "tactic", "open-goal"} <= {found.code for found in incremental[1]}
    project.restart()
    project.edit(moved)
    assert incremental == (observe(project), project.check().findings(True))


def test_a_script_resumes_after_a_lemma_that_it_uses_was_proved_anew(project):
    head = "lemma same_O : Eq nat O O. % qed.\n" + HEAD
    steps = [*STEPS[:6], "//", *STEPS[7:]]
    project.edit(script(steps, head))
    head = head.replace("%", "@same")
    assert project.edit(script(steps, head)).rechecked == ["same_O"]
    assert resumed(project.edit(script([*steps[:12], "@O", "]"], head))) == 12


def test_a_suggested_spelling_follows_the_names_in_scope(project):
    steps = [*STEPS[:6], "@twin", *STEPS[7:]]
    project.edit("axiom twin1 : Prop.\n" + script(steps))
    [found] = project.edit("axiom twin2 : Prop.\n" + script([*steps[:-2], "@same", "]"])).diagnostics
    assert found.suggestions == ("twin2",)


def test_a_run_that_was_cancelled_is_taken_up(project):
    class Impatient(Monitor):
        def poll(self):
            running = project.workspace.modules[project.path("a.ma")].builder
            if running and running.running and running.running.details.outcome.reached > cut:
                raise Cancelled

    project.restart(monitor=Impatient())
    cut = (project.HEADER + script(STEPS)).index("normalize")
    with pytest.raises(Cancelled):
        project.edit(script(STEPS))
    cut = 10_000
    assert resumed(project.check()) == 11
    assert project.statuses()["t"] == "ok"


def test_a_run_that_was_cancelled_while_backtracking_is_taken_up(project):
    class Impatient(Monitor):
        def poll(self):
            checked = project.workspace.modules[project.path("a.ma")].builder
            if checked and checked.running and checked.running.details.outcome.reached == failure:
                seen.append(self)
                if seen.count(self) == 2:  # the first is the poll before backtracking
                    raise Cancelled

    # `@O` fails, so the steps from `//` on are replayed, in vain, and `normalize` polls meanwhile.
    text = """
        inductive And (A,B:Prop) : Prop ≝ both : A → B → And A B. axiom P : bool → Prop. axiom- p : ∀b. P b.
        theorem t : And (Eq nat O O) (And (Eq bool true true) (P true)). % [2: % ] //
        [ cut (P (even (pow2 (pow2 (S (S (S O))))))) [ normalize @p | #_ @O ] ]
    """
    failure, seen = (project.HEADER + text).index("@O") + 2, []
    expected = project.edit(text).findings(True), observe(project)
    project.restart(monitor=Impatient())
    with pytest.raises(Cancelled):
        project.edit(text)
    assert resumed(project.check()) > 10
    assert (project.check().findings(True), observe(project)) == expected


def test_a_change_to_what_the_script_read_starts_it_afresh(project):
    steps = ["cut (Eq nat two (S (S O)))", "[", "%", "|", "#_", *STEPS, "]"]
    project.edit(script(steps))
    assert project.statuses()["t"] == "ok"
    assert resumed(project.edit(script(steps[:-1], HEAD.replace("S (S O)", "S (  O)")))) == 0
    assert project.statuses()["t"] == "failed"


def test_a_resumed_script_still_depends_on_what_its_kept_steps_read(project):
    steps = ["letin unused ≝ two", "-unused", *STEPS]
    project.edit(script(steps))
    steps[-2] = "@same"
    assert resumed(project.edit(script(steps))) == len(steps) - 2
    assert project.statuses()["t"] == "ok"
    project.edit(script(steps, HEAD.replace("two", "deux")))
    assert project.findings()[0] == ("unknown-name", "two")


def test_random_edits_equal_a_check_from_scratch(project):
    generator = random.Random(7)
    spare = [*STEPS, "//", "@nowhere", "cases n", "@(? : Eq nat ? ?)", "lapply h", "try %", ".", "(* *)"]
    taken_over = 0
    for _ in range(12):
        project.restart()
        steps = list(STEPS)
        for _ in range(5):
            at = generator.randrange(2, len(steps))
            steps[at : at + generator.randrange(2)] = generator.sample(spare, generator.randrange(2))
            text = " " * generator.randrange(3) + script(steps)
            taken_over += resumed(project.edit(text))
        incremental = observe(project)
        project.restart()
        project.edit(text)
        assert incremental == observe(project), steps
    assert taken_over > 100
