"""`workspace/executeCommand`"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final

from temperino.engine.document import Document
from temperino.engine.report import Json
from temperino.ide.answers.evaluation import normal_form_of_selection, type_of_selection
from temperino.ide.answers.lemmas import find_lemmas
from temperino.ide.assists.search import search
from temperino.ide.refusal import Refused
from temperino.lsp.adapters import refusing, span, view_of, workspace_edit
from temperino.lsp.library import INSTALL_LIBRARY
from temperino.lsp.registry import CONTENT_MODIFIED, INVALID_PARAMS, Refusal, request
from temperino.lsp.view import Editor, View, dig

SHOW_TYPE: Final = "temperino.showType"
SHOW_NORMAL_FORM: Final = "temperino.showNormalForm"
SEARCH: Final = "temperino.searchProof"
FIND_LEMMAS: Final = "temperino.findLemmas"
APPLY: Final = "temperino.applyAction"

_INFO: Final = 3


def _position(argument: Json, *keys: str) -> Json:
    position: Json = dig(argument, *keys)
    if not all(type(value := dig(position, key)) is int and value >= 0 for key in ("line", "character")):
        raise Refusal(f"the argument's `{'.'.join(keys)}` must be a position", INVALID_PARAMS)
    return position


def _tell(editor: Editor, message: str) -> None:
    # VS Code makes a link of `[text](target)` in a message.
    editor.notify("window/showMessage", {"type": _INFO, "message": message.replace("](", "] (")})


def _show(compute: Callable[[Document, int, int], str], view: View, argument: Json) -> Json:
    """A code action sets `announce`, since an editor drops the result of its command."""
    range = {side: _position(argument, "range", side) for side in ("start", "end")}
    text = compute(view.document, *span(view, range))
    if argument.get("announce"):
        _tell(view.editor, text)
    return {"text": text}


def _find_lemmas(view: View, argument: Json) -> list[Json]:
    pattern = argument.get("pattern")
    if not isinstance(pattern, str):
        raise Refusal("the argument's `pattern` must be a string", INVALID_PARAMS)
    found = find_lemmas(view.document, view.offset(_position(argument, "position")), pattern)
    return [{"name": e.name, "type": e.type, "location": view.editor.location(e.location)} for e in found]


def _search(view: View, argument: Json) -> Json:
    """It takes too long to be run for a mere list of actions, so the edit is made from here."""
    if view.is_read_only:
        raise Refusal("this file is part of an installed library, which is never edited")
    try:
        edit = search(view.document, view.offset(_position(argument, "position")))
    except Refused as refused:
        _tell(view.editor, f"Temperino: {refused}.")
        return {"text": None}
    view.document.poll()  # an edit typed meanwhile cancels this one
    change = workspace_edit(view.editor, [(view.document, [edit])])
    if view.editor.client.can("workspace", "applyEdit"):
        view.editor.ask("workspace/applyEdit", {"label": "Search for a proof", "edit": change})
    return {"text": edit.text.strip(), "edit": change}


def _apply(view: View, argument: Json) -> None:
    """A code action, for an editor that takes only commands."""
    if not isinstance(argument.get("edit"), dict) or not view.editor.client.can("workspace", "applyEdit"):
        raise Refusal("this needs an `edit`, and an editor that has `workspace/applyEdit`", INVALID_PARAMS)
    if argument.get("version") != view.version:
        raise Refusal("the file has changed", CONTENT_MODIFIED)
    view.editor.ask("workspace/applyEdit", {"label": str(argument.get("title")), "edit": argument["edit"]})


_COMMANDS: Final[dict[str, Callable[[View, Json], object]]] = {
    SHOW_TYPE: partial(_show, type_of_selection),
    SHOW_NORMAL_FORM: partial(_show, normal_form_of_selection),
    FIND_LEMMAS: _find_lemmas,
    SEARCH: _search,
    APPLY: _apply,
}


@request(
    "workspace/executeCommand",
    capability={"executeCommandProvider": {"commands": [*_COMMANDS, INSTALL_LIBRARY]}},
)
def execute(editor: Editor, params: Json) -> object:
    command, arguments = _COMMANDS.get(params["command"]), params.get("arguments")
    if command is None:
        raise Refusal(f"there is no command {params['command']}", INVALID_PARAMS)
    if (
        not isinstance(arguments, list)
        or len(arguments) != 1
        or not isinstance(dig(arguments[0], "uri"), str)
    ):
        raise Refusal(f"{params['command']} takes one argument, an object with a `uri`", INVALID_PARAMS)
    with refusing():
        return command(view_of(editor, arguments[0]["uri"]), arguments[0])
