"""The scope of one file: a table that can be read as it was before any item, and a recording view of it."""

from __future__ import annotations

from collections.abc import Callable
from sys import intern
from typing import Final, final

from temperino.engine.core.codec import digest_text
from temperino.engine.core.stored import Stored
from temperino.syntax.scope import Scope, is_name_key

_READS_PER_POLL: Final = 2048


@final
class Table:
    """Each key has a persistent list of values. Revision `n` is the table after `n + 1` calls of `extend`:
    the first binds the file's preamble, so that is the scope of item `n`."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.trail: list[Entry] = []  # all the entries, in the order they were made
        self.revisions: list[int] = []  # the length of the trail at each
        self._positions: dict[Entry, int] = {}  # in the trail; filled only when an earlier revision is read
        self._names: list[str] = []
        self._names_digest = ""
        self._keys_listed = 0

    def clear(self) -> None:
        self.entries, self.trail, self.revisions, self._positions, self._names = {}, [], [], {}, []

    def extend(self, bindings: list[Bound], made: list[Entry]) -> None:
        """`made` holds the entries that these bindings got last time. Where they still fit they are used
        again, so that a key that has not changed is seen to be the same by identity."""
        for index, bound in enumerate(bindings):
            previous = self.entries.get(bound.key)
            if index == len(made):
                made.append(Entry(bound.stored, previous))
            elif made[index].previous is not previous or made[index].stored is not bound.stored:
                made[index] = Entry(bound.stored, previous)
            entry = made[index]
            self.entries[bound.key] = entry
            self.trail.append(entry)
        if len(made) > len(bindings):
            del made[len(bindings) :]
        self.revisions.append(len(self.trail))

    def entry_at(self, key: str, length: int) -> Entry | None:
        """What the key held when the trail had that length."""
        entry = self.entries.get(key)
        if length < len(self.trail):
            for index in range(len(self._positions), len(self.trail)):
                self._positions[self.trail[index]] = index
            while entry is not None and self._positions[entry] >= length:
                entry = entry.previous
        return entry

    def names(self) -> list[str]:
        if self._keys_listed < len(self.entries):
            fresh = [key for key in list(self.entries)[self._keys_listed :] if is_name_key(key)]
            self._keys_listed = len(self.entries)
            if fresh:
                self._names = sorted(self._names + fresh)
                self._names_digest = ""
        return self._names

    def names_digest(self) -> str:
        names = self.names()
        if not self._names_digest:
            self._names_digest = digest_text(" ".join(names))
        return self._names_digest


@final
class ItemScope(Scope):
    """One revision of the table, under what one item binds. It records reads, and never changes the table."""

    def __init__(self, table: Table, revision: int, poll: Callable[[], None] | None = None) -> None:
        super().__init__()
        self._base = table
        self._length = table.revisions[revision]
        self._own: dict[str, Entry] = {}
        self._poll = poll
        self._reads = 0
        self.seen: dict[str, Entry | None] = {}
        self.names_digest = ""
        self.bindings: list[Bound] = []

    def get(self, key: str) -> tuple[object, ...]:
        self._reads += 1
        if self._reads % _READS_PER_POLL == 0 and self._poll is not None:
            self._poll()  # the parser counts no steps, but it reads notation all the time
        entry = self._base.entry_at(key, self._length)
        self.seen[key] = entry
        if self._own:
            entry = self._own.get(key, entry)
        return () if entry is None else entry.values()

    def bind(self, key: str, value: object) -> None:
        stored = Stored(value)
        self.bindings.append(Bound(intern(key), stored))
        self._own[key] = Entry(stored, self._own.get(key) or self._base.entry_at(key, self._length))

    def latest_names(self) -> list[str]:
        """The names in scope, the newest first."""
        keys = reversed(self._base.entries)
        return [
            key for key in keys if is_name_key(key) and self._base.entry_at(key, self._length) is not None
        ]

    def unbind_all(self) -> None:
        self.bindings = []
        self._own = {}

    def names(self) -> list[str]:
        names = self._base.names()
        self.names_digest = self._base.names_digest()
        if self._length < len(self._base.trail):
            names = [name for name in names if self._base.entry_at(name, self._length) is not None]
        own = [key for key in self._own if is_name_key(key) and not self._base.entry_at(key, self._length)]
        return sorted(names + own) if own else list(names)


@final
class Bound:
    """One value bound to one key."""

    def __init__(self, key: str, stored: Stored) -> None:
        self.key = key
        self.stored = stored


@final
class Entry:
    """All the values of a key in one revision, as a persistent list: binding takes constant time.

    An entry read from the cache has a digest only, and is only ever compared.
    """

    def __init__(self, stored: Stored | None, previous: Entry | None, known_digest: str = "") -> None:
        self.stored = stored
        self.previous = previous
        self._digest = known_digest
        self._values: tuple[object, ...] | None = None

    def values(self) -> tuple[object, ...]:
        """Latest first."""
        if self._values is None:
            found: list[object] = []
            entry: Entry | None = self
            while entry is not None and entry._values is None:
                assert entry.stored is not None
                found.append(entry.stored.value())
                entry = entry.previous
            if entry is not None and entry._values is not None:
                found.extend(entry._values)
                entry._values = None  # or a long list would keep a copy of each of its tails
            self._values = tuple(found)
        return self._values

    def digest(self) -> str:
        if not self._digest:
            pending: list[Entry] = []
            entry: Entry | None = self
            while entry is not None and not entry._digest:
                pending.append(entry)
                entry = entry.previous
            running = "" if entry is None else entry._digest
            for later in reversed(pending):
                assert later.stored is not None
                running = later._digest = digest_text(running + later.stored.digest())
        return self._digest
