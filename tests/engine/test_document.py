"""The checked document that editor features are written over."""

from temperino.refiner.info import NAME
from temperino.syntax.diagnostics import Edit

TEXT = """\
notation "a + b" left associative with precedence 55 for @{ 'plus $a $b }.
interpretation "sum" 'plus a b = (plus a b).
definition one : nat ≝ S O.
definition two : nat ≝ one + ‸?.
definition e : Eq nat one (S O) ≝ same ??.
"""


def text_of(location):
    return location.document.text[location.start : location.end]


def test_scopes_are_those_of_their_place_and_are_private(project):
    document, offset = project.at_cursor(TEXT)
    item = document.item_at(offset)
    assert {"one", "two", "e", "nat"} & set(item.scope_before().names()) == {"one", "nat"}
    assert [const.name for const in item.scope_after().constants("two")] == ["two"]
    item.scope_before().bind("one", "something")
    assert len(document.scope_at(offset).constants("one")) == 1


def test_trees_and_notes_have_the_current_offsets(project):
    project.at_cursor(TEXT)
    document, offset = project.at_cursor("(* moved *)\n" + TEXT.replace("≝ one", "≝ (* inside *) one"))
    item = document.item_at(offset)
    name = item.syntax.command.name
    assert document.text[name.start : name.end] == "two"
    assert {
        document.text[node.start : node.end]
        for node in item.info_between(item.start, item.end)
        if node.kind == NAME
    } == {
        "nat",
        "one",
    }


def test_where_constants_and_scope_values_come_from(project):
    document, offset = project.at_cursor(TEXT)
    scope = document.scope_at(offset)
    places = {name: document.declaration_of(scope.constants(name)[0]) for name in ("one", "cons", "nat_ind")}
    assert {name: text_of(place) for name, place in places.items()} == {
        "one": "one",
        "cons": "cons",
        "nat_ind": "nat",
    }
    assert places["cons"].document.path == project.path("base.ma")
    assert text_of(document.origin_of("'plus", scope.get("'plus")[0])).startswith('interpretation "sum"')


def test_notes_of_a_file_that_is_not_open_are_made_on_demand(project):
    document, _ = project.at_cursor(TEXT)
    [base] = document.included()
    item = base.item_at(base.text.index("let rec pow2"))
    assert "plus" in {
        node.term.name
        for node in item.info_between(item.start, item.end)
        if node.kind == NAME and node.context.length and hasattr(node.term, "name")
    }


def test_trying_an_edit_changes_nothing(project):
    document, offset = project.at_cursor(TEXT)
    before = project.report()
    item = document.item_at(offset)
    assert [verdict.status for verdict in item.try_edits([Edit(offset, offset + 1, "one")]).verdicts] == [
        "ok"
    ]
    assert [found.code for found in item.try_edits([Edit(offset, offset + 1, "two")]).diagnostics] == [
        "unknown-name"
    ]
    assert [found.code for found in item.try_edits([Edit(offset, offset + 1, "(")]).diagnostics] == ["syntax"]
    body = document.text.index("S O.")
    assert document.item_at(body).try_edits([Edit(body, body + 3, "O")]).diagnostics == []
    project.edit(TEXT.replace("‸", "").replace("same ??", "same nat ?"))
    assert project.report().objects[:2] == before.objects[:2]
    assert project.statuses()["e"] == "ok"


def test_an_outdated_document_keeps_its_own_meanings(project):
    old, offset = project.at_cursor("definition ‸k : nat ≝ O.")
    [const] = old.item_at(offset).constants
    project.edit("definition k : bool ≝ true.")
    assert old.globals.declaration(const).type.name == "nat"
    assert project.document().globals.declaration(const).type.name == "bool"
