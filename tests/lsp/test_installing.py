"""Installing Matita's library from an editor."""

import ast

import pytest
from lsprotocol import types

from small_library import FILES

TEXT = 'include "basics/logic.ma".\ninclude "mine.ma".'


async def commands_at(editor, uri, line):
    place = types.Position(line, 10)
    context = types.CodeActionContext([], only=["quickfix"])
    params = types.CodeActionParams(types.TextDocumentIdentifier(uri), types.Range(place, place), context)
    actions = await editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)
    # lsprotocol reads an action that holds a command as a command, whose name is then the text of that one.
    return [ast.literal_eval(each.command)["command"] for each in actions if "library" in each.title]


@pytest.fixture(params=[True, False])
def there(request, library, monkeypatch):
    """Whether the library can be had. It must come before the fixture that starts the server."""
    source = library.folder if request.param else library.home / "nowhere"
    monkeypatch.setenv("TEMPERINO_LIBRARY_SOURCE", str(source))
    return request.param


async def test_the_quick_fix_of_a_missing_include(there, editor, library):
    uri = editor.open(TEXT)
    assert await editor.settled(uri) == ["include-not-found"] * 2
    assert await commands_at(editor, uri, 2) == []
    [command] = await commands_at(editor, uri, 1)
    assert command in editor.capabilities.execute_command_provider.commands

    await editor.request(types.WORKSPACE_EXECUTE_COMMAND, types.ExecuteCommandParams(command))
    await editor.until(lambda: editor.client.messages)
    [shown] = editor.client.messages
    if there:
        assert "GNU General Public License" in shown.message and library.installed() == FILES
        await editor.until(lambda: editor.codes(uri) == ["include-not-found"])
        assert await commands_at(editor, uri, 1) == []
    else:
        assert shown.type == types.MessageType.Error and "nowhere: there is no such folder" in shown.message
        assert await commands_at(editor, uri, 1) == [command]
