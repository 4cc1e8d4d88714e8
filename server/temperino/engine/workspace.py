"""Files that include one another, each checked again only as far as something it depends on has changed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from temperino.engine.cache.cached_file import CachedFile, load_file, load_proofs, save_file
from temperino.engine.cache.folder import Cache
from temperino.engine.cache.summary import save_summary
from temperino.engine.core.candidates import Candidates
from temperino.engine.core.checked_file import CheckedFile, Link
from temperino.engine.core.monitor import Monitor
from temperino.engine.core.skim import skim
from temperino.engine.core.sweep import Sweep
from temperino.engine.core.world import World
from temperino.engine.disk.files import Files
from temperino.engine.disk.search_path import is_bundled
from temperino.engine.text.paths import Origin
from temperino.syntax.diagnostics import Diagnostic


class NotCached(Exception):
    """Raised in place of checking, by a workspace that may only consult its cache."""


class Module:
    """What a workspace knows of one file."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.candidates = Candidates()
        self.latest: CheckedFile | None = None  # the last complete version
        self.active: CheckedFile | None = None  # whose meanings the constants have; may be under way
        self.stored: CheckedFile | None = None  # the version that the cache is known to hold
        self.diagnosis: object = None  # the latest one: see `repairs.diagnosis`
        self.started = -1  # the revision of the workspace at which the last sweep began
        self.revision = -1  # of the workspace, when `latest` was last found to be current

    def close(self) -> None:
        """Free what only an open file needs."""
        self.diagnosis = None
        if self.latest is not None:
            self.latest.table = None
        for memo in self.candidates.memos:
            memo.details = memo.colouring = None


class Workspace:
    """Paths are real and absolute. Files that are open (see `set_text`) keep what editor queries need."""

    def __init__(self, files: Files, cache: Cache | None = None, monitor: Monitor | None = None) -> None:
        self.files = files
        self.cache = cache
        self.proofs: Cache | None = None  # a cache that is not trusted, and only spares running scripts
        self.monitor = monitor or Monitor()
        self.world = World()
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
        earlier results are in force. It is not for editors, whose queries would see the supposed ones."""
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
                if latest is not None and module.active is not latest:
                    module.latest = module.active = latest
                    module.candidates = Candidates()
                    module.candidates.memos = latest.memos
                    latest.activate(self.world)

    def refresh(self) -> bool:
        """Take in the changes on disk, and tell whether there were any."""
        changed = self.files.refresh()
        self.revision += changed
        return changed

    def retry_faults(self) -> None:
        """Drop the results that rest on a dead worker or a lack of memory, for the next check to redo."""
        self.monitor.crashes = {}
        for module in self.modules.values():
            reliable = [memo for memo in module.candidates.memos if memo.reliable]
            if module.latest is not None and not all(memo.reliable for memo in module.latest.memos):
                module.latest = None
            module.candidates = Candidates()
            module.candidates.memos = reliable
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
        """The current result of a file. Its constants, and those of all it includes, are then in force."""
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
        """What the file would give with that text. Its own result and constants stay as they are."""
        origin = Origin(f"{path}\0variant", f"{self.files.module_of(path)}\0variant", self.files.uri_of(path))
        checked = CheckedFile(origin, text)
        Sweep(checked, Candidates(), self.world, self.monitor, partial(self._follow, path), False).run()
        return checked

    def skim(self, path: str, text: str, stop: int) -> CheckedFile:
        """That text as far as `stop`, from what is known. It may be asked for in the middle of a check."""
        module, known = self.modules.get(path) or Module(path), Candidates()
        active = module.active or CheckedFile(self.files.origin_of(path), "")
        labels = {memo.label for memo in active.memos}
        known.memos = active.memos + [each for each in module.candidates.memos if each.label not in labels]

        def follow(written: str) -> CheckedFile | None:
            target = self.modules.get(self.files.resolve(path, written) or "")
            return None if target is None or target is module else target.latest

        checked = CheckedFile(self.files.origin_of(path), text)
        skim(checked, known, active.running, follow, self.world.constants, stop)
        return checked

    def _update(self, module: Module) -> CheckedFile:
        self.monitor.poll()
        content = self.files.read(module.path)
        if content.problem:
            return self._unreadable(module, Diagnostic(0, 0, content.code, content.problem))
        text, latest = content.text, module.latest
        is_open = self._editing and module.path in self.files.overlays
        if latest is not None and latest.text == text and self._still_holds(latest, is_open):
            if module.active is not latest:
                module.active = latest
                latest.activate(self.world)
            return latest
        cached, origin = None, self.files.origin_of(module.path)
        if self.cache is not None and not (is_open and module.candidates.memos):
            cached = load_file(self.cache, origin.module, text, self.world.constants)
        if cached is not None:
            if not is_open and cached.text == text and self._links_hold(module.path, cached):
                return self._restore(module, cached)
            module.candidates.memos = module.candidates.memos or cached.memos
        if self._uncached is not None:
            raise NotCached
        checked = module.active = CheckedFile(origin, text)
        module.started = self.revision
        sweep = Sweep(
            checked,
            module.candidates,
            self.world,
            self.monitor,
            lambda path: self._follow(module.path, path),
            is_open,
        )
        sweep.may_assume = module.path in self.deferred and not is_open
        if self.proofs is not None:
            sweep.cached_proofs = load_proofs(self.proofs, origin.module, text, self.world.constants)
        sweep.run()
        return checked

    def _unreadable(self, module: Module, problem: Diagnostic) -> CheckedFile:
        checked = module.active = CheckedFile(self.files.origin_of(module.path), "")
        checked.report(problem)
        checked.reliable = False
        checked.finish()
        return checked

    def _still_holds(self, checked: CheckedFile, is_open: bool) -> bool:
        if (is_open and checked.table is None) or not (checked.memos or checked.reliable):
            return False
        if checked.uri != self.files.uri_of(checked.path):
            return False
        may_assume = checked.path in self.deferred and not is_open
        if checked.assumes and not may_assume and any(memo.assumed for memo in checked.memos):
            return False
        for index, link in checked.links.items():
            include = checked.memos[index].include
            assert include is not None
            if self._follow(checked.path, include.path) != link:
                return False
        return True

    def _links_hold(self, path: str, cached: CachedFile) -> bool:
        includes = [memo.include for memo in cached.memos if memo.include is not None]
        if cached.premises.uri != self.files.uri_of(path):
            return False
        for include, fingerprint in zip(includes, cached.premises.links, strict=True):
            link = self._follow(path, include.path)
            if link.fingerprint() != fingerprint or (link.target is not None and not link.target.reliable):
                return False
        return all(self.files.modules.get(place) == name for name, place in cached.premises.located.items())

    def _restore(self, module: Module, cached: CachedFile) -> CheckedFile:
        checked = module.active = module.stored = CheckedFile(self.files.origin_of(module.path), cached.text)
        checked.known_located = list(cached.premises.located.values())
        for memo in cached.memos:
            checked.append(memo, self.world)
            if memo.include is not None:
                checked.link(memo.include, self._follow(module.path, memo.include.path))
        checked.finish()
        module.candidates.memos = checked.memos
        return checked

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
