"""What is reported of one file, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from temperino.engine.commands.outcome import Goal
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import shown_name
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic

Json = dict[str, Any]


@dataclass(frozen=True)
class Object:
    """The range is that of the whole command and its script."""

    name: str
    kind: str
    status: str
    start: int
    end: int


@dataclass(frozen=True)
class Report:
    """Ranges are offsets into `text`, in code points. Everything is in source order."""

    path: str
    text: str
    diagnostics: list[Diagnostic]
    objects: list[Object]
    goals: list[Goal]

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    def to_json(self) -> Json:
        """The file's entry in the report of `temperino check --format json`."""
        lines = Lines(self.text)
        return {
            "path": self.path,
            "diagnostics": [_diagnostic_json(found, lines) for found in self.diagnostics],
            "objects": [
                {
                    "name": o.name,
                    "kind": o.kind,
                    "status": o.status,
                    "range": range_json(lines, o.start, o.end),
                }
                for o in self.objects
            ],
            "goals": [goal_json(goal, range_json(lines, goal.start, goal.end)) for goal in self.goals],
        }


def report_of(checked: CheckedFile, matita: bool = False) -> Report:
    """With `matita`, the diagnostics also say what Matita would refuse."""
    objects = []
    for index, memo in enumerate(checked.memos):
        start = checked.start_of(index)
        for verdict in memo.verdicts:
            status = checked.status_of(verdict.status, verdict.const)
            objects.append(Object(verdict.name, verdict.kind, status, start, start + memo.length))
    diagnostics = sorted(checked.findings(matita), key=lambda found: found.start)
    goals = sorted(checked.goals(), key=lambda goal: goal.start)
    return Report(checked.path, checked.text, diagnostics, objects, goals)


def range_json(lines: Lines, start: int, end: int) -> Json:
    places = {"start": lines.locate(start), "end": lines.locate(end)}
    return {name: {"line": line + 1, "column": column + 1} for name, (line, column) in places.items()}


def goal_json(goal: Goal, range: Json) -> Json:
    hypotheses = [{"name": each.name, "type": each.type, "value": each.value} for each in goal.hypotheses]
    return {"object": goal.object, "range": range, "type": goal.type, "hypotheses": hypotheses}


def _diagnostic_json(found: Diagnostic, lines: Lines) -> Json:
    entry: Json = {
        "severity": found.severity,
        "code": found.code,
        "message": found.message,
        "range": range_json(lines, found.start, found.end),
    }
    if found.related:
        entry["related"] = [
            {"message": place.message, "range": range_json(lines, place.start, place.end)}
            for place in found.related
        ]
    if found.detail:
        entry["detail"] = found.detail
    if found.suggestions:
        entry["suggestions"] = list(found.suggestions)
    if found.fixes:
        entry["fixes"] = [
            {
                "title": fix.title,
                "safe": fix.safe,
                "edits": [{"range": range_json(lines, e.start, e.end), "text": e.text} for e in fix.edits],
            }
            for fix in found.fixes
        ]
    if (cause := found.cause) is not None:
        start, end = (
            {"line": cause.line, "column": cause.column},
            {"line": cause.end_line, "column": cause.end_column},
        )
        entry["cause"] = {"path": shown_name(cause.path), "range": {"start": start, "end": end}}
    return entry


def passes(reports: list[Json], allow_goals: bool) -> bool:
    """Whether the exit status is 0. A `conditional` object whose root cause is no open goal has an error
    in its file, so those that are let pass fall short by open goals alone."""
    statuses = ("ok", "incomplete", "conditional") if allow_goals else ("ok",)
    return all(
        all(each["status"] in statuses for each in report["objects"])
        and all(
            found["severity"] != "error" and found["code"] != NOT_MATITA for found in report["diagnostics"]
        )
        for report in reports
    )


def goal_text(goal: Json) -> str:
    """A goal as a sequent, a hypothesis a line."""
    lines = [
        f"{each['name']} : {each['type']}" + ("" if each["value"] is None else f" ≝ {each['value']}")
        for each in goal["hypotheses"]
    ]
    return "\n".join(line.replace("\n", "\n  ") for line in [*lines, f"⊢ {goal['type']}"])
