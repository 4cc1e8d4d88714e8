"""A file's memos as a cache entry.

The first line is JSON: the text, the memos with their reads, and the tables that they refer to by position.
Each further line encodes one declaration or scope value, and is decoded only if something reads it.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from sys import intern
from typing import Any, final

from temperino.engine.cache.folder import Cache
from temperino.engine.commands.job import CachedProofs
from temperino.engine.commands.outcome import Goal, Hypothesis, Verdict
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.codec import CodecError, Constants, digest_text, dump_json
from temperino.engine.core.item_memo import ItemMemo
from temperino.engine.core.scope_table import Bound, Entry
from temperino.engine.core.stored import Stored
from temperino.engine.core.world import ConstantInfo
from temperino.kernel.declarations import Definition
from temperino.kernel.terms import Const, Term
from temperino.syntax.commands import Include
from temperino.syntax.diagnostics import Diagnostic, Edit, Fix, Related


@dataclass(frozen=True)
class Premises:
    """The file's URI, a fingerprint for each `include`, and the path of each module whose place mattered."""

    uri: str
    links: list[str]
    located: dict[str, str]


@final
class CachedFile:
    """If the text and the `premises` still match, so does everything."""

    def __init__(self, text: str, premises: Premises, memos: list[ItemMemo]) -> None:
        self.text = text
        self.premises = premises
        self.memos = memos


def _key(module: str, text_digest: str) -> str:
    return f"{module}\0{text_digest}"


def save_file(cache: Cache, checked: CheckedFile, poll: Callable[[], None]) -> None:
    writer = _Writer()
    memos = []
    try:
        for memo in checked.memos:
            poll()
            memos.append(writer.memo(memo))
    except CodecError:
        return
    links = [link.fingerprint() for link in checked.links.values()]
    located = {
        file.module: file.path for file in [*checked.included, checked] if file.path in checked.located()
    }
    tables = [list(table) for table in (writer.modules, writer.consts, writer.entries, writer.declared)]
    text_digest = digest_text(checked.text)
    head = dump_json([checked.text, [checked.uri, links, located], memos, *tables])
    cache.write(_key(checked.module, text_digest), b"\n".join([head, *writer.lines]))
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
        return _Reader(data, constants).cached()
    except (ValueError, TypeError, LookupError, RecursionError):
        return None


def load_proofs(cache: Cache, module: str, text: str, constants: Constants) -> CachedProofs:
    """The bodies that the entry for this text holds, of the items about which it reports nothing."""
    cached = load_file(cache, module, text, constants)
    memos = cached.memos if cached is not None and cached.text == text else []
    meanings = {each.const: each for memo in memos if not memo.diagnostics for each in memo.declared}

    def proof_of(const: Const) -> Term | None:
        try:
            declaration = meanings[const].declaration() if const in meanings else None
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
    def __init__(self) -> None:
        self.modules: dict[Any, int] = {}
        self.consts: dict[Any, int] = {}
        self.entries: dict[Any, int] = {}
        self.declared: dict[Any, int] = {}
        self.lines: dict[Any, int] = {}

    def _const(self, const: Const) -> int:
        return _position(self.consts, (_position(self.modules, const.module), const.name, const.variant))

    def _meaning(self, meaning: ConstantInfo) -> list[object]:
        line, body = [
            None if each is None else _position(self.lines, each.data())
            for each in (meaning.stored, meaning.body)
        ]
        mentions = [self._const(const) for const in meaning.mentions]
        return [
            self._const(meaning.const),
            line,
            mentions,
            meaning.finished,
            meaning.has_body,
            meaning.type_digest(),
            body,
        ]

    def _reads(self, memo: ItemMemo) -> list[object]:
        reads = memo.dependencies
        entries = [
            _position(self.entries, (key, "" if entry is None else entry.digest()))
            for key, entry in zip(reads.keys, reads.entries, strict=True)
        ]
        types = [_position(self.declared, (self._const(m.const), m.type_digest(), "")) for m in reads.types]
        wholes = [
            _position(self.declared, (self._const(m.const), "", m.digest())) for m in reads.declarations
        ]
        measured = [self._const(const) for const in reads.measured]
        return [entries, types, wholes, measured, reads.heights, reads.names_digest]

    def memo(self, memo: ItemMemo) -> list[object]:
        include = memo.include
        return [
            [len(memo.text), memo.at_end, memo.lead, memo.length, memo.label],
            memo.well_formed,
            memo.seconds,
            None if include is None else [include.path, include.start, include.end, include.alias],
            [
                [
                    d.start,
                    d.end,
                    d.code,
                    d.message,
                    d.severity,
                    _related(d),
                    d.suggestions,
                    _fixes(d),
                    d.detail,
                ]
                for d in memo.diagnostics
            ],
            [[v.name, v.kind, v.status, self._const(v.const), v.start, v.end] for v in memo.verdicts],
            [[g.object, g.start, g.end, g.type, _hypotheses(g)] for g in memo.goals],
            [self._meaning(meaning) for meaning in memo.declared],
            [[bound.key, _position(self.lines, bound.stored.data())] for bound in memo.bindings],
            self._reads(memo),
        ]


def _related(found: Diagnostic) -> list[object]:
    return [[place.start, place.end, place.message] for place in found.related]


def _fixes(found: Diagnostic) -> list[object]:
    return [[fix.title, [[edit.start, edit.end, edit.text] for edit in fix.edits]] for fix in found.fixes]


def _diagnostic(row: list[Any]) -> Diagnostic:
    related = tuple([Related(*place) for place in row[5]])
    fixes = tuple([Fix(fix[0], tuple([Edit(*edit) for edit in fix[1]])) for fix in row[7]])
    return Diagnostic(row[0], row[1], row[2], row[3], row[4], related, tuple(row[6]), None, fixes, row[8])


def _hypotheses(goal: Goal) -> list[object]:
    return [[hypothesis.name, hypothesis.type, hypothesis.value] for hypothesis in goal.hypotheses]


@final
class _Reader:
    def __init__(self, data: bytes, constants: Constants) -> None:
        lines = data.split(b"\n")
        text, premises, memos, modules, consts, entries, meanings = json.loads(lines[0])
        self._text: str = text
        self._premises = Premises(premises[0], list(premises[1]), dict(premises[2]))
        self._rows: list[Any] = memos
        self._lines, self._constants = lines, constants
        self._consts = [constants.get(intern(modules[row[0]]), row[1], row[2]) for row in consts]
        self._keys = [intern(row[0]) for row in entries]
        self._entries = [Entry(None, None, row[1]) if row[1] else None for row in entries]
        self._seen = [self._seen_meaning(row) for row in meanings]

    def _stored(self, line: int) -> Stored:
        """One for each use: equal values share no subterm when they are fresh, so they must not here."""
        return Stored(None, self._lines[1 + line], self._constants)

    def _seen_meaning(self, row: list[Any]) -> ConstantInfo:
        meaning = ConstantInfo(self._consts[row[0]], None, [], False, False)
        meaning.known_type_digest, meaning.known_digest = row[1], row[2]
        return meaning

    def _meaning(self, row: list[Any]) -> ConstantInfo:
        stored = None if row[1] is None else self._stored(row[1])
        meaning = ConstantInfo(
            self._consts[row[0]], stored, [self._consts[each] for each in row[2]], row[3], row[4]
        )
        meaning.known_type_digest = row[5]
        meaning.body = None if row[6] is None else self._stored(row[6])
        return meaning

    def cached(self) -> CachedFile:
        memos = []
        offset = 0
        for row in self._rows:
            memo = self._memo(row, offset)
            memos.append(memo)
            offset += memo.lead + memo.length
        if len(self._premises.links) != sum(memo.include is not None for memo in memos):
            raise ValueError("an include has no link")
        return CachedFile(self._text, self._premises, memos)

    def _memo(self, row: list[Any], offset: int) -> ItemMemo:
        shape, well_formed, seconds, include, diagnostics, verdicts, goals, meanings, bindings, seen = row
        memo = ItemMemo(self._text[offset : offset + shape[0]], shape[1], shape[2], shape[3], shape[4])
        memo.well_formed, memo.seconds = well_formed, float(seconds)
        memo.include = None if include is None else Include(*include)
        memo.diagnostics = [_diagnostic(each) for each in diagnostics]
        memo.verdicts = [Verdict(v[0], v[1], v[2], self._consts[v[3]], v[4], v[5]) for v in verdicts]
        memo.goals = [Goal(g[0], g[1], g[2], g[3], tuple([Hypothesis(*h) for h in g[4]])) for g in goals]
        memo.declared = [self._meaning(each) for each in meanings]
        memo.bindings = [Bound(intern(each[0]), self._stored(each[1])) for each in bindings]
        reads = memo.dependencies
        reads.keys = [self._keys[each] for each in seen[0]]
        reads.entries = [self._entries[each] for each in seen[0]]
        reads.types = [self._seen[each] for each in seen[1]]
        reads.declarations = [self._seen[each] for each in seen[2]]
        reads.measured = [self._consts[each] for each in seen[3]]
        reads.heights, reads.names_digest = seen[4], seen[5]
        return memo
