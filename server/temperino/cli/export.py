"""`temperino export`"""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path

import click

from temperino.cli.check import WrongCall, require_readable, sources_of
from temperino.cli.progress import Progress
from temperino.cli.terminal import near_path, one_line
from temperino.engine.core.checked_file import CheckedFile, closure
from temperino.engine.disk.real_paths import real_path
from temperino.engine.processes.parallel import check_files, usable_cores
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.export.development import Development
from temperino.export.folder import Refused, require_apart, save
from temperino.export.names import BASE_URI
from temperino.export.places import places_of
from temperino.export.read_back import verified
from temperino.refiner.errors import counted


def export(workspace: Workspace, arguments: tuple[str, ...], folder: str, jobs: int | None) -> int:
    try:
        paths = _sources(workspace, arguments)
        require_apart(folder, paths)
        check = partial(_check, jobs=jobs or usable_cores())
        files = on_large_stack(lambda: check(workspace, paths))
        every = list(dict.fromkeys(paths + [file.path for file in files]))
        require_apart(folder, every)
        folders = [real_path(each if os.path.isdir(each) else Path(each).parent) for each in arguments]
        places = places_of(workspace.files, every, folders)
        development = on_large_stack(lambda: verified(files, places, check))
        others = save(folder, development.texts())
    except Refused as refusal:
        raise WrongCall(str(refusal)) from refusal
    except OSError as error:
        raise WrongCall(
            f"{error.filename2 or error.filename or folder}: cannot write the export: {error.strerror}"
        ) from error
    return _report(files, development, folder, others)


def _sources(workspace: Workspace, arguments: tuple[str, ...]) -> list[str]:
    """An earlier export is a source only if it is named itself, and not merely a folder around it."""
    found: list[str] = []
    for argument in arguments:
        paths = [require_readable(workspace, source) for source in sources_of([argument])]
        if os.path.isdir(argument) and not _is_exported(workspace, os.path.join(real_path(argument), "root")):
            paths = [path for path in paths if not _is_exported(workspace, path)]
        if not paths:
            raise Refused(f"{argument}: this folder holds no source, only an earlier export")
        found += paths
    return list(dict.fromkeys(found))


def _is_exported(workspace: Workspace, path: str) -> bool:
    return workspace.files.uri_of(path).startswith(f"{BASE_URI}/")


def _check(workspace: Workspace, paths: list[str], jobs: int) -> list[CheckedFile]:
    # The terms of other processes reach this one only through a cache.
    shared = workspace.cache is not None and workspace.cache.is_writable()
    with Progress(workspace) as progress:
        check_files(workspace, paths, jobs if shared else 1, progress.expect, Reporting())
        return closure([workspace.check(path) for path in paths])


def _report(files: list[CheckedFile], development: Development, folder: str, others: list[str]) -> int:
    lines = [
        f"{near_path(note.place.path)}:{note.place.line}:{note.place.column}: {note.message}"
        for note in development.notes
    ]
    lost = sum(note.is_loss for note in development.notes)
    faulty = [file for file in files if file.errors]
    for file in faulty:
        first = min(file.errors, key=lambda found: found.start)
        place, headline = file.place(first.start, first.end), first.message.partition("\n")[0].rstrip(":")
        count = "an error" if len(file.errors) == 1 else f"{len(file.errors)} errors, the first"
        lines.append(f"{near_path(file.path)}:{place.line}:{place.column}: {count}: {headline}")
    lines += [f"{near_path(path)}: this file is no part of the export, and stays as it is" for path in others]
    summary = (
        f"Exported {counted(development.objects, 'object')} in {counted(len(files), 'file')} to {folder}"
    )
    lines.append(summary + (f"; {lost} left out." if lost else "."))
    click.echo("\n".join(map(one_line, lines)))
    return int(bool(lost or faulty))
