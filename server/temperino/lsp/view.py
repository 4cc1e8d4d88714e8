"""What a request's handler sees: checked documents, and the conversions between them and the editor."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from urllib.parse import quote

from lsprotocol import types

from temperino.engine.disk.search_path import is_installed_library
from temperino.engine.document import Document, Location
from temperino.engine.project import Project
from temperino.engine.text.splice import Splice
from temperino.engine.workspace import Workspace
from temperino.ide.assists.edits import Edit
from temperino.lsp.client import Client
from temperino.lsp.messages import ToServer
from temperino.lsp.positions import Text
from temperino.lsp.registry import RequestError
from temperino.lsp.uris import Alias, alias_around, file_path, uri_through, written_path


@dataclass(frozen=True)
class Buffer:
    """One version of an open file.

    `file` is its real path, and `path` the engine's name for this text. They differ only if the file is also
    open under another URI, through a link, and was last edited there.
    """

    uri: str
    file: str
    path: str
    version: int
    text: Text


class Editor:
    """The worker's picture of the editor: its open files, and the URIs by which it knows any file."""

    def __init__(self, workspace: Workspace, send: Callable[[ToServer], None]) -> None:
        self.workspace = workspace
        self.send = send
        self.client = Client()
        self.buffers: dict[str, Buffer] = {}  # by URI, the one edited last at the end
        self.request_uri = ""  # the file of the request that is being answered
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
        """If a file is open under several URIs, other files include the text that was edited last."""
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

    def project(self) -> Project:
        return Project(self.workspace, [real for real, _ in self.client.aliases])

    def checked_view(self, uri: str) -> View:
        """Of any file's present text, checked now if need be. Not for requests that are answered at once."""
        buffer = self.buffers.get(uri)
        path = file_path(uri) if buffer is None else buffer.path
        if path is None:
            raise RequestError(f"{uri} is not open", types.ErrorCodes.InvalidParams)
        document = Document(self.workspace, self.workspace.check(path))
        buffer = buffer or Buffer(uri, path, path, 0, self.closed_text(path, document.text))
        return View(self, buffer, document, buffer.version, False)

    def buffer_of(self, path: str) -> Buffer | None:
        named = [each for each in self.buffers.values() if each.path == path]
        return next((each for each in named if each.uri == self.request_uri), named[-1] if named else None)

    def uri_of(self, path: str) -> str:
        """The name that the editor has for the file, or would have: another would open a second tab."""
        if (buffer := self.buffer_of(path)) is not None:
            return buffer.uri
        aliases = self.client.aliases + list(self._aliases.values())
        is_inside = any(path.startswith(os.path.join(real, "")) for real, _ in aliases)
        return uri_through(aliases, [path] if is_inside else [path, *self.workspace.files.names_of(path)])

    def closed_text(self, path: str, checked: str) -> Text:
        """The text of a file that is not open, as on disk: in the `checked` text, characters are composed."""
        text = self._disk_texts.get(path)
        content = self.workspace.files.on_disk(path)
        written = content.written if content.text == checked else checked
        if text is None or text.raw is not written:
            text = Text(written, self.client.encoding)
            self._disk_texts = {path: text}  # locations come file by file
        return text

    def location(self, location: Location) -> types.Location:
        document = location.document
        buffer = self.buffer_of(document.path)
        if buffer is not None:
            return View(self, buffer, document, buffer.version, False).location(location.start, location.end)
        text = self.closed_text(document.path, document.text)
        return types.Location(self.uri_of(document.path), text.range(location.start, location.end))

    def workspace_edit(self, changes: list[tuple[Document, list[Edit]]]) -> types.WorkspaceEdit:
        """Names the version of each open file if the client allows, so that it can refuse a stale edit."""
        found: dict[str, list[types.TextEdit]] = {}
        for document, edits in changes:
            for edit in edits:
                place = self.location(Location(document, edit.start, edit.end))
                found.setdefault(place.uri, []).append(types.TextEdit(place.range, edit.text))
        if not self.client.can("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes=found)
        versions = {uri: buffer.version for uri, buffer in self.buffers.items()}
        files = [types.OptionalVersionedTextDocumentIdentifier(uri, versions.get(uri)) for uri in found]
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(e, found[e.uri]) for e in files])


class View:
    """The checked document from which one request is answered. If `stale`, it is of an older `version`.

    Positions are always those of the text that the editor held when it asked.
    """

    def __init__(self, editor: Editor, buffer: Buffer, document: Document, version: int, stale: bool) -> None:
        self.editor = editor
        self.client = editor.client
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

    def offset(self, position: types.Position) -> int:
        offset = self.text.offset(position)
        return offset if self._splice is None else self._splice.backward(offset)

    def span(self, range: types.Range) -> tuple[int, int]:
        start, end = sorted(map(self.offset, (range.start, range.end)))
        return start, end

    def range(self, start: int, end: int) -> types.Range:
        if self._splice is not None:
            start, end = self._splice.forward_range(start, end)
        return self.text.range(start, end)

    def location(self, start: int, end: int) -> types.Location:
        return types.Location(self.uri, self.range(start, end))
