"""Which of an item's events Matita would refuse: the `not-matita` warnings."""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.engine.commands.second_reading import NEEDED
from temperino.engine.wording.not_matita import MESSAGES, ONCE_IN_A_FILE
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import library_names, steps, tree
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, Edit, Fix
from temperino.syntax.events import Event, Kind
from temperino.syntax.scope import MUTUAL, NUMERALS, const_key, uri_of


def report_incompatibilities(job: Job) -> None:
    said: set[str] = set()
    for event in job.events() + job.item.events:
        if event.kind in NEEDED or _matita_accepts(job, event):
            continue
        message = MESSAGES[event.kind].format("" if event.subject is None else event.subject.name)
        if message not in said or message not in ONCE_IN_A_FILE:
            said.add(message)
            job.add(
                Diagnostic(event.start, event.end, NOT_MATITA, message, "warning", fixes=_fixes(job, event))
            )


def _matita_accepts(job: Job, event: Event) -> bool:
    """Whether Matita can do it after all, which for some events depends on the library in scope."""
    kind, subject = event.kind, event.subject
    if subject is None:
        return kind is Kind.NUMERAL and len(job.scope.get(NUMERALS)) > 0
    if kind is Kind.DERIVED_DECLARATION:
        return not job.scope.get(const_key(MUTUAL, subject))
    if kind is Kind.SEARCH_REWRITES:
        return uri_of(job.scope, subject.module) == library_names.LOGIC
    if kind is Kind.DESTRUCT:
        known = subject.name in (library_names.EQ, library_names.JMEQ)
        return known and _came_earlier(job, library_names.transport(0))
    return subject.name == library_names.EQ and (
        kind is Kind.REWRITE_BACKWARD or _came_earlier(job, library_names.EQ_IND_R)
    )


def _came_earlier(job: Job, name: str) -> bool:
    own = [each.const for each in job.outcome.declared]
    return any(const not in own for const in job.scope.constants(name))


def _fixes(job: Job, event: Event) -> tuple[Fix, ...]:
    item = job.item
    if event.kind in (Kind.BARE_ARROW, Kind.NUMBERED_UNIVERSE):
        return (
            Fix("Include `basics/pts.ma`", (Edit(item.start, item.start, 'include "basics/pts.ma".\n'),)),
        )
    if event.kind in (Kind.QUERY, Kind.QED_WITHOUT_GOAL, Kind.TACTIC_WITHOUT_GOAL):
        return (Fix("Remove it", (Edit(event.start, event.end, ""),)),)
    if event.kind is Kind.QED_MISSING:
        return (Fix("Add `qed.`", (Edit(item.end, item.end, " qed."),)),)
    return event.fixes


def emit_ending(job: Job, first: list[Metavariable], left: list[Metavariable]) -> None:
    """Note how a script without errors ends, if Matita may mind. It began with the `first` goals."""
    last = job.item.script[-1]
    if not isinstance(last, steps.Qed):
        job.refiner.emit(Kind.GOAL_LEFT if left else Kind.QED_MISSING, tree.Node(last.start, last.end))
    elif not first:
        job.refiner.emit(Kind.QED_WITHOUT_GOAL, tree.Node(last.start, job.item.end))
