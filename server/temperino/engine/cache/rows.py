"""The layout of a cache entry. JSON writes each of these as an array, and gives a nested one back as a list.

A constant is a position in `Header.consts`. A line counts from the one after the header; -1 is none.
"""

from __future__ import annotations

from typing import Any, NamedTuple


class Header(NamedTuple):
    text: str
    inputs: Any  # `Inputs`
    memos: list[Any]  # `MemoRow`s
    modules: list[str]
    consts: list[Any]  # a position in `modules`, a name and a variant
    entries: list[Any]  # a key of the scope, and the digest of what an item saw there, or ""
    seen: list[Any]  # a constant, and the digest that an item saw: of its type, or else of its declaration


class MemoRow(NamedTuple):
    seen: int  # the length of its text, which is a part of the header's
    at_end: bool
    lead: int
    length: int
    label: str
    well_formed: bool
    seconds: float
    include: Any  # the fields of an `Include`, or None
    findings: int  # the line of its diagnostics and goals
    verdicts: list[Any]  # `VerdictRow`s
    declared: list[Any]  # `InfoRow`s
    bindings: list[Any]  # a key, and the line of its value
    dependencies: Any  # a `DependencyRow`


class VerdictRow(NamedTuple):
    name: str
    kind: str
    status: str
    const: int
    start: int
    end: int


class InfoRow(NamedTuple):
    const: int
    statement: int  # a line
    body: int  # a line
    mentions: list[int]
    finished: bool
    has_body: bool
    type_digest: str


class DependencyRow(NamedTuple):
    entries: list[int]  # positions in `Header.entries`
    located: list[str]
    types: list[int]  # positions in `Header.seen`
    declarations: list[int]  # likewise
    measured: list[int]
    heights: list[int]
    names_digest: str
