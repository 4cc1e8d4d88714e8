import pytest


@pytest.fixture(autouse=True)
def files(project):
    project.write("b.ma", 'include "base.ma".\naxiom choice : nat.\naxiom unused : nat.\n')
    project.write(
        "a.ma",
        'include "b.ma".\ndefinition todo : nat ≝ ?.\ndefinition pure ≝ plus O O.\n'
        "definition classical ≝ S choice.\ndefinition both ≝ plus classical todo.\n",
    )


@pytest.mark.parametrize(
    ("name", "status", "lines"),
    [
        ("pure", 0, ["pure rests on no axiom and on nothing unfinished."]),
        ("classical", 0, ["axiom       choice  b.ma:2:7"]),
        ("choice", 0, ["axiom       choice  b.ma:2:7"]),
        ("both", 1, ["axiom       choice  b.ma:2:7", "incomplete  todo    a.ma:2:12"]),
    ],
)
def test_assumptions_cold_and_cached(project, name, status, lines):
    for _ in range(2):
        done = project.run("assumptions", "a.ma", name)
        assert (done.returncode, done.stdout.splitlines()) == (status, lines)


def test_an_unknown_name_is_a_wrong_call(project):
    done = project.run("assumptions", "a.ma", "nothing")
    assert done.returncode == 2 and "`nothing`" in done.stderr
