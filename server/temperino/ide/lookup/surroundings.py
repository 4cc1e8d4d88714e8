"""The variables in scope and the expected type at the cursor, in text that is still being typed."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import partial

from temperino.engine.commands.outcome import ProofState
from temperino.engine.document import CheckedItem
from temperino.engine.text.words import NAME, Word, brackets, words
from temperino.ide.lookup.sandbox import Sandbox, closers, parse_term
from temperino.ide.refusal import Refused
from temperino.kernel.substitution import variable_type
from temperino.kernel.terms import EMPTY, Const, Context, Match, Term
from temperino.refiner import info
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.info import InfoNode
from temperino.syntax import steps
from temperino.syntax.diagnostics import Edit
from temperino.tactics.procedural.structural import padded

# Ways to finish an incomplete binder, `let` or `match`, so that the text parses.
_SEQUELS = ("", ". ?", " in ?", " with [ _ ⇒ ? ]")


@dataclass(frozen=True)
class Surroundings:
    """The context and the expected type at the cursor, as terms of a sandbox.

    In a pattern, `inductive` is the type that is matched on.
    """

    context: Context = EMPTY
    expected: Term | None = None
    inductive: Const | None = None


def named_variables(context: Context) -> list[tuple[str, Term]]:
    """The variables that can be named, with their types, innermost first."""
    found: dict[str, Term] = {}
    for index, entry in enumerate(reversed(context.entries())):
        if NAME.fullmatch(entry.name) and entry.name not in found:
            found[entry.name] = variable_type(context, index)
    return list(found.items())


def in_script(item: CheckedItem, offset: int) -> bool:
    """Whether what is typed there, in or after the item, is part of a tactic."""
    script = item.syntax.script
    if script:
        return script[0].start <= offset and not (
            isinstance(script[-1], steps.Qed) and offset > script[-1].start
        )
    return offset >= item.end and not item.syntax.errors and bool(item.goals)


def state_at(item: CheckedItem, offset: int) -> ProofState | None:
    """The last state before the offset. An object that has no script yet is given an empty one."""
    empty = Edit(item.end, item.end, " ;")
    states = item.states if item.syntax.script else item.try_edits([empty], True).states
    index = bisect_right(states, offset, key=lambda state: state.offset)
    return states[index - 1] if index else None


def tokens_of_step(item: CheckedItem, offset: int) -> list[Word]:
    """The tokens from the start of the step at the offset, up to the offset."""
    start = max((step.start for step in item.syntax.script if step.start < offset), default=offset)
    return words(item.document.text, start, offset, item.scope_before())


def surroundings(sandbox: Sandbox, item: CheckedItem, start: int, end: int, pattern: bool) -> Surroundings:
    """The surroundings of a term, or a `pattern`, that would replace the range.

    They are found by refining the item with a `?` there, and whatever else it needs to parse.
    """
    probe = "_ ⇒ ?" if pattern else "?"
    if in_script(item, start):
        return _in_tactic(sandbox, item, start, probe)
    text = item.document.text
    attempts = [] if item.syntax.script or start >= item.end else [(end, probe)]
    closing = closers(text[item.start : start])
    attempts += [(max(end, item.end), f"{probe}{sequel}{closing}.") for sequel in _SEQUELS]
    for stop, filler in attempts:
        outcome = item.try_edits([Edit(start, stop, filler)], detailed=True)
        found = _read(sandbox, outcome.info, start, pattern)
        if found is not None:
            return found
    return Surroundings()


def _read(sandbox: Sandbox, seen: list[InfoNode], offset: int, pattern: bool) -> Surroundings | None:
    for node in sorted(seen, key=lambda each: each.end - each.start):
        if pattern and isinstance(node.term, Match) and node.start < offset < node.end:
            return Surroundings(inductive=node.term.inductive)
        if not pattern and node.kind == info.HOLE and node.start == offset:
            return Surroundings(sandbox.context(node.context), sandbox.term(node.type))
    return None


def _in_tactic(sandbox: Sandbox, item: CheckedItem, start: int, probe: str) -> Surroundings:
    """Only the term at the cursor is refined, on the goal that the script had reached."""
    state = state_at(item, start)
    if state is None or not state.sequents:
        return Surroundings()
    goal = sandbox.goal(state.sequents[0])
    context, type = goal.context, goal.sequent_type()
    tokens = tokens_of_step(item, start)
    opening = next((word for word in brackets(tokens)[1] if word.text == "("), None)
    before = tokens if opening is None else tokens[: tokens.index(opening)]
    applies = bool(before) and before[-1].text in ("@", "applyS")
    if opening is None:
        return Surroundings(context, type if applies else None)
    typed = item.document.text[opening.start : start]
    refiner = sandbox.refiner
    for sequel in _SEQUELS:
        try:
            node = parse_term(typed + probe + sequel + closers(typed), sandbox.scope)
        except Refused:
            continue
        check = partial(refiner.check, context, padded(node, []), type)
        refine(refiner, check if applies else partial(refiner.infer, context, node))
        refiner.errors = []
        return _read(sandbox, sandbox.metas.info, len(typed), probe != "?") or Surroundings(context)
    return Surroundings(context)
