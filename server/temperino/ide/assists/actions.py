"""All the actions for one place."""

from __future__ import annotations

from contextlib import suppress

from temperino.engine.document import Document, OutOfTime
from temperino.ide.assists.edits import Action
from temperino.ide.assists.fixes import fixes
from temperino.ide.assists.proving import insertion_point, tactic_actions, term_actions
from temperino.ide.assists.search import spell_out
from temperino.ide.assists.write_out import write_out
from temperino.ide.lookup.info_nodes import open_hole


def actions(document: Document, start: int, end: int) -> list[Action]:
    item = document.item_at(start)
    if item is None:
        return []
    groups = [fixes(item, start, end)]
    hole = open_hole(item, start)
    if hole is not None:
        groups.append(term_actions(item, hole))
    elif (slot := insertion_point(item, start)) is not None:
        groups.append(tactic_actions(item, slot, start))
    found: list[Action] = []
    for group in [*groups, spell_out(item, start), write_out(item, start, end)]:
        with suppress(OutOfTime):  # what could not be tried is not offered
            found.extend(group)
    return found
