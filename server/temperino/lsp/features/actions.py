"""`textDocument/codeAction`"""

from __future__ import annotations

from collections.abc import Sequence

from lsprotocol import types

from temperino.ide.assists.actions import actions
from temperino.ide.assists.edits import FIX, Action
from temperino.ide.assists.fixes import compatibility_fixes
from temperino.ide.assists.search import has_goal
from temperino.library.release import would_supply
from temperino.lsp import methods
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View


@request(types.TEXT_DOCUMENT_CODE_ACTION, Needs.TEXT)
def answer_actions(view: View, params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
    (start, end), only = view.span(params.range), params.context.only
    kinds = [] if view.is_read_only else [kind for kind in methods.ACTION_KINDS if _is_wanted(kind, only)]
    offered = actions(view.document, start, end) if kinds else []
    if kinds and view.client.setting("matita") is True:
        offered = [*compatibility_fixes(view.document, start, end), *offered]
    applies = view.client.can("workspace.apply_edit")
    literals = view.client.can("text_document.code_action.code_action_literal_support")
    found: list[types.CodeAction | types.Command] = []
    if FIX in kinds and _lacks_library(view, start, end):
        install = types.Command("Install Matita's library (GPL)", methods.INSTALL_LIBRARY)
        found.append(types.CodeAction(install.title, FIX, command=install) if literals else install)
    for action in (each for each in offered if each.kind in kinds):
        edit = view.editor.workspace_edit([(view.document, [action.edit, *action.more])])
        if literals:
            mended = _mended(view, action, params.context.diagnostics)
            found.append(types.CodeAction(action.title, action.kind, mended, edit=edit))
        elif applies:
            pending = methods.PendingEdit(view.uri, view.version, action.title, edit)
            found.append(types.Command(action.title, methods.APPLY, arguments=[pending]))
    if FIX in kinds and applies and has_goal(view.document, start):
        cursor = methods.Cursor(view.uri, view.text.position(start))
        found.append(types.Command("Search for a proof", methods.SEARCH, arguments=[cursor]))
    if start < end and not only:
        selection = methods.Selection(view.uri, params.range, announce=True)
        for what, command in (("type", methods.SHOW_TYPE), ("normal form", methods.SHOW_NORMAL_FORM)):
            found.append(types.Command(f"Show the {what} of the selection", command, arguments=[selection]))
    return found


def _is_wanted(kind: str, only: Sequence[str] | None) -> bool:
    """Kinds are hierarchical: `refactor` covers `refactor.rewrite`."""
    return not only or any((kind + ".").startswith(each + ".") for each in only)


def _lacks_library(view: View, start: int, end: int) -> bool:
    return any(
        would_supply(view.document.text[found.start : found.end].strip('"'))
        for found in view.document.diagnostics
        if found.code == "include-not-found" and found.start <= end and start <= found.end
    )


def _mended(view: View, action: Action, shown: Sequence[types.Diagnostic]) -> list[types.Diagnostic] | None:
    if action.mends is None:
        return None
    code, range = action.mends.code, view.range(action.mends.start, action.mends.end)
    return [each for each in shown if each.code == code and each.range == range]
