"""The smallest edits that make a faulty item check.

Candidates come in rounds, the nearer and likelier first, and the first round with a success is the last. Each
gets a dry run, and one that passes is then checked in full, by the kernel too.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Final

from temperino.engine.commands.outcome import Outcome
from temperino.engine.document import CheckedItem
from temperino.engine.repairs import candidates
from temperino.engine.repairs.candidates import FixCandidate, change
from temperino.engine.repairs.dry_run import DryRun, Exhausted
from temperino.engine.repairs.outline import Atom, Outline
from temperino.engine.repairs.sites import Site
from temperino.engine.repairs.vocabulary import Vocabulary
from temperino.engine.text.editing import applied
from temperino.engine.text.words import NAME
from temperino.kernel.terms import Const
from temperino.refiner import info
from temperino.syntax import steps
from temperino.syntax.diagnostics import Diagnostic, Edit

MOST_FIXES: Final = 3
_RINGS: Final = (0, 2, 6, 16, 48, 150, 1 << 30)  # distances from the error, in words
_MOST_BRACKETS: Final = 48  # places tried for a closing one
_MOST_EARLIER: Final = 16  # steps that are suspected of having gone astray
_FAR_RING: Final = 6  # beyond it, only the names that the item spells are tried at first
_EARNEST_STEPS: Final = 10_000  # that a real check counts for

Round = Iterable[FixCandidate]


class Search:
    def __init__(self, item: CheckedItem, error: Diagnostic, allowance: int) -> None:
        self.item = item
        self.error = error
        self.outline = Outline(item, error.start, error.end)
        self.dry_run = DryRun(item, allowance)
        self.vocabulary = Vocabulary(item, self.outline)
        self.found: list[FixCandidate] = []
        self.opening: list[FixCandidate] = []  # those found that open a goal: they explain, but are no fix
        self.thorough = False  # whether the round that found them was tried to its end
        self.searched_deeper = False
        self._tried: set[str] = set()

    def run(self) -> list[FixCandidate]:
        with suppress(Exhausted):
            for guesses in self._unreadable() if self.item.syntax.errors else self._ill_typed():
                for candidate in guesses:
                    if self._works(candidate):
                        self.found.append(self._with_lemmas(candidate))
                        if len(self.found) == MOST_FIXES:
                            return self.found
                if self.found:
                    self.thorough = True
                    break
        return self.found

    def _works(self, candidate: FixCandidate) -> bool:
        item, edits = self.item, list(candidate.edits)
        start, end = edits[0].start, edits[-1].end
        text = applied(
            item.document.text[start:end], [Edit(e.start - start, e.end - start, e.text) for e in edits]
        )
        key = " ".join(
            (item.document.text[item.start : start] + text + item.document.text[end : item.end]).split()
        )
        if key in self._tried:
            return False
        self._tried.add(key)
        parsed = self.dry_run.parse(edits)
        if parsed is None:
            return False
        result = self.dry_run.run(parsed, self._suspect_range(start, start + len(text)))
        if result.failure >= 0 or not (result.finished or candidate.plain):
            return False
        self.dry_run.spend(_EARNEST_STEPS)
        outcome = item.try_edits(edits)
        if not self._is_clean(outcome, candidate.plain):
            return False
        if len(outcome.goals) <= len(item.goals):
            return True
        # In a script that is still being written, a step that cannot be read hides the goals after it.
        is_under_way = bool(parsed.script) and all(word.text != "qed" for word in self.outline.words)
        if is_under_way and self.error.code in ("syntax", "unknown-name"):
            self.opening.append(candidate)
            return True
        return False

    def _is_clean(self, outcome: Outcome, plain: bool) -> bool:
        statuses = ("ok", "incomplete") if plain else ("ok",)
        return (
            all(found.severity != "error" for found in outcome.diagnostics)
            and all(verdict.status in statuses for verdict in outcome.verdicts)
            and len(outcome.verdicts) >= len(self.item.verdicts)
        )

    def _suspect_range(self, start: int, end: int) -> tuple[int, int]:
        return start, max(end, self.error.end)

    def _rings(self) -> Iterator[range]:
        return (range(low + 1, high + 1) for low, high in zip((-1, *_RINGS), _RINGS, strict=False))

    def _suggested(self) -> Round:
        error = self.error
        texts = () if error.code in ("missing-branch", "unknown-name") else error.suggestions
        return [change(self.outline, error.start, error.end, text, True) for text in texts]

    def _unreadable(self) -> Iterator[Round]:
        yield self._suggested()
        outline = self.outline
        # Close the bracket anywhere that parses: the type error that follows is near the right place.
        for _, candidate in _nearest_first(candidates.unclosed_brackets(outline))[:_MOST_BRACKETS]:
            parsed = self.dry_run.parse(list(candidate.edits))
            if parsed is not None:
                failure = self.dry_run.run(
                    parsed, self._suspect_range(candidate.start, candidate.edits[0].end)
                ).failure
                failure = candidate.edits[0].end if failure < 0 else failure
                outline.focus = (failure, failure)
                break
        closings = _nearest_first(candidates.unclosed_brackets(outline))
        outline.focus = (self.error.start, self.error.end)
        others = _nearest_first([*candidates.in_punctuation(outline), *candidates.in_arguments(outline)])
        for guesses in (closings, others):
            for ring in self._rings():
                yield _within(ring, guesses)

    def _ill_typed(self) -> Iterator[Round]:
        outline, error = self.outline, self.error
        yield self._suggested()
        if error.code == "unknown-name":
            yield from self._unknown()
            return
        searches = [s for s in outline.tactics() if isinstance(s, steps.Auto) and s.start == error.start]
        for step in searches if error.code == "no-proof" else ():
            for candidate in candidates.stronger_searches(outline, step):
                yield [candidate]
            self.searched_deeper = True
        arguments = _nearest_first([*candidates.in_arguments(outline), *candidates.in_steps(outline)])
        whole = _nearest_first(candidates.whole_steps(outline))
        for ring in self._rings():
            yield chain(
                _within(ring, arguments), self._names(ring, False, False), self._names(ring, True, False)
            )
            if ring.start <= _FAR_RING:
                yield self._names(ring, False, True)
                yield [] if self.item.syntax.script else self._names(ring, True, True)
            yield _within(ring, whole)
        yield self._names(range(_FAR_RING + 1, _RINGS[-1]), False, True)

    def _names(self, ring: range, inserted: bool, far: bool) -> Round:
        """Replace each name in the ring or, if `inserted`, add one after each atom. Arguments go first."""
        outline = self.outline
        places = [
            (
                outline.distance(atom.end if inserted else atom.start, atom.end),
                not outline.preceding(atom),
                atom,
            )
            for atom in outline.atoms
            if inserted or atom.is_name
        ]
        for distance, _, atom in sorted(places):
            if distance in ring:
                yield from self._named(atom, inserted, far)

    def _unknown(self) -> Iterator[Round]:
        """Fixes for an unknown name: misspelt here, everywhere or at its binder, or never introduced."""
        outline, start, end = self.outline, self.error.start, self.error.end
        name = outline.text[start:end]
        if not NAME.fullmatch(name):
            return
        same = [word for word in outline.words if word.text == name and word.start >= start]
        if self.item.syntax.script:
            self.dry_run.run(self.item.syntax, (start, end))
        near = self.vocabulary.near(start, self.dry_run.hypotheses_at(start))
        for group in self.vocabulary.alike(name, near):
            yield [change(outline, start, end, each, each in self.error.suggestions) for each in group]
            yield [
                change(outline, word.start, word.end, name, True)
                for word in reversed(outline.words)
                if word.start < start and word.text in group and outline.text[word.start - 1] in "#λ∀(,"
            ]
            if len(same) > 1:
                yield [
                    FixCandidate(
                        start,
                        end,
                        f"Change each `{name}` to `{other}`",
                        tuple([Edit(*w[:2], other) for w in same]),
                    )
                    for other in group
                ]
        earlier = [step for step in outline.tactics() if step.start <= start][::-1]
        for step in earlier[:_MOST_EARLIER]:
            title = f"Insert `#{name}` before {outline.quoted(step.start, step.end)}"
            yield [FixCandidate(step.start, step.end, title, (Edit(step.start, step.start, f"#{name} "),))]
        for far in (False, True):
            yield self._named(Atom(start, end, True), False, far)

    def _named(self, atom: Atom, inserted: bool, far: bool) -> Round:
        site = Site(self.outline, self.dry_run, atom, inserted, self._suspect_range(atom.start, atom.end))
        return site.guesses(self.vocabulary, far)

    def _with_lemmas(self, candidate: FixCandidate) -> FixCandidate:
        """If the fix drops the `by` of a search, try naming the lemmas that the search then used."""
        edit = candidate.edits[0]
        if not edit.text.endswith("width=8/"):
            return candidate
        seen = self.item.try_edits([edit], True).info
        used = [
            term
            for node in seen
            if node.kind == info.AUTOMATION and node.start == edit.start
            for term in node.extra
        ]
        names = ", ".join(dict.fromkeys([term.name for term in used if isinstance(term, Const)]))
        for text in (edit.text.removesuffix(" width=8/"), edit.text[:-1]):
            named = change(self.outline, edit.start, edit.end, f"{text} by {names}/")
            if names and self._works(named):
                return named
        return candidate


def _nearest_first(guesses: Iterable[tuple[int, FixCandidate]]) -> list[tuple[int, FixCandidate]]:
    return sorted(guesses, key=lambda each: each[0])


def _within(ring: range, guesses: list[tuple[int, FixCandidate]]) -> Round:
    return [candidate for distance, candidate in guesses if distance in ring]
