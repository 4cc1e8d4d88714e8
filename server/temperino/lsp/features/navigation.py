"""Definition, declaration, references, highlights and rename."""

from __future__ import annotations

from lsprotocol import types

from temperino.ide.answers import navigation
from temperino.ide.assists.rename import renamable, rename
from temperino.ide.refusal import Refused
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View


@request(types.TEXT_DOCUMENT_DEFINITION, Needs.PLACE)
def answer_definition(view: View, params: types.DefinitionParams) -> list[types.Location]:
    found = navigation.definitions(view.document, view.offset(params.position))
    return [view.editor.location(each) for each in found]


@request(types.TEXT_DOCUMENT_DECLARATION, Needs.PLACE)
def answer_declaration(view: View, params: types.DeclarationParams) -> list[types.Location]:
    found = navigation.declarations(view.document, view.offset(params.position))
    return [view.editor.location(each) for each in found]


@request(types.TEXT_DOCUMENT_REFERENCES, Needs.PROOFS)
def answer_references(view: View, params: types.ReferenceParams) -> list[types.Location]:
    offset, declared = view.offset(params.position), params.context.include_declaration
    found = navigation.references(view.editor.project(), view.document, offset, declared)
    return [view.editor.location(each) for each in found]


@request(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, Needs.PLACE)
def answer_highlights(view: View, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    found = navigation.highlights(view.document, view.offset(params.position))
    read, write = types.DocumentHighlightKind.Read, types.DocumentHighlightKind.Write
    return [types.DocumentHighlight(view.range(e.start, e.end), write if e.binds else read) for e in found]


@request(types.TEXT_DOCUMENT_PREPARE_RENAME)
def answer_prepare_rename(view: View, params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
    _, name = renamable(view.editor.project(), view.document, view.offset(params.position))
    return types.PrepareRenamePlaceholder(view.range(name.start, name.end), name.name)


@request(types.TEXT_DOCUMENT_RENAME, Needs.PROOFS)
def answer_rename(view: View, params: types.RenameParams) -> types.WorkspaceEdit:
    if view.document.path != view.file:
        raise Refused("this file is open under another name too, with other text: save or close that one")
    offset, name = view.offset(params.position), params.new_name.strip()
    return view.editor.workspace_edit(rename(view.editor.project(), view.document, offset, name))
