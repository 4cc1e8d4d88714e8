"""Semantic tokens and inlay hints."""

from __future__ import annotations

from typing import Final

from lsprotocol import types

from temperino.ide.answers.highlighting import semantic_tokens
from temperino.ide.answers.hints import hints
from temperino.ide.lookup import additions
from temperino.lsp.methods import TOKEN_TYPES
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View

_INDICES: Final = {role: index for index, role in enumerate(TOKEN_TYPES)}


@request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, Needs.TEXT)
@request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, Needs.TEXT)
def answer_tokens(
    view: View, params: types.SemanticTokensParams | types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    start, end = 0, len(view.document.text)
    if isinstance(params, types.SemanticTokensRangeParams):
        start, end = view.span(params.range)
    data: list[int] = []
    last_line = last_character = 0
    for token in semantic_tokens(view.document, start, end):
        line, character = view.text.line_and_character(token.start)
        right = character - (last_character if line == last_line else 0)
        data += [line - last_line, right, token.end - token.start, _INDICES[token.role], int(token.declares)]
        last_line, last_character = line, character
    return types.SemanticTokens(data)


@request(types.TEXT_DOCUMENT_INLAY_HINT, Needs.PLACE)
def answer_hints(view: View, params: types.InlayHintParams) -> list[types.InlayHint]:
    kinds = [kind for kind in additions.KINDS if view.client.setting("inlayHints", kind) is not False]
    return [
        types.InlayHint(
            view.range(hint.offset, hint.offset).start,
            hint.label,
            types.InlayHintKind.Type
            if hint.kind == additions.BINDER_TYPES
            else types.InlayHintKind.Parameter,
            tooltip=hint.full,
            padding_left=hint.kind in (additions.PLACEHOLDERS, additions.VECTORS),
            padding_right=hint.kind == additions.COERCIONS,
        )
        for hint in hints(view.document, *view.span(params.range), kinds)
    ]
