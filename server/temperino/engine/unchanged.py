"""The reports of clean files that the cache has seen just as they are, with all that they include."""

from __future__ import annotations

from temperino.engine.cache.folder import Cache
from temperino.engine.cache.summary import Summary, load_summary
from temperino.engine.core.codec import digest_text
from temperino.engine.core.inputs import are_current, fingerprint_of
from temperino.engine.disk.files import Files
from temperino.engine.report import Object, Report


class Unchanged:
    """It remembers what it has confirmed, so it must not outlive a change on disk."""

    def __init__(self, files: Files, cache: Cache) -> None:
        self._files = files
        self._cache = cache
        self._summaries: dict[str, Summary | None] = {}

    def report(self, path: str) -> Report | None:
        summary = self._summary(path)
        if summary is None or summary.objects is None:
            return None
        objects = [Object(name, kind, "ok", start, end) for name, kind, start, end in summary.objects]
        return Report(path, self._files.read(path).text, [], objects, [])

    def _summary(self, path: str) -> Summary | None:
        if path not in self._summaries:
            self._summaries[path] = None  # which is what a cycle of includes finds
            self._summaries[path] = self._confirmed(path)
        return self._summaries[path]

    def _confirmed(self, path: str) -> Summary | None:
        files, content = self._files, self._files.read(path)
        module = files.module_of(path)
        summary = None if content.problem else load_summary(self._cache, module, digest_text(content.text))

        def follow(written: str) -> str:
            target = files.resolve(path, written)
            included = None if target is None else self._summary(target)
            return "" if included is None else fingerprint_of(included.inputs)

        return (
            summary
            if summary and are_current(summary.inputs, files.uri_of(path), files.modules, follow)
            else None
        )
