"""Document and workspace symbols, folding and selection ranges."""

from __future__ import annotations

from typing import Final

from lsprotocol import types
from lsprotocol.types import SymbolKind

from temperino.ide.answers.outline import Symbol, folds, selections, symbols, workspace_symbols
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import Editor, View

_KINDS: Final = {
    "definition": [SymbolKind.Function],
    "axiom": [SymbolKind.Constant],
    "inductive": [SymbolKind.Enum],
    "coinductive": [SymbolKind.Enum],
    "record": [SymbolKind.Struct, SymbolKind.Class],
    "constructor": [SymbolKind.EnumMember, SymbolKind.Constructor],
    "field": [SymbolKind.Field],
    "notation": [SymbolKind.Operator, SymbolKind.Function],
    "interpretation": [SymbolKind.Operator, SymbolKind.Function],
}
_MOST_SELECTIONS: Final = 200  # they nest in the reply, which JSON libraries read by recursion


def _kind(editor: Editor, kind: str, feature: str = "text_document.document_symbol") -> SymbolKind:
    """A theorem is shown as a method: the protocol has no kind for a proof."""
    return editor.client.known_kind(f"{feature}.symbol_kind", _KINDS.get(kind, [SymbolKind.Method]))


@request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, Needs.TEXT)
def answer_symbols(
    view: View, _params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    found = symbols(view.document)
    if view.client.can("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [_nested(view, symbol) for symbol in found]
    return [
        types.SymbolInformation(
            view.location(*each.whole),
            each.name,
            _kind(view.editor, each.kind),
            container_name=None if each is symbol else symbol.name,
        )
        for symbol in found
        for each in (symbol, *symbol.children)
    ]


def _nested(view: View, symbol: Symbol) -> types.DocumentSymbol:
    kind, children = _kind(view.editor, symbol.kind), [_nested(view, child) for child in symbol.children]
    whole, heading = view.range(*symbol.whole), view.range(*symbol.heading)
    return types.DocumentSymbol(symbol.name, kind, whole, heading, symbol.kind, children=children)


@request(types.WORKSPACE_SYMBOL, Needs.TEXT)
def answer_workspace_symbols(
    editor: Editor, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    project = editor.project()
    files = {buffer.path: (buffer.uri, buffer.text) for buffer in editor.buffers.values()}
    found = []
    for path, heading in workspace_symbols(project, params.query):
        if path not in files:
            files[path] = editor.uri_of(path), editor.closed_text(path, project.text(path))
        uri, text = files[path]
        location = types.Location(uri, text.range(heading.start, heading.start + len(heading.name)))
        kind, container = _kind(editor, heading.kind, "workspace.symbol"), heading.container or None
        found.append(types.SymbolInformation(location, heading.name, kind, container_name=container))
    return found


@request(types.TEXT_DOCUMENT_FOLDING_RANGE, Needs.TEXT)
def answer_folds(view: View, _params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    """Editors fold whole lines, so a fold stops short of a line on which the next one starts."""
    found: list[types.FoldingRange] = []
    enclosing: list[types.FoldingRange] = []
    for start, end, kind in folds(view.document):
        range = view.range(start, end)
        first = range.start.line
        if found and found[-1].start_line == first:
            continue
        while enclosing and enclosing[-1].end_line <= first:
            before = enclosing.pop()
            before.end_line = min(before.end_line, first - 1)
        found.append(types.FoldingRange(first, range.end.line, kind=kind or None))
        enclosing.append(found[-1])
    return [fold for fold in found if fold.start_line < fold.end_line]


@request(types.TEXT_DOCUMENT_SELECTION_RANGE, Needs.TEXT)
def answer_selections(view: View, params: types.SelectionRangeParams) -> list[types.SelectionRange | None]:
    found = []
    for position in params.positions:
        chain = None
        for start, end in reversed(selections(view.document, view.offset(position))[:_MOST_SELECTIONS]):
            chain = types.SelectionRange(view.range(start, end), chain)
        found.append(chain)
    return found
