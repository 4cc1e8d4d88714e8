"""Documents and line breaking, after Oppen. Each document caches its widths, so layout takes linear time."""

from __future__ import annotations

from typing import Final, final


class Doc:
    """`width` is its length on one line; `lead` the length before its first break, or -1 if it has none."""

    __slots__ = ("lead", "width")

    def __init__(self, width: int, lead: int) -> None:
        self.width = width
        self.lead = lead


@final
class Text(Doc):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        super().__init__(len(text), -1)
        self.text = text


@final
class Break(Doc):
    """A blank, or a new line if its box does not fit. A `lazy` one also needs what follows not to fit."""

    __slots__ = ("lazy",)

    def __init__(self, lazy: bool) -> None:
        super().__init__(1, 0)
        self.lazy = lazy


@final
class Box(Doc):
    """Its new lines start `indent` columns to the right of its own start."""

    __slots__ = ("indent", "parts")

    def __init__(self, indent: int, parts: list[Doc]) -> None:
        width, lead = 0, -1
        for part in parts:
            if lead < 0 and part.lead >= 0:
                lead = width + part.lead
            width += part.width
        super().__init__(width, lead)
        self.indent = indent
        self.parts = parts


class Span:
    """Where something stands in the text, once that is rendered."""

    __slots__ = ("end", "start")

    def __init__(self) -> None:
        self.start = -1
        self.end = -1


@final
class _Edge(Doc):
    __slots__ = ("opens", "span")

    def __init__(self, span: Span, opens: bool) -> None:
        super().__init__(0, -1)
        self.span = span
        self.opens = opens


def spanned(doc: Doc, span: Span) -> Box:
    """The document, laid out as usual, with `span` set to its place once it is rendered."""
    indent, parts = (doc.indent, doc.parts) if isinstance(doc, Box) else (0, [doc])
    return Box(indent, [_Edge(span, True), *parts, _Edge(span, False)])


SPACE: Final = Text(" ")
LINE: Final = Break(False)
FILL: Final = Break(True)


def render(doc: Doc, width: int) -> str:
    writer = _Writer(width)
    writer.write(doc, 0)
    return "".join(writer.pieces)


@final
class _Writer:
    def __init__(self, width: int) -> None:
        self.width = width
        self.pieces: list[str] = []
        self.column = 0
        self.length = 0

    def add(self, piece: str) -> None:
        self.pieces.append(piece)
        self.length += len(piece)

    def write(self, doc: Doc, trail: int) -> None:
        """`trail` is the length of what follows up to the next break."""
        if isinstance(doc, Box) and self.column + doc.width + trail > self.width:
            self.write_broken(doc, trail)
        else:
            self.write_flat(doc)
            self.column += doc.width

    def write_flat(self, doc: Doc) -> None:
        if isinstance(doc, Box):
            for part in doc.parts:
                self.write_flat(part)
        elif not isinstance(doc, _Edge):
            self.add(doc.text if isinstance(doc, Text) else " ")
        elif doc.opens:
            doc.span.start = self.length
        else:
            doc.span.end = self.length

    def write_broken(self, box: Box, trail: int) -> None:
        # Deep terms stop moving right, or they would leave no room for text.
        indent = min(self.column + box.indent, self.width * 2 // 3)
        cramped = indent < self.column + box.indent
        count = len(box.parts)
        trails = [0] * count  # up to any break
        chunks = [0] * count  # up to a break of this box
        chunk = trail
        for index in range(count - 1, -1, -1):
            part = box.parts[index]
            trails[index] = trail
            chunks[index] = chunk
            trail = part.lead if part.lead >= 0 else trail + part.width
            chunk = 0 if isinstance(part, Break) else chunk + part.width
        wrapped = False  # after a part of several lines, the next would be lost on its last line
        for index in range(count):
            part = box.parts[index]
            if not isinstance(part, Break):
                wrapped = wrapped or (
                    part.lead >= 0 and self.column + part.width + trails[index] > self.width
                )
                self.write(part, trails[index])
            elif (
                part.lazy
                and not wrapped
                and (self.column < indent or self.column + chunks[index] < self.width)
            ):
                self.write(SPACE, 0)
            elif part.lazy and cramped and self.column + trails[index] < self.width:
                self.write(SPACE, 0)  # indentation no longer shows the structure, so fill the line
            else:
                self.add("\n" + " " * indent)
                self.column = indent
                wrapped = False
