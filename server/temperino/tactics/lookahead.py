"""What the rest of a script says about the goals that a search must leave.

Which goals a search closes is written nowhere in a script, yet the `[ | ]` after it counts on them.
"""

from __future__ import annotations

from typing import Final

from temperino.syntax import steps

UNKNOWN: Final = -1

_SELECTORS: Final = (steps.SelectPositions, steps.SelectNamed, steps.SelectRest)


def goals_expected(script: list[steps.Step], index: int) -> int:
    """One for each branch that opens after the search at `index`; none if no tactic can reach its goals."""
    if not isinstance(script[index], steps.Auto):
        return UNKNOWN
    first = True
    index += 1
    while index < len(script):
        step = script[index]
        if isinstance(step, steps.Qed):
            return 0
        if isinstance(step, steps.OpenBranches):
            return _branches(script, index + 1)[1] if first else UNKNOWN
        if isinstance(step, (steps.NextBranch, steps.CloseBranches)):
            index, first = _branches(script, index)[0], False
        elif not isinstance(step, steps.Semicolon):
            break
        index += 1
    return UNKNOWN


def _branches(script: list[steps.Step], start: int) -> tuple[int, int]:
    """Where the bracket that is open at `start` closes, and how many goals its branches take in turn."""
    depth, count, plain = 0, 1, True
    for index in range(start, len(script)):
        step = script[index]
        if isinstance(step, steps.OpenBranches):
            depth += 1
        elif isinstance(step, steps.CloseBranches):
            if depth == 0:
                return index, count if plain else UNKNOWN
            depth -= 1
        elif depth == 0 and isinstance(step, steps.NextBranch):
            count += 1
        elif depth == 0 and isinstance(step, _SELECTORS):
            plain = False
    return len(script), UNKNOWN
