"""The files whose `include` might supply a name, a symbol or a notation that an item lacks."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import Final

from temperino.engine.document import CheckedItem
from temperino.engine.project import Project, headings, sources
from temperino.engine.text.words import NAME, without_comments, words
from temperino.syntax import library_names, tree
from temperino.syntax.diagnostics import Diagnostic, Edit, Fix
from temperino.syntax.lexer import LITERAL
from temperino.syntax.messages import NO_NOTATION
from temperino.syntax.terms.rules import parsing_key
from temperino.syntax.walk import walk

_MAX_INCLUDES: Final = 4
_MAX_TEXT: Final = 400_000  # characters that trying one may have to check
_NOTATION: Final = re.compile(r'\bnotation\s*[<>]?\s*"([^"]*)"[^"\']*?\bfor\b[^"\']*(\'\w+)?')


def inclusions(project: Project, item: CheckedItem, found: Diagnostic) -> Iterator[Fix]:
    """Untried fixes that add an `include`, those that bring the least text first."""
    document = item.document
    providers = _providers(project, item, found)
    present = project.reach(document.path)
    weights = {
        path: sum(len(project.text(new)) for new in project.reach(path) - present) for _, path in providers
    }
    providers = sorted(
        [each for each in providers if weights[each[1]] <= _MAX_TEXT], key=lambda e: weights[e[1]]
    )
    earlier = [each for each in document.items() if each.index < item.index]
    includes = [each for each in earlier if document.text.startswith("include", each.start)]
    for written, _ in providers[:_MAX_INCLUDES]:
        command = f'include "{written}".'
        if includes:
            edit = Edit(includes[-1].end, includes[-1].end, "\n" + command)
        else:
            first = (earlier or [item])[0].start
            head = document.text[:first]
            # A comment just above the first command belongs to it; one before a blank line, to the file.
            top = head.rfind("*)\n\n") + 4 if "*)\n\n" in head else 0
            top = top if len(without_comments(head[:top]).strip()) == 0 else 0
            edit = Edit(top, top, command + "\n")
        yield Fix(f"Add `{command}`", (edit,))


def _providers(project: Project, item: CheckedItem, found: Diagnostic) -> list[tuple[str, str]]:
    """How to include each file that has what the error misses, and its path."""
    text = item.document.text[found.start : found.end]
    if found.code == "unknown-name":
        name = text if NAME.fullmatch(text) else library_names.NAT if text.isdigit() else ""
        return (
            _search(project, item, lambda it: name in it and any(h.name == name for h in headings(it)))
            if name
            else []
        )
    symbols: set[str] = set()
    if found.code == "unknown-symbol":
        place = (found.start, found.end)
        nodes = [each for each in walk(item.syntax) if (each.start, each.end) == place]
        symbols = {"'" + each.name for each in nodes if isinstance(each, tree.Symbol)}
    tokens = words(text, 0, len(text)) if found.code == "syntax" else []
    notations: list[tuple[str, str]] = []
    if len(tokens) == 1 and tokens[0].kind == LITERAL and found.message.endswith(NO_NOTATION):
        token = tokens[0].text

        def has_notation(source: str) -> bool:
            held = [each for each in _NOTATION.finditer(source) if _holds(each[1], token)]
            symbols.update(each[2] for each in held if each[2])
            return bool(held)

        notations = (
            [] if item.scope_before().get(parsing_key(token)) else _search(project, item, has_notation)
        )
    if not symbols:
        return notations
    wanted = "|".join(map(re.escape, sorted(symbols)))
    interprets = re.compile(rf'\binterpretation\s*"[^"]*"\s*(?:{wanted})\b')
    return _search(project, item, lambda source: interprets.search(source) is not None) or notations


def _holds(pattern: str, token: str) -> bool:
    return any(word.text == token for word in words(pattern, 0, len(pattern)))


def _search(project: Project, item: CheckedItem, has: Callable[[str], bool]) -> list[tuple[str, str]]:
    document = item.document
    present = project.reach(document.path)
    found: dict[str, str] = {}
    for folder in document.include_folders():
        for source in sources(folder):
            written = os.path.relpath(source, folder).replace(os.sep, "/")
            path = (
                project.resolve(document.path, written)
                if written.isprintable() and '"' not in written
                else None
            )
            if path is None or path in present or path in found or not has(project.text(path)):
                continue
            if document.path not in project.reach(path):
                found[path] = written
    return [(written, path) for path, written in found.items()]
