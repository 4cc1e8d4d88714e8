"""All the actions for one place."""

from __future__ import annotations

from temperino.engine.document import Document
from temperino.ide.automation import spell_out
from temperino.ide.edits import Action
from temperino.ide.fixes import fixes
from temperino.ide.inferred import write_out
from temperino.ide.project import Project
from temperino.ide.proving import open_hole, slot_at, tactic_actions, term_actions


def actions(project: Project, document: Document, start: int, end: int) -> list[Action]:
    item = document.item_at(start)
    if item is None:
        return []
    found = list(fixes(project, item, start, end))
    hole = open_hole(item, start)
    if hole is not None:
        found += term_actions(item, hole)
    elif (slot := slot_at(item, start)) is not None:
        found += tactic_actions(item, slot, start)
    return [*found, *spell_out(item, start), *write_out(item, start, end)]
