"""Checking many files on several processes, which hand their results to one another through a cache.

The schedule only affects speed: a worker that misses a result in the cache checks that file itself.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from queue import SimpleQueue
from typing import TYPE_CHECKING, Final, NamedTuple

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
    from temperino.engine.processes.worker import Died, Worker

_WORTH_A_PROCESS: Final = 16_000  # characters to check
_INCLUDE: Final = re.compile(r'\binclude\'?\s+(?:alias\s+)?"([^"\n]*)"')


def usable_cores() -> int:
    affinity: Callable[[int], set[int]] | None = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def include_graph(files: Files, paths: list[str]) -> dict[str, list[str]]:
    """What each file includes, guessed without parsing. In topological order; cycles are cut."""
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
    """The priority of each file: the size of the largest chain of files that must wait for it."""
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
            with ExitStack() as stack:
                if (folder := _shared_folder(workspace.cache, stack)) is not None:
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


def _shared_folder(cache: Cache | None, stack: ExitStack) -> str | None:
    """The cache if it can be written, else a temporary folder that lasts as long as the stack, else None."""
    if cache is not None and cache.is_writable():
        return cache.folder
    try:
        return stack.enter_context(cleanup.temporary_folder())
    except OSError:
        return None


class _Setup(NamedTuple):
    """A worker's first message, from which it builds a workspace like the parent's."""

    folders: list[str]
    modules: dict[str, str]
    cache_folder: str
    not_worth_storing: set[str]


class _Job(NamedTuple):
    """A file to check. The worker answers with its JSON report."""

    path: str
    reporting: Reporting
    crashes: dict[str, int]
    after_crash: bool


class Pool:
    """Workers that check the files of an include graph, each after those that it includes.

    `watcher`, if set, is called with the files being checked and the number that still wait.
    """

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
        self._inbox: SimpleQueue[tuple[int, Json | Died] | int] = SimpleQueue()  # a reply, or a new size
        self._workers: dict[int, Worker[_Setup | _Job, Json]] = {}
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
                event = self._inbox.get()
                if not isinstance(event, int):
                    self._receive(*event)
                elif (jobs := event) == 0:
                    break
        return self._reports

    def _stop_workers(self) -> None:
        for worker in list(self._workers.values()):
            worker.stop()
        Cache(self._folder).discard_parts(self._pids)

    def resize(self, jobs: int) -> None:
        """Change the number of workers, from any thread. Zero ends `run`."""
        self._inbox.put(jobs)

    def _assign(self, slot: int) -> None:
        from temperino.engine.processes.worker import Worker, spawn

        ready = [path for path, targets in self._waiting.items() if not targets]
        if not ready:
            return
        path = self._busy[slot] = max(ready, key=self._urgency.__getitem__)
        del self._waiting[path]
        if slot not in self._workers:
            with cleanup.lock:
                self._workers[slot] = Worker(spawn(__name__), partial(self._deliver, slot))
                self._pids.append(self._workers[slot].pid)
            self._workers[slot].send(
                _Setup(self._workspace.files.folders, self._modules, self._folder, self._unread)
            )
        self._workers[slot].send(
            _Job(path, self._wanted.get(path, Reporting()), dict(self._crashes), path in self._deaths)
        )

    def _deliver(self, slot: int, message: Json | Died) -> None:
        self._inbox.put((slot, message))

    def _receive(self, slot: int, message: Json | Died) -> None:
        from temperino.engine.processes.worker import MAX_DEATHS, Died

        path = self._busy.pop(slot, None)
        if isinstance(message, Died):
            del self._workers[slot]
        if path is None:
            return
        if not isinstance(message, Died):
            self._finish(path, message)
            return
        key = message.item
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
    """The main function of a worker process."""
    from temperino.engine.processes.worker import Parent

    parent: Parent[_Setup | _Job, Json] = Parent()
    setup = parent.inbox.get()
    assert isinstance(setup, _Setup)
    workspace = Workspace(Files(setup.folders), Cache(setup.cache_folder), parent)
    workspace.files.name_modules(setup.modules)
    workspace.not_worth_storing = setup.not_worth_storing
    tune_collector(BATCH_YOUNG_OBJECTS)

    def serve() -> None:
        while isinstance(job := parent.inbox.get(), _Job):
            parent.crashes, parent.after_crash = job.crashes, job.after_crash
            parent.send(job.reporting.report(workspace, workspace.check(job.path)).to_json())

    on_large_stack(serve)
