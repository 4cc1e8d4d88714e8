"""`assemble` against the kernel's `instantiate`, on the proofs that scripts build."""

from pathlib import Path

import temperino
from temperino.engine.api import check
from temperino.kernel.traverse import equal
from temperino.refiner.assembly import assemble
from temperino.refiner.instantiation import instantiate

LIST = Path(temperino.__file__).parent / "std" / "list.ma"
SCRIPTS = """
lemma cleared : ∀A,B,C:Prop. A → B → (A → C) → C. #A #B #C #a #b #f -b lapply (f a) -f -a #c @c qed.
lemma open : ∀A:Prop. ∀n:nat. A → n = n → ∃m. m = n. #A #n #a #e -a cut A [ | #b -e %{n} ]
lemma solved : ∀x,y,l. S x :: l = [S y] → x = y. #x #y #l #e destruct letin z ≝ (S y) % qed.
"""


def test_it_gives_what_instantiating_gives(project):
    text = LIST.read_text("utf-8") + SCRIPTS
    assert not check(text=text).errors
    project.workspace.set_text(project.path("a.ma"), text)
    project.workspace.set_folders([str(LIST.parent)])
    runs = [memo.details.outcome.checkpoints for memo in project.check().memos]
    bodies = [run.draft.members[0].body for run in runs if run is not None]
    assert len(bodies) > 3
    assert all(equal(assemble(body), instantiate(body)) for body in bodies)
