"""A file's memos as a cache entry.

The first line is a `rows.Header`, in JSON.
Each further line is one value in the encoding of `core/codec.py`, and is decoded only if something reads it.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import astuple
from sys import intern
from typing import Any, NamedTuple, final

from temperino.engine.cache.folder import Cache
from temperino.engine.cache.rows import DependencyRow, Header, InfoRow, MemoRow, VerdictRow
from temperino.engine.commands.job import CachedProofs
from temperino.engine.commands.outcome import Goal, Verdict
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.codec import CodecError, Constants, decode, digest_text, dump_json, encode
from temperino.engine.core.dependencies import Dependencies
from temperino.engine.core.file_environment import ConstantInfo, undeclared
from temperino.engine.core.inputs import Inputs, read_inputs
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.scope_table import Bound, Entry
from temperino.engine.core.stored import Stored
from temperino.kernel.declarations import Definition
from temperino.kernel.terms import Const, Term
from temperino.syntax.commands import Include
from temperino.syntax.diagnostics import Diagnostic


class CachedFile(NamedTuple):
    text: str
    inputs: Inputs
    memos: list[ItemMemo]


def _key(module: str, text_digest: str) -> str:
    return f"{module}\0{text_digest}"


def save_file(cache: Cache, checked: CheckedFile, poll: Callable[[], None]) -> None:
    writer = _Writer()
    memos: list[Any] = []
    try:
        for memo in checked.memos:
            poll()
            memos.append(writer.memo(memo))
    except CodecError:
        return
    tables = [list(table) for table in (writer.modules, writer.consts, writer.entries, writer.seen)]
    header, text_digest = Header(checked.text, checked.inputs, memos, *tables), checked.inputs.text_digest
    cache.write(_key(checked.module, text_digest), b"\n".join([dump_json(header), *writer.lines]))
    cache.write(_key(checked.module, "latest"), text_digest.encode())


def has_file(cache: Cache, module: str, text: str) -> bool:
    return cache.has(_key(module, digest_text(text)))


def load_file(cache: Cache, module: str, text: str, constants: Constants) -> CachedFile | None:
    """The entry for this text; else the file's latest one, most of whose items may still be reusable."""
    data = cache.read(_key(module, digest_text(text)))
    if data is None:
        latest = cache.read(_key(module, "latest"))
        data = None if latest is None else cache.read(_key(module, latest.decode("ascii", "replace")))
    if data is None:
        return None
    try:
        return _Reader(data, constants).file()
    except (ValueError, TypeError, LookupError, RecursionError, CodecError):
        return None


def load_proofs(cache: Cache, module: str, text: str, constants: Constants) -> CachedProofs:
    """The bodies that the entry for this text holds, of the items about which it reports nothing."""
    cached = load_file(cache, module, text, constants)
    memos = cached.memos if cached is not None and cached.text == text else []
    infos = {each.const: each for memo in memos if not memo.diagnostics for each in memo.declared}

    def proof_of(const: Const) -> Term | None:
        try:
            declaration = infos[const].declaration() if const in infos else None
            return declaration.body if isinstance(declaration, Definition) else None
        except CodecError:
            return None

    return proof_of


def _position(table: dict[Any, int], row: object) -> int:
    position = table.get(row)
    if position is None:
        position = table[row] = len(table)
    return position


@final
class _Writer:
    """Each table gives the position of a row that was written before."""

    def __init__(self) -> None:
        self.modules: dict[Any, int] = {}
        self.consts: dict[Any, int] = {}
        self.entries: dict[Any, int] = {}
        self.seen: dict[Any, int] = {}
        self.lines: dict[Any, int] = {}

    def _const(self, const: Const) -> int:
        return _position(self.consts, (_position(self.modules, const.module), const.name, const.variant))

    def _line(self, stored: Stored | None) -> int:
        return -1 if stored is None else _position(self.lines, stored.data())

    def _info(self, info: ConstantInfo) -> InfoRow:
        const, mentions = self._const(info.const), [self._const(each) for each in info.mentions]
        statement, body = self._line(info.stored), self._line(info.body)
        return InfoRow(const, statement, body, mentions, info.finished, info.has_body, info.type_digest())

    def _dependencies(self, read: Dependencies) -> DependencyRow:
        entries = [
            _position(self.entries, (key, "" if entry is None else entry.digest()))
            for key, entry in zip(read.keys, read.entries, strict=True)
        ]
        types = [
            _position(self.seen, (self._const(each.const), each.type_digest(), "")) for each in read.types
        ]
        whole = [
            _position(self.seen, (self._const(each.const), "", each.digest())) for each in read.declarations
        ]
        measured = [self._const(const) for const in read.measured]
        return DependencyRow(entries, read.located, types, whole, measured, read.heights, read.names_digest)

    def memo(self, memo: ItemMemo) -> MemoRow:
        findings = [*memo.diagnostics, *memo.goals]
        return MemoRow(
            len(memo.text),
            memo.at_end,
            memo.lead,
            memo.length,
            memo.label,
            memo.well_formed,
            memo.seconds,
            None if memo.include is None else astuple(memo.include),
            _position(self.lines, encode(findings)) if findings else -1,
            [
                VerdictRow(v.name, v.kind, v.status, self._const(v.const), v.start, v.end)
                for v in memo.verdicts
            ],
            [self._info(info) for info in memo.declared],
            [(bound.key, self._line(bound.stored)) for bound in memo.bindings],
            self._dependencies(memo.dependencies),
        )


@final
class _Reader:
    def __init__(self, data: bytes, constants: Constants) -> None:
        first, *self._lines = data.split(b"\n")
        self._header = header = Header(*json.loads(first))
        self._constants = constants
        modules = [intern(module) for module in header.modules]
        self._consts = [
            constants.get(modules[module], name, variant) for module, name, variant in header.consts
        ]
        self._keys = [intern(key) for key, _ in header.entries]
        self._entries = [Entry(None, None, digest) if digest else None for _, digest in header.entries]
        self._seen = [self._seen_info(const, of_type, whole) for const, of_type, whole in header.seen]

    def _stored(self, line: int) -> Stored:
        """One for each use: equal values share no subterm when they are fresh, so they must not here."""
        return Stored(None, self._lines[line], self._constants)

    def _seen_info(self, const: int, type_digest: str, digest: str) -> ConstantInfo:
        info = undeclared(self._consts[const])
        info.known_type_digest, info.known_digest = type_digest, digest
        return info

    def _info(self, row: InfoRow) -> ConstantInfo:
        stored = None if row.statement < 0 else self._stored(row.statement)
        mentions = [self._consts[each] for each in row.mentions]
        info = ConstantInfo(self._consts[row.const], stored, mentions, row.finished, row.has_body)
        info.body, info.known_type_digest = None if row.body < 0 else self._stored(row.body), row.type_digest
        return info

    def _verdict(self, row: VerdictRow) -> Verdict:
        return Verdict(row.name, row.kind, row.status, self._consts[row.const], row.start, row.end)

    def _fill(self, read: Dependencies, row: DependencyRow) -> None:
        read.keys = [self._keys[each] for each in row.entries]
        read.entries = [self._entries[each] for each in row.entries]
        read.types = [self._seen[each] for each in row.types]
        read.declarations = [self._seen[each] for each in row.declarations]
        read.measured = [self._consts[each] for each in row.measured]
        read.located, read.heights, read.names_digest = row.located, row.heights, row.names_digest

    def _memo(self, row: MemoRow, offset: int) -> ItemMemo:
        memo = ItemMemo(
            self._header.text[offset : offset + row.seen], row.at_end, row.lead, row.length, row.label
        )
        memo.well_formed, memo.seconds = row.well_formed, float(row.seconds)
        memo.include = None if row.include is None else Include(*row.include)
        if row.findings >= 0:
            findings: Any = decode(self._lines[row.findings], self._constants)
            memo.diagnostics = [each for each in findings if isinstance(each, Diagnostic)]
            memo.goals = [each for each in findings if isinstance(each, Goal)]
        memo.verdicts = [self._verdict(VerdictRow(*each)) for each in row.verdicts]
        memo.declared = [self._info(InfoRow(*each)) for each in row.declared]
        memo.bindings = [Bound(intern(key), self._stored(line)) for key, line in row.bindings]
        self._fill(memo.dependencies, DependencyRow(*row.dependencies))
        return memo

    def file(self) -> CachedFile:
        memos, offset = [], 0
        for row in self._header.memos:
            memo = self._memo(MemoRow(*row), offset)
            memos.append(memo)
            offset += memo.lead + memo.length
        return CachedFile(self._header.text, read_inputs(self._header.inputs), memos)
