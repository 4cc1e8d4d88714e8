"""Try the guard conditions on generated types and functions: run what is accepted, and ask Matita.

usage: declarations.py [MATITAC] [-n COUNT] [--seed SEED] [--keep DIR]

MATITAC is the command that runs Matita's compiler. Exits with 1 if an accepted function diverges.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from matitac import Matitac
from random_functions import PRELUDE, Corecursive, Recursive
from random_types import Signature
from sampling import Sampler
from temperino.engine.commands.elaborate import elaborate
from temperino.engine.commands.environment import environment_for
from temperino.engine.runtime import on_large_stack
from temperino.kernel.environment import GlobalEnvironment
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import Const
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import Scope

STEPS = 200_000  # for one run of a function
PATIENCE = 3  # seconds for Matita, whose positivity check may loop


@dataclass
class Case:
    kind: str
    text: str
    ours: str = ""  # the code of the first error
    beyond: str = ""  # the first warning of `--matita`
    runs: int = 0
    diverges: bool = False
    theirs: str = ""


def check(case, globals):
    """Returns the scope, and the constants by name."""
    scope, constants = Scope(), {}
    source, offset = PRELUDE + case.text, 0

    def constant(name, variant):
        return constants.setdefault(name, Const("case", name, variant))

    while not case.ours and (item := parse_item(source, offset, scope)):
        for each in (
            item.errors + elaborate(item, scope, environment_for(globals, scope), constant).diagnostics
        ):
            if each.code == "not-matita":
                case.beyond = case.beyond or each.message
            else:
                case.ours = case.ours or each.code
        offset = item.end
    return scope, constants


def generate(seed):
    """One case, checked, and run if it is accepted."""
    generator, text = random.Random(seed), None
    kind = generator.choice([Recursive, Recursive, Corecursive])
    while text is None:
        signature = Signature(generator)
        functions = kind(generator, signature)
        text = functions.text()
    case = Case(kind.__name__.lower(), "\n".join([*map(str, signature.blocks), text, ""]))
    globals = GlobalEnvironment()
    scope, constants = check(case, globals)
    if not case.ours:
        env = environment_for(globals, scope)
        env.max_steps = STEPS
        sampler = Sampler(generator, signature, constants, env)
        run = sampler.run_recursive if kind is Recursive else sampler.run_corecursive
        try:
            case.runs = sum(run(name, type) for name, type in functions.functions.items())
        except LimitError:
            case.diverges = True
    return case


def cases_of(seed, count):
    return on_large_stack(lambda: [generate(f"{seed}/{index}") for index in range(count)])


def compare(command, folder, files):
    (folder / "root").write_text("baseuri=cic:/matita/declarations\n", "utf-8")
    (folder / "prelude.ma").write_text(PRELUDE, "utf-8")
    surprising = {file for file, case in files.items() if not case.ours and not case.beyond}
    matitac = Matitac(command, folder, folder / "home", PATIENCE)
    for file, why in matitac.refusals(list(files), surprising).items():
        files[file].theirs = why
    print("| Functions | Cases | Both accept | Both refuse | Only Matita accepts | Only Temperino accepts |")
    print("| --- | --- | --- | --- | --- | --- |")
    for kind in ("recursive", "corecursive", "all"):
        count = Counter(
            (not each.ours, not each.theirs) for each in files.values() if kind in (each.kind, "all")
        )
        cells = [count[key] for key in ((True, True), (False, False), (False, True), (True, False))]
        print(f"| {kind} | " + " | ".join(f"{cell:,}" for cell in [count.total(), *cells]) + " |")
    reasons = {}
    for file, case in files.items():
        if case.ours and not case.theirs:
            reasons.setdefault(f"only Matita accepts; here: {case.ours}", []).append(file)
        elif not case.ours and case.theirs:
            why = case.beyond or "no warning; there: " + " ".join(case.theirs.split()[:3])
            reasons.setdefault(f"only Temperino accepts; {why}", []).append(file)
        elif not case.ours and case.beyond:
            reasons.setdefault(f"both accept; {case.beyond}", []).append(file)
        if case.theirs == "no answer":
            reasons.setdefault("Matita gives no answer", []).append(file)
    for reason, found in sorted(reasons.items()):
        print(f"{len(found)}: {reason} ({' '.join(found[:8])})")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("matitac", nargs="?")
    parser.add_argument("-n", dest="count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", metavar="DIR", help="leave the files in DIR")
    arguments = parser.parse_args()
    cases = cases_of(arguments.seed, arguments.count)
    files = {f"case{index}.ma": case for index, case in enumerate(cases)}
    diverging = [file for file, case in files.items() if case.diverges]
    print("Verdicts:", dict(Counter(case.ours or "ok" for case in cases).most_common()))
    print(f"{sum(case.runs for case in cases):,} runs; {len(diverging)} cases diverge", *diverging)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(arguments.keep or scratch).resolve()
        folder.mkdir(exist_ok=True)
        for file, case in files.items():
            (folder / file).write_text('include "prelude.ma".\n' + case.text, "utf-8")
        if arguments.matitac is not None:
            compare(arguments.matitac, folder, files)
    return int(bool(diverging))


if __name__ == "__main__":
    sys.exit(main())
