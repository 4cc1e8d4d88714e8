"""What the adapters in `features` share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from temperino.engine.document import Document, Location
from temperino.engine.project import Project
from temperino.engine.report import Json
from temperino.ide.assists.edits import Edit
from temperino.ide.refusal import Refused
from temperino.lsp.registry import INVALID_PARAMS, Refusal
from temperino.lsp.uris import file_path
from temperino.lsp.view import Buffer, Editor, View


def project_of(editor: Editor) -> Project:
    return Project(editor.workspace, [real for real, _ in editor.client.aliases])


def span(view: View, range: Json) -> tuple[int, int]:
    start, end = sorted(view.offset(range[side]) for side in ("start", "end"))
    return start, end


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        raise Refusal(str(refused)) from None


def workspace_edit(editor: Editor, changes: list[tuple[Document, list[Edit]]]) -> Json:
    """Carries the version of each open file if the client allows, so that it can refuse an outdated edit."""
    found: dict[str, list[Json]] = {}
    for document, edits in changes:
        for edit in edits:
            place = editor.location(Location(document, edit.start, edit.end))
            found.setdefault(place["uri"], []).append({"range": place["range"], "newText": edit.text})
    if not editor.client.can("workspace", "workspaceEdit", "documentChanges"):
        return {"changes": found}
    versions = {uri: buffer.version for uri, buffer in editor.buffers.items()}
    return {
        "documentChanges": [
            {"textDocument": {"uri": uri, "version": versions.get(uri)}, "edits": edits}
            for uri, edits in found.items()
        ]
    }


def view_of(editor: Editor, uri: str) -> View:
    """Of the present text, which is checked if need be."""
    editor.asker = uri
    buffer = editor.buffers.get(uri)
    if buffer is not None:
        return View(editor, buffer, editor.document(buffer.path), buffer.version, False)
    path = file_path(uri)
    if path is None:
        raise Refusal(f"{uri} is not open", INVALID_PARAMS)
    document = editor.document(path)
    return View(
        editor, Buffer(uri, path, path, 0, editor.closed_text(path, document.text)), document, 0, False
    )
