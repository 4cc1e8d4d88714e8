"""What a request's handler sees: checked documents, and the conversions between them and the editor."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from urllib.parse import quote

from temperino.engine.disk.real_paths import real_path
from temperino.engine.disk.search_path import is_installed_library
from temperino.engine.document import Document, Location
from temperino.engine.report import Json
from temperino.engine.text.splice import Splice
from temperino.engine.workspace import Workspace
from temperino.lsp.positions import Text
from temperino.lsp.uris import Alias, alias_around, file_path, uri_through, written_path

Sender = Callable[[str, Json], None]


def dig(json: object, *keys: str) -> Any:
    """The value under nested keys, or None."""
    for key in keys:
        json = json.get(key) if isinstance(json, dict) else None
    return json


@dataclass(frozen=True)
class Client:
    """What the editor said of itself. `roots` are its folders; `settings`, its `temperino` section."""

    encoding: str = "utf-16"
    capabilities: Json = field(default_factory=dict)
    roots: tuple[str, ...] = ()
    options: Json = field(default_factory=dict)
    settings: Json = field(default_factory=dict)

    def setting(self, *keys: str) -> Any:
        """From the settings, else from the initialization options, else None."""
        value = dig(self.settings, *keys)
        return dig(self.options, *keys) if value is None else value

    def can(self, *keys: str) -> Any:
        return dig(self.capabilities, *keys)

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


@dataclass(frozen=True)
class Buffer:
    """One version of an open file. `path` is what the engine calls it: its `file`, unless that is open
    under another name too, and was edited there since."""

    uri: str
    file: str
    path: str
    version: int
    text: Text


class Editor:
    """`notify` and `ask` send the editor a notification and a request, whose answer is ignored."""

    def __init__(self, workspace: Workspace, notify: Sender, ask: Sender) -> None:
        self.workspace = workspace
        self.notify = notify
        self.ask = ask
        self.client = Client()
        self.buffers: dict[str, Buffer] = {}  # by URI, the one edited last at the end
        self.asker = ""  # the URI of the request that is being answered
        self._aliases: dict[str, Alias] = {}  # around each open file
        self._disk_texts: dict[str, Text] = {}

    def open(self, uri: str, version: int, text: str) -> None:
        """An untitled buffer gets a path that nothing includes."""
        file = file_path(uri) or os.path.join(self.client.home(), quote(uri, safe="") + "#")
        if (written := written_path(uri)) is not None:
            self._aliases[uri] = alias_around(written)
        self.update(Buffer(uri, file, file, version, Text(text, self.client.encoding)))

    def update(self, buffer: Buffer) -> None:
        self.buffers.pop(buffer.uri, None)
        self.buffers[buffer.uri] = buffer
        self._assign_paths(buffer)

    def close(self, buffer: Buffer) -> None:
        del self.buffers[buffer.uri]
        self._aliases.pop(buffer.uri, None)
        self._assign_paths(buffer)

    def _assign_paths(self, changed: Buffer) -> None:
        """Of the names of one file, that which was edited last gives it its text."""
        named = [each for each in self.buffers.values() if each.file == changed.file]
        texts: dict[str, str | None] = dict.fromkeys(each.path for each in [changed, *named])
        for buffer in named:
            is_same = buffer.text.normal == named[-1].text.normal
            path = buffer.file if is_same else f"{buffer.file}#{quote(buffer.uri, safe='')}"
            if path != buffer.path:
                self.buffers[buffer.uri] = replace(buffer, path=path)
            texts[path] = buffer.text.normal
        for path, text in texts.items():
            self.workspace.set_text(path, text)

    def document(self, path: str) -> Document:
        """Any file, checked now if need be. Not for requests that are answered at once."""
        return Document(self.workspace, self.workspace.check(path))

    def buffer_of(self, path: str) -> Buffer | None:
        named = [each for each in self.buffers.values() if each.path == path]
        return next((each for each in named if each.uri == self.asker), named[-1] if named else None)

    def uri_of(self, path: str) -> str:
        """The name that the editor has for the file, or would have: another would open a second tab."""
        if (buffer := self.buffer_of(path)) is not None:
            return buffer.uri
        aliases = self.client.aliases + list(self._aliases.values())
        is_inside = any(path.startswith(os.path.join(real, "")) for real, _ in aliases)
        return uri_through(aliases, [path] if is_inside else [path, *self.workspace.files.names_of(path)])

    def closed_text(self, path: str, checked: str) -> Text:
        """Positions count the file's own characters, some of which the `checked` text may have joined."""
        text = self._disk_texts.get(path)
        content = self.workspace.files.on_disk(path)
        written = content.written if content.text == checked else checked
        if text is None or text.raw is not written:
            text = Text(written, self.client.encoding)
            self._disk_texts = {path: text}  # locations come file by file
        return text

    def location(self, location: Location) -> Json:
        """The protocol's `Location`, in any file."""
        document = location.document
        buffer = self.buffer_of(document.path)
        if buffer is not None:
            return View(self, buffer, document, buffer.version, False).location(location.start, location.end)
        text = self.closed_text(document.path, document.text)
        return {"uri": self.uri_of(document.path), "range": text.range(location.start, location.end)}


class View:
    """A document as the answer to one request. If it is `stale`, it comes from the older `version`.

    Positions are always those of the text that the editor held when it asked.
    """

    def __init__(self, editor: Editor, buffer: Buffer, document: Document, version: int, stale: bool) -> None:
        self.editor = editor
        self.uri = buffer.uri
        self.file = buffer.file
        self.text = buffer.text
        self.document = document
        self.version = version
        self.stale = stale

    @property
    def is_read_only(self) -> bool:
        """No edit is offered in an installed library."""
        return is_installed_library(self.file)

    @cached_property
    def _splice(self) -> Splice | None:
        old, new = self.document.text, self.text.normal
        return None if old is new else Splice(old, new)

    def offset(self, position: Json) -> int:
        offset = self.text.offset(position)
        return offset if self._splice is None else self._splice.backward(offset)

    def range(self, start: int, end: int) -> Json:
        if self._splice is not None:
            start, end = self._splice.forward_range(start, end)
        return self.text.range(start, end)

    def location(self, start: int, end: int) -> Json:
        return {"uri": self.uri, "range": self.range(start, end)}
