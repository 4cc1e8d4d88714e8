"""All that the result of a file depends on, and the one test of whether a result is still valid."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from temperino.engine.core.codec import digest, dump_json


class Inputs(NamedTuple):
    module: str
    uri: str
    text_digest: str
    includes: dict[str, str]  # from each path as it is written, to the fingerprint of what it led to
    located: dict[str, str]  # from each module whose place on disk an item read, to that place


def fingerprint_of(inputs: Inputs) -> str:
    return digest(dump_json(inputs))


def read_inputs(row: Any) -> Inputs:
    """From JSON. Raises `ValueError` or `TypeError` if that has another shape."""
    module, uri, text_digest, includes, located = row
    return Inputs(str(module), str(uri), str(text_digest), dict(includes), dict(located))


def are_current(inputs: Inputs, uri: str, modules: dict[str, str], follow: Callable[[str], str]) -> bool:
    """Whether a result that was found for a file's module and text, in memory or in the cache, still holds.

    `follow` gives the fingerprint of what an include leads to now, and `modules` the module of each path.
    """
    if inputs.uri != uri:
        return False
    for written, fingerprint in inputs.includes.items():
        if follow(written) != fingerprint:
            return False
    return all(modules.get(path) == module for module, path in inputs.located.items())
