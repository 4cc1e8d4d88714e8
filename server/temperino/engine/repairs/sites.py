"""The names that fit one place: that of a name, or that of a missing argument."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Final

from temperino.engine.repairs.candidates import FixCandidate, change, insertion
from temperino.engine.repairs.dry_run import DryRun
from temperino.engine.repairs.outline import Atom, Outline
from temperino.engine.repairs.vocabulary import Vocabulary
from temperino.engine.text.words import NAME
from temperino.syntax import commands, steps, tree
from temperino.syntax.diagnostics import Edit
from temperino.syntax.walk import walk

_LONGEST_VALUE: Final = 60
_MOST_ADMITTED: Final = 24  # names that fit the place, and yet fail elsewhere
_AT_THE_ERROR: Final = 2  # words from it


class Site:
    """The item is parsed once, and each name is tried by putting it in the tree."""

    def __init__(
        self, outline: Outline, dry_run: DryRun, atom: Atom, inserted: bool, suspect_range: tuple[int, int]
    ) -> None:
        self._outline = outline
        self._dry_run = dry_run
        self._atom = atom
        self._inserted = inserted  # after the atom
        self._suspect_range = (atom.end if inserted else atom.start, suspect_range[1])
        self._present = "" if inserted else outline.text[atom.start : atom.end]

    def _guess(self, text: str) -> FixCandidate:
        outline, atom = self._outline, self._atom
        return insertion(outline, atom, text) if self._inserted else change(outline, *atom[:2], text)

    def guesses(self, vocabulary: Vocabulary, far: bool) -> Iterator[FixCandidate]:
        """The names that fit. In a term, trying `?` first tells whether any can, and often which."""
        atom, dry_run, inserted = self._atom, self._dry_run, self._inserted
        parsed = dry_run.parse([Edit(atom.end, atom.end, " x")]) if inserted else self._outline.syntax
        place = (atom.end + 1, atom.end + 2) if inserted else atom[:2]
        parts = [] if parsed is None else list(walk(parsed))
        nodes = [part for part in parts if isinstance(part, tree.Name) and (part.start, part.end) == place]
        if (
            parsed is None
            or not nodes
            or any(isinstance(s, steps.Intro) and s.name is nodes[0] for s in parts)
        ):
            return
        if not parsed.script and isinstance(parsed.command, commands.Define):
            calls = [part for part in parts if isinstance(part, tree.Apply) and part.head is nodes[0]]
            unit: tree.Node = calls[0] if calls and not inserted else nodes[0]
            gap = (
                dry_run.gap(atom.end, atom.end, " ?") if inserted else dry_run.gap(unit.start, unit.end, "?")
            )
            if gap is not None:
                value = gap.value() if unit is nodes[0] else ""
                if not value:
                    yield from self._scan(nodes, vocabulary, far, lambda: gap.admits(unit))
                elif value != self._present:
                    yield self._guess(_as_argument(value) if len(value) <= _LONGEST_VALUE else "?")
                return
            if inserted or far or self._outline.distance(*atom[:2]) > _AT_THE_ERROR:
                return
        dry_run.run(parsed, self._suspect_range, True)
        yield from self._scan(
            nodes, vocabulary, far, lambda: dry_run.run(parsed, self._suspect_range, True).finished
        )
        if inserted and not far:
            yield self._guess("?")

    def _scan(
        self, nodes: list[tree.Name], vocabulary: Vocabulary, far: bool, fits: Callable[[], bool]
    ) -> Iterator[FixCandidate]:
        admitted, original, start = 0, nodes[0].name, self._suspect_range[0]
        for name in vocabulary.far if far else vocabulary.near(start, self._dry_run.hypotheses_at(start)):
            for node in nodes:
                node.name = name
            try:
                is_fit = name != self._present and fits()
            finally:
                for node in nodes:
                    node.name = original
            if is_fit:
                yield self._guess(name)
                admitted += 1
                if admitted == _MOST_ADMITTED:
                    return


def _as_argument(text: str) -> str:
    return text if NAME.fullmatch(text) else f"({text})"
