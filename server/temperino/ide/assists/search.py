"""Proof search in the editor: spelling out what a call used, and searching on request."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Final

from temperino.engine.commands.outcome import Sequent
from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import NAME
from temperino.ide.assists.edits import REWRITE, Action, Edit, does_no_harm, fitted
from temperino.ide.assists.proving import insertion_point
from temperino.ide.lookup.info_nodes import Use, open_hole, searches_at, uses
from temperino.ide.lookup.sandbox import Sandbox
from temperino.ide.lookup.surroundings import state_at
from temperino.ide.refusal import Refused
from temperino.kernel.limits import MAX_STEPS
from temperino.kernel.terms import Const
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import occurrence
from temperino.syntax import steps
from temperino.syntax.walk import walk

MAX_DEPTH: Final = 5


def _call(depth: int, options: dict[str, str], used: list[Use]) -> str:
    """The text `/depth by lemmas/`. Hypotheses need no mention, unless `nohyps` hides them."""
    names = [
        e.name for e in used if NAME.fullmatch(e.name) and (isinstance(e.term, Const) or "nohyps" in options)
    ]
    words = [] if "demod" in options else [str(depth)]
    words += [f"{name}={value}" if value else name for name, value in options.items()]
    return f"/{' '.join([*words, 'by', ', '.join(dict.fromkeys(names))]).rstrip()}/"


def _goals_left(sandbox: Sandbox, sequents: tuple[Sequent, ...], tactic: str) -> int | None:
    goals = [sandbox.goal(sequent) for sequent in sequents]
    return sandbox.attempt(lambda: len(sandbox.run(goals, tactic)), MAX_STEPS)


def spell_out(item: CheckedItem, offset: int) -> Iterator[Action]:
    """Offer to rewrite the search at the cursor with the lemmas that it used, if it closes as many goals."""
    seen = searches_at(item, offset)
    calls = (part for part in walk(item.syntax) if isinstance(part, steps.Auto)) if seen else ()
    call = next((each for each in calls if each.start == seen[0].start), None)
    if call is None or call.search.lemmas:
        return
    before, after = state_at(item, call.start), state_at(item, call.end)
    is_nested = all(step is not call for step in item.syntax.script)
    least = call.search.depth or 1
    for depth in (least, least + 1):
        text = _call(depth, call.search.options, uses(seen))
        edit = Edit(call.start, call.end, text)
        if text == item.document.text[call.start : call.end] or before is None or after is None:
            return
        # Running the one step is much cheaper than checking the whole script again.
        if (
            does_no_harm(item, edit)
            if is_nested
            else _goals_left(Sandbox(item), before.sequents[: before.focused], text) == after.focused
        ):
            yield Action(f"Rewrite as `{text}`", REWRITE, edit)
            return


def has_goal(document: Document, offset: int) -> bool:
    item = document.item_at(offset)
    return item is not None and (open_hole(item, offset) or insertion_point(item, offset)) is not None


def search(document: Document, offset: int) -> Edit:
    """A term for the open `?` at the cursor, or else the next tactic."""
    item = document.item_at(offset)
    hole = None if item is None else open_hole(item, offset)
    if item is not None and hole is not None:
        edit = fitted(item, hole.start, hole.end, _solve(item, Sequent(hole.context, hole.type)).proof)
        if not does_no_harm(item, edit):
            raise Refused("the proof that was found cannot be written out here: use a script")
        return edit
    slot = None if item is None else insertion_point(item, offset)
    if item is None or slot is None:
        raise Refused("there is no goal here")
    solution = _solve(item, slot.sequent)
    explicit = _call(solution.depth, {}, solution.used)
    has_lemmas = any(isinstance(use.term, Const) for use in solution.used)
    if has_lemmas and _goals_left(Sandbox(item), (slot.sequent,), explicit) == 0:
        return slot.edit(item, explicit)
    return slot.edit(item, "//" if solution.depth == 1 else f"/{solution.depth}/")


@dataclass(frozen=True)
class _Solution:
    depth: int
    used: list[Use]
    proof: str


def _solve(item: CheckedItem, sequent: Sequent) -> _Solution:
    """Quick searches of growing depth, then the thorough one that a script falls back on."""
    sandbox = Sandbox(item, item.scope_before())
    goal = sandbox.goal(sequent)

    def work(depth: int, thorough: bool) -> _Solution | None:
        if sandbox.run([goal], f"/{depth}/", thorough):
            return None
        proof = item.printer.term(goal.context, instantiate(occurrence(goal)))
        return _Solution(depth, uses(sandbox.metas.info), proof)

    for depth, thorough in [*((each, False) for each in range(1, MAX_DEPTH + 1)), (2, True)]:
        solution = sandbox.attempt(partial(work, depth, thorough), MAX_STEPS)
        if solution is not None:
            return solution
    raise Refused(f"no proof of depth {MAX_DEPTH} or less was found")
