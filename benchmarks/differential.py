"""Comparing Temperino's verdicts with Matita's, on small files in one folder."""

import argparse
import json
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path

from matitac import Matitac
from temperino.engine.cache.folder import Cache
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.report import report_of
from temperino.engine.workspace import Workspace
from temperino.syntax.diagnostics import NOT_MATITA

# `matitac` drops an unfinished object at the end of a file without a word, but not before another command.
ENDING = "\naxiom- end_of_case : Prop.\n"
SAVED_EVERY = 200  # verdicts of Matita, so that a run that is stopped can go on


@dataclass
class Case:
    kind: str
    text: str
    ours: str = ""  # why it is refused, or ""
    warning: str = ""  # the first of `--matita`
    theirs: str = ""

    def disagreement(self):
        if self.ours:
            return "" if self.theirs else f"only Matita accepts; here: {self.ours}"
        if self.theirs:
            return "" if self.warning else f"no warning; there: {self.theirs}"
        return self.warning and f"needless warning: {self.warning}"


def command_line(description, count):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("matitac")
    parser.add_argument("-n", dest="count", type=int, default=count)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", metavar="DIR", help="leave the files in DIR; a later run reuses its verdicts"
    )
    return parser


@contextmanager
def bench(arguments, patience):
    with nullcontext(arguments.keep) if arguments.keep else tempfile.TemporaryDirectory() as folder:
        yield Bench(arguments.matitac, Path(folder).resolve(), patience)


class Bench:
    """A development of its own, which both checkers read. It has the URIs of Matita's library."""

    def __init__(self, command, folder, patience):
        self.folder, self.sources = folder, folder / "sources"
        self.write("root", "baseuri=cic:/matita\n")
        self.matitac = Matitac(command + " -no-default-includes", self.sources, folder / "home", patience)
        self.workspace = Workspace(Files(search_path([])), Cache(str(folder / "cache")))

    def write(self, file, text):
        """A file that stays the same keeps its date, so that Matita does not compile it again."""
        path = self.sources / file
        if not path.exists() or path.read_text("utf-8") != text:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")

    def check(self, file, text):
        path = str(self.sources / file)
        self.workspace.set_text(path, text)
        return report_of(self.workspace.check(path), matita=True)

    def case(self, kind, text):
        """With Temperino's verdict."""
        case = Case(kind, text)
        for found in self.check("case.ma", text + ENDING).diagnostics:
            if found.code == NOT_MATITA:
                case.warning = case.warning or found.message
            elif found.severity != "info":
                case.ours = case.ours or f"{found.code}: {found.message.splitlines()[0]}"
        return case

    def ask_matita(self, files):
        record = self.folder / "verdicts.json"
        known = json.loads(record.read_text("utf-8")) if record.exists() else {}
        new = [file for file, case in files.items() if case.text not in known]
        surprising = {file for file in new if not files[file].ours and not files[file].warning}
        for start in range(0, len(new), SAVED_EVERY):
            print(f"{len(new) - start} cases left for Matita", file=sys.stderr)
            found = self.matitac.refusals(new[start : start + SAVED_EVERY], surprising)
            known |= {files[file].text: why for file, why in found.items()}
            record.write_text(json.dumps(known), "utf-8")
        for case in files.values():
            case.theirs = known[case.text]

    def compare(self, cases, seed):
        """Print a table, and each disagreement. Gives the exit status."""
        files = {f"seed{seed}/case{index}.ma": case for index, case in enumerate(cases)}
        for file, case in files.items():
            self.write(file, case.text + ENDING)
        self.ask_matita(files)
        return report(files)


def report(files):
    cases = list(files.values())
    print(
        "| Kind | Cases | Both accept | Both refuse | Only Matita accepts "
        "| Only Temperino accepts | … without a warning | Needless warning |"
    )
    print("| --- " * 8 + "|")
    for kind in [*sorted({case.kind for case in cases}), "all"]:
        chosen = [case for case in cases if kind in (case.kind, "all")]
        count = Counter((not case.ours, not case.theirs) for case in chosen)
        wrong = Counter(not case.theirs for case in chosen if not case.ours and case.disagreement())
        cells = [count[key] for key in ((True, True), (False, False), (False, True), (True, False))]
        cells = [len(chosen), *cells, wrong[False], wrong[True]]
        print(f"| {kind} | " + " | ".join(f"{cell:,}" for cell in cells) + " |")
    for file, case in files.items():
        if case.disagreement():
            print(f"{file} ({case.kind}): {case.disagreement()[:200]}")
    accepted = 100 - 100 * sum(bool(case.ours and not case.theirs) for case in cases) / len(cases)
    agreed = 100 - 100 * sum(bool(case.disagreement()) for case in cases) / len(cases)
    print(f"{accepted:.2f}% are not refused wrongly, and `--matita` agrees on {agreed:.2f}%.")
    return int(accepted < 99.9 or agreed < 99)
