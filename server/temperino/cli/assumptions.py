"""`temperino assumptions`"""

from __future__ import annotations

import click

from temperino.cli.check import WrongCall, require_readable
from temperino.cli.progress import Progress
from temperino.cli.terminal import near_path, one_line
from temperino.engine.assumptions import Candidate, candidates_for
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace
from temperino.syntax.diagnostics import Place


def show_assumptions(workspace: Workspace, file: str, name: str) -> int:
    path = require_readable(workspace, file)
    with Progress(workspace):
        found = on_large_stack(lambda: candidates_for(name, workspace.check(path), workspace))
    if not found:
        raise WrongCall(f"neither {file} nor a file that it includes declares `{name}`")
    is_plain = [each.name for each in found] == [name]  # then standard output holds the list alone
    if len(found) > 1:
        click.echo(one_line(f"`{name}` may stand for {len(found)} objects."))
    for each in found:
        heading = f"`{name}` is the {each.kind} `{each.name}` at {_near(each.place)}"
        click.echo(("\n" if len(found) > 1 else "") + one_line(heading), err=is_plain)
        _list(each)
    return int(any(each.status not in ("axiom", "cyclic") for one in found for each in one.assumptions))


def _list(candidate: Candidate) -> None:
    if not candidate.assumptions:
        click.echo(one_line(f"{candidate.name} rests on no axiom and on nothing unfinished."))
    names = max((len(each.name) for each in candidate.assumptions), default=0)
    for each in candidate.assumptions:
        click.echo(one_line(f"{each.status:<10}  {each.name:<{names}}  {_near(each.place)}"))


def _near(place: Place) -> str:
    return f"{near_path(place.path)}:{place.line}:{place.column}"
