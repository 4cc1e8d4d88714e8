"""Compare verdicts with Matita's, on real definitions and statements from which parts are erased.

usage: erasures.py MATITAC ROOT FILE... [-n COUNT] [--seed SEED] [--keep DIR]

MATITAC is the command that runs Matita's compiler. Each FILE under ROOT is copied, with what it includes,
and with an axiom in place of each script: Matita reads all that again for every case. A case includes one
such file, and repeats one of its objects with some changes. Exits with 1 if more than 0.1% are
refused wrongly, or `--matita` agrees on fewer than 99%.
"""

import random
import re
import sys
from pathlib import Path

from differential import bench, command_line
from temperino.engine.runtime import on_large_stack
from temperino.engine.text.editing import applied
from temperino.syntax import commands, tree
from temperino.syntax.diagnostics import Edit
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import Scope
from temperino.syntax.walk import walk

LONGEST = 1200  # characters of an object
MOST_CHANGES = 8
PATIENCE = 20  # seconds for Matita, for one batch or one case
ATTEMPTS = 50  # for each case, after which the objects count as used up
OBJECTS = (commands.Define, commands.DefineRecursive, commands.DefineInductive, commands.DefineRecord)


def items_of(root, file, scope, seen):
    """The file's items, parsed but not checked. The notation of what it includes is bound on the way."""
    source, offset = (root / file).read_text("utf-8"), 0
    seen.add(file)
    while item := parse_item(source, offset, scope):
        command, offset = item.command, item.end
        if isinstance(command, commands.Include) and command.path not in seen:
            list(items_of(root, command.path, scope, seen))
        for key, value in command.bindings if isinstance(command, commands.DeclareNotation) else []:
            scope.bind(key, value)
        yield item


def without_script(text, item):
    command = item.command
    if not item.script:
        return text[item.start : item.end]
    if not isinstance(command, commands.Define) or command.type is None or command.body is not None:
        return ""
    return "axiom- " + text[command.name.start : item.script[0].start].rstrip()


def copy(bench, root, file, copied):
    """Write the file without its scripts, and without the items that do not check once those are gone."""
    if file in copied:
        return
    copied.add(file)
    original, items = (root / file).read_text("utf-8"), list(items_of(root, file, Scope(), set()))
    for item in items:
        if isinstance(item.command, commands.Include):
            copy(bench, root, item.command.path, copied)
    kept = [without_script(original, item) + "\n" for item in items]
    while faults := [found.start for found in bench.check(file, "".join(kept)).diagnostics]:
        start, remaining = 0, []
        for text in kept:
            if not any(start <= fault < start + len(text) for fault in faults):
                remaining.append(text)
            start += len(text)
        kept = remaining if remaining != kept else kept[:-1]
    bench.write(file, "".join(kept))


def extent(text, node):
    """Its range, with the parentheses around it."""
    start, end = node.start, node.end
    while (before := text[:start].rstrip()).endswith("(") and (after := re.match(r"\s*\)", text[end:])):
        start, end = len(before) - 1, end + after.end()
    return start, end


def changes_of(text, item):
    """For each kind of change, the edits that make it."""
    found = {}

    def add(kind, start, end, new):
        found.setdefault(kind, []).append(Edit(start, end, new))

    command = item.command
    results = [each.result for each in command.functions] if hasattr(command, "functions") else []
    for result in [command.type] if getattr(command, "body", None) else results:
        if result is not None and result.written:
            add("result", *extent(text, result), " ? ")
    for node in walk(item):
        if isinstance(node, tree.Binder) and node.type is not None and node.type.written:
            start, end = extent(text, node.type)
            if (before := text[:start].rstrip()).endswith(":"):
                add("type", start, end, " ? ")
                if text[end:].startswith("."):
                    add("type", len(before) - 1, end, "")
        elif isinstance(node, tree.Match) and node.motive is not None and node.motive.written:
            add("motive", *extent(text, node.motive), " ? ")
        elif isinstance(node, tree.Vector) and node.written:
            for count in range(4):
                add("vector", node.start, node.end, " ?" * count + " ")
        elif isinstance(node, tree.Apply) and node.head.written and all(arg.written for arg in node.args):
            ranges = [extent(text, arg) for arg in node.args]
            for index, (start, end) in enumerate(ranges):
                if not isinstance(node.args[index], tree.Hole):
                    # Later arguments are seldom inferable, so the first ones get more weight.
                    for _ in range(len(ranges) - index):
                        add("argument", start, end, " ? ")
                add("vector", ranges[0][0], end, " … ")
                add("vector", start, end, " … ")
    return found


def subjects_of(bench, files):
    """Two lists: the objects with a body, and the statements."""
    subjects = [], []
    for file in files:
        text = (bench.sources / file).read_text("utf-8")
        for item in items_of(bench.sources, file, Scope(), set()):
            is_short = isinstance(item.command, OBJECTS) and item.end - item.start <= LONGEST
            if is_short and (changes := changes_of(text, item)):
                is_statement = isinstance(item.command, commands.Define) and item.command.body is None
                subjects[is_statement].append((file, text, item, changes))
    return subjects


def erasures(generator, file, text, item, changes):
    """The object with one change, then with one more, and so on. Each comes with the kind of its last."""
    edits = []
    for _ in range(MOST_CHANGES):
        kind = generator.choice(list(changes))
        edit = generator.choice(changes[kind])
        if all(edit.end <= other.start or other.end <= edit.start for other in edits):
            edits.append(edit)
            yield kind, f'include "{file}".\n' + applied(text[: item.end], edits)[item.start :]


def cases_of(bench, subjects, count, seed):
    """Three objects in four have a body. Erasing goes on until Temperino refuses the result, since the
    verdicts differ near that limit if anywhere. No two cases have the same text."""
    generator, cases = random.Random(seed), {}
    for _ in range(ATTEMPTS * count):
        pool = subjects[generator.random() < 0.25]
        for kind, text in erasures(generator, *generator.choice(pool)) if pool else []:
            if len(cases) == count:
                return list(cases.values())
            if (key := " ".join(text.split())) not in cases:
                cases[key] = bench.case(kind, text)
            if cases[key].ours:
                break
    return list(cases.values())


def compare(bench, arguments):
    copied = set()
    for file in arguments.files:
        copy(bench, arguments.root, file, copied)
    status, output = bench.matitac.run(arguments.files, None)
    if status:
        sys.exit(f"{output}\nMatita refuses the files before any is changed.")
    cases = cases_of(bench, subjects_of(bench, arguments.files), arguments.count, arguments.seed)
    if not cases:
        sys.exit("These files have nothing to erase.")
    return bench.compare(cases, arguments.seed)


def main():
    parser = command_line(__doc__, 2000)
    parser.add_argument("root", type=Path)
    parser.add_argument("files", nargs="+")
    arguments = parser.parse_intermixed_args()
    try:
        with bench(arguments, PATIENCE) as opened:
            return on_large_stack(lambda: compare(opened, arguments))
    except OSError as error:
        parser.error(str(error))


if __name__ == "__main__":
    sys.exit(main())
