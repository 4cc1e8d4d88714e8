"""`textDocument/codeAction`"""

from __future__ import annotations

from temperino.engine.report import Json
from temperino.ide.assists.actions import actions
from temperino.ide.assists.edits import FIX, REWRITE, Action
from temperino.ide.assists.fixes import compatibility_fixes
from temperino.ide.assists.search import has_goal
from temperino.library.release import would_supply
from temperino.lsp.adapters import span, workspace_edit
from temperino.lsp.features.commands import APPLY, SEARCH, SHOW_NORMAL_FORM, SHOW_TYPE
from temperino.lsp.library import INSTALL_LIBRARY
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import View


@request(
    "textDocument/codeAction",
    capability={"codeActionProvider": {"codeActionKinds": [FIX, REWRITE]}},
    needs=Needs.TEXT,
)
def answer_actions(view: View, params: Json) -> list[Json]:
    start, end = span(view, params["range"])
    only, reported = params["context"].get("only"), params["context"]["diagnostics"]
    kinds = [kind for kind in (FIX, REWRITE) if not only or any(f"{kind}.".startswith(f"{o}.") for o in only)]
    kinds = [] if view.is_read_only else kinds
    offered = actions(view.document, start, end) if kinds else []
    if kinds and view.editor.client.setting("matita") is True:
        offered = [*compatibility_fixes(view.document, start, end), *offered]
    found = [_action(view, each, reported) for each in offered if each.kind in kinds]
    client = view.editor.client
    applies = client.can("workspace", "applyEdit")
    literals = client.can("textDocument", "codeAction", "codeActionLiteralSupport")
    if not literals:
        found = [_as_command(view, each) for each in found] if applies else []
    if FIX in kinds and _lacks_library(view, start, end):
        title = "Install Matita's library (GPL)"
        install = {"title": title, "command": INSTALL_LIBRARY}
        found.insert(0, {"title": title, "kind": FIX, "command": install} if literals else install)
    if FIX in kinds and applies and has_goal(view.document, start):
        place = {"uri": view.uri, "position": view.text.position(start)}
        found.append({"title": "Search for a proof", "command": SEARCH, "arguments": [place]})
    if start < end and not only:
        arguments = [{"uri": view.uri, "range": params["range"], "announce": True}]
        for what, command in (("type", SHOW_TYPE), ("normal form", SHOW_NORMAL_FORM)):
            found.append(
                {"title": f"Show the {what} of the selection", "command": command, "arguments": arguments}
            )
    return found


def _lacks_library(view: View, start: int, end: int) -> bool:
    return any(
        would_supply(view.document.text[found.start : found.end].strip('"'))
        for found in view.document.diagnostics
        if found.code == "include-not-found" and found.start <= end and start <= found.end
    )


def _as_command(view: View, action: Json) -> Json:
    argument = {"uri": view.uri, "version": view.version, "title": action["title"], "edit": action["edit"]}
    return {"title": action["title"], "command": APPLY, "arguments": [argument]}


def _action(view: View, action: Action, reported: list[Json]) -> Json:
    edit = workspace_edit(view.editor, [(view.document, [action.edit, *action.more])])
    found: Json = {"title": action.title, "kind": action.kind, "edit": edit}
    if action.mends is not None:
        mended = (action.mends.code, view.range(action.mends.start, action.mends.end))
        found["diagnostics"] = [each for each in reported if (each.get("code"), each["range"]) == mended]
    return found
