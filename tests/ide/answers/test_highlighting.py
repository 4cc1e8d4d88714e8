from temperino.engine.document import Document
from temperino.ide.answers.highlighting import semantic_tokens


def roles(document):
    found = semantic_tokens(document, document.text.index("definition last"), len(document.text))
    return [(document.text[each.start : each.end], each.role) for each in found][2:]


def test_the_colours_of_an_unchanged_item_follow_the_edits_above_it(project):
    last = "definition last ≝ λx:nat. thing."
    for above, role in [("axiom thing : nat.", "function"), ("\n\naxiom thing : Prop.", "type")]:
        document = Document(project.workspace, project.edit(f"{above}\n{last}"))
        assert roles(document) == [("x", "variable"), ("nat", "type"), ("thing", role)]
    text = document.text.replace("axiom thing", "axiom other")
    skimmed = project.workspace.skim(document.path, text, len(text))
    assert roles(Document(project.workspace, skimmed)) == [("x", "variable"), ("nat", "type")]
    assert roles(document)[-1] == ("thing", "type")
