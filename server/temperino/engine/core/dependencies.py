"""What one item read of the others, and whether it would read the same now."""

from __future__ import annotations

from sys import intern
from typing import final

from temperino.engine.core.file_environment import ConstantInfo, FileEnvironment
from temperino.engine.core.renamings import Renamings, add_renamings
from temperino.engine.core.scope_table import Entry, ItemScope, Table
from temperino.kernel.environment import Environment
from temperino.kernel.terms import Const
from temperino.syntax.scope import PATH, unfinished_key


@final
class Dependencies:
    """All that one item read of other items, and what it saw."""

    def __init__(self) -> None:
        self.keys: list[str] = []  # of the scope
        self.entries: list[Entry | None] = []  # what each key held
        self.located: list[str] = []  # the modules whose path is among the keys
        self.types: list[ConstantInfo] = []  # the constants of which it read only the type
        self.declarations: list[ConstantInfo] = []
        self.measured: list[Const] = []  # the constants whose height it read
        self.heights: list[int] = []
        self.names_digest = ""  # if it read the list of all names
        self.renamed = False  # whether they were ever carried over a renaming

    def copy(self) -> Dependencies:
        other = Dependencies()
        other.keys, other.entries, other.located = list(self.keys), list(self.entries), list(self.located)
        other.types, other.declarations = list(self.types), list(self.declarations)
        other.measured, other.heights = list(self.measured), list(self.heights)
        other.names_digest, other.renamed = self.names_digest, self.renamed
        return other

    def add_scope(self, scope: ItemScope) -> None:
        known = set(self.keys) if self.keys else None
        for key, entry in scope.seen.items():
            if known is None or key not in known:
                self.keys.append(intern(key))
                self.entries.append(entry)
                if key.startswith(PATH):
                    self.located.append(key.removeprefix(PATH))
        self.names_digest = self.names_digest or scope.names_digest

    def add_environment(self, env: Environment, visible: FileEnvironment, own: list[ConstantInfo]) -> None:
        mine = {info.const for info in own}
        for const in env.types_read:
            if const not in mine and const not in env.declarations_read:
                self.types.append(visible.info(const))
        for const in env.declarations_read:
            if const not in mine:
                self.declarations.append(visible.info(const))
        measured = set(env.heights_read)
        if not measured.isdisjoint(mine):  # the item's own heights come from those of what it mentions
            for info in own:
                measured.update(info.mentions)
        for const in measured:
            if const not in mine:
                self.measured.append(const)
                self.heights.append(visible.inherited_height(const))

    def repeat(self, scope: ItemScope, env: Environment) -> None:
        """Count these reads, which must hold, as those of a run that resumes theirs."""
        scope.seen.update(zip(self.keys, self.entries, strict=True))
        env.types_read.update([info.const for info in self.types])
        env.declarations_read.update([info.const for info in self.declarations])
        env.heights_read.update(self.measured)

    def hold(self, table: Table, visible: FileEnvironment, own: list[ConstantInfo]) -> bool:
        """Whether each read would see the same now, for an item that declares `own`.

        A value that is equal replaces the one that was seen, so that the next test is by identity.
        """
        entries = self.entries
        renamings: Renamings | None = None
        for index, key in enumerate(self.keys):
            entry = table.entries.get(key)
            seen = entries[index]
            if entry is not seen:
                if entry is None or seen is None:
                    return False
                if entry.digest() == seen.digest():
                    entries[index] = entry
                    continue
                renamings = renamings or {}
                if not add_renamings(seen, entry, renamings):
                    return False
        types = self.types if renamings is None else self._types_under(renamings, visible, own)
        if types is None or not _infos_hold(types, visible, False):
            return False
        if not _infos_hold(self.declarations, visible, True):
            return False
        for index, const in enumerate(self.measured):
            found = visible.found.get(const) or visible.find(const)
            if (0 if found is None else found.height) != self.heights[index]:
                return False
        if self.names_digest and self.names_digest != table.names_digest():
            return False
        if renamings is not None:
            self.types, self.entries = types, [table.entries.get(key) for key in self.keys]
            self.renamed = True
        return True

    def _types_under(
        self, renamings: Renamings, visible: FileEnvironment, own: list[ConstantInfo]
    ) -> list[ConstantInfo] | None:
        """The types that it would read now. None unless the renamed lemmas were at most tried by a search."""
        for info in own:
            if not renamings.keys().isdisjoint(info.mentions):
                return None
        for old, new in renamings.items():
            if old.name in self.keys or new.name in self.keys or unfinished_key(old) in self.keys:
                return None
        if any(each.const in renamings for each in self.declarations):
            return None
        if any(const in renamings for const in self.measured):
            return None
        types = list(self.types)
        for index, seen in enumerate(types):
            if seen.const in renamings:
                types[index] = visible.info(renamings[seen.const])
                if types[index].type_digest() != seen.type_digest():
                    return None
        return types


def _infos_hold(seen: list[ConstantInfo], visible: FileEnvironment, whole: bool) -> bool:
    """Compares the `whole` declarations, or else only the types."""
    for index, old in enumerate(seen):
        found = visible.found.get(old.const) or visible.find(old.const)
        if found is None or found.info is not old:
            new = visible.info(old.const)
            if new.digest() != old.digest() if whole else new.type_digest() != old.type_digest():
                return False
            seen[index] = new
    return True
