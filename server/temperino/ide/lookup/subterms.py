"""A subterm of a goal, as the user points at it, and the pattern that selects it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from temperino.engine.commands.outcome import Sequent
from temperino.engine.document import CheckedItem
from temperino.kernel.terms import App, Lambda, Let, Match, Meta, Product, Term
from temperino.kernel.traverse import children
from temperino.printer.explorer import Explorer, Row
from temperino.printer.lens import Part

Path = tuple[int, ...]
"""The number of the child to go to at each level, as `children` lists them."""

_MOST_SEARCHED: Final = 100_000  # subterms, in looking for one operand


@dataclass(frozen=True)
class Subject:
    """The subterm that the user points at: `part`, in a `row` of goal number `index`.

    A row is a hypothesis or the conclusion. Without a `part`, the user points at the name of the hypothesis.
    """

    item: CheckedItem
    explorer: Explorer
    index: int
    sequent: Sequent
    rows: list[Row]
    row: Row
    part: Part | None


def pattern_of(part: Part) -> str | None:
    """The tactic pattern, such as `(? ? % ?)`, that selects the part. None if only the printer has it."""
    path: Path = ()
    while part.parent is not None:
        step = _path_in(part.parent, part)
        if step is None:
            return None
        part, path = part.parent, step + path
    return _pattern(part.term, path)


def _path_in(parent: Part, part: Part) -> Path | None:
    """The path from a printed term to one of its operands, or None.

    Equal operands may be one shared object. They are matched from the right, since the occurrences that a
    notation hides come first.
    """
    operands = {child.term for child in parent.children}
    found: list[Path] = []
    pending: list[tuple[Term, Path]] = [(parent.term, ())]
    for _ in range(_MOST_SEARCHED):
        if not pending:
            break
        term, path = pending.pop()
        if path and term is part.term:
            found.append(path)
        elif (not path or term not in operands) and term.size > part.term.size and not isinstance(term, Meta):
            pending += [(child, (*path, index)) for index, child in enumerate(children(term))][::-1]
    if pending:
        return None
    twins = [child for child in parent.children if child.term is part.term]
    place = len(found) - len(twins) + twins.index(part)
    return found[place] if place >= 0 else None


def _pattern(term: Term, path: Path) -> str:
    if not path:
        return "%"
    below = children(term)
    holes = [_pattern(child, path[1:]) if index == path[0] else "?" for index, child in enumerate(below)]
    if isinstance(term, App):
        return f"({' '.join(holes)})"
    if isinstance(term, Product):
        return f"({holes[0]} → {holes[1]})"
    if isinstance(term, Lambda):
        return f"(λ_:{holes[0]}. {holes[1]})"
    if isinstance(term, Let):
        return f"(let x : {holes[0]} ≝ {holes[1]} in {holes[2]})"
    assert isinstance(term, Match)
    branches = " | ".join(f"_ ⇒ {hole}" for hole in holes[2:])
    return f"(match {holes[0]}{' return ' + holes[1] if path[0] == 1 else ''} with [ {branches} ])"
