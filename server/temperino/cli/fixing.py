"""`check --fix` and `check --diff`"""

from __future__ import annotations

import difflib
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import click

from temperino.cli.terminal import one_line, printable
from temperino.engine.disk.rewriting import NotRewritten, edited, replace_file
from temperino.engine.disk.search_path import is_installed_library
from temperino.engine.repairs.safety import are_safe
from temperino.engine.report import Json
from temperino.engine.runtime import on_large_stack
from temperino.engine.text.decoding import encoding_of
from temperino.engine.text.lines import Lines
from temperino.engine.text.paths import shown_name
from temperino.engine.workspace import Workspace
from temperino.syntax.diagnostics import Edit


@dataclass(frozen=True)
class _Fix:
    path: str
    edits: tuple[Edit, ...]
    line: str  # that tells of it


def fix_files(
    workspace: Workspace, sources: list[str], paths: list[str], reports: list[Json], write: bool
) -> bool:
    """Make the safe fixes and list them or, unless `write`, show them. Tells whether any file changed."""
    named = dict(zip(paths, zip(sources, reports, strict=True), strict=True))  # one may be named in two ways
    texts = {path: workspace.files.read(path).text for path in named}
    found = [fix for path, (_, report) in named.items() for fix in _safe_fixes(path, report, texts[path])]
    chosen = on_large_stack(lambda: _safe_together(workspace, [], found, list(named)))
    for fix in found:
        if fix not in chosen:
            click.echo(f"Not fixed {fix.line}, as it is not safe with the other files and fixes", err=True)
    changed = [
        _fix_file(source, path, texts[path], fixes, write)
        for path, (source, _) in named.items()
        if (fixes := [fix for fix in chosen if fix.path == path])
    ]
    return any(changed)


def _safe_fixes(path: str, report: Json, text: str) -> list[_Fix]:
    """Each once. Fixes of different commands do not overlap."""
    lines, found = Lines(text), {}
    for diagnostic in report["diagnostics"]:
        for fix in diagnostic.get("fixes", ()):
            if fix["safe"]:
                edits = tuple(_edit(lines, each) for each in fix["edits"])
                start = fix["edits"][0]["range"]["start"]
                found[edits] = one_line(f"{report['path']}:{start['line']}:{start['column']}: {fix['title']}")
    return [_Fix(path, edits, line) for edits, line in found.items()]


def _edit(lines: Lines, edit: Json) -> Edit:
    places = [edit["range"][side] for side in ("start", "end")]
    start, end = [lines.start(each["line"] - 1) + each["column"] - 1 for each in places]
    return Edit(start, end, edit["text"])


def _safe_together(
    workspace: Workspace, chosen: list[_Fix], more: list[_Fix], paths: list[str]
) -> list[_Fix]:
    """Adds to `chosen` those of `more` that keep it safe. Each was judged only alone, and in its own file."""
    edits: dict[str, list[Edit]] = {}
    for fix in chosen + more:
        edits.setdefault(fix.path, []).extend(fix.edits)
    if not more or are_safe(workspace, edits, paths):
        return chosen + more
    if len(more) == 1:
        return chosen
    half = len(more) // 2
    return _safe_together(
        workspace, _safe_together(workspace, chosen, more[:half], paths), more[half:], paths
    )


def _fix_file(source: str, path: str, text: str, fixes: list[_Fix], write: bool) -> bool:
    try:
        if write and is_installed_library(path):
            raise NotRewritten("it belongs to an installed library")
        edits = [edit for fix in fixes for edit in fix.edits]
        old = Path(path).read_bytes()
        before, after, data = edited(old, text, edits)
        if write:
            replace_file(path, data)
    except (NotRewritten, OSError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        click.echo(one_line(f"{shown_name(source)} is not fixed: {reason}"), err=True)
        return False
    if write:
        click.echo("\n".join(f"Fixed {fix.line}" for fix in fixes), err=True)
    elif (encoding := encoding_of(old)) != "utf-8":
        why = f"`patch` cannot read {encoding[:6].upper()}"
        click.echo(
            "\n".join(f"No diff for {fix.line}, as {why}; `--fix` makes it" for fix in fixes), err=True
        )
    else:
        _show_diff(_name_for_patch(source), before, after)
    return write


def _name_for_patch(name: str) -> str:
    """As git writes it: a tab ends a name with blanks, and one with odder characters is a string of C."""
    if name.isprintable() and name == name.strip() and not re.search(r'["\\]', name.replace(os.sep, "/")):
        return name + "\t" * (" " in name)
    escaped = re.sub(rb'[^ -~]|["\\]', lambda found: b"\\%03o" % found[0][0], os.fsencode(name))
    return f'"{escaped.decode()}"'


def _show_diff(name: str, before: str, after: str) -> None:
    """A pipe gets the file's own line ends, so that `patch -p0` takes it."""
    old, new = [re.findall(r"[^\n]*\n|[^\n]+", text) for text in (before, after)]
    for line in difflib.unified_diff(old, new, name, name):
        line = line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"
        if sys.stdout.isatty():
            click.echo(printable(line.rstrip("\r\n")))
        else:
            click.echo(line.encode("utf-8", "surrogateescape"), nl=False)
