"""A small entry beside a file's cached: enough to report a clean file without loading any memo."""

from __future__ import annotations

import json
from dataclasses import dataclass

from temperino.engine.cache.folder import Cache
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.codec import digest_text, dump_json

Row = tuple[str, str, int, int]
"""The name and the kind of an object, and the range of its item."""


@dataclass(frozen=True)
class Summary:
    """`includes` are as written. `objects` is None unless all are `ok` and nothing else is to be said."""

    fingerprint: str
    includes: list[str]
    objects: list[Row] | None


def _key(module: str, text_digest: str) -> str:
    return f"{module}\0{text_digest}\0summary"


def save_summary(cache: Cache, checked: CheckedFile) -> None:
    includes, objects = [], []
    is_clean = not checked.diagnostics and not checked.flaws
    for index, memo in enumerate(checked.memos):
        start = checked.start_of(index)
        if memo.include is not None:
            includes.append(memo.include.path)
        objects += [(each.name, each.kind, start, start + memo.length) for each in memo.verdicts]
        is_clean = is_clean and not memo.goals and all(each.status == "ok" for each in memo.verdicts)
    data = dump_json([checked.fingerprint(), includes, objects if is_clean else None])
    cache.write(_key(checked.module, digest_text(checked.text)), data)


def load_summary(cache: Cache, module: str, text_digest: str) -> Summary | None:
    try:
        fingerprint, includes, rows = json.loads(cache.read(_key(module, text_digest)) or b"")
        objects = [(str(row[0]), str(row[1]), int(row[2]), int(row[3])) for row in rows or []]
        return Summary(str(fingerprint), [str(each) for each in includes], None if rows is None else objects)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        return None
