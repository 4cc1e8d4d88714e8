"""Files that include one another, each checked again only as far as something it depends on has changed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from temperino.engine.cache.cached_file import load_file, load_proofs, save_file
from temperino.engine.cache.folder import Cache
from temperino.engine.cache.summary import save_summary
from temperino.engine.core.candidates import Candidates
from temperino.engine.core.checked_file import CheckedFile, Link
from temperino.engine.core.codec import Constants
from temperino.engine.core.file_builder import FileBuilder
from temperino.engine.core.inputs import Inputs, are_current
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.monitor import Monitor
from temperino.engine.core.skim import skim
from temperino.engine.core.sweep import Sweep
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import is_bundled
from temperino.syntax.diagnostics import Diagnostic


class NotCached(Exception):
    """Raised in place of checking, by a workspace that may only consult its cache."""


class Module:
    """What a workspace knows of one file."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.candidates = Candidates([])
        self.latest: CheckedFile | None = None  # the last complete version
        self.builder: FileBuilder | None = None  # of an open file's last sweep, which may be under way
        self.stored: CheckedFile | None = None  # the version that the cache is known to hold
        self.diagnosis: object = None  # the latest one: see `repairs.diagnosis`
        self.started = -1  # the revision of the workspace at which the last sweep began
        self.revision = -1  # of the workspace, when `latest` was last found to be current

    def close(self) -> None:
        """Free what only an open file needs."""
        self.diagnosis = self.builder = None
        if self.latest is not None:
            self.latest.table.clear()
        for memo in self.candidates.memos:
            memo.details = memo.colouring = None


class Workspace:
    """Paths are real and absolute. Files that are open (see `set_text`) keep what editor queries need."""

    def __init__(self, files: Files, cache: Cache | None = None, monitor: Monitor | None = None) -> None:
        self.files = files
        self.cache = cache
        self.proofs: Cache | None = None  # a cache that is not trusted, and only spares running scripts
        self.monitor = monitor or Monitor()
        self.constants = Constants()
        self.modules: dict[str, Module] = {}
        self.revision = 0
        self.under_way: list[str] = []  # each includes the next
        self.not_worth_storing: set[str] = set()
        self.deferred: set[str] = set()  # files whose theorems are assumed while others check them
        self._editing = True  # whether the files that have a text of their own are open in an editor
        self._uncached: set[str] | None = None  # while only the cache may be consulted: its known misses

    def set_text(self, path: str, text: str | None) -> None:
        """Open or edit a file, or close it with None. The text is normalized: see `decoding`."""
        if text is None:
            self.files.overlays.pop(path, None)
            if path in self.modules:
                self.modules[path].close()
        else:
            self.files.overlays[path] = text
        self.revision += 1

    def set_folders(self, folders: list[str]) -> None:
        self.files.folders = folders
        self.revision += 1

    def with_texts(self, texts: dict[str, str]) -> Workspace:
        """Another workspace, with constants of its own, in which these files read so."""
        other = Workspace(Files(self.files.folders), self.cache, self.monitor)
        other.files.name_modules(self.files.modules)
        other.files.overlays, other._editing = self.files.overlays | texts, False
        return other

    @contextmanager
    def supposing(self, texts: dict[str, str]) -> Iterator[None]:
        """Within the block these files read so, and only what that changes is checked again. Afterwards the
        earlier results are back. It is not for editors, whose queries would see the supposed ones."""
        overlays, editing = self.files.overlays, self._editing
        known = [(module, module.latest) for module in self.modules.values()]
        self.files.overlays, self._editing = overlays | texts, False
        self.revision += 1
        try:
            yield
        finally:
            self.files.overlays, self._editing = overlays, editing
            self.revision += 1
            for module, latest in known:
                if latest is not None and module.latest is not latest:
                    module.latest, module.candidates = latest, Candidates(latest.memos)

    def refresh(self) -> bool:
        """Take in the changes on disk, and tell whether there were any."""
        changed = self.files.refresh()
        self.revision += changed
        return changed

    def retry_faults(self) -> None:
        """Drop the results that rest on a dead worker or a lack of memory, for the next check to redo."""
        self.monitor.crashes = {}
        for module in self.modules.values():
            if module.latest is not None and not all(memo.reliable for memo in module.latest.memos):
                module.latest = None
            module.candidates = Candidates([memo for memo in module.candidates.memos if memo.reliable])
        self.revision += 1

    def cached(self, paths: list[str]) -> dict[str, CheckedFile]:
        """Those of the files whose results are at hand without refining anything."""
        found = {}
        self._uncached = set()
        try:
            for path in paths:
                with suppress(NotCached):
                    found[path] = self.check(path)
        finally:
            self._uncached = None
        return found

    def check(self, path: str) -> CheckedFile:
        """The current result of a file."""
        module = self.modules.get(path)
        if module is None:
            module = self.modules[path] = Module(path)
        if module.latest is None or module.revision != self.revision:
            if self._uncached is not None and path in self._uncached:
                raise NotCached
            self.under_way.append(path)
            try:
                module.latest = self._update(module)
            except NotCached:
                assert self._uncached is not None
                self._uncached.add(path)
                raise
            finally:
                self.under_way.pop()
            module.revision = self.revision
            if path not in self.files.overlays and path not in self.not_worth_storing:
                self.store(path)
            self.monitor.checked(path)
        return module.latest

    def check_variant(self, path: str, text: str) -> CheckedFile:
        """What the file would give with that text. Its own result stays as it is."""
        built = FileBuilder(self.files.origin_of(path), text)
        return Sweep(built, Candidates([]), self.constants, self.monitor, partial(self._follow, path)).run()

    def skim(self, path: str, text: str, stop: int) -> CheckedFile:
        """That text as far as `stop`, from what is known. It may be asked for in the middle of a check."""
        module = self.modules.get(path) or Module(path)
        newest, running = (
            ([], None) if module.builder is None else (module.builder.memos, module.builder.running)
        )
        labels = {memo.label for memo in newest}
        known = Candidates(newest + [each for each in module.candidates.memos if each.label not in labels])

        def follow(written: str) -> Link:
            target = self.modules.get(self.files.resolve(path, written) or "")
            latest = None if target is None or target is module else target.latest
            return Link("" if latest is None else latest.path, latest)

        return skim(
            FileBuilder(self.files.origin_of(path), text), known, running, follow, self.constants, stop
        )

    def _update(self, module: Module) -> CheckedFile:
        """The result in memory, else that in the cache, else a sweep that reuses what it can of either."""
        self.monitor.poll()
        path, latest = module.path, module.latest
        content, is_open = self.files.read(path), self._editing and path in self.files.overlays
        text, may_defer = content.text, path in self.deferred and not is_open
        if content.problem:
            return self._unreadable(path, Diagnostic(0, 0, content.code, content.problem))
        if latest is not None and latest.text == text and self._can_keep(latest, is_open, may_defer):
            return latest
        cached, origin = None, self.files.origin_of(path)
        if self.cache is not None and not (is_open and module.candidates.memos):
            cached = load_file(self.cache, origin.module, text, self.constants)
        if cached is not None:
            if not is_open and cached.text == text and self._are_current(path, cached.inputs):
                return self._restore(module, FileBuilder(origin, text), cached.memos)
            module.candidates.memos = module.candidates.memos or cached.memos
        if self._uncached is not None:
            raise NotCached
        built = FileBuilder(origin, text, is_open)
        module.builder, module.started = built if is_open else None, self.revision
        proofs = (
            None if self.proofs is None else load_proofs(self.proofs, origin.module, text, self.constants)
        )

        def follow(written: str) -> Link:
            return self._follow(path, written)

        return Sweep(built, module.candidates, self.constants, self.monitor, follow, proofs, may_defer).run()

    def _unreadable(self, path: str, problem: Diagnostic) -> CheckedFile:
        built = FileBuilder(self.files.origin_of(path), "")
        built.report(problem)
        built.reliable = False
        return built.finish()

    def _are_current(self, path: str, inputs: Inputs) -> bool:
        files = self.files
        return are_current(
            inputs,
            files.uri_of(path),
            files.modules,
            lambda written: self._follow(path, written).fingerprint(),
        )

    def _can_keep(self, latest: CheckedFile, is_open: bool, may_defer: bool) -> bool:
        """A valid result is still made again if it lacks what is asked now, or holds a replaced include."""
        if (is_open and not latest.table.revisions) or not (latest.memos or latest.reliable):
            return False
        if latest.rests_on_deferred and not may_defer and any(memo.deferred for memo in latest.memos):
            return False
        if not self._are_current(latest.path, latest.inputs):
            return False
        targets = [link.target for link in latest.links.values() if link.target is not None]
        return all(self.modules[target.path].latest is target for target in targets)

    def _restore(self, module: Module, built: FileBuilder, memos: list[ItemMemo]) -> CheckedFile:
        for memo in memos:
            built.add(memo, None if memo.include is None else self._follow(module.path, memo.include.path))
        module.candidates.memos, module.stored = memos, built.finish()
        return module.stored

    def store(self, path: str) -> None:
        """Put a file's latest result in the cache, unless it rests on a fault or on unsaved text."""
        module = self.modules[path]
        checked = module.latest
        if self.cache is None or checked is None or checked is module.stored or not checked.reliable:
            return
        overlays = self.files.overlays
        edited = [file for file in [checked, *checked.included] if file.path in overlays] if overlays else []
        if all(self.files.is_saved(file.path, file.text) for file in edited):
            save_file(self.cache, checked, self.monitor.poll)
            save_summary(self.cache, checked)
            module.stored = checked

    def _follow(self, path: str, written: str) -> Link:
        """Every include on a cycle is refused, so no result depends on where the check entered the cycle."""
        target = self.files.resolve(path, written)
        if target is None:
            return Link("", None, "include-not-found", self.files.why_missing(path, written))
        if target not in self.under_way:
            checked = self.check(target)
            if not self._leads_back(checked):
                return Link(target, checked, bundled=is_bundled(target) and not is_bundled(path))
        how = "is this very file" if target == path else "includes this file in turn, directly or not"
        return Link(target, None, "include-cycle", f'include cycle: "{written}" {how}')

    def _leads_back(self, checked: CheckedFile) -> bool:
        """Whether the refused includes of a file lead to one that is being checked."""
        pending, visited = [checked], {checked.path}
        while pending:
            for link in pending.pop().links.values():
                if link.code == "include-cycle" and link.path not in visited:
                    if link.path in self.under_way:
                        return True
                    visited.add(link.path)
                    pending.append(self.check(link.path))
        return False
