"""Giving back the memory of what a long-lived workspace no longer needs."""

from __future__ import annotations

import gc
from typing import Final

from temperino.engine.workspace import Workspace

_SPARE_TEXT: Final = 100_000  # characters of the files that are kept though no open one includes them


def forget_closed_files(workspace: Workspace) -> bool:
    """Between checks. Tells whether any went: the cache has them, should they be needed again."""
    modules, needed = workspace.modules, set(workspace.files.overlays)
    for path in workspace.files.overlays:
        latest = modules[path].latest if path in modules else None
        needed.update([] if latest is None else [file.path for file in latest.included])
    spare = [module for path, module in modules.items() if path not in needed]
    if sum(len(module.latest.text) for module in spare if module.latest is not None) <= _SPARE_TEXT:
        return False
    for module in spare:
        del modules[module.path]
        workspace.files.forget_text(module.path)
    return True


def collect_garbage(workspace: Workspace) -> None:
    """Between checks. The constants that no file declares any more go too."""
    gc.collect()
    workspace.constants.drop_unused()
