"""The commands of `workspace/executeCommand`."""

from __future__ import annotations

from lsprotocol import types

from temperino.engine.report import Json
from temperino.ide.answers.evaluation import normal_form_of_selection, type_of_selection
from temperino.ide.answers.lemmas import find_lemmas
from temperino.ide.assists.search import search
from temperino.ide.refusal import Refused
from temperino.lsp import methods
from temperino.lsp.markup import message
from temperino.lsp.messages import Encoded, Notify
from temperino.lsp.registry import RequestError, request
from temperino.lsp.view import View


def _shown(view: View, selection: methods.Selection, text: str) -> Json:
    if selection.announce:
        view.editor.send(Notify(types.WINDOW_SHOW_MESSAGE, Encoded(message(text))))
    return {"text": text}


@request(methods.SHOW_TYPE)
def show_type(view: View, selection: methods.Selection) -> Json:
    return _shown(view, selection, type_of_selection(view.document, *view.span(selection.range)))


@request(methods.SHOW_NORMAL_FORM)
def show_normal_form(view: View, selection: methods.Selection) -> Json:
    return _shown(view, selection, normal_form_of_selection(view.document, *view.span(selection.range)))


@request(methods.FIND_LEMMAS)
def list_lemmas(view: View, query: methods.LemmaSearch) -> list[Json]:
    found = find_lemmas(view.document, view.offset(query.position), query.pattern)
    return [{"name": e.name, "type": e.type, "location": view.editor.location(e.location)} for e in found]


@request(methods.SEARCH)
def search_proof(view: View, cursor: methods.Cursor) -> Json:
    """A search is too slow to run whenever code actions are listed, so this command makes its edit."""
    if view.is_read_only:
        raise Refused("this file is part of an installed library, which is never edited")
    try:
        edit = search(view.document, view.offset(cursor.position))
    except Refused as refused:
        view.editor.send(Notify(types.WINDOW_SHOW_MESSAGE, Encoded(message(f"Temperino: {refused}."))))
        return {"text": None}
    view.document.poll()  # an edit typed meanwhile cancels this one
    change = view.editor.workspace_edit([(view.document, [edit])])
    if view.client.can("workspace.apply_edit"):
        view.editor.send(types.ApplyWorkspaceEditParams(change, "Search for a proof"))
    return {"text": edit.text.strip(), "edit": change}


@request(methods.APPLY)
def apply_action(view: View, pending: methods.PendingEdit) -> None:
    if not view.client.can("workspace.apply_edit"):
        raise RequestError("this needs an editor with `workspace/applyEdit`", types.ErrorCodes.InvalidParams)
    if pending.version != view.version:
        raise RequestError("the file has changed", types.LSPErrorCodes.ContentModified)
    view.editor.send(types.ApplyWorkspaceEditParams(pending.edit, pending.title))
