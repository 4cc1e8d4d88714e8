"""Checking many files on several processes, which hand their results to one another through a cache.

The schedule only affects speed: a worker that misses a result in the cache checks that file itself.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Final

from temperino.engine import cleanup
from temperino.engine.cache.folder import Cache
from temperino.engine.disk.files import Files
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.report import Json, Report
from temperino.engine.runtime import BATCH_YOUNG_OBJECTS, on_large_stack, tune_collector
from temperino.engine.unchanged import Unchanged
from temperino.engine.workspace import Workspace
from temperino.syntax.diagnostics import Diagnostic

if TYPE_CHECKING:
    from temperino.engine.processes.worker import Message, Worker

_WORTH_A_PROCESS: Final = 16_000  # characters to check
_INCLUDE: Final = re.compile(r'\binclude\'?\s+(?:alias\s+)?"([^"\n]*)"')


def usable_cores() -> int:
    affinity: Callable[[int], set[int]] | None = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def include_graph(files: Files, paths: list[str]) -> dict[str, list[str]]:
    """A guess, made without parsing. Each file comes after those it includes, and cycles are cut."""
    graph: dict[str, list[str]] = {}
    visited: set[str] = set()

    def visit(path: str) -> None:
        if path not in visited:
            visited.add(path)
            files.module_of(path)  # in an order that no schedule changes
            found = [files.resolve(path, written) for written in _INCLUDE.findall(files.read(path).text)]
            targets = [target for target in dict.fromkeys(found) if target is not None]
            for target in targets:
                visit(target)
            graph[path] = [target for target in targets if target in graph]

    for path in paths:
        visit(path)
    return graph


def urgencies(graph: dict[str, list[str]], sizes: dict[str, int]) -> dict[str, int]:
    """The file with the most text waiting behind it goes first."""
    urgency = dict(sizes)
    for path in reversed(graph):
        for target in graph[path]:
            urgency[target] = max(urgency[target], sizes[target] + urgency[path])
    return urgency


def check_files(
    workspace: Workspace, paths: list[str], jobs: int, expect: Callable[[int], None], reporting: Reporting
) -> list[Json]:
    """The JSON report of each file. `expect` is told how many files will reach `Monitor.checked` in all."""
    reports = _unchanged(workspace, paths, reporting)
    graph = include_graph(workspace.files, [path for path in paths if path not in reports])
    expect(len(graph))
    if jobs > 1 and len(graph) > 1:
        done = workspace.cached(list(graph))
        graph = {
            path: [target for target in targets if target not in done]
            for path, targets in graph.items()
            if path not in done
        }
        sizes = {path: len(workspace.files.read(path).text) for path in graph}
        if sum(sizes.values()) >= _WORTH_A_PROCESS and not _is_a_chain(graph):
            with _shared_folder(workspace.cache) as folder:
                if folder is not None:
                    pool = Pool(workspace, graph, sizes, folder, dict.fromkeys(paths, reporting))
                    reports |= pool.run(min(jobs, len(graph)))
    return [
        reports.get(path) or reporting.report(workspace, workspace.check(path)).to_json() for path in paths
    ]


def _unchanged(workspace: Workspace, paths: list[str], reporting: Reporting) -> dict[str, Json]:
    for path in paths:
        workspace.files.module_of(path)  # before any included file, whatever the cache holds
    if workspace.cache is None or reporting.matita:
        return {}
    unchanged = Unchanged(workspace.files, workspace.cache)
    return {path: report.to_json() for path in paths if (report := unchanged.report(path)) is not None}


def _is_a_chain(graph: dict[str, list[str]]) -> bool:
    order = list(graph)
    return all(order[index - 1] in graph[order[index]] for index in range(1, len(order)))


@contextmanager
def _shared_folder(cache: Cache | None) -> Iterator[str | None]:
    """The cache if it can be written, else a temporary folder, else None."""
    import tempfile

    if cache is not None and cache.is_writable():
        yield cache.folder
        return
    with ExitStack() as stack:
        try:
            with cleanup.lock:
                temporary = tempfile.TemporaryDirectory(prefix="temperino-", ignore_cleanup_errors=True)
                stack.enter_context(cleanup.afterwards(temporary.cleanup))
        except OSError:
            yield None
        else:
            yield temporary.name


class Pool:
    """A `watcher` is told the files under way, and how many wait."""

    def __init__(
        self,
        workspace: Workspace,
        graph: dict[str, list[str]],
        sizes: dict[str, int],
        folder: str,
        wanted: dict[str, Reporting],
    ) -> None:
        self._wanted = wanted  # for the files that were named
        self.watcher: Callable[[list[str], int], None] | None = None
        self._workspace = workspace
        self._folder = folder
        self._modules = dict(workspace.files.modules)
        self._waiting = {path: set(targets) for path, targets in graph.items()}
        # From a temporary cache, a file that nothing includes would never be read.
        temporary = workspace.cache is None or workspace.cache.folder != folder
        self._unread = set(graph).difference(*graph.values()) if temporary else set()
        self._urgency = urgencies(graph, sizes)
        self._inbox: SimpleQueue[tuple[int, Message]] = SimpleQueue()
        self._workers: dict[int, Worker] = {}
        self._pids: list[int] = []  # of the dead ones too
        self._busy: dict[int, str] = {}
        self._crashes: dict[str, int] = {}
        self._deaths: dict[str, int] = {}
        self._reports: dict[str, Json] = {}

    def run(self, jobs: int) -> dict[str, Json]:
        with cleanup.afterwards(self._stop_workers):
            while self._waiting or self._busy:
                for slot in range(jobs):
                    if slot not in self._busy:
                        self._assign(slot)
                if self.watcher is not None:
                    self.watcher(list(self._busy.values()), len(self._waiting))
                slot, message = self._inbox.get()
                if slot >= 0:
                    self._receive(slot, message)
                elif (jobs := message[0]) == 0:
                    break
        return self._reports

    def _stop_workers(self) -> None:
        for worker in list(self._workers.values()):
            worker.stop()
        Cache(self._folder).discard_parts(self._pids)

    def resize(self, jobs: int) -> None:
        """From any thread. With no jobs it stops."""
        self._inbox.put((-1, (jobs,)))

    def _assign(self, slot: int) -> None:
        from temperino.engine.processes.worker import Worker

        ready = [path for path, targets in self._waiting.items() if not targets]
        if not ready:
            return
        path = self._busy[slot] = max(ready, key=self._urgency.__getitem__)
        del self._waiting[path]
        if slot not in self._workers:
            with cleanup.lock:
                self._workers[slot] = Worker(__name__, partial(self._deliver, slot))
                self._pids.append(self._workers[slot].pid)
            self._workers[slot].send(self._workspace.files.folders, self._modules, self._folder, self._unread)
        self._workers[slot].send(
            path, self._wanted.get(path, Reporting()), dict(self._crashes), path in self._deaths
        )

    def _deliver(self, slot: int, message: Message) -> None:
        self._inbox.put((slot, message))

    def _receive(self, slot: int, message: Message) -> None:
        from temperino.engine.processes.worker import DIED, MAX_DEATHS

        path = self._busy.pop(slot, None)
        if message[0] == DIED:
            del self._workers[slot]
        if path is None:
            return
        if message[0] != DIED:
            self._finish(path, message[1])
            return
        key = message[1]
        if key:
            self._crashes[key] = self._crashes.get(key, 0) + 1
        self._deaths[path] = self._deaths.get(path, 0) + (not key)
        if self._deaths[path] < MAX_DEATHS:
            self._waiting[path] = set()
        else:
            fault = Diagnostic(0, 0, "internal-error", "the checker stops each time it reads this file")
            self._finish(path, Report(path, "", [fault], [], []).to_json())

    def _finish(self, path: str, report: Json) -> None:
        self._reports[path] = report
        self._workspace.monitor.checked(path)
        for targets in self._waiting.values():
            targets.discard(path)


def work() -> None:
    """The life of one worker."""
    from temperino.engine.processes.worker import Parent

    parent = Parent()
    folders, modules, cache_folder, unread = parent.inbox.get()
    workspace = Workspace(Files(folders), Cache(cache_folder), parent)
    workspace.files.name_modules(modules)
    workspace.not_worth_storing = unread
    tune_collector(BATCH_YOUNG_OBJECTS)

    def serve() -> None:
        while True:
            path, reporting, parent.crashes, parent.careful = parent.inbox.get()
            parent.send("report", reporting.report(workspace, workspace.check(path)).to_json())

    on_large_stack(serve)
