"""Refining a whole command, or a tactic's whole argument: pass after pass, until one succeeds."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, Generic, NamedTuple, TypeVar

from temperino.kernel.terms import Var
from temperino.refiner.backtracking import ALL, Choice
from temperino.refiner.errors import RefineError
from temperino.refiner.mode import BY_NAME, COERCIONS, DEFAULT, EXTENSIONS, OVERLOADS, RECOVERY, Mode, Run
from temperino.refiner.names import is_usable
from temperino.refiner.state import State
from temperino.refiner.unification.metas import unassigned
from temperino.syntax import tree

T = TypeVar("T")

_MAX_REVISITS: Final = 96
_MAX_REVISIT_STEPS: Final = 400_000


class Pass(NamedTuple):
    allows: Mode
    needs: Mode  # it is skipped unless earlier runs had a use for all of these, allowed there or not
    revisits: bool  # whether it changes the guesses of the last run, instead of starting afresh


PASSES: Final = (
    Pass(allows=OVERLOADS, needs=0, revisits=False),  # nearly every term ends here
    # Other meanings are tried before resorting to a coercion. If none would help, the last pass tries them.
    Pass(allows=OVERLOADS, needs=COERCIONS, revisits=True),
    Pass(allows=COERCIONS, needs=COERCIONS | OVERLOADS, revisits=False),
    Pass(allows=COERCIONS | OVERLOADS, needs=COERCIONS, revisits=False),
    Pass(allows=COERCIONS | OVERLOADS, needs=0, revisits=True),
    Pass(allows=COERCIONS | OVERLOADS | BY_NAME, needs=BY_NAME, revisits=False),
)


def refine(state: State, work: Callable[[], T], recover: bool = True) -> T:
    """Run `work`, maybe many times. Its errors go to `state.errors`; without `recover`, one is raised."""
    search = _Search(state, work)
    run = search.passes(EXTENSIONS)
    if run.error is not None:
        if not recover:
            raise run.error
        run = search.run(Run(DEFAULT | RECOVERY, run.skipped))
    # A reading that needs only the paper's rules is preferred, if another meaning of a name gives one.
    may_do_without = search.used & EXTENSIONS and search.used & OVERLOADS and not state.errors
    if may_do_without and search.passes(extensions=0).error is not None:
        search.run(run.again())
    return search.results[-1]


def _suspects(run: Run, error: RefineError) -> list[tree.Node]:
    """For each unknown in the type of a variable in error, the innermost guess that settled it."""
    if not run.revisitable:
        return []
    context = error.context
    blamed = [each.index for each in error.terms if isinstance(each, Var) and each.index < context.length]
    found: list[tree.Node] = []
    for unknown in unassigned([context.entry(index).type for index in blamed]):
        guesses = [node for node in run.revisitable if unknown in run.assigned[node]]
        if guesses:
            found.append(min(guesses, key=lambda node: node.end - node.start))
    return found


class _Search(Generic[T]):
    """Each run undoes the one before it, so the state is always that of the last."""

    def __init__(self, state: State, work: Callable[[], T]) -> None:
        self.state = state
        self.work = work
        self.choice = Choice(state, ALL)
        self.results: list[T] = []
        self.used: Mode = 0  # what some run had a use for

    def run(self, run: Run) -> Run:
        state, outer = self.state, self.state.run
        state.run, state.meanings = run, dict(run.imposed)
        state.memo.clear()
        failures, run.steps_at_start = len(self.choice.errors), state.env.steps
        try:
            with self.choice.under(run.mode):
                self.results.append(self.choice.keep(self.work()))
        finally:
            state.run = outer
        if len(self.choice.errors) > failures:
            run.error = self.choice.errors[-1]
            run.suspects = _suspects(run, run.error)
        self.used |= run.used | (COERCIONS if run.missed_coercions else 0)
        return run

    def passes(self, extensions: Mode) -> Run:
        """The run that succeeded, or else the one to blame."""
        self.used = 0
        run = self.run(Run(PASSES[0].allows | extensions))
        for each in PASSES[1:]:
            if run.error is None:
                break
            if self.used & each.needs == each.needs:
                mode = each.allows | extensions
                later = self.revisit(run, mode) if each.revisits else self.run(Run(mode))
                run = run if mode & BY_NAME and later.error is not None else later
        return self.with_uniform_names(run) if run.error is None and run.mixed_names else run

    def revisit(self, failed: Run, mode: Mode) -> Run:
        """Change one guess at a time, following whichever change gets furthest. The suspects come first,
        and then the earliest."""
        assert failed.error is not None
        best, frontier = failed, [] if failed.error.is_fatal else [failed]
        seen: list[dict[tree.Node, int]] = []
        while frontier:
            frontier.sort(key=lambda each: (each.rank(), bool(each.suspects), -len(each.skipped)))
            last = frontier[-1]
            if not last.revisitable:
                frontier.pop()
                continue
            node = min(last.suspects or last.revisitable, key=lambda each: (each.start, -each.end))
            last.suspects = [each for each in last.suspects if each is not node]
            skipped = {**last.skipped, node: last.revisitable.pop(node) + 1}
            if skipped in seen:
                continue
            seen.append(skipped)
            if len(seen) > _MAX_REVISITS or self.state.env.steps - failed.steps_at_start > _MAX_REVISIT_STEPS:
                break
            run = self.run(Run(mode, skipped))
            if run.error is None:
                return run
            if run.rank() > best.rank():
                best = run
            if run.rank() >= last.rank():
                frontier.append(run)
        return best

    def with_uniform_names(self, best: Run) -> Run:
        """After a success: prefer a reading in which a name means the same thing throughout."""
        mode = best.mode | COERCIONS | OVERLOADS
        for name in best.mixed_names:
            for const in dict.fromkeys(self.state.scope.constants(name)):
                run = Run(mode, imposed={**best.imposed, name: const})
                if is_usable(self.state, const) and self.run(run).error is None:
                    best = run
                    break
            else:
                best = self.run(best.again())
        return best
