"""`temperino check`"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterable
from typing import Final

import click

from temperino.cli.progress import Progress
from temperino.cli.terminal import display_path, printable, wants_colour
from temperino.cli.text import render_text, summary
from temperino.engine.cache import Cache, default_folder
from temperino.engine.files import Files, search_path, shown_name, sources_under
from temperino.engine.parallel import BATCH_YOUNG_OBJECTS, check_files, usable_cores
from temperino.engine.report import Json
from temperino.engine.runtime import on_large_stack, tune_collector
from temperino.engine.workspace import Workspace

_WATCH_SECONDS: Final = 0.25


class WrongCall(click.ClickException):
    exit_code = 2

    def __init__(self, message: str) -> None:
        super().__init__(printable(message))


def open_workspace(include_paths: Iterable[str], no_cache: bool) -> Workspace:
    tune_collector(BATCH_YOUNG_OBJECTS)
    return Workspace(Files(search_path(include_paths)), None if no_cache else Cache(default_folder()))


def require_readable(workspace: Workspace, path: str) -> str:
    """The file's real path."""
    real = os.path.realpath(path)
    content = workspace.files.read(real)
    if content.code == "unreadable":
        irregular = os.path.exists(real) and not os.path.isfile(real)
        raise WrongCall(f"{path}: {'this is not a regular file' if irregular else content.problem}")
    return real


class Run:
    def __init__(self, workspace: Workspace, paths: tuple[str, ...], output: str, allow_goals: bool) -> None:
        self._workspace = workspace
        self._paths = paths
        self._output = output
        self._allow_goals = allow_goals

    def _sources(self) -> list[str]:
        """As the user would write them, each once."""
        found: list[str] = []
        for path in self._paths:
            try:
                found += map(display_path, sources_under(path)) if os.path.isdir(path) else [path]
            except OSError as error:
                raise WrongCall(f"{error.filename}: cannot read the folder: {error.strerror}") from error
        return list(dict.fromkeys(found))

    def once(self, jobs: int | None) -> int:
        return self._check(self._sources(), jobs or usable_cores())

    def watch(self, jobs: int | None) -> int:
        # Later rounds reuse what this process knows, which it learns from workers only through a cache.
        sources = self._sources()
        self._check(sources, 1 if self._workspace.cache is None else jobs or usable_cores())
        while True:
            click.echo("Waiting for a change; Ctrl-C stops.", err=True)
            try:
                while not self._workspace.refresh() and self._sources() == sources:
                    time.sleep(_WATCH_SECONDS)
                sources = self._sources()
                if self._output == "text":
                    click.clear()
                self._check(sources, 1)
            except WrongCall as error:  # as when a checkout removes a file for a moment
                error.show()
                time.sleep(_WATCH_SECONDS)

    def _check(self, sources: list[str], jobs: int) -> int:
        workspace = self._workspace
        paths = [require_readable(workspace, source) for source in sources]
        with Progress() as progress:
            workspace.monitor = progress
            reports = on_large_stack(lambda: check_files(workspace, paths, jobs, progress.expect))
        reports = [
            {**report, "path": shown_name(source)} for report, source in zip(reports, sources, strict=True)
        ]
        if not sources:
            click.echo(printable(f"There is no .ma file under {', '.join(self._paths)}."), err=True)
        self._print(reports, paths)
        errors = any(found["severity"] == "error" for report in reports for found in report["diagnostics"])
        goals = any(report["goals"] for report in reports)
        return int(errors or (goals and not self._allow_goals))

    def _print(self, reports: list[Json], paths: list[str]) -> None:
        if self._output == "json":
            text = json.dumps({"version": 1, "files": reports})
        elif self._output == "sarif":
            from temperino.cli.sarif import sarif_log

            text = json.dumps(sarif_log(reports), indent=2)
        elif self._output == "github":
            from temperino.cli.github import workflow_commands

            text = "\n".join([*workflow_commands(reports), summary(reports, colour=False)])
        else:
            texts = [self._workspace.files.read(path).text for path in paths]
            text = render_text(reports, texts, wants_colour(sys.stdout))
        click.echo(text, color=True)
