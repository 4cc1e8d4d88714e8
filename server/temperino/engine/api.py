"""The public way to check a file from Python."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable

from temperino.engine.disk.files import Files
from temperino.engine.disk.real_paths import real_path
from temperino.engine.disk.search_path import search_path
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.report import Report
from temperino.engine.runtime import on_large_stack
from temperino.engine.text.decoding import normalize
from temperino.engine.workspace import Workspace

_ONE_AT_A_TIME = threading.Lock()  # checks share a counter: see `kernel.allowance`


def check(
    path: str | os.PathLike[str] = "untitled.ma",
    text: str | None = None,
    include_paths: Iterable[str | os.PathLike[str]] = (),
    *,
    fixes: bool = False,
) -> Report:
    """Check the file at `path`, or `text` as if it stood there. The disk cache is not used.

    With `fixes`, the slip behind each error is sought, as the command line does.
    """
    real = real_path(path)
    workspace = Workspace(Files(search_path(include_paths)))
    if text is not None:
        workspace.set_text(real, normalize(text))
    with _ONE_AT_A_TIME:
        return on_large_stack(lambda: Reporting(fixes).report(workspace, workspace.check(real)))
