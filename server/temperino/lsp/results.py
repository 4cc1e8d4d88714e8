"""What is known of the open files at any moment, and the view of it that a request gets."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_builder import FileBuilder
from temperino.engine.document import Document
from temperino.lsp.registry import Needs
from temperino.lsp.view import Buffer, Editor, View


@dataclass(frozen=True)
class Result:
    """The last complete check of an open file."""

    buffer: Buffer
    checked: CheckedFile
    revision: int
    rechecked: list[str]


class Results:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._workspace = editor.workspace
        self.last: dict[str, Result] = {}  # by URI

    def current(self, buffer: Buffer) -> Result | None:
        result = self.last.get(buffer.uri)
        return result if result is not None and result.revision == self._workspace.revision else None

    def partial(self, buffer: Buffer) -> FileBuilder | None:
        """The check of the file that is under way, unless an edit has outdated it."""
        module = self._workspace.modules.get(buffer.path)
        return module.builder if module is not None and module.started == self._workspace.revision else None

    def is_fresh(self, buffer: Buffer, needs: Needs, offset: int | None) -> bool:
        """Whether that version is the present one, and is checked as far as a request looks."""
        if buffer is not self._editor.buffers.get(buffer.uri):
            return False
        if self.current(buffer) is not None:
            return True
        partial = self.partial(buffer)
        if partial is None or offset is None:
            return False
        return offset <= (partial.reached() if needs is Needs.STEP else partial.end)

    def view(self, buffer: Buffer, needs: Needs, offset: int | None) -> View:
        text, version, last = buffer.text.normal, buffer.version, self.last.get(buffer.uri)
        is_fresh, partial = self.is_fresh(buffer, needs, offset), self.partial(buffer)
        if is_fresh and (current := self.current(buffer)) is not None:
            checked = current.checked
        elif is_fresh and partial is not None and offset is not None:
            checked = (
                partial.snapshot()
                if offset <= partial.end
                else self._workspace.skim(buffer.path, text, offset)
            )
        elif last is not None and needs is not Needs.TEXT:
            checked, version = last.checked, last.buffer.version
        else:
            checked = self._workspace.skim(buffer.path, text, len(text) if offset is None else offset)
        return View(self._editor, buffer, Document(self._workspace, checked), version, not is_fresh)
