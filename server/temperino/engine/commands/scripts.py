"""Running the script of an object, and recording the goals at each step for editors."""

from __future__ import annotations

from temperino.auto.tactic import Auto
from temperino.engine.commands.job import Job
from temperino.engine.outcome import ProofState, Sequent
from temperino.kernel.substitution import instantiate
from temperino.kernel.terms import EMPTY, Context, Meta, MetaVar, Term
from temperino.refiner.metas import SORT, START, Unknown, unassigned
from temperino.refiner.objects import Draft
from temperino.refiner.rebuild import map_children
from temperino.syntax import steps
from temperino.tactics.prover import Prover, still_open
from temperino.tactics.script import Progress, advance
from temperino.tactics.stack import Stack


def run_script(job: Job, draft: Draft) -> tuple[list[Unknown], bool]:
    """The goals left, and whether a step failed."""
    script = job.item.script
    prover = Prover(job.refiner, Auto(job.refiner))
    held = set(unassigned(draft.terms(), deep=True))
    goals = [goal for goal in prover.metas.goals_since(START) if goal in held and goal.kind != SORT]
    progress = Progress(Stack(goals, []))
    if any(goal.poison for goal in held):  # the goals are not those that the script was written for
        progress = Progress(Stack([], []), True, 0)
    camera = _Camera()
    if job.record:
        job.outcome.states.append(camera.state(job.item.start, progress.stack))
    for step in script:
        if not isinstance(step, steps.Qed):
            progress = advance(prover, progress, step)
            job.flush_errors()
            while prover.remarks:
                job.report_error(*prover.remarks.pop(0))
            if job.record and progress.skipping < 0:
                job.outcome.states.append(camera.state(step.end, progress.stack))
    left = progress.stack.every_goal()
    for goal in left:
        goal.written = True
    last = script[-1]
    if isinstance(last, steps.Qed) and left and not progress.failed:
        count = "1 goal is" if len(left) == 1 else f"{len(left)} goals are"
        job.report(last.start, last.end, "unfinished-proof", f"the proof is not finished: {count} still open")
    return left, progress.failed


class _Camera:
    """Copies goals as they are now, so that later assignments do not show in them."""

    def __init__(self) -> None:
        self._settled: dict[Context, Context] = {EMPTY: EMPTY}
        self._copies: dict[MetaVar, MetaVar] = {}

    def state(self, offset: int, stack: Stack) -> ProofState:
        sequents = [
            Sequent(self._context(goal.context), self._term(EMPTY, goal.sequent_type()))
            for goal in stack.every_goal()
        ]
        return ProofState(offset, tuple(sequents), len(still_open(stack.focused)))

    def _term(self, context: Context, term: Term) -> Term:
        term = instantiate(term)
        if not term.has_meta:
            return term
        if isinstance(term, Meta):
            copy = self._copies.setdefault(term.variable, MetaVar(term.variable.context, None))
            return Meta(copy, [self._term(context, entry) for entry in term.prefix], term.shift)
        return map_children(context, term, self._term)

    def _context(self, context: Context) -> Context:
        entries: list[Context] = []
        while context not in self._settled:
            entries.append(context)
            context = context.parent
        copy = self._settled[context]
        settled = True
        for entry in reversed(entries):
            type = self._term(EMPTY, entry.type)
            value = None if entry.value is None else self._term(EMPTY, entry.value)
            same = copy is entry.parent and type is entry.type and value is entry.value
            copy = entry if same else Context(copy, entry.name, type, value)
            settled = settled and not type.has_meta and (value is None or not value.has_meta)
            if settled:
                self._settled[entry] = copy
        return copy
