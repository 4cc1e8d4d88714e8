"""`temperino assumptions`"""

from __future__ import annotations

import click

from temperino.cli.check import WrongCall, require_readable
from temperino.cli.progress import Progress
from temperino.cli.terminal import near_path, one_line
from temperino.engine.assumptions import Assumption, assumptions_of, find_constant
from temperino.engine.lines import Lines
from temperino.engine.runtime import on_large_stack
from temperino.engine.workspace import Workspace


def show_assumptions(workspace: Workspace, file: str, name: str) -> int:
    path = require_readable(workspace, file)

    def collect() -> list[Assumption]:
        checked = workspace.check(path)
        const = find_constant(checked, name)
        if const is None:
            raise WrongCall(f"neither {file} nor a file that it includes declares `{name}`")
        return assumptions_of(const, checked, workspace.world)

    with Progress() as progress:
        workspace.monitor = progress
        found = on_large_stack(collect)
    if not found:
        click.echo(one_line(f"{name} rests on no axiom and on nothing unfinished."))
    names = max((len(each.const.name) for each in found), default=0)
    for each in found:
        line, column = Lines(each.file.text).locate(each.offset)
        place = f"{near_path(each.file.path)}:{line + 1}:{column + 1}"
        click.echo(one_line(f"{each.status:<10}  {each.const.name:<{names}}  {place}"))
    return int(any(each.status != "axiom" for each in found))
