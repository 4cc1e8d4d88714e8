"""What the editor has said of itself: its capabilities, folders and settings."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from lsprotocol import types

from temperino.engine.disk.real_paths import real_path
from temperino.lsp.uris import Alias

Kind = TypeVar("Kind", types.SymbolKind, types.CompletionItemKind)


def dig(json: object, *keys: str) -> Any:
    """The value under nested keys, or None."""
    for key in keys:
        json = json.get(key) if isinstance(json, dict) else None
    return json


@dataclass(frozen=True)
class Client:
    """`roots` are its folders, `options` its `initializationOptions`, `settings` its `temperino` section."""

    encoding: str = types.PositionEncodingKind.Utf16
    capabilities: types.ClientCapabilities = field(default_factory=types.ClientCapabilities)
    roots: tuple[str, ...] = ()
    options: object = None
    settings: object = None

    def setting(self, *keys: str) -> Any:
        """From the settings, else from the initialization options, else None."""
        value = dig(self.settings, *keys)
        return dig(self.options, *keys) if value is None else value

    def can(self, path: str) -> Any:
        """A capability such as `workspace.apply_edit`, or None. Unlike pygls's, it fails on a misspelling."""
        found: Any = self.capabilities
        for name in path.split("."):
            found = None if found is None else getattr(found, name)
        return found

    def known_kind(self, path: str, choices: Sequence[Kind]) -> Kind:
        """The first choice that the capability lists; else the last, which every client must know."""
        known = self.can(f"{path}.value_set") or ()
        return next((kind for kind in choices if kind in known), choices[-1])

    def home(self) -> str:
        return real_path(self.roots[0]) if self.roots else os.getcwd()

    def include_paths(self) -> list[str]:
        lists = [dig(source, "includePaths") for source in (self.settings, self.options)]
        paths = [path for found in lists if isinstance(found, list) for path in found]
        valid = [path for path in paths if isinstance(path, str) and "\0" not in path]
        return [os.path.join(self.home(), os.path.expanduser(path)) for path in valid]

    @cached_property
    def aliases(self) -> list[Alias]:
        return [(real_path(folder), folder) for folder in self.roots]
