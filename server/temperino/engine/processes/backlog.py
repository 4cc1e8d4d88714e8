"""Checking the uncached includes of an editor's file on all cores, while the editor goes by their statements.

The workers only fill the cache. When they are done, or fail, the workspace stops assuming and takes each file
from the cache or checks it itself, so no final result depends on them.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress

from temperino.engine.cache.cached_file import has_file
from temperino.engine.processes.parallel import Pool, include_graph, usable_cores
from temperino.engine.workspace import Workspace


class Backlog:
    """The included files that other processes are checking, in batches.

    `wake` is called on another thread whenever there is progress for `update` to take in.
    """

    def __init__(self, workspace: Workspace, wake: Callable[[], None]) -> None:
        self._workspace = workspace
        self._wake = wake
        self._batches: list[tuple[Pool, list[str]]] = []  # the first is running
        self._ended = threading.Event()
        self._jobs = 0
        self._tried: dict[str, int] = {}  # the hash of each text that workers were given: once is enough
        self._progress: tuple[list[str], int] = ([], 0)

    def progress(self) -> tuple[list[str], int, int]:
        """The files that are being checked, how many are done, and how many there are."""
        busy, waiting = self._progress
        total = len(self._batches[0][1]) if self._batches else 0
        return busy, total - waiting - len(busy), total

    def defer(self, path: str) -> None:
        """Hand over those includes of a file that neither the workspace nor the cache has.

        If there are any, that makes a new revision. One core is left free until `use_all_cores`.
        """
        workspace, cache = self._workspace, self._workspace.cache
        if cache is None:
            return
        graph: dict[str, list[str]] = {}
        for file, targets in include_graph(workspace.files, [path]).items():
            module = workspace.modules.get(file)
            if (
                file == path
                or file in workspace.deferred
                or (module is not None and module.latest is not None)
            ):
                continue
            waits = [target for target in targets if target in graph]
            text = workspace.files.on_disk(file).text
            name = workspace.files.module_of(file)
            if self._tried.get(file) != hash(text) and (waits or not has_file(cache, name, text)):
                graph[file] = waits
        sizes = {file: len(workspace.files.on_disk(file).text) for file in graph}
        if graph and cache.is_writable():
            workspace.deferred.update(graph)
            workspace.revision += 1
            self._batches.append((Pool(workspace, graph, sizes, cache.folder, {}), list(graph)))
            if len(self._batches) == 1:
                self._start(max(usable_cores() - 1, 1))

    def use_all_cores(self) -> None:
        if self._batches and self._jobs < usable_cores():
            self._jobs = usable_cores()
            self._batches[0][0].resize(self._jobs)

    def _start(self, jobs: int) -> None:
        pool, files = self._batches[0]
        ended = self._ended = threading.Event()
        self._progress, self._jobs = ([], len(files)), jobs

        def watch(busy: list[str], waiting: int) -> None:
            self._progress = (busy, waiting)
            self._wake()

        def run() -> None:
            try:
                with suppress(OSError):  # no more processes
                    pool.run(jobs)
            finally:
                ended.set()
                self._wake()

        pool.watcher = watch
        threading.Thread(target=run, daemon=True).start()

    def update(self) -> None:
        """If the running batch has ended, stop assuming its files' theorems, and start the next."""
        if self._batches and self._ended.is_set():
            files = self._batches.pop(0)[1]
            self._tried.update({file: hash(self._workspace.files.on_disk(file).text) for file in files})
            self._release(files)
            if self._batches:
                self._start(usable_cores())

    def abandon(self) -> None:
        for pool, files in self._batches:
            pool.resize(0)
            self._release(files)
        self._batches = []

    def _release(self, files: list[str]) -> None:
        self._workspace.deferred.difference_update(files)
        self._workspace.revision += 1
