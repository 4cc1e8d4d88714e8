"""Asking Matita's compiler for its verdict on many small files."""

import os
import re
import resource
import shlex
import subprocess
import sys
import tempfile
from contextlib import contextmanager, nullcontext
from pathlib import Path

BATCH = 100
PATIENCE = 40  # seconds, for one batch
COLOUR = re.compile(r"\x1b\[[0-9;]*m")
VERDICT = re.compile(r"^matitac (\S+\.ma) +(OK|FAIL)\b", re.MULTILINE)
REASON = re.compile(
    r"^(?:\*Error[^:]*|Error(?!: \*)(?:: NTypeChecker failure)?): (.*?)^(?:Info|\*)", re.M | re.S
)


@contextmanager
def work_folder(keep):
    """The new folder `keep`, which stays, or else a temporary one."""
    if keep:
        os.mkdir(keep)
    with nullcontext(keep) if keep else tempfile.TemporaryDirectory() as folder:
        yield Path(folder).resolve()


class Matitac:
    """`command` runs in `sources`, which has a `root` file, and keeps what it compiles under `home`."""

    def __init__(self, command, sources, home, patience=PATIENCE):
        self.command, self.sources, self.home, self.patience = shlex.split(command), sources, home, patience
        home.mkdir(exist_ok=True)

    def run(self, arguments, patience=PATIENCE):
        """Its status and output, cut short if it takes too long. Processor time is counted, not load."""
        done = subprocess.run(
            [*self.command, *arguments],
            cwd=self.sources,
            env={**os.environ, "HOME": str(self.home)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            preexec_fn=patience and (lambda: resource.setrlimit(resource.RLIMIT_CPU, (patience, patience))),
            check=False,
        )
        if done.returncode < 0:  # it may have been writing its index, which it can do without
            (self.home / ".matita" / "ng_db.ng").unlink(missing_ok=True)
        return done.returncode, COLOUR.sub("", done.stdout.decode("utf-8", "replace"))

    def refusals(self, files, surprising):
        """Each file's refusal, or "" if it is accepted. That of a `surprising` one is explained."""
        found = {}
        for start in range(0, len(files), BATCH):
            print(f"{start} of {len(files)}", file=sys.stderr)
            batch = files[start : start + BATCH]
            verdicts = dict(VERDICT.findall(self.run(batch, self.patience)[1]))
            for file in batch:
                if file not in verdicts or (verdicts[file] == "FAIL" and file in surprising):
                    found[file] = self.refusal(file)
                else:
                    found[file] = "" if verdicts[file] == "OK" else "refused"
        return found

    def refusal(self, file):
        status, output = self.run(["-v", file], self.patience)  # only then does it say why
        if status <= 0:
            return "no answer" if status else ""
        reason = REASON.search(output)
        return " ".join(reason[1].split()) if reason else "refused"
