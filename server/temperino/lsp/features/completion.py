"""Completion and signature help."""

from __future__ import annotations

from typing import Final

from lsprotocol import types
from lsprotocol.types import CompletionItemKind

from temperino.ide.answers.completion import completions
from temperino.ide.answers.signatures import Signature, signatures
from temperino.lsp.positions import Text
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View

_KINDS: Final = {
    "function": [CompletionItemKind.Function],
    "constructor": [CompletionItemKind.Constructor],
    "field": [CompletionItemKind.Field],
    "variable": [CompletionItemKind.Variable],
    "type": [CompletionItemKind.Class],
    "keyword": [CompletionItemKind.Keyword],
    "file": [CompletionItemKind.File],
    "folder": [CompletionItemKind.Folder, CompletionItemKind.File],
    "symbol": [CompletionItemKind.Operator, CompletionItemKind.Text],
}


@request(types.TEXT_DOCUMENT_COMPLETION, Needs.TEXT)
def answer_completion(view: View, params: types.CompletionParams) -> types.CompletionList:
    """The list is never complete: what is offered, and in which order, depends on each letter typed."""
    offset, view.document.hurried = view.offset(params.position), True
    is_path = params.context is not None and params.context.trigger_character in ('"', "/")
    found = completions(view.document, offset, is_path)
    range = view.range(found.start, offset)
    items = [
        types.CompletionItem(
            each.label,
            kind=view.client.known_kind("text_document.completion.completion_item_kind", _KINDS[each.kind]),
            detail=each.detail or None,
            sort_text=f"{index:04}",
            filter_text=each.label,
            text_edit=types.TextEdit(range, each.text),
        )
        for index, each in enumerate(found.candidates)
    ]
    if items and found.candidates[0].fits:
        items[0].preselect = True  # or the editor would put its own best match of the letters first
    return types.CompletionList(is_incomplete=True, items=items)


@request(types.TEXT_DOCUMENT_SIGNATURE_HELP, Needs.TEXT)
def answer_signatures(view: View, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    view.document.hurried = True
    found = [_signature(view, each) for each in signatures(view.document, view.offset(params.position))]
    return types.SignatureHelp(found, 0, found[0].active_parameter) if found else None


def _signature(view: View, signature: Signature) -> types.SignatureInformation:
    label, text = signature.label, Text(signature.label, view.client.encoding)
    by_offsets = view.client.can(
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    parameters = [
        types.ParameterInformation(
            (text.position(start).character, text.position(end).character) if by_offsets else label[start:end]
        )
        for start, end in signature.parameters
        if signature.active is not None  # given parameters, an editor would mark the first
    ]
    return types.SignatureInformation(label, signature.documentation or None, parameters, signature.active)
