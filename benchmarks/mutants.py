"""Compare the kernel's verdicts with Matita's, on mutants of exported objects.

usage: mutants.py MATITAC [PATH]... [-I DIR]... [-n COUNT] [--seed SEED] [--keep DIR]

MATITAC is the command that runs Matita's compiler. The objects are those of rules.ma and of each PATH. Each
mutant gets a file of its own, and Matita a home folder of its own. Exits with 1 if the kernel accepts a
mutant that Matita refuses.
"""

import argparse
import os
import random
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from matitac import Matitac, work_folder
from mutations import KINDS, mutate, refusal
from temperino.cli.check import WrongCall, sources_of
from temperino.engine.core.checked_file import closure
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import search_path
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.export.blocks import terms_of
from temperino.export.development import Development
from temperino.export.folder import Refused, require_apart, save
from temperino.export.page import Page
from temperino.export.places import places_of
from temperino.export.terms import Unwritable
from temperino.kernel.environment import Environment
from temperino.kernel.limits import LimitError

RULES = Path(__file__).resolve().with_name("rules.ma")
LARGEST = 1500  # nodes of an object
ATTEMPTS = 200  # for each mutant, after which its kind counts as used up


@dataclass
class Mutant:
    name: str
    kind: str
    origin: str
    text: str
    ours: str  # why it is refused, or ""
    theirs: str = ""


def export(paths, includes):
    workspace = Workspace(Files(search_path(includes)))
    files = closure([workspace.check(os.path.realpath(path)) for path in sources_of(paths)])
    return Development(files, places_of(workspace.files, [file.path for file in files], []))


def subjects_for(kind, development):
    """The blocks, each with its universes, that may have a place for that kind of change."""
    return [
        (block, universes)
        for block, universes in development.blocks
        if isinstance(block.members[block.leader], KINDS[kind])
        and sum(term.size for each in block.members.values() for term in terms_of(each)) <= LARGEST
    ]


def mutants_of(development, count, seed):
    """The kinds take turns. No two mutants have the same text."""
    generator = random.Random(seed)
    pools = {kind: subjects_for(kind, development) for kind in KINDS}
    constants = [const for block, _ in development.blocks for const in block.members]
    found, seen = [], set()
    while pools and len(found) < count:
        for kind, pool in list(pools.items())[: count - len(found)]:
            name = f"m{len(found)}"
            for _ in range(ATTEMPTS if pool else 0):
                block, universes = generator.choice(pool)
                mutant = attempt(development, constants, generator, kind, block, universes, name)
                if mutant is not None and (text := mutant.text.replace(f"_{name}", "")) not in seen:
                    seen.add(text)
                    found.append(mutant)
                    break
            else:
                del pools[kind]
    return found


def attempt(development, constants, generator, kind, block, universes, name):
    source = development.pages[block.leader.module]
    library = [const for const in constants if const.module in source.modules and const not in block.members]
    page = Page(development.names, f"mutants/{name}.ma", name)
    page.include(source)
    try:
        blocks = mutate(
            kind, generator, block, Environment(development.globals, universes), library, name, f"_{name}"
        )
        if blocks is None:
            return None
        ours = refusal(blocks, development.globals, universes)
        for each in blocks:
            page.write(each)
    except (Unwritable, LimitError):
        return None
    return Mutant(name, kind, f"{block.leader.name} of {source.file}", page.text(), ours)


def report(mutants):
    print("| Mutation | Mutants | Both accept | Both refuse | Only Matita accepts | Only Temperino accepts |")
    print("| --- | --- | --- | --- | --- | --- |")
    for kind in [*KINDS, "all"]:
        count = Counter((not each.ours, not each.theirs) for each in mutants if kind in (each.kind, "all"))
        cells = [
            count.total(),
            count[True, True],
            count[False, False],
            count[False, True],
            count[True, False],
        ]
        print(f"| {kind} | " + " | ".join(f"{cell:,}" for cell in cells) + " |")
    for each in mutants:
        about = f"mutants/{each.name}.ma ({each.kind}, {each.origin})"
        if each.theirs and not each.ours:
            print(f"{about}: only Temperino accepts it; there: {each.theirs[:300]}")
        elif each.ours and not each.theirs:
            print(f"{about}: only Matita accepts it; here: {each.ours}")
        elif each.theirs == "no answer":
            print(f"{about}: Matita gives no answer, which counts as a refusal")
    reasons = Counter(" ".join(each.theirs.split()[:2]) for each in mutants if each.theirs and not each.ours)
    for reason, count in reasons.most_common():
        print(f"{count} that only Temperino accepts: {reason} …")
    return int(bool(reasons))


def compare(arguments, folder):
    paths = [str(RULES), *arguments.paths]
    require_apart(str(folder / "export"), [os.path.realpath(path) for path in paths])
    development = on_large_stack(lambda: export(paths, arguments.includes))
    texts = {page.file: page.text() for page in development.pages.values()}
    mutants = on_large_stack(lambda: mutants_of(development, arguments.count, arguments.seed))
    save(str(folder / "export"), texts | {f"mutants/{each.name}.ma": each.text for each in mutants})
    matitac = Matitac(arguments.matitac, folder / "export", folder / "home")
    status, output = matitac.run(list(texts), None)
    if status:
        sys.exit(f"{output}\nMatita refuses the objects before any is changed.")
    files = {f"mutants/{each.name}.ma": each for each in mutants}
    for file, why in matitac.refusals(list(files), {file for file in files if not files[file].ours}).items():
        files[file].theirs = why
    return report(mutants)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("matitac")
    parser.add_argument("paths", nargs="*")
    parser.add_argument("-I", dest="includes", action="append", default=[])
    parser.add_argument("-n", dest="count", type=int, default=5000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", metavar="DIR", help="leave the files in DIR, which must be new")
    arguments = parser.parse_intermixed_args()
    try:
        with work_folder(arguments.keep) as folder:
            return compare(arguments, folder)
    except (OSError, Refused, WrongCall) as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
