"""The scope of one file: a table that can be read as of any earlier moment, and a record of the reads."""

from __future__ import annotations

from collections.abc import Callable
from sys import intern
from typing import Final, final

from temperino.engine.codec import digest_text
from temperino.engine.facts import Bound, Entry, Meaning, Stored, World
from temperino.kernel.environment import Environment
from temperino.kernel.terms import Const
from temperino.syntax.scope import Scope, is_name_key

_READS_PER_POLL: Final = 2048


@final
class Table:
    """A moment is a length of the `trail`, which lists the entries in the order they were made."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}
        self.trail: list[Entry] = []
        self._moments: dict[Entry, int] = {}
        self._names: list[str] = []
        self._names_digest = ""
        self._keys_listed = 0

    def extend(self, bindings: list[Bound], made: list[Entry]) -> None:
        """`made` keeps the entries of the last time, so that unchanged keys stay the very same objects."""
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

    def entry_at(self, key: str, moment: int) -> Entry | None:
        entry = self.entries.get(key)
        if moment < len(self.trail):
            for index in range(len(self._moments), len(self.trail)):
                self._moments[self.trail[index]] = index
            while entry is not None and self._moments[entry] >= moment:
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
    """The table at one moment, under the bindings of one item. It never changes the table."""

    def __init__(self, table: Table, moment: int, poll: Callable[[], None] | None = None) -> None:
        super().__init__()
        self._base = table
        self._moment = moment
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
        entry = self._base.entry_at(key, self._moment)
        self.seen[key] = entry
        if self._own:
            entry = self._own.get(key, entry)
        return () if entry is None else entry.values()

    def bind(self, key: str, value: object) -> None:
        stored = Stored(value)
        self.bindings.append(Bound(intern(key), stored))
        self._own[key] = Entry(stored, self._own.get(key) or self._base.entry_at(key, self._moment))

    def unbind_all(self) -> None:
        self.bindings = []
        self._own = {}

    def names(self) -> list[str]:
        names = self._base.names()
        self.names_digest = self._base.names_digest()
        if self._moment < len(self._base.trail):
            names = [name for name in names if self._base.entry_at(name, self._moment) is not None]
        own = [key for key in self._own if is_name_key(key) and not self._base.entry_at(key, self._moment)]
        return sorted(names + own) if own else list(names)


@final
class Reads:
    """All that one item read of other items, and what it saw."""

    def __init__(self) -> None:
        self.keys: list[str] = []
        self.entries: list[Entry | None] = []
        self.types: list[Meaning] = []
        self.declarations: list[Meaning] = []
        self.measured: list[Const] = []
        self.heights: list[int] = []
        self.names_digest = ""

    def copy(self) -> Reads:
        other = Reads()
        other.keys, other.entries = list(self.keys), list(self.entries)
        other.types, other.declarations = list(self.types), list(self.declarations)
        other.measured, other.heights = list(self.measured), list(self.heights)
        other.names_digest = self.names_digest
        return other

    def add_scope(self, scope: ItemScope) -> None:
        known = set(self.keys)
        for key, entry in scope.seen.items():
            if key not in known:
                self.keys.append(intern(key))
                self.entries.append(entry)
        self.names_digest = self.names_digest or scope.names_digest

    def add_environment(self, env: Environment, world: World, own: list[Meaning]) -> None:
        mine = {meaning.const for meaning in own}
        for const in env.types_read:
            if const not in mine and const not in env.declarations_read:
                self.types.append(_meaning(const, world))
        for const in env.declarations_read:
            if const not in mine:
                self.declarations.append(_meaning(const, world))
        measured = set(env.heights_read)
        if not measured.isdisjoint(mine):  # the item's own heights come from those of what it mentions
            for meaning in own:
                measured.update(meaning.mentions)
        for const in measured:
            if const not in mine:
                self.measured.append(const)
                self.heights.append(const.height)

    def hold(self, table: Table, world: World) -> bool:
        """Whether each read would see the same now. An equal fact replaces the old one, which can then go."""
        entries = self.entries
        for index, key in enumerate(self.keys):
            entry = table.entries.get(key)
            seen = entries[index]
            if entry is not seen:
                if entry is None or seen is None or entry.digest() != seen.digest():
                    return False
                entries[index] = entry
        if not _meanings_hold(self.types, world, False) or not _meanings_hold(self.declarations, world, True):
            return False
        for index, const in enumerate(self.measured):
            if const.height != self.heights[index]:
                return False
        return not self.names_digest or self.names_digest == table.names_digest()


def _meaning(const: Const, world: World) -> Meaning:
    return world.meanings.get(const) or Meaning(const, None, [], False, False)


def _meanings_hold(seen: list[Meaning], world: World, whole: bool) -> bool:
    for index, old in enumerate(seen):
        if world.meanings.get(old.const) is not old:
            new = _meaning(old.const, world)
            if new.digest() != old.digest() if whole else new.type_digest() != old.type_digest():
                return False
            seen[index] = new
    return True
