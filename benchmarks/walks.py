"""Compare `check --matita` with Matita after each step of random walks from real goals.

usage: walks.py MATITAC FILE... [-I DIR]... [-n STEPS] [--seed SEED] [--keep DIR]

MATITAC is the command that runs Matita's compiler, on a copy of ~/.matita. Each FILE is named as in an
`include`. A walk takes a theorem of one, and a random part of its script, and goes on with random steps. A
step that is refused is dropped; a walk counts as far as its first difference in the goals. Exits with 1 if
fewer than 99% of the steps agree, or if more than 0.1% succeed only in Matita.
"""

import argparse
import random
import re
import shutil
import sys
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import probes
from matitac import Matitac, work_folder
from random_steps import Lemmas, Steps
from temperino.engine.cache.folder import Cache, default_folder
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.document import Document
from temperino.engine.runtime import on_large_stack
from temperino.engine.wording.not_matita import MESSAGES
from temperino.engine.workspace import Workspace
from temperino.kernel.substitution import variable_type
from temperino.refiner.unification.metas import SORT, unassigned
from temperino.syntax import commands, steps
from temperino.syntax.events import Kind

LENGTH = 40  # steps of a walk
WIDEST = 6  # goals in focus
LARGEST = 400  # nodes of a formula
BATCH = 12
UNFINISHED = (MESSAGES[Kind.GOAL_LEFT], MESSAGES[Kind.QED_MISSING])
# Steps that `try` cannot hold, or that mean something else there.
UNTRIABLE = re.compile(r"[][|.=]|skip|unfocus|\d|##|qed|case |that |by induction|.*done$")
AGREE = ("Both accept", "Both refuse", "Warned, and goals differ")
OUTCOMES = (*AGREE, "Only Matita accepts", "Only Temperino accepts", "Goals differ", "Wrong warning")


@dataclass
class Step:
    kind: str
    text: str
    refusal: str = ""  # our error or warning
    warned: bool = False
    focus: list = field(default_factory=list)  # the goals after it, with None for one that is solved
    total: int = 0  # how many are open
    trial: int = 0  # if it is refused, the number of goals on which Matita can try it and go on

    def inspected(self):
        return self.focus if all(self.focus) else []


@dataclass
class Walk:
    header: str
    steps: list  # the first is the real script's part
    inspects: bool = True

    def script(self, end):
        return " ; ".join(step.text for step in self.steps[:end] if not step.refusal)

    def text(self):
        lines = [self.header]
        for step in self.steps:
            if step.trial:
                lines.append(probes.trial(step.text, step.refusal.startswith("ill-typed")))
            else:
                text = "qed. lemma after : Probe." if step.text == "qed." else step.text
                lines.append(f"{text} ; print_stack ; {probes.inspection(step.inspected() * self.inspects)}")
        return "\n".join([*lines, "; unfocus\n"])  # a failure, to spare Matita saving the file


class Walker:
    """Makes walks as an editor would: each step is an edit, from which the script is resumed."""

    def __init__(self, folder, files, includes, seed):
        self.workspace = Workspace(Files(search_path(includes)), Cache(default_folder()))
        self.path, self.random = str(folder / "walk.ma"), random.Random(seed)
        self.printer = None  # that of the walk under way
        self.sources = [self.source(file) for file in files]

    def check(self, text):
        self.workspace.set_text(self.path, text)
        return Document(self.workspace, self.workspace.check(self.path))

    def source(self, file):
        document = self.check(f'include "{file}".')
        [include] = document.items()
        if include.target is None:
            sys.exit(f"{file} is not found: give its folder with -I.")
        env, scope = include.environment(), include.scope_after()
        names = [name for name in sorted(scope.names()) if len(scope.constants(name)) == 1]
        typed = [(name, env.type_of(scope.constants(name)[0])) for name in names if "_rect_" not in name]
        items = [item.syntax for item in include.target.items()]
        theorems = [item for item in items if isinstance(item.command, commands.Define) and item.script]
        if not theorems:
            sys.exit(f"{file} has no proof script.")
        return file, include.target.text, theorems, Lemmas(typed), include.printer

    def walk(self):
        """None if the start is of no use."""
        file, text, theorems, lemmas, self.printer = self.random.choice(self.sources)
        item = self.random.choice(theorems)
        statement = text[item.command.name.end : item.script[0].start]
        header = f'include "{file}".\n{probes.AXIOMS}lemma walk{statement}'
        script = [step for step in item.script if not isinstance(step, steps.Qed)]
        start = text[item.script[0].start : self.random.choice(script).start] if script else ""
        walk = Walk(header, [])
        state = self.take(walk, Step("", start))
        if state is None or not walk.steps[0].total:
            return None
        previous = ""
        for _ in range(3 * LENGTH):
            before = next(step for step in reversed(walk.steps) if not step.refusal)
            kind, text = self.steps(lemmas, *state).draw(previous)
            if not before.total and self.random.random() < 0.5:
                kind, text = "`qed`", "qed."
            step = Step(kind, text)
            after = self.take(walk, step)
            if step.refusal and not (step.warned or UNTRIABLE.match(text) or "be cleared" in step.refusal):
                step.trial = len(before.inspected())
            if step.refusal and not step.trial:  # Matita would stop here, so few are kept
                if self.random.random() < 0.1:
                    break
                walk.steps.pop()
            elif after is None and not step.refusal:
                walk.steps.pop()
            if after is not None:
                state, previous = after, kind
            unknown = any(goal.conclusion.startswith("?") for goal in step.focus if goal)
            if len(walk.steps) > LENGTH or text == "qed." or unknown:
                break
        return walk

    def take(self, walk, step):
        """Add the step. Gives the item and its goals, unless it is refused or the goals grow too large."""
        document = self.check(f"{walk.header}{walk.script(None)} ; {step.text}")
        walk.steps.append(step)
        errors = [f"{each.code}: {each.message}" for each in document.diagnostics if each.severity == "error"]
        warnings = [each.message for each in document.incompatibilities if each.message not in UNFINISHED]
        if errors or warnings:
            step.refusal, step.warned = (errors + warnings)[0], not errors
        if errors:
            return None
        item = list(document.items())[-1]
        stack = document.version[1].memos[-1].details.outcome.checkpoints.snapshots[-1].progress.stack
        state = item.states[-1]
        sequents = state.sequents[: state.focused]
        terms = [each.type for sequent in state.sequents for each in [sequent, *sequent.context.entries()]]
        if len(sequents) > WIDEST or any(term.size > LARGEST for term in terms):
            return None
        goals = iter([shown(self.printer, sequent) for sequent in sequents])
        step.focus = [next(goals, None) if goal.value is None else None for goal in stack.focused]
        unknown = {
            goal.serial for goal in unassigned(terms) if goal.kind != SORT
        }  # as the end of an `obtain`
        step.total = len(unknown | {sequent.serial for sequent in state.sequents})
        return None if warnings else (item, sequents[0] if sequents else None, stack)

    def steps(self, lemmas, item, sequent, stack):
        if sequent is None:
            return Steps(self.random, lemmas, item.environment(), None, {}, None, stack)
        context = sequent.context
        hypotheses = {
            entry.name: variable_type(context, context.length - entry.length) for entry in context.entries()
        }

        def printed(term):
            return self.printer.term(context, term, sys.maxsize)

        return Steps(self.random, lemmas, item.environment(), printed, hypotheses, sequent.type, stack)


def shown(printer, sequent):
    names = [entry.name for entry in sequent.context.entries()]
    hypotheses, conclusion = printer.sequent(sequent.context, sequent.type, sys.maxsize)
    visible, hidden = [], set()
    for index, (name, (printed, type, _)) in enumerate(zip(names, hypotheses, strict=True)):
        visible += [] if name in names[index + 1 :] else [(name, type)]
        hidden |= set() if name == printed else {name, printed}
    return probes.Goal(tuple(names), tuple(visible), conclusion, frozenset(hidden))


def outputs(matitac, walks, prefix, first=0):
    """What Matita prints for each walk. None if it takes too long."""
    files = [f"{prefix}{first + number}.ma" for number in range(len(walks))]
    for file, walk in zip(files, walks, strict=True):
        (matitac.sources / file).write_text(walk.text(), "utf-8")
    found = []
    while len(found) < len(files):
        status, output = matitac.run(files[len(found) : len(found) + BATCH])
        parts = re.split(rf"^matitac {prefix}\d+\.ma\n", output, flags=re.M)[1:]
        if not parts:
            sys.exit(f"{output}\nMatita compiles no walk.")
        found += [probes.Output(part) for part in parts]
        found[-1] = found[-1] if status >= 0 else None
    return found


def outcome_of(step, accepted):
    if not step.refusal:
        return "Both accept" if accepted else "Only Temperino accepts"
    if accepted:
        return "Wrong warning" if step.warned else "Only Matita accepts"
    return "Both refuse"


def judge(walk, output):
    """For each step that Matita reached: its index, its outcome and an account. The outcome is None if only
    running it outside `try` can tell."""
    for index, step in enumerate(walk.steps):
        try:
            if step.trial:
                marks = output.marks(step.trial)[0]
                yield index, None if marks and step.trial > 1 else outcome_of(step, marks), step.refusal
                continue
            focus, total = output.stack()
        except probes.Stopped:
            yield index, outcome_of(step, False), step.refusal
            return
        ours = [goal is not None for goal in step.focus]
        if (step.refusal and not step.warned) or step.text == "qed." or not walk.inspects:
            difference = None
        elif (focus, total) != (ours, step.total):
            difference = "number", f"{ours} of {step.total}, and there {focus} of {total}"
        else:
            try:
                difference = probes.difference(output, step.inspected())
            except probes.Stopped:
                return
        if difference is not None:
            yield index, AGREE[2] if step.warned else "Goals differ", ": ".join(difference)
            return
        yield index, outcome_of(step, True), step.refusal


def compare(matitac, walks, first):
    """The kind, the outcome and the account of each step, and the number of walks that are of no use."""
    results, doubts, lost = [], [], 0

    def record(number, walk, index, outcome, account):
        step = walk.steps[index]
        before = next(each for each in reversed(walk.steps[:index]) if not each.refusal)
        goals = "".join(f"\n    {goal or 'solved'}" for goal in before.focus)
        script = " ".join(walk.script(index).split())[-120:]
        results.append(
            (step.kind, outcome, f"w{number}.ma: {step.text}\n  after {script}{goals}\n  {account}")
        )

    for number, (walk, output) in enumerate(
        zip(walks, outputs(matitac, walks, "w", first), strict=True), first
    ):
        judged = [] if output is None else list(judge(walk, output))
        if not judged or judged[0][1] != "Both accept":
            lost += 1
            print(
                f"w{number}.ma is left out: {': '.join(judged[0][1:]) if judged else 'no answer'}",
                file=sys.stderr,
            )
        for index, outcome, account in judged[1:]:
            if outcome is None:
                doubts.append((number, walk, index))
            else:
                record(number, walk, index, outcome, account)
    again = [
        Walk(walk.header, [Step("", walk.script(index)), replace(walk.steps[index], trial=0)], False)
        for _, walk, index in doubts
    ]
    for doubt, walk, output in zip(doubts, again, outputs(matitac, again, "d"), strict=True):
        for _, outcome, account in [] if output is None else list(judge(walk, output))[1:]:
            record(*doubt, outcome, account)
    return results, lost


def report(results, walks, lost):
    print("| Steps | " + " | ".join(OUTCOMES) + " |\n" + "| --- " * (len(OUTCOMES) + 1) + "|")
    for kind in [*sorted({kind for kind, _, _ in results}), "All"]:
        count = Counter(outcome for each, outcome, _ in results if kind in (each, "All"))
        label = kind.replace("|", "\\|")
        print(f"| {label} | " + " | ".join(f"{count[outcome]:,}" for outcome in OUTCOMES) + " |")
    agree = 100 * sum(count[outcome] for outcome in AGREE) / len(results)
    refused = 100 * count["Only Matita accepts"] / len(results)
    print(f"Of {len(results):,} steps, {agree:.2f}% agree, and {refused:.2f}% succeed only in Matita.")
    print(f"{lost} of {walks} walks are left out: Matita takes too long, or starts from other goals.")
    return int(agree < 99 or refused > 0.1)


def run(arguments, folder):
    sources = folder / "walks"
    sources.mkdir()
    (sources / "root").write_text("baseuri=cic:/matita/walks\n")
    (sources / "all.ma").write_text("".join(f'include "{file}".\n' for file in arguments.files))
    matitac = Matitac(arguments.matitac, sources, folder / "home")
    if (compiled := Path.home() / ".matita").exists():
        shutil.copytree(compiled, matitac.home / ".matita")
    status, output = matitac.run(["all.ma"], None)
    if status:
        sys.exit(f"{output}\nMatita refuses these files.")
    walker = Walker(sources, arguments.files, arguments.includes, arguments.seed)
    results, walks, lost = [], 0, 0
    while len(results) < arguments.count:
        batch = list(filter(None, [walker.walk() for _ in range(BATCH)]))
        found, useless = compare(matitac, batch, walks)
        found = found[: arguments.count - len(results)]
        results, walks, lost = results + found, walks + len(batch), lost + useless
        for _, outcome, account in found:
            if outcome not in AGREE:
                print(f"{outcome}, {account}\n", flush=True)
        print(f"{len(results)} steps:", dict(Counter(each[1] for each in results)), file=sys.stderr)
        if not results:
            sys.exit("Matita shows the goals of no walk.")
    return report(results, walks, lost)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("matitac")
    parser.add_argument("files", nargs="+")
    parser.add_argument("-I", dest="includes", action="append", default=[])
    parser.add_argument("-n", dest="count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", metavar="DIR", help="leave the files in DIR, which must be new")
    arguments = parser.parse_intermixed_args()
    try:
        with work_folder(arguments.keep) as folder:
            return on_large_stack(lambda: run(arguments, folder))
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
