"""`temperino/goals`"""

from __future__ import annotations

from temperino.engine.report import Json, goal_json
from temperino.ide.answers.goals import Goals, goals_at
from temperino.ide.answers.inspection import inspect
from temperino.ide.assists.pointing import steps_for
from temperino.ide.lookup.subterms import Subject
from temperino.lsp.goal_page import GoalPage
from temperino.lsp.positions import Text
from temperino.lsp.registry import INVALID_PARAMS, Needs, Refusal, request
from temperino.lsp.view import View, dig
from temperino.printer.lens import Display


@request("temperino/goals", params_type="TextDocumentPositionParams", needs=Needs.STEP)
def answer_goals(view: View, params: Json) -> Json:
    offset = view.offset(params["position"])
    found = goals_at(view.document, offset, _display(params))
    page = GoalPage(found)
    text = Text(page.text, view.editor.client.encoding)
    answer = {
        "version": view.version,
        "goals": [
            _goal(view, found, index, params.get("subterms") is True) for index in range(len(found.goals))
        ],
        "focused": found.focused,
        "rendered": page.text,
        "marks": [text.range(*span) for span in page.marks()],
        "stale": view.stale,
    }
    if (wish := params.get("inspect")) is not None:
        subject = _subject(found, page, text, wish)
        answer["subterm"] = (
            None if subject is None else _subterm(view, subject, text.range(*page.span_of(subject)))
        )
        if subject is not None and wish.get("steps") is True:
            answer["steps"] = [] if view.stale or view.is_read_only else _steps(view, subject, offset)
    return answer


def _display(params: Json) -> Display:
    switches = {name: dig(params, "display", name) for name in ("implicit", "coercions", "notation")}
    if not all(value is None or isinstance(value, bool) for value in switches.values()):
        raise Refusal("each switch of `display` is true or false", INVALID_PARAMS)
    return Display(**{name: value for name, value in switches.items() if value is not None})


def _goal(view: View, found: Goals, index: int, with_subterms: bool) -> Json:
    goal = found.goals[index]
    entry = goal_json(goal, view.range(goal.start, goal.end))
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


def _subject(found: Goals, page: GoalPage, text: Text, wish: object) -> Subject | None:
    position = [dig(wish, "position", key) for key in ("line", "character")]
    if _are_naturals(position):
        return page.subject_at(text.offset(dig(wish, "position")))
    goal, row, span = (dig(wish, key) for key in ("goal", "hypothesis", "span"))
    is_span = isinstance(span, list) and len(span) == 2 and _are_naturals(span)
    if not _are_naturals([goal, 0 if row is None else row]) or not (span is None or is_span):
        raise Refusal(
            "`inspect` has a `position`, or a `goal` with its `hypothesis` and `span`", INVALID_PARAMS
        )
    if goal >= len(found.goals) or (row or 0) > len(found.goals[goal].hypotheses):
        return None
    return found.subject(goal, len(found.goals[goal].hypotheses) if row is None else row, span)


def _are_naturals(values: list[object]) -> bool:
    return all(type(value) is int and value >= 0 for value in values)


def _subterm(view: View, subject: Subject, range: Json) -> Json:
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
            "edit": {"range": view.range(step.edit.start, step.edit.end), "newText": step.edit.text},
        }
        for step in steps_for(subject, offset)
    ]
