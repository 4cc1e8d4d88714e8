"""A workspace that an editor keeps: it assumes proofs for a while, and gives memory back."""

from queue import SimpleQueue

from temperino.engine.cache.folder import Cache
from temperino.engine.processes.backlog import Backlog
from temperino.engine.tidying import collect_garbage, forget_closed_files

LIBRARY = """\
lemma wrong : Eq nat O (S O). % qed.
lemma hidden : Eq nat O O. % qed-.
lemma data : nat. @O qed.
"""
USER = 'include "b.ma". lemma a : Eq nat O (S O). @wrong qed. lemma b : Eq nat data O. % qed.'


def test_what_rests_on_an_assumed_proof_is_not_ok_and_never_stored(project, cache_folder):
    project.write("b.ma", project.HEADER + LIBRARY)
    project.restart(cache_folder)
    news = SimpleQueue()
    backlog = Backlog(project.workspace, lambda: news.put(None))
    project.workspace.set_text(project.path("a.ma"), project.HEADER + USER)
    backlog.defer(project.path("a.ma"))
    project.workspace.cache = None  # or the workers might be there first
    assert project.statuses("b.ma") == {"wrong": "conditional", "hidden": "conditional", "data": "ok"}
    assert project.statuses() == {"a": "conditional", "b": "ok"}
    assert project.findings() == [("pending", '"b.ma"')]
    assert not project.check("b.ma").reliable

    project.workspace.cache = Cache(str(cache_folder))
    backlog.use_all_cores()
    while project.workspace.deferred:
        news.get(timeout=300)
        backlog.update()
    assert project.check("b.ma").rechecked == []
    later = project.report(), project.report("b.ma")
    project.restart()
    project.edit(USER)
    assert later == (project.report(), project.report("b.ma"))
    assert project.statuses("b.ma")["wrong"] == "failed"


def test_closed_files_are_forgotten_but_not_what_an_open_one_includes(project):
    workspace = project.workspace
    project.edit("axiom a : Prop.")
    project.edit(f"axiom b : Prop. (* {'.' * 200_000} *)", "b.ma")
    assert not forget_closed_files(workspace)
    workspace.set_text(project.path("b.ma"), None)
    assert forget_closed_files(workspace)
    collect_garbage(workspace)
    assert set(workspace.modules) == {project.path("a.ma"), project.path("base.ma")}
    modules = {workspace.files.module_of(path) for path in workspace.modules}
    assert {const.module for const in workspace.constants.known()} == modules


def test_names_that_are_gone_are_forgotten(project):
    counts = []
    for number in range(500):
        project.edit(f"axiom a{number} : Prop.")
        if number % 250 == 249:
            collect_garbage(project.workspace)
            counts.append(len(project.workspace.constants.known()))
    assert counts[0] == counts[1]
