"""`temperino check`"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

import click

from temperino.cli.progress import Progress
from temperino.cli.terminal import display_path, printable, wants_colour
from temperino.cli.text import render_text, summary, without_echoes
from temperino.engine.cache.folder import Cache, default_folder
from temperino.engine.disk.files import Files
from temperino.engine.disk.real_paths import real_path
from temperino.engine.disk.search_path import search_path
from temperino.engine.disk.sources import sources_under
from temperino.engine.processes.parallel import check_files, usable_cores
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.report import Json, passes
from temperino.engine.runtime import BATCH_YOUNG_OBJECTS, on_large_stack, tune_collector
from temperino.engine.text.paths import shown_name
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
    real = real_path(path, workspace.files.spelt)
    content = workspace.files.read(real)
    if content.code == "unreadable":
        problem = content.problem
        if os.path.exists(real) and not os.path.isfile(real):
            problem = "this is not a regular file"
        elif os.path.islink(path) and not os.path.exists(path):
            problem = f"this is a symbolic link to {os.readlink(path)}, which leads to no file"
        raise WrongCall(f"{path}: {problem}")
    return real


def sources_of(paths: Iterable[str]) -> list[str]:
    """The files that the arguments stand for: as the user would write them, each once."""
    found: list[str] = []
    for path in paths:
        try:
            sources = list(map(display_path, sources_under(path))) if os.path.isdir(path) else [path]
        except OSError as error:
            raise WrongCall(f"{error.filename}: cannot read the folder: {error.strerror}") from error
        if not sources:
            raise WrongCall(f"{path}: there is no .ma file in this folder, so nothing to check")
        found += sources
    return list(dict.fromkeys(found))


@dataclass(frozen=True)
class Options:
    output: str
    allow_goals: bool
    recheck: bool
    matita: bool
    no_fixes: bool
    fix: bool
    diff: bool
    verbose: bool
    watch: bool


class Run:
    def __init__(self, workspace: Workspace, paths: tuple[str, ...], options: Options) -> None:
        self._workspace = workspace
        self._paths = paths
        self._options = options

    def once(self, jobs: int | None) -> int:
        return self._check(sources_of(self._paths), jobs or usable_cores())

    def watch(self, jobs: int | None) -> int:
        for path in self._paths:
            if not os.path.isdir(path):
                require_readable(self._workspace, path)
        # Later rounds reuse what this process knows, which it learns from workers only through a cache.
        jobs = 1 if self._workspace.cache is None else jobs
        while True:
            listing = self._listing()
            try:
                self.once(jobs)
            except WrongCall as error:  # as when a checkout removes a file for a moment
                error.show()
            click.echo("Waiting for a change; Ctrl-C stops.", err=True)
            while not self._workspace.refresh() and self._listing() == listing:
                time.sleep(_WATCH_SECONDS)
            if self._options.output == "text":
                click.clear()
            jobs = 1

    def _listing(self) -> list[str] | str:
        try:
            return sources_of(self._paths)
        except WrongCall as error:
            return error.message

    def _check(self, sources: list[str], jobs: int) -> int:
        paths = [require_readable(self._workspace, source) for source in sources]
        options = self._options
        reports = self._reports(sources, paths, jobs)
        if options.fix or options.diff:
            from temperino.cli.fixing import fix_files

            if fix_files(self._workspace, sources, paths, reports, options.fix):
                self._workspace.refresh()
                reports = self._reports(sources, paths, jobs)
        if options.diff:
            click.echo(summary(reports, colour=False), err=True)
        else:
            self._print(reports, paths)
        return int(not passes(reports, options.allow_goals))

    def _reports(self, sources: list[str], paths: list[str], jobs: int) -> list[Json]:
        with Progress(self._workspace) as progress:
            reports = on_large_stack(lambda: self._run(paths, jobs, progress))
        return [
            {**report, "path": shown_name(source)} for report, source in zip(reports, sources, strict=True)
        ]

    def _run(self, paths: list[str], jobs: int, progress: Progress) -> list[Json]:
        workspace, reporting = self._workspace, Reporting(not self._options.no_fixes, self._options.matita)
        if not self._options.recheck:
            return check_files(workspace, paths, jobs, progress.expect, reporting)
        from temperino.engine.processes.recheck import recheck

        if workspace.cache is not None:
            with suppress(Exception):  # it only brings the cache up to date, and a forged entry may break it
                check_files(workspace, paths, jobs, progress.expect, Reporting())
        try:
            return [report.to_json() for report in recheck(workspace, paths, reporting)]
        except OSError as error:
            message = f"--recheck needs a temporary file and a process of its own: {error.strerror}"
            raise WrongCall(message) from error

    def _print(self, reports: list[Json], paths: list[str]) -> None:
        if self._options.output == "json":
            text = json.dumps({"version": 1, "files": reports})
        elif self._options.output == "sarif":
            from temperino.cli.sarif import sarif_log

            text = json.dumps(sarif_log(reports), indent=2)
        elif self._options.output == "github":
            from temperino.cli.github import workflow_commands

            reports = without_echoes(reports, paths)
            text = "\n".join([*workflow_commands(reports), summary(reports, colour=False)])
        else:
            texts = [self._workspace.files.read(path).text for path in paths]
            text = render_text(
                without_echoes(reports, paths), texts, wants_colour(sys.stdout), self._options.verbose
            )
        click.echo(text, color=True)
