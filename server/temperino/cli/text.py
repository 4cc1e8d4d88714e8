"""The report for people: each finding with an excerpt of its source, then a summary."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from typing import Final, NamedTuple

import click

from temperino.cli.terminal import one_line, printable, width
from temperino.engine.report import Json, goal_text
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import shown_name
from temperino.refiner.errors import counted

_COLOURS: Final = {"error": "red", "warning": "yellow", "info": "cyan"}
_STATUSES: Final = ("ok", "conditional", "incomplete", "failed", "invalid")
_LINES_SHOWN: Final = 4  # of one range
_COLUMNS_SHOWN: Final = 160  # of one line
_COLUMNS_BEFORE: Final = 40  # a mark, when its line is cut


class _Mark(NamedTuple):
    """The part of a range that lies on one line. Columns count from 0."""

    start: int
    end: int
    primary: bool
    label: str


def _paint(text: str, colour: bool, shade: str | None = None) -> str:
    return click.style(text, fg=shade, bold=True) if colour and text else text


def without_echoes(reports: list[Json], paths: list[str]) -> list[Json]:
    """One cause, one finding: without those that only repeat one of another file of the report."""
    present = set(map(shown_name, paths))

    def is_echo(found: Json) -> bool:
        return found["code"] != "unchecked" and "cause" in found and found["cause"]["path"] in present

    return [
        {**report, "diagnostics": [found for found in report["diagnostics"] if not is_echo(found)]}
        for report in reports
    ]


def render_text(reports: list[Json], texts: list[str], colour: bool, verbose: bool = False) -> str:
    blocks = []
    for report, text in zip(reports, texts, strict=True):
        lines = Lines(text)
        goals: dict[str, list[Json]] = {}
        for goal in report["goals"]:
            goals.setdefault(str(goal["range"]), []).append(goal)
        for found in report["diagnostics"]:
            if "detail" in found:
                note = "\n`--verbose` shows what `⋯` stands for."
                found = {**found, "message": found["detail"] if verbose else found["message"] + note}
            block = _finding(found, report["path"], lines, colour)
            if found["code"] == "open-goal" and (here := goals.get(str(found["range"]))):
                block += _sequent(here.pop(0))
            blocks.append("\n".join(block))
    return "\n\n".join([*blocks, summary(reports, colour)])


def _finding(found: Json, path: str, lines: Lines, colour: bool) -> list[str]:
    shade = _COLOURS.get(found["severity"], "cyan")
    marks: dict[int, list[_Mark]] = {}
    _add_marks(marks, lines, found["range"], True, "")
    for place in found.get("related", ()):
        _add_marks(marks, lines, place["range"], False, place["message"])
    margin = len(str(max(marks) + 1))
    bar = _paint(" " * margin + " |", colour, "blue")
    start = found["range"]["start"]
    # Later lines are indented, so that none can pass for a finding or for a command to a CI runner.
    message = printable(found["message"]).replace("\n", "\n  ")
    block = [
        _paint(f"{found['severity']}[{found['code']}]", colour, shade) + _paint(f": {message}", colour),
        _paint(" " * margin + "-->", colour, "blue") + f" {one_line(path)}:{start['line']}:{start['column']}",
    ]
    previous = min(marks)
    for number in sorted(marks):
        if number > previous + 1:
            block.append(_paint("...", colour, "blue"))
        previous = number
        source, cells = _fit(lines.line(number), marks[number])
        block.append(f"{_paint(f'{number + 1:>{margin}} |', colour, 'blue')} {source}".rstrip())
        block.append(f"{bar} {_underline(cells, colour, shade)}")
        for mark in cells:
            if mark.label:
                block.append(f"{bar} {' ' * mark.start}{_paint(one_line(mark.label), colour, 'blue')}")
    for fix in found.get("fixes", ()):
        block.append(_paint(" " * margin + " =", colour, "blue") + f" help: {one_line(fix['title'])}")
    return block


def _add_marks(marks: dict[int, list[_Mark]], lines: Lines, range_: Json, primary: bool, label: str) -> None:
    first, last = range_["start"]["line"] - 1, range_["end"]["line"] - 1
    numbers = range(first, last + 1)
    for number in numbers if len(numbers) <= _LINES_SHOWN else [*numbers[: _LINES_SHOWN - 2], last]:
        line = lines.line(number)
        start = range_["start"]["column"] - 1 if number == first else len(line) - len(line.lstrip())
        end = range_["end"]["column"] - 1 if number == last else len(line.rstrip())
        if start < end or number == first:
            marks.setdefault(number, []).append(_Mark(start, end, primary, label if number == last else ""))


def _fit(line: str, marks: list[_Mark]) -> tuple[str, list[_Mark]]:
    """The line as shown, cut around its first mark if it is long, and the marks in terminal cells."""
    left = 0 if len(line) <= _COLUMNS_SHOWN else max(0, marks[0].start - _COLUMNS_BEFORE)
    right = left + _COLUMNS_SHOWN
    prefix, suffix = "..." if left else "", "..." if right < len(line) else ""

    def cell(column: int) -> int:
        return len(prefix) + width(printable(line[left : max(left, min(column, right))]))

    cells = [
        mark._replace(start=cell(mark.start), end=max(cell(mark.end), cell(mark.start) + 1)) for mark in marks
    ]
    return prefix + printable(line[left:right]) + suffix, cells


def _underline(marks: list[_Mark], colour: bool, shade: str) -> str:
    row = [" "] * max(mark.end for mark in marks)
    for mark in sorted(marks, key=lambda mark: mark.primary):
        row[mark.start : mark.end] = ("^" if mark.primary else "-") * (mark.end - mark.start)
    shades = {"^": shade, "-": "blue"}
    runs = [(sign, "".join(run)) for sign, run in groupby(row)]
    return "".join(run if sign == " " else _paint(run, colour, shades[sign]) for sign, run in runs)


def _sequent(goal: Json) -> list[str]:
    if not goal["hypotheses"]:
        return []  # the message already holds the type
    return [f"    {line}" for line in printable(goal_text(goal)).split("\n")]


def summary(reports: list[Json], colour: bool) -> str:
    statuses = Counter(each["status"] for report in reports for each in report["objects"])
    findings = [
        found
        for report in reports
        for found in report["diagnostics"]
        if found["code"] != "open-goal" or "cause" in found
    ]
    severities = Counter(found["severity"] for found in findings)
    counts = [
        (severities["error"], "error", "red"),
        (severities["warning"], "warning", "yellow"),
        (sum(len(report["goals"]) for report in reports), "open goal", "yellow"),
    ]
    verdict = [_paint(counted(number, noun), colour, shade) for number, noun, shade in counts if number]
    objects = ", ".join(f"{statuses[status]} {status}" for status in _STATUSES if statuses[status])
    return (
        f"Checked {counted(statuses.total(), 'object')} in {counted(len(reports), 'file')}"
        + (f" ({objects})" if objects else "")
        + f": {', '.join(verdict) or _paint('no errors', colour, 'green')}."
    )
