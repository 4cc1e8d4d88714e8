"""Candidate fixes that need no new name: edits of arguments, of steps and of punctuation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

from temperino.engine.repairs.outline import Atom, Outline
from temperino.engine.text.words import CLOSERS, brackets
from temperino.syntax import steps
from temperino.syntax.diagnostics import Edit
from temperino.tactics.stack import PUNCTUATION

DEEPER: Final = 2  # by how much the depth of a search is raised
_MARKS: Final = (".", "|", ";", ",", ":", "≝", "⇒", "(", "[", "]", "#", "@")
_CONSTRUCTORS: Final = 4


@dataclass(frozen=True)
class FixCandidate:
    """An edit to try. The range is what it takes to be mistyped, and `says` how, if the error does not tell.
    A `plain` one is likely enough to be offered even if goals stay open, when most edits raise no error.
    """

    start: int
    end: int
    title: str
    edits: tuple[Edit, ...]
    says: str = ""
    plain: bool = False


def change(outline: Outline, start: int, end: int, text: str, plain: bool = False) -> FixCandidate:
    return FixCandidate(
        start, end, f"Change {outline.quoted(start, end)} to `{text}`", (Edit(start, end, text),), "", plain
    )


def insertion(outline: Outline, atom: Atom, text: str) -> FixCandidate:
    """Insert an argument after that atom."""
    head, after = outline.head_of(atom), outline.quoted(atom.start, atom.end)
    says = f"{outline.quoted(head.start, head.end)} lacks " + (
        "its first argument" if head == atom else f"an argument after {after}"
    )
    return FixCandidate(
        atom.start, atom.end, f"Insert `{text}` after {after}", (Edit(atom.end, atom.end, f" {text}"),), says
    )


def _removal(outline: Outline, start: int, end: int, says: str = "", plain: bool = False) -> FixCandidate:
    """Remove the range, and the blanks before it unless they hold a line end or a comment."""
    before = outline.end_before(start)
    edit = Edit(before if not outline.text[before:start].strip(" ") else start, end, "")
    if edit.start == start and outline.text[end : end + 1] == " ":
        edit = Edit(start, end + 1, "")
    return FixCandidate(start, end, f"Remove {outline.quoted(start, end)}", (edit,), says, plain)


def _swap(outline: Outline, one: tuple[int, int], other: tuple[int, int], plain: bool) -> FixCandidate:
    both, text = f"{outline.quoted(*one)} and {outline.quoted(*other)}", outline.text
    edits = (Edit(*one, text[other[0] : other[1]]), Edit(*other, text[one[0] : one[1]]))
    return FixCandidate(one[0], other[1], f"Swap {both}", edits, f"{both} are in the wrong order", plain)


def in_arguments(outline: Outline) -> Iterator[tuple[int, FixCandidate]]:
    """Arguments removed or swapped, each with its distance from the error. A doubled word counts as nearer.

    A `?` fits anywhere, so an edit that moves one is not plain, and none makes it the function.
    """
    text = outline.text
    holes = {atom for atom in outline.atoms if text[atom.start : atom.end].strip("() ") in ("?", "…")}
    for atom in outline.atoms:
        distance, other = outline.distance(atom.start, atom.end), outline.following(atom)
        before = outline.preceding(atom)
        hides_error = atom.start < outline.focus[0] and outline.focus[1] < atom.end
        if before is not None and not hides_error:
            doubled = text[before.start : before.end] == text[atom.start : atom.end]
            head = outline.quoted(*outline.head_of(atom)[:2])
            says = f"{head} is given one argument too many, {outline.quoted(*atom[:2])}"
            yield (
                distance // 4 if doubled else distance + outline.words_in(*atom[:2]) - 1,
                _removal(outline, atom.start, atom.end, says, doubled and atom not in holes),
            )
        apart = 0
        while other is not None and apart < 3:
            differs = text[other.start : other.end] != text[atom.start : atom.end]
            if differs and (before is not None or other not in holes):
                nearest = min(distance, outline.distance(other.start, other.end))
                plain = not apart and atom not in holes and other not in holes
                yield nearest + 4 * apart, _swap(outline, atom[:2], other[:2], plain)
            other, apart = outline.following(other), apart + 1


def in_steps(outline: Outline) -> Iterator[tuple[int, FixCandidate]]:
    tactics, text = outline.tactics(), outline.text
    for step in tactics:
        start, end, distance = step.start, step.end, outline.distance(step.start, step.end)
        if isinstance(step, steps.Rewrite):
            yield distance, change(outline, start, end, "<>"[not step.forward] + text[start + 1 : end])
        elif isinstance(step, steps.Construct):
            rest = text[start + 1 : end].lstrip("0123456789")
            for index in range(1, _CONSTRUCTORS + 1):
                if index != (step.index or 1):
                    yield distance, change(outline, start, end, f"%{index}{rest}")
        elif isinstance(step, steps.Cases):
            yield distance + 2, change(outline, start, start + len("cases"), "elim")


def whole_steps(outline: Outline) -> Iterator[tuple[int, FixCandidate]]:
    """Fixes for a step too many, a missing step, or two steps in the wrong order."""
    tactics = outline.tactics()
    for step in tactics:
        distance, quoted = outline.distance(step.start, step.end), outline.quoted(step.start, step.end)
        yield distance, _removal(outline, step.start, step.end)
        for added in ("#_", "|", "normalize"):
            edit = Edit(step.start, step.start, f"{added} ")
            yield (
                distance + 2,
                FixCandidate(step.start, step.end, f"Insert `{added}` before {quoted}", (edit,)),
            )
        for added in ("//", "]"):
            edit = Edit(step.end, step.end, f" {added}")
            yield (
                distance + 2,
                FixCandidate(step.start, step.end, f"Insert `{added}` after {quoted}", (edit,)),
            )
    for one, other in pairwise(tactics):
        if not isinstance(one, PUNCTUATION) and not isinstance(other, PUNCTUATION):
            distance = outline.distance(one.start, other.end)
            yield distance, _swap(outline, (one.start, one.end), (other.start, other.end), False)


def stronger_searches(outline: Outline, step: steps.Auto) -> Iterator[FixCandidate]:
    """The same search made deeper, first with the same lemmas and then with any."""
    written, depth = outline.text[step.start : step.end], step.search.depth or 1
    rest = re.sub(r"^/\s*\d*", "", written)
    for deeper in range(depth + 1, depth + DEEPER + 1):
        gap = "" if rest[0] in " /" else " "
        yield change(outline, step.start, step.end, f"/{deeper}{gap}{rest}")
    if step.search.lemmas is not None or "width" in step.search.options:
        for deeper in range(max(depth, 2), depth + DEEPER + 1):
            yield change(outline, step.start, step.end, f"/{deeper} width=8/")


def unclosed_brackets(outline: Outline) -> Iterator[tuple[int, FixCandidate]]:
    """Each place where a missing closer could go. The range is that of the bracket which it then closes."""
    for closer in [CLOSERS[sign] for sign in CLOSERS if _excess(outline, sign) == 1]:
        openers = []
        for word in outline.words:
            if CLOSERS.get(word.text) == closer:
                openers.append(word)
                continue
            if word.text == closer and openers:
                openers.pop()
            if openers:
                opener = openers[-1]
                title = f"Add `{closer}` after {outline.quoted(word.start, word.end)}"
                says = f"this `{opener.text}` is never closed"
                edit = Edit(word.end, word.end, closer)
                yield (
                    outline.distance(word.end, word.end),
                    FixCandidate(opener.start, opener.end, title, (edit,), says, True),
                )


def _excess(outline: Outline, opener: str) -> int:
    return sum((word.text == opener) - (word.text == CLOSERS[opener]) for word in outline.words)


def first_unclosed(outline: Outline) -> tuple[int, int] | None:
    """The range of a bracket that is never closed, found by counting brackets and not by parsing."""
    for opener in CLOSERS:
        if _excess(outline, opener) > 0:
            own = [word for word in outline.words if word.text in (opener, CLOSERS[opener])]
            return brackets(own)[1][-1][:2]
    return None


def in_punctuation(outline: Outline) -> Iterator[tuple[int, FixCandidate]]:
    """A word removed or a mark added, for text that does not parse."""
    surplus = [CLOSERS[sign] for sign in CLOSERS if _excess(outline, sign) < 0]
    for word in outline.words:
        distance, quoted = outline.distance(word.start, word.end), outline.quoted(word.start, word.end)
        if distance <= 2 or word.text in surplus:
            yield distance, _removal(outline, word.start, word.end, plain=word.text in surplus)
        for mark in _MARKS if distance <= 2 else [each for each in "([{" if CLOSERS[each] in surplus]:
            if mark in ".;,]":
                edit, title = Edit(word.end, word.end, mark), f"Add `{mark}` after {quoted}"
            else:
                gap = "" if mark in "([{#@" else " "
                edit, title = Edit(word.start, word.start, mark + gap), f"Add `{mark}` before {quoted}"
            yield distance + 1, FixCandidate(word.start, word.end, title, (edit,), plain=mark in ".]")
