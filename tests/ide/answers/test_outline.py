from temperino.ide.answers.highlighting import semantic_tokens
from temperino.ide.answers.outline import folds, selections, symbols, workspace_symbols

DECLARATIONS = """\
inductive tree (A:Type[0]) : Type[0] ≝ | leaf : tree A | node (a:A) : forest A → tree A
with forest : Type[0] ≝ none : forest A.
record point : Type[0] ≝ { x : nat; y :> nat }.
(* definition hidden ≝ O. *)
let rec f (n:nat) on n : nat ≝ O and g (n:nat) on n : nat ≝ O. axiom- ax : nat.
theorem broken : nothing.
"""


def test_document_symbols(desk):
    found = symbols(desk.at(DECLARATIONS + "‸")[0])
    assert [(each.name, each.kind, [child.name for child in each.children]) for each in found] == [
        ("tree", "inductive", ["leaf", "node"]),
        ("forest", "inductive", ["none"]),
        ("point", "record", ["x", "y"]),
        ("f", "definition", []),
        ("g", "definition", []),
        ("ax", "axiom", []),
        ("broken", "theorem", []),
    ]


def test_workspace_symbols_need_no_check(desk):
    desk.project.write("sub/b.ma", DECLARATIONS)
    found = [heading.name for path, heading in workspace_symbols(desk.files, "") if path.endswith("b.ma")]
    assert found == ["tree", "leaf", "node", "forest", "none", "point", "x", "y", "f", "g", "ax", "broken"]
    assert [heading.name for _, heading in workspace_symbols(desk.files, "po")] == ["pow2", "point"]
    assert not desk.project.workspace.modules


def test_folds(desk):
    script = "lemma l : ∀b:bool. b = b. *\n[ normalize\n  %\n| % ] qed."
    document, _ = desk.at(f'include "base.ma".\n(* a\n b *)\naxiom a : nat.\n{script}‸')
    assert [(document.text[start:end], kind) for start, end, kind in folds(document)] == [
        ('include "base.ma".\ninclude "base.ma".', "imports"),
        ("(* a\n b *)", "comment"),
        (script, ""),
        ("[ normalize\n  %", ""),
    ]


def test_selections_follow_subterms(desk):
    document, offset = desk.at("lemma l : O = O. [ @(same ? (‸S O + O)) ] qed.")
    assert [document.text[start:end] for start, end in selections(document, offset)][:8] == [
        *("S", "S O", "S O + O", "(S O + O)", "same ? (S O + O)", "(same ? (S O + O))"),
        *("@(same ? (S O + O))", "[ @(same ? (S O + O))"),
    ]


def test_a_word_is_coloured_by_what_it_is_there(desk):
    document, start = desk.at("‸lemma cases : ∀lemma:nat. even lemma = true. #n cases n qed.")
    found = [
        (document.text[c.start : c.end], c.role, c.declares) for c in semantic_tokens(document, start, 10**6)
    ]
    assert found == [
        *[("lemma", "keyword", False), ("cases", "function", True), ("lemma", "variable", True)],
        *[("nat", "type", False), ("even", "function", False), ("lemma", "variable", False)],
        *[("true", "constructor", False), ("n", "variable", True), ("cases", "keyword", False)],
        *[("n", "variable", False), ("qed", "keyword", False)],
    ]
