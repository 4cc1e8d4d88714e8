"""The shape of a file: its symbols, what can be folded, and the nested ranges around a place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Final

from temperino.engine.document import Document
from temperino.engine.project import Heading, Project, headings
from temperino.engine.text.words import Span, Word, brackets, comments, one_line, word_at, words
from temperino.ide.lookup.declarations import Declared, declared
from temperino.ide.lookup.items import item_holding
from temperino.syntax import steps, tree
from temperino.syntax.walk import walk

MAX_MATCHES: Final = 500
_NOTATION: Final = re.compile(r'(notation|interpretation)\s*[<>]?\s*("[^"]*")')


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: str
    whole: Span
    heading: Span
    children: tuple[Symbol, ...] = ()


def symbols(document: Document) -> list[Symbol]:
    found: list[Symbol] = []
    for item in document.items():
        document.poll()
        notation = _NOTATION.match(document.text, item.start, item.end)
        if notation is not None:
            found.append(
                Symbol(one_line(notation[2], 60), notation[1], (item.start, item.end), notation.span(2))
            )
        names = declared(item)
        objects = [each for each in names if each.owner < 0]
        bounds = [item.start, *(each.start for each in objects[1:]), item.end]
        for each, start, end in zip(objects, bounds, bounds[1:], strict=False):
            members = tuple(_member(inner) for inner in names if inner.owner == each.start)
            found.append(Symbol(each.name, each.kind, (start, end), (each.start, each.end), members))
    return found


def _member(name: Declared) -> Symbol:
    return Symbol(name.name, name.kind, (name.start, name.end), (name.start, name.end))


def match_rank(query: str, name: str) -> int | None:
    """Rank a fuzzy match: 0 if equal, 1 for a prefix, 2 for a substring, 3 for a subsequence, else None."""
    query, lower = query.lower(), name.lower()
    if query in lower:
        return 0 if query == lower else 1 if lower.startswith(query) else 2
    letters = iter(lower)
    return 3 if all(letter in letters for letter in query) else None


def workspace_symbols(project: Project, query: str) -> list[tuple[str, Heading]]:
    """The declarations that match the query, with their files, best first. No file is checked."""
    found = [
        (rank, path, heading)
        for path in project.paths()
        for heading in headings(project.text(path))
        if (rank := match_rank(query.strip(), heading.name)) is not None
    ]
    found.sort(key=lambda each: each[0])
    return [(path, heading) for _, path, heading in found[:MAX_MATCHES]]


def _branches(tokens: list[Word]) -> Iterator[Span]:
    """The branches of matches and of scripts, each from its `[` or `|` to its last token."""
    starts: list[int] = []
    for before, word in pairwise(tokens):
        if word.text in ("|", "]") and starts:
            yield starts.pop(), before.end
            if word.text == "|":
                starts.append(word.start)
        elif word.text == "[":
            starts.append(word.start)


def folds(document: Document) -> list[tuple[int, int, str]]:
    """The ranges that can be folded, outer ones first, each with its kind: `comment`, `imports` or ""."""
    text = document.text
    found = [(start, min(end, len(text)), "comment") for start, end in comments(text, 0, len(text))]
    includes: tuple[int, int, str] | None = None
    for item in document.items():
        document.poll()
        if text.startswith("include", item.start):
            if includes is not None:
                found.pop()
            includes = (item.start if includes is None else includes[0], item.end, "imports")
            found.append(includes)
            continue
        includes = None
        if "\n" in text[item.start : item.end]:
            spans = [(item.start, item.end), *_branches(words(text, item.start, item.end))]
            for part in walk(item.syntax) if "match" in text[item.start : item.end] else ():
                if isinstance(part, tree.Match) and part.written:
                    spans.append((part.start, part.end))
            found += [(start, end, "") for start, end in spans]
    return sorted((each for each in found if "\n" in text[each[0] : each[1]]), key=lambda e: (e[0], -e[1]))


def selections(document: Document, offset: int) -> list[Span]:
    """The ranges by which a selection at the offset grows: smallest first, each inside the next."""
    item = item_holding(document, offset)
    spans = [(0, len(document.text))]
    if item is not None:
        tokens = words(document.text, item.start, item.end)
        spans += [(item.start, item.end), *((left.start, right.end) for left, right in brackets(tokens)[0])]
        for part in walk(item.syntax):
            if isinstance(part, steps.Step) or part.written:
                spans.append((part.start, part.end))
        if script := item.syntax.script:
            spans.append((script[0].start, item.end))
            spans += [span for span in _branches(tokens) if span[0] >= script[0].start]
        if (word := word_at(tokens, offset)) is not None:
            spans.append((word.start, word.end))
            offset = word.start
    chain: list[Span] = []
    for start, end in sorted(set(spans), key=lambda span: (span[1] - span[0], span)):
        inner = chain[-1] if chain else (offset, min(offset + 1, len(document.text)))
        if start <= inner[0] and inner[1] <= end:
            chain.append((start, end))
    return chain
