"""Actions that answer an error: the fixes that were found for it, a likely spelling, missing branches."""

from __future__ import annotations

import re
from collections.abc import Iterator

from temperino.engine.document import CheckedItem, Document
from temperino.engine.repairs.diagnosis import diagnosis_of
from temperino.engine.text.words import line_start, words
from temperino.ide.assists.edits import FIX, Action, Edit, error_count
from temperino.ide.assists.naming import field_names
from temperino.ide.lookup.declarations import symbol_kind
from temperino.ide.lookup.sandbox import Sandbox
from temperino.kernel.terms import EMPTY, Match
from temperino.syntax import tree
from temperino.syntax.diagnostics import Diagnostic
from temperino.syntax.walk import walk


def fixes(item: CheckedItem, start: int, end: int) -> Iterator[Action]:
    """Those that make the item check, if there are any. Else those that take one error away."""
    document = item.document
    errors = _known_errors(item) if document.hurried else diagnosis_of(*document.version).errors_of(item)
    here = [found for found in errors if _touches(found, start, end)]
    for found in here:
        if found.code == "missing-branch":
            guesses = list(_branches(item, found))
        else:
            guesses = [
                Action(f"Change to `{text}`", FIX, Edit(found.start, found.end, text), found)
                for text in ([] if found.fixes else _replacements(item, found))
            ]
        yield from _actions(found)
        yield from (action for action in guesses if _helps(item, found, action.edit))


def _helps(item: CheckedItem, found: Diagnostic, edit: Edit) -> bool:
    """It takes an error away and opens no goal, but for the `?` of a new branch, or those that an unknown
    name hid."""
    outcome = item.try_edits([edit])
    if found.code not in ("missing-branch", "unknown-name") and len(outcome.goals) > len(item.goals):
        return False
    return sum(each.severity == "error" for each in outcome.diagnostics) < error_count(item)


def _known_errors(item: CheckedItem) -> list[Diagnostic]:
    """With the fixes that were found already."""
    workspace, checked = item.document.version
    found = (
        checked.diagnostics
        if checked.skimmed
        else diagnosis_of(workspace, checked).improved(checked.diagnostics)
    )
    return [each for each in found if each.severity == "error" and item.start <= each.start < item.end]


def compatibility_fixes(document: Document, start: int, end: int) -> Iterator[Action]:
    for found in [] if document.hurried else document.incompatibilities:
        if _touches(found, start, end):
            yield from _actions(diagnosis_of(*document.version).with_tried_fixes(found))


def _touches(found: Diagnostic, start: int, end: int) -> bool:
    places = [(found.start, found.end)] + [
        (edit.start, edit.end) for fix in found.fixes for edit in fix.edits
    ]
    return any(first <= end and start <= last for first, last in places)


def _actions(found: Diagnostic) -> list[Action]:
    return [Action(fix.title, FIX, fix.edits[0], found, fix.edits[1:]) for fix in found.fixes]


def _matches(item: CheckedItem) -> list[tree.Match]:
    return [part for part in walk(item.syntax) if isinstance(part, tree.Match)]


def _replacements(item: CheckedItem, found: Diagnostic) -> list[str]:
    """A constructor that has a branch already is no remedy for a wrong pattern."""
    for match in _matches(item) if found.code == "bad-match" else ():
        patterns = {
            each.constructor.start: each.constructor.name for each in match.branches if each.constructor
        }
        if found.start in patterns:
            return [text for text in found.suggestions if text not in patterns.values()]
    return list(found.suggestions)


def _branches(item: CheckedItem, found: Diagnostic) -> Iterator[Action]:
    text = item.document.text
    match = next(
        (each for each in _matches(item) if (each.start, each.end) == (found.start, found.end)), None
    )
    if match is None or not text.startswith("match", match.start) or text[match.end - 1] != "]":
        return
    sandbox = Sandbox(item)
    seen = [n for n in item.info_at(match.start) if (n.start, n.end) == (match.start, match.end)]
    node = next((each for each in seen if isinstance(each.term, Match)), None)
    context = EMPTY if node is None else sandbox.context(node.context)
    patterns = []
    for name in (each.split()[0] for each in found.suggestions):
        options = [
            const
            for const in sandbox.scope.constants(name)
            if symbol_kind(item.document, const) == "constructor"
        ]
        if node is not None and isinstance(node.term, Match):
            options = [c for c in sandbox.env.inductive(node.term.inductive).constructors if c.name == name]
        patterns += [" ".join([name, *field_names(sandbox, context, const)]) for const in options[:1]]
    tokens = words(text, match.start, match.end)
    joint = " | "
    if match.branches:
        bar = [word for word in tokens if word.end <= match.branches[-1].start][-1]
        if "\n" in text[match.start : bar.start] or "\n" in text[bar.start : match.end]:
            joint = "\n" + re.sub(r"[^\t]", " ", text[line_start(text, bar.start) : bar.start]) + "| "
    added = joint.join(f"{pattern} ⇒ ?" for pattern in patterns)
    edit = Edit(tokens[-2].end, tokens[-2].end, (joint if match.branches else " ") + added)
    yield Action("Add the missing branch" + "es" * (len(patterns) > 1), FIX, edit, found)
