"""Text for the editor to show. Users' text stays text: it can neither close a block nor make a link."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Final

from lsprotocol import types

_PUNCTUATION: Final = re.compile(r"[\\`*_\[\]<>&#|~!=+$@-]|:(?=\S)|\.(?=\S)")


def _fenced(code: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}matita\n{code}\n{fence}"


def markup(paragraphs: Iterable[tuple[str, str]], formats: Sequence[str] | None) -> types.MarkupContent:
    """A paragraph is prose and code; either may be empty. `formats` are those the client shows."""
    if types.MarkupKind.Markdown not in (formats or ()):
        blocks = ["\n".join(filter(None, paragraph)) for paragraph in paragraphs]
        return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(blocks))
    blocks = []
    for prose, code in paragraphs:
        blocks += filter(None, [_PUNCTUATION.sub(r"\\\g<0>", prose), code and _fenced(code)])
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(blocks))


def message(text: str, type: types.MessageType = types.MessageType.Info) -> types.ShowMessageParams:
    return types.ShowMessageParams(
        type, text.replace("](", "] (")
    )  # VS Code makes a link of `[text](target)`
