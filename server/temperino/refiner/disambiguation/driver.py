"""Running a whole refinement: without coercions, then with, then revisiting guesses, then recovering."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, Generic, TypeVar

from temperino.refiner.errors import RefineError
from temperino.refiner.names import is_usable
from temperino.refiner.state import State
from temperino.syntax import tree

T = TypeVar("T")

_MAX_REVISITS: Final = 96
_MAX_REVISIT_STEPS: Final = 400_000

Skips = dict[tree.Node, int]


class _Search(Generic[T]):
    def __init__(self, state: State, work: Callable[[], T]) -> None:
        self.state = state
        self.work = work
        self.mark = state.metas.mark()
        self.results: list[T] = []
        self.runs = 0
        self.start = state.env.steps

    def run(self, skips: Skips) -> RefineError | None:
        state = self.state
        state.skipped, state.guesses = skips, {}
        state.memo.clear()
        state.meanings, state.mixed = dict(state.imposed), []
        self.runs += 1
        try:
            self.results.append(self.work())
        except RefineError as error:
            state.metas.undo(self.mark)
            return error
        return None

    def unify_meanings(self, skips: Skips) -> None:
        """After a success: prefer a reading in which a name means the same thing throughout."""
        state = self.state
        for name in state.mixed:
            kept = dict(state.imposed)
            for const in dict.fromkeys(state.scope.constants(name)):
                state.imposed = {**kept, name: const}
                if is_usable(state, const) and self._again({}):
                    skips = {}
                    break
            else:
                state.imposed = kept
                self._again(skips)
        state.imposed = {}

    def _again(self, skips: Skips) -> bool:
        self.state.metas.undo(self.mark)
        self.results.clear()
        return self.run(skips) is None

    def revisit(self, error: RefineError) -> tuple[RefineError, Skips]:
        """Change one guess at a time, earliest first, following whichever change gets furthest."""
        state = self.state
        best: tuple[RefineError, Skips] = (error, {})
        frontier: list[tuple[RefineError, Skips, Skips]] = [(error, {}, state.guesses)]
        seen: list[Skips] = []
        while frontier:
            frontier.sort(key=lambda entry: (entry[0].progress, -len(entry[1])))
            reached, skips, guesses = frontier[-1]
            if not guesses:
                frontier.pop()
                continue
            node = min(guesses, key=lambda each: (each.start, -each.end))
            changed = {**skips, node: guesses.pop(node) + 1}
            if changed in seen:
                continue
            seen.append(changed)
            if self.runs > _MAX_REVISITS or state.env.steps - self.start > _MAX_REVISIT_STEPS:
                break
            failure = self.run(changed)
            if failure is None:
                break
            if failure.progress > best[0].progress:
                best = (failure, changed)
            if failure.progress >= reached.progress:
                frontier.append((failure, changed, state.guesses))
        return best


def refine(state: State, work: Callable[[], T], recover: bool = True) -> T:
    """Run `work`, maybe many times. Its errors go to `state.errors`; without `recover`, one is raised."""
    mark, inventions, overloads = state.metas.mark(), state.inventions, state.overloads
    result = _refine(state, work, recover)
    if state.inventions == inventions or state.overloads == overloads or state.errors:
        return result
    state.metas.undo(mark)
    state.inventive = False  # a reading that Matita would find is preferred
    try:
        return _refine(state, work, False)
    except RefineError:
        state.metas.undo(mark)
    finally:
        state.inventive = True
    return _refine(state, work, recover)


def _refine(state: State, work: Callable[[], T], recover: bool) -> T:
    search = _Search(state, work)
    withheld, overloads = state.coercions_withheld, state.overloads
    state.coercing = False
    try:
        error = search.run({})
        if error is not None and not error.is_final and state.coercions_withheld > withheld:
            search.revisit(error)
    finally:
        state.coercing = True
    if not search.results and state.coercions_withheld > withheld:
        if state.overloads > overloads:
            state.latest_only = True
            try:
                search.run({})
            finally:
                state.latest_only = False
        if not search.results:
            search.runs, search.start = 0, state.env.steps
            error = search.run({})
    skips: Skips = {}
    if error is not None and not search.results and not error.is_final:
        error, skips = search.revisit(error)
    if search.results and state.mixed:
        search.unify_meanings(state.skipped)
    state.skipped = {}
    if search.results:
        return search.results[0]
    error = error or search.run({})
    if error is None:
        return search.results[0]
    if not recover:
        raise error
    state.skipped = skips
    state.memo.clear()
    state.recovering = True
    try:
        return work()
    finally:
        state.recovering = False
        state.skipped = {}
