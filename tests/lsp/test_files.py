"""Edits and places in files that are closed, linked, or outside the first folder."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from temperino.library.release import library_folder


def at(uri, line, character, **more):
    return {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}, **more}


async def rename(editor, uri, name):
    """Of the object that line 1 declares."""
    edit = await editor.ask("textDocument/rename", at(uri, 1, 11, newName=name))
    assert edit.changes is None
    return editor.edits(edit)


async def test_ranges_in_a_closed_file_count_its_own_characters(editor, project):
    line = "(* cafe\u0301 *) definition two ≝ S one."
    project.write("a.ma", "")
    closed = project.write("b.ma", f'\ufeffinclude "a.ma".\r\n{line}')
    uri = editor.open("definition one ≝ S O.")
    [edit] = (await rename(editor, uri, "uno"))[closed.as_uri()]
    assert line[edit.range.start.character : edit.range.end.character] == "one"
    found = (await editor.ask("workspace/symbol", {"query": "two"}))[0].location.range
    assert line[found.start.character : found.end.character] == "two"


async def test_a_folder_counts_from_when_it_is_added_until_it_is_removed(editor, project, tmp_path_factory):
    other = tmp_path_factory.mktemp("other")
    (other / "root").write_text(f"include_paths={project.folder}")
    (other / "b.ma").write_text('include "a.ma". definition two ≝ S one.', "utf-8")
    uri, folder = editor.open("definition one ≝ S O."), [types.WorkspaceFolder(other.as_uri(), "other")]
    for added, removed, files in (([], [], 1), (folder, [], 2), ([], folder, 1)):
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        editor.client.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))
        assert len(await rename(editor, uri, "uno")) == files


async def test_no_edit_is_offered_in_the_installed_library(editor, project):
    uri = project.write(f"{library_folder()}/lib.ma", "").as_uri()
    project.write(f"{library_folder()}/base.ma", "inductive t : Prop ≝ k : t.")
    editor.open("definition one : t ≝ ?.", uri=uri)
    assert await editor.settled(uri) == ["open-goal"]
    hole = at(uri, 1, 21)["position"]
    place = {"textDocument": {"uri": uri}, "range": {"start": hole, "end": hole}}
    assert not await editor.ask("textDocument/codeAction", {**place, "context": {"diagnostics": []}})
    search = {"command": "temperino.searchProof", "arguments": [{"uri": uri, "position": hole}]}
    for refused in (rename(editor, uri, "uno"), editor.ask("workspace/executeCommand", search)):
        with pytest.raises(JsonRpcException, match="installed library"):
            await refused


@pytest.fixture
def link(project, tmp_path_factory):
    link = tmp_path_factory.mktemp("links") / "proofs"
    link.symlink_to(project.folder)
    return link


async def test_results_keep_the_name_of_a_linked_root(unstarted, project, link, tmp_path_factory):
    project.write("a.ma", "")
    project.write("b.ma", 'include "a.ma". definition two ≝ S one.')
    far = tmp_path_factory.mktemp("far")
    (far / "root").write_text(f"include_paths={project.folder}")
    (far / "c.ma").write_text('include "base.ma". definition three ≝ S O.', "utf-8")
    (project.folder / "sub").symlink_to(far)
    editor = await unstarted.start(root=link)
    uri = editor.open("definition one ≝ S O.", uri=(link / "a.ma").as_uri())
    names = ("a.ma", "b.ma")
    assert set(await rename(editor, uri, "uno")) == {(link / name).as_uri() for name in names}
    [found] = await editor.ask("textDocument/definition", at(uri, 1, 17))
    assert found.uri == (link / "base.ma").as_uri()
    uri = editor.open('include "sub/c.ma". definition four ≝ S three.', uri=(link / "d.ma").as_uri())
    [found] = await editor.ask("textDocument/definition", at(uri, 1, 41))
    assert found.uri == (link / "sub/c.ma").as_uri()


async def test_a_file_that_is_open_under_two_names(editor, project, link):
    project.write("a.ma", "")
    first = editor.open("definition one ≝ S O.")
    second = editor.open("definition one ≝ S O.", uri=(link / "a.ma").as_uri())
    user = editor.open('include "a.ma". definition two : nat ≝ one.', "b.ma")
    assert set(await rename(editor, first, "uno")) == {first, user}
    editor.change(second, (1, 17), (1, 20), "true")
    assert (await editor.settled(user), await editor.settled(first)) == (["type-mismatch"], [])
    with pytest.raises(JsonRpcException, match="another name"):
        await rename(editor, first, "uno")
    editor.close(second)
    assert await editor.settled(user) == []
    assert set(await rename(editor, first, "uno")) == {first, user}
