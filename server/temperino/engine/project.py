"""The files around a document. They are searched as text, so that only those that matter get checked."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Final

from temperino.engine.disk.search_path import is_installed_library
from temperino.engine.disk.sources import sources_in
from temperino.engine.document import Document
from temperino.engine.text.words import NAME, Word, mentions, without_comments, words
from temperino.engine.workspace import Workspace
from temperino.syntax.lexer import IDENT

_MAX_FOLDERS: Final = 20_000  # an editor may be opened on a whole disk
_INCLUDE: Final = re.compile(r'\binclude\s+(?:alias\s+)?"([^"]*)"')
_HEADER: Final = re.compile(
    r"(?:^|(?<=\.\s))[ \t]*(?:implied\s+)?(?:(?:co)?rec\s+)?"
    r"(definition|theorem|lemma|corollary|fact|example|axiom|inductive|coinductive|record|let\s+(?:co)?rec)"
    rf"(?:\s+|\s*-\s*)({NAME.pattern})",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Heading:
    """A declaration, as far as its words tell. `container` names the type of a constructor or a field."""

    name: str
    kind: str
    start: int
    container: str = ""


@lru_cache(maxsize=2048)
def headings(text: str) -> tuple[Heading, ...]:
    text = without_comments(text)
    headers = list(_HEADER.finditer(text))
    found: list[Heading] = []
    for index, header in enumerate(headers):
        kind = "definition" if header[1].startswith("let") else header[1]
        found.append(Heading(header[2], kind, header.start(2)))
        if kind in ("inductive", "coinductive", "record") or "rec" in header[0].split():
            end = headers[index + 1].start() if index + 1 < len(headers) else len(text)
            found += _members(words(text, header.end(), end), kind, header[2])
    return tuple(found)


def _members(tokens: list[Word], kind: str, container: str) -> Iterator[Heading]:
    """The constructors, the fields and the further objects of a block."""
    depth = 0
    for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        depth += (before.text in ("(", "[")) - (before.text in (")", "]"))
        if word.text in ("qed", "defined", "notation", "interpretation", "coercion", "unification"):
            return
        if depth or word.kind != IDENT:
            continue
        if before.text == "and" or (before.text == "with" and after.text == ":"):
            container = word.text
            yield Heading(word.text, kind, word.start)
        elif after.text in (":", "("):
            if kind == "record" and before.text in ("{", ";"):
                yield Heading(word.text, "field", word.start, container)
            elif kind.endswith("inductive") and before.text in ("≝", "|"):
                yield Heading(word.text, "constructor", word.start, container)


@lru_cache(maxsize=2048)
def _includes(text: str) -> tuple[str, ...]:
    return tuple(_INCLUDE.findall(without_comments(text)))


def sources(folder: str, deep: bool = True) -> Iterator[str]:
    """Hidden folders, and those that cannot be read, are left out. Linked ones are entered once."""
    return sources_in(islice(os.walk(folder, followlinks=True), _MAX_FOLDERS if deep else 1), "node_modules")


def _is_under(path: str, folders: list[str]) -> bool:
    return any(Path(path).is_relative_to(folder) for folder in folders)


class Project:
    """The editor's folders, the open files, and the developments that those belong to."""

    def __init__(self, workspace: Workspace, folders: list[str]) -> None:
        self._workspace = workspace
        self._files = workspace.files
        self._folders = folders

    def paths(self) -> list[str]:
        """The folder of an open file counts without its subfolders, unless it has a `root` file."""
        opened = list(self._files.overlays)
        homes = dict.fromkeys(self._files.folders_for(path)[0] for path in opened)
        found = [path for folder in self._folders for path in sources(folder)]
        for home in homes:
            found += sources(home, os.path.isfile(os.path.join(home, "root")))
        return list(dict.fromkeys(opened + [self._files.real(path) for path in dict.fromkeys(found)]))

    def editable(self, paths: list[str], origin: str) -> set[str]:
        """Those of the files that a refactoring begun in the file `origin` may change.

        Their real paths lie in the editor's folders. A link from there is not enough; nor is being open, as
        going to a definition opens any file.
        If the editor has no folder, the development of `origin` stands in, unless it is on an include path.
        """
        folders, files = self._folders, self._files
        if not folders:
            home = files.folders_for(origin)[0]
            libraries = files.folders + [
                each for path in files.overlays for each in files.folders_for(path)[1:]
            ]
            folders = [] if _is_under(home, [files.real(each) for each in libraries]) else [home]
        folders = [files.real(folder) for folder in folders]
        return {path for path in paths if _is_under(path, folders) and not is_installed_library(path)}

    def text(self, path: str) -> str:
        self._workspace.monitor.poll()
        return self._files.read(path).text

    def resolve(self, path: str, written: str) -> str | None:
        return self._files.resolve(path, written)

    def reach(self, path: str) -> set[str]:
        """The file, and those that it includes, directly or not."""
        found, pending = {path}, [path]
        while pending:
            source = pending.pop()
            includes = _includes.__wrapped__ if source in self._files.overlays else _includes  # it changes
            for written in includes(self._files.read(source).text):
                target = self.resolve(source, written)
                if target is not None and target not in found:
                    found.add(target)
                    pending.append(target)
        return found

    def dependents(self, path: str, also: list[Document]) -> Iterator[str]:
        """The file, and those that include it, directly or not. `also` may lie outside the project."""
        for other in dict.fromkeys([path, *(each.path for each in also), *self.paths()]):
            self._workspace.monitor.poll()
            if path in self.reach(other):
                yield other

    def document(self, path: str) -> Document:
        return Document(self._workspace, self._workspace.check(path))

    def with_texts(self, texts: dict[str, str]) -> Project:
        """The project as it would be if these files read so."""
        return Project(self._workspace.with_texts(texts), self._folders)

    def users(self, declarer: Document, names: list[str], also: list[Document]) -> Iterator[Document]:
        """Checked: the files that see the declarer and hold one of the names."""
        for path in self.dependents(declarer.path, also):
            if any(mentions(self.text(path), name) for name in names):
                yield self.document(path)
