"""The tool that compares verdicts, against a stand-in for Matita."""

import shlex
import subprocess
import sys

import pytest

import mutants

STAND_IN = """
import sys

def refuses(file):
    if sys.argv[1] == "strict":
        return file.startswith("mutants/")
    from temperino.engine.api import check
    return bool(check(file).errors)

verdicts = {file: refuses(file) for file in sys.argv[2:] if file != "-v"}
for file, refused in verdicts.items():
    print(f"matitac {file}\\nmatitac {file}    \\x1b[0;32m{'FAIL' if refused else 'OK'}\\x1b[0m 0m00.01s")
sys.exit(any(verdicts.values()))
"""


@pytest.mark.parametrize(("manner", "status"), [("fair", 0), ("strict", 1)])
def test_a_mutant_that_only_the_kernel_accepts_fails_the_run(project, manner, status):
    """Read from their text, the mutants get the verdicts that their terms got."""
    command = shlex.join([sys.executable, str(project.write("stand_in.py", STAND_IN)), manner])
    done = subprocess.run(
        [sys.executable, mutants.__file__, command, "-n", "14"], capture_output=True, text=True
    )
    assert done.returncode == status, done.stdout + done.stderr
    row = next(line for line in done.stdout.splitlines() if line.startswith("| all |"))
    total, accepted, refused, theirs, ours = map(int, row.strip("| ").split(" | ")[1:])
    assert (total, theirs) == (14, 0) and refused > 0
    assert (accepted > 0, ours > 0) == (status == 0, status == 1)
