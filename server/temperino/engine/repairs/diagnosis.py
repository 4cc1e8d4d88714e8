"""The errors of a file, each with the fixes that were found to work. One slip then gives one error."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Final

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.document import CheckedItem, Document
from temperino.engine.project import Project
from temperino.engine.repairs.candidates import DEEPER, FixCandidate, first_unclosed
from temperino.engine.repairs.includes import inclusions
from temperino.engine.repairs.safety import are_safe
from temperino.engine.repairs.search import MOST_FIXES, Search
from temperino.engine.repairs.spellings import respellings
from temperino.engine.runtime import trace_fault
from temperino.engine.text.editing import applied
from temperino.engine.workspace import Workspace
from temperino.syntax.diagnostics import Diagnostic, Fix, Related, shift_diagnostic
from temperino.syntax.messages import NO_NOTATION

ITEM_STEPS: Final = 1_000_000
FILE_STEPS: Final = 3_000_000
_MOST_VARIANTS: Final = 6  # of the whole file, each with one more `include`
_BEYOND_MENDING: Final = (
    "limit",
    "internal-error",
    "encoding",
    "unchecked",
    "unsupported",
    "cyclic-universes",
)
_NO_SLIP: Final = ("termination", "productivity", "positivity", "non-uniform", "bad-constructor")
"""Errors that tell of a rule which the author must understand, whatever edit happens to get round it."""


class Diagnosis:
    """The search for fixes in the current version of a file. It can be cancelled, and taken up again.

    Until an item's turn comes, what the `earlier` diagnosis said of the same memo stands, without fixes.
    """

    def __init__(self, workspace: Workspace, checked: CheckedFile, earlier: Diagnosis | None = None) -> None:
        self._workspace = workspace
        self.checked = checked
        self._done: dict[int, list[Diagnostic]] = {}
        self._earlier = {} if earlier is None else earlier._by_memo()
        self._document = Document(workspace, checked)
        self._left = FILE_STEPS
        self._variants: dict[Fix, CheckedFile] = {}
        # The fixes that are alone of their round and edit no statement; whether each is safe, once judged.
        self._unrivalled: dict[Fix, bool | None] = {}

    @cached_property
    def _faulty(self) -> list[CheckedItem]:
        """The items with errors of their own. None after a missing include, which may cause them all."""
        errors = [] if self.checked.lacks_include else self.checked.errors
        items = [self._document.item_at(found.start) for found in errors if found.cause is None]
        return list({item.index: item for item in items if item is not None and item.target is None}.values())

    def _by_memo(self) -> dict[ItemMemo, list[Diagnostic]]:
        """The errors known for each faulty item, without fixes, and with offsets that count from the item."""
        return {
            self.checked.memos[item.index]: [
                shift_diagnostic(replace(each, fixes=()), -item.start) for each in known
            ]
            for item in self._faulty
            if (known := self._known(item))
        }

    def _known(self, item: CheckedItem) -> list[Diagnostic]:
        earlier = self._earlier.get(self.checked.memos[item.index], [])
        return self._done.get(item.index) or [shift_diagnostic(each, item.start) for each in earlier]

    def is_complete(self) -> bool:
        return all(item.index in self._done for item in self._faulty)

    def complete(self) -> None:
        """Look for the fixes of every faulty item."""
        for item in self._faulty:
            self.errors_of(item)

    def improved(self, diagnostics: list[Diagnostic]) -> list[Diagnostic]:
        """The file's diagnostics, with the errors of each item diagnosed so far in place of the raw ones."""
        replaced: set[Diagnostic] = set()
        added: list[Diagnostic] = []
        for item in self._faulty:
            if known := self._known(item):
                replaced.update(_errors_in(self.checked.errors, item))
                added += known
        if not added:
            return diagnostics
        return sorted(
            [each for each in diagnostics if each not in replaced] + added, key=lambda each: each.start
        )

    def errors_of(self, item: CheckedItem) -> list[Diagnostic]:
        """What to show in place of the item's errors."""
        if item.index not in self._done:
            errors = sorted(_errors_in(self.checked.errors, item), key=lambda found: found.start)
            is_own = errors and any(each.index == item.index for each in self._faulty)
            try:
                errors = self._mended(item, errors) if is_own else errors
            except Exception as fault:  # it may cost the fixes, but never the errors
                trace_fault(fault)
            self._done[item.index] = errors
        return self._done[item.index]

    def with_tried_fixes(self, found: Diagnostic) -> Diagnostic:
        """Of the fixes that a warning came with, keep those after which the item has no error."""
        item = self._document.item_at(found.start) if found.fixes else None
        if item is None:
            return found
        kept = [
            fix
            for fix in found.fixes
            if all(d.severity != "error" for d in item.try_edits(fix.edits).diagnostics)
        ]
        return replace(found, fixes=tuple(kept))

    def with_safety(self, found: Diagnostic) -> Diagnostic:
        """Marks its fix as safe, if it is. That checks the file again, so editors do not ask."""
        if len(found.fixes) != 1 or (fix := found.fixes[0]) not in self._unrivalled:
            return found
        if self._unrivalled[fix] is None:
            self._unrivalled[fix] = False
            try:
                self._unrivalled[fix] = are_safe(self._workspace, {self.checked.path: list(fix.edits)}, [])
            except Exception as fault:
                trace_fault(fault)
        return replace(found, fixes=(replace(fix, safe=bool(self._unrivalled[fix])),))

    def _mended(self, item: CheckedItem, errors: list[Diagnostic]) -> list[Diagnostic]:
        if self._left <= 0 or any(found.code in _BEYOND_MENDING for found in errors):
            return errors
        first = min(errors, key=lambda found: (found.code != "syntax", found.code != "unknown-name"))
        if included := self._includes(item, first):
            name = self.checked.text[first.start : first.end]
            readings = (*islice(respellings(item, name), MOST_FIXES), *included)
            if len(readings) == 1:
                self._unrivalled[included[0]] = None
            return [replace(first, fixes=readings)]
        allowance = min(ITEM_STEPS, self._left)
        search = Search(item, first, allowance)
        found = search.run()
        self._left -= allowance - search.dry_run.left
        if not found:
            return [_unmended(each, search) if each is first else each for each in errors]
        fixes = tuple([Fix(each.title, each.edits) for each in found if each not in search.opening])
        is_alone = search.thorough and len(found) == len(fixes) == 1
        if is_alone and search.outline.keeps_statements(fixes[0].edits):
            self._unrivalled[fixes[0]] = None
        return [replace(_blamed(first, found), fixes=fixes)]

    def _includes(self, item: CheckedItem, error: Diagnostic) -> tuple[Fix, ...]:
        """The `include`s that fix the item, and break no other."""
        found = []
        for fix in inclusions(Project(self._workspace, []), item, error):
            if fix not in self._variants and len(self._variants) < _MOST_VARIANTS:
                text = applied(self.checked.text, list(fix.edits))
                self._variants[fix] = self._workspace.check_variant(self.checked.path, text)
            if (variant := self._variants.get(fix)) is not None:
                shift = len(fix.edits[0].text)
                left = {each.start - shift for each in variant.diagnostics if each.severity == "error"}
                known = {each.start for each in self.checked.diagnostics}
                if left <= known and not any(item.start <= start < item.end for start in left):
                    found.append(fix)
        return tuple(found)


def diagnosis_of(workspace: Workspace, checked: CheckedFile) -> Diagnosis:
    """The diagnosis of an open file, which is kept for as long as this version lasts."""
    module = workspace.modules[checked.path]
    kept = module.diagnosis if isinstance(module.diagnosis, Diagnosis) else None
    if kept is None or kept.checked is not checked:
        kept = module.diagnosis = Diagnosis(workspace, checked, kept)
    return kept


def findings_so_far(workspace: Workspace, partial: CheckedFile, matita: bool) -> list[Diagnostic]:
    """The findings of a check under way, with the earlier diagnosis of the items that are unchanged."""
    kept = workspace.modules[partial.path].diagnosis
    earlier = kept if isinstance(kept, Diagnosis) else None
    return Diagnosis(workspace, partial, earlier).improved(partial.findings(matita))


def _errors_in(diagnostics: list[Diagnostic], item: CheckedItem) -> list[Diagnostic]:
    return [
        found for found in diagnostics if found.severity == "error" and item.start <= found.start < item.end
    ]


def _blamed(error: Diagnostic, found: list[FixCandidate]) -> Diagnostic:
    """Add the likely cause to the error. A type error stays where it shows: the cause is a guess."""
    candidate = found[0]
    if error.code == "syntax" and candidate.says:
        edit = candidate.edits[0]
        closing = (Related(edit.start - 1, edit.start, "it should be closed after this"),)
        related = closing if candidate.end <= edit.start == edit.end else ()
        return Diagnostic(candidate.start, candidate.end, error.code, candidate.says, related=related)
    if candidate.says and error.code not in _NO_SLIP and (candidate.plain or len(found) == 1):
        error = replace(error, message=f"{candidate.says}\n{error.message}")
        error = replace(error, detail=error.detail and f"{candidate.says}\n{error.detail}")
    if (candidate.start, candidate.end) == (error.start, error.end):
        return error
    astray = Related(candidate.start, candidate.end, "the slip is likely here")
    return replace(
        error, related=(astray, *[each for each in error.related if each.start != candidate.start])
    )


def _unmended(error: Diagnostic, search: Search) -> Diagnostic:
    opener = first_unclosed(search.outline) if error.code == "syntax" else None
    if opener is not None and opener[0] < error.start:
        related = (*error.related, Related(*opener, "this is never closed"))
        return replace(error, message=error.message.removesuffix(NO_NOTATION), related=related)
    if search.searched_deeper:
        more = f"Short searches up to {DEEPER} levels deeper, with any lemmas, did not mend the script."
        return replace(error, message=f"{error.message}\n{more}")
    return error
