"""`temperino/goals`"""

from __future__ import annotations

import attrs
from lsprotocol import types

from temperino.engine.report import Json, goal_json
from temperino.ide.answers.goals import Goals, goals_at
from temperino.ide.answers.inspection import inspect
from temperino.ide.assists.pointing import steps_for
from temperino.ide.lookup.subterms import Subject
from temperino.lsp.goal_text import GoalText
from temperino.lsp.methods import GOALS, GoalsParams, Inspect, Switches
from temperino.lsp.positions import Text
from temperino.lsp.registry import Needs, RequestError, request
from temperino.lsp.view import View
from temperino.printer.lens import Display


@request(GOALS, Needs.STEP)
def answer_goals(view: View, params: GoalsParams) -> Json:
    offset = view.offset(params.position)
    found = goals_at(view.document, offset, _display(params.display))
    page = GoalText(found)
    text = Text(page.text, view.client.encoding)
    answer = {
        "version": view.version,
        "goals": [_goal(view, found, index, bool(params.subterms)) for index in range(len(found.goals))],
        "focused": found.focused,
        "rendered": page.text,
        "marks": [text.range(*span) for span in page.marks()],
        "stale": view.stale,
    }
    if (wish := params.inspect) is not None:
        subject = _subject(found, page, text, wish)
        answer["subterm"] = (
            None if subject is None else _subterm(view, subject, text.range(*page.span_of(subject)))
        )
        if subject is not None and wish.steps:
            answer["steps"] = [] if view.stale or view.is_read_only else _steps(view, subject, offset)
    return answer


def _display(switches: Switches | None) -> Display:
    given = {} if switches is None else attrs.asdict(switches)
    return Display(**{name: value for name, value in given.items() if value is not None})


def _goal(view: View, found: Goals, index: int, with_subterms: bool) -> Json:
    goal = found.goals[index]
    entry = goal_json(goal, {})
    entry["range"] = view.range(goal.start, goal.end)
    entry |= {"focused": index < found.focused, "name": found.names[index] or None}
    rows = [*entry["hypotheses"], entry]
    for change in found.changes[index : index + 1]:
        for row, changed, marks in zip(
            rows, (*change.hypotheses, change.conclusion), change.marks, strict=True
        ):
            row |= {"changed": changed, "marks": marks}
    if with_subterms:
        for row, shown in zip(rows, found.wholes[index].rows, strict=True):
            row["subterms"] = shown.spans()
    return entry


def _subject(found: Goals, page: GoalText, text: Text, wish: Inspect) -> Subject | None:
    if wish.position is not None:
        return page.subject_at(text.offset(wish.position))
    if wish.goal is None or min(wish.span or [0]) < 0:
        problem = "`inspect` has a `position`, or a `goal` with its `hypothesis` and `span`"
        raise RequestError(problem, types.ErrorCodes.InvalidParams)
    if wish.goal >= len(found.goals):
        return None
    row = len(found.goals[wish.goal].hypotheses) if wish.hypothesis is None else wish.hypothesis
    return found.subject(wish.goal, row, wish.span)


def _subterm(view: View, subject: Subject, range: types.Range) -> Json:
    found = inspect(subject)
    return {
        "text": found.text,
        "type": found.type,
        "hidden": [{"name": name, "value": value} for name, value in found.hidden],
        "coercion": found.coercion,
        "head": found.head,
        "definition": None if found.definition is None else view.editor.location(found.definition),
        "documentation": found.documentation,
        "range": range,
    }


def _steps(view: View, subject: Subject, offset: int) -> list[Json]:
    return [
        {
            "tactic": step.tactic,
            "goals": step.goals,
            "edit": types.TextEdit(view.range(step.edit.start, step.edit.end), step.edit.text),
        }
        for step in steps_for(subject, offset)
    ]
