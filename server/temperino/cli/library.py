"""`temperino library`"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import click

from temperino.cli.check import WrongCall, open_workspace
from temperino.cli.progress import Progress, waiting
from temperino.cli.terminal import one_line, printable
from temperino.engine.disk.sources import sources_under
from temperino.engine.processes.parallel import check_files, usable_cores
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.runtime import on_large_stack
from temperino.library import release, sources, store
from temperino.library.contents import Refused

_ABSENT = "Matita's library is not installed. `temperino library install` gets it."


def _say(text: str, err: bool = False) -> None:
    click.echo(printable(text), err=err)


@contextmanager
def _refusing() -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        raise WrongCall(str(refused)) from refused
    except OSError as error:
        raise WrongCall(f"{error.filename or release.data_folder()}: {error.strerror or error}") from error


def _require_no_loss(force: bool) -> None:
    if not force and not store.is_intact():
        raise Refused(
            f"{release.library_folder()}: its files were changed after they were installed.\n"
            "Copy what you want to keep, then run this again with --force."
        )


def install(source: str | None, force: bool, check: bool, jobs: int | None) -> int:
    _say(f"{release.TITLE} is the work of {release.AUTHORS}.\nIts licence is the {release.LICENCE}.")
    with _refusing():
        if release.is_installed() and not force:
            _require_no_loss(force)
            _say(f"It is already installed in {release.library_folder()}")
        else:
            source = source or sources.default()
            with waiting(f"Getting it from {sources.shown(source)}"):
                store.install(source)
            _say(f"Installed in {release.library_folder()}")
        if check:
            _warm_cache(jobs)
    return 0


def _warm_cache(jobs: int | None) -> None:
    _say("Checking it once, to fill the cache. It is ready for use: Ctrl-C skips the rest.", err=True)
    paths = list(sources_under(release.library_folder()))
    workspace = open_workspace((), no_cache=False)
    with Progress(workspace) as progress:
        reports = on_large_stack(
            lambda: check_files(workspace, paths, jobs or usable_cores(), progress.expect, Reporting())
        )
    statuses = [each["status"] for report in reports for each in report["objects"]]
    _say(f"Checked {len(paths):,} files: {statuses.count('ok'):,} of {len(statuses):,} objects are ok.")
    if statuses.count("ok") < len(statuses):
        _say("To see the others, run `temperino check` on that folder.")


def show_list() -> int:
    if not release.is_installed():
        _say(_ABSENT, err=True)
        return 0
    with _refusing():
        files = len(list(sources_under(release.library_folder())))
        state = (
            "as installed"
            if store.is_intact()
            else "changed; `temperino library install --force` restores them"
        )
    _say(f"{release.TITLE}\n  folder   {one_line(release.library_folder())}")
    _say(f"  files    {files:,}, {state}\n  licence  {release.LICENCE}")
    return 0


def show_path() -> int:
    if not release.is_installed():
        _say(_ABSENT, err=True)
        return 1
    _say(release.library_folder())
    return 0


def remove(force: bool) -> int:
    if not release.is_installed():
        _say("Matita's library is not installed, so there is nothing to remove.", err=True)
        return 0
    with _refusing():
        _require_no_loss(force)
        store.remove()
    _say(f"Removed {release.library_folder()}")
    return 0
