"""A small cache entry beside a file's memos: enough to report a clean file without loading any of them."""

from __future__ import annotations

import json
from typing import NamedTuple

from temperino.engine.cache.folder import Cache
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.codec import dump_json
from temperino.engine.core.inputs import Inputs, read_inputs


class CleanObject(NamedTuple):
    """An object that is `ok`, with the range of its item."""

    name: str
    kind: str
    start: int
    end: int


class Summary(NamedTuple):
    inputs: Inputs
    objects: list[CleanObject] | None  # None unless all are `ok`, and nothing else is to be said


def _key(module: str, text_digest: str) -> str:
    return f"{module}\0{text_digest}\0summary"


def save_summary(cache: Cache, checked: CheckedFile) -> None:
    objects: list[CleanObject] = []
    is_clean = not checked.diagnostics and not checked.flaws
    for index, memo in enumerate(checked.memos):
        start = checked.start_of(index)
        objects += [CleanObject(each.name, each.kind, start, start + memo.length) for each in memo.verdicts]
        is_clean = is_clean and not memo.goals and all(each.status == "ok" for each in memo.verdicts)
    summary = Summary(checked.inputs, objects if is_clean else None)
    cache.write(_key(checked.module, checked.inputs.text_digest), dump_json(summary))


def load_summary(cache: Cache, module: str, text_digest: str) -> Summary | None:
    try:
        inputs, rows = json.loads(cache.read(_key(module, text_digest)) or b"")
        objects = [
            CleanObject(str(name), str(kind), int(start), int(end)) for name, kind, start, end in rows or []
        ]
        return Summary(read_inputs(inputs), None if rows is None else objects)
    except (ValueError, TypeError, OverflowError, RecursionError):
        return None
