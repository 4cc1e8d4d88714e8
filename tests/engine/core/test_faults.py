"""A fault of the checker costs one error on one item."""

import os

from temperino.engine.core.codec import digest_text
from temperino.engine.core.monitor import Monitor
from temperino.kernel.limits import LimitError

AFTER = "definition user ≝ slow.\ndefinition apart : nat ≝ O."


class Faulty(Monitor):
    """Fails once in any item that is long enough to poll."""

    def __init__(self, error):
        super().__init__()
        self.error = error
        self.inside = False

    def enter(self, key):
        self.inside = bool(key)

    def poll(self):
        if self.inside:
            self.inside = False
            raise self.error


def test_an_exception_leaves_the_statement_usable(project):
    project.edit("")
    project.workspace.monitor = Faulty(KeyError("oops"))
    project.edit(project.runaway() + AFTER)
    assert project.findings() == [("internal-error", "slow")]
    assert project.statuses() == {"slow": "failed", "user": "conditional", "apart": "ok"}


def test_lack_of_memory_is_a_limit_and_is_not_cached(project, cache_folder):
    project.restart(cache_folder)
    project.check("base.ma")
    entries = len(os.listdir(cache_folder))
    project.workspace.monitor = Faulty(MemoryError())
    project.write("a.ma", project.HEADER + project.runaway() + AFTER)
    assert project.findings() == [("limit", "slow")]
    assert len(os.listdir(cache_folder)) == entries


def test_an_item_that_keeps_killing_workers_is_not_refined(project):
    project.workspace.monitor.crashes[digest_text(project.runaway().strip())] = 2
    project.edit(project.runaway() + AFTER)
    assert project.findings() == [("internal-error", "slow")]
    statuses = project.statuses()
    assert (statuses["slow"], statuses["apart"]) == ("invalid", "ok")


def test_a_retry_clears_what_a_dead_worker_left_in_any_file(project):
    lemma = "lemma l : Eq nat O O. % qed."
    project.workspace.monitor.crashes[digest_text(lemma)] = 1
    project.write("b.ma", project.HEADER + lemma)
    project.edit('include "b.ma". definition user ≝ l. definition apart ≝ O.')
    assert project.statuses() == {"user": "conditional", "apart": "ok"}
    project.workspace.retry_faults()
    assert project.statuses() == {"user": "ok", "apart": "ok"} and project.findings() == []
    assert "apart" not in project.check().rechecked


def test_a_runaway_computation_costs_its_item(project):
    project.edit("")
    project.workspace.monitor = Faulty(LimitError("too many steps"))  # sooner than the real bound
    project.edit(project.runaway() + AFTER)
    assert project.findings() == [("limit", "slow")]
    assert project.statuses() == {"slow": "failed", "user": "conditional", "apart": "ok"}
