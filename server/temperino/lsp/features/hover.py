"""`textDocument/hover`"""

from __future__ import annotations

import attrs
from lsprotocol import types

from temperino.ide.answers.hover import Paragraph, hover
from temperino.lsp.markup import markup
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View


@attrs.define
class Hover(types.Hover):
    stale: bool = attrs.field(kw_only=True)


@request(types.TEXT_DOCUMENT_HOVER, Needs.PLACE)
def answer_hover(view: View, params: types.HoverParams) -> Hover | None:
    found = hover(view.document, view.offset(params.position))
    if found is None:
        return None
    paragraphs = list(found.paragraphs)
    if view.stale:
        paragraphs.append(Paragraph("(stale: the file is being checked again)", ""))
    contents = markup(paragraphs, view.client.can("text_document.hover.content_format"))
    return Hover(contents, view.range(found.start, found.end), stale=view.stale)
