"""The goals at the cursor."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from typing import Final

from temperino.engine.commands.outcome import Goal, Hypothesis, ProofState, Sequent
from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import Span
from temperino.ide.lookup.subterms import Subject
from temperino.printer.explorer import Explorer, Row
from temperino.printer.lens import Display, Part
from temperino.syntax import steps

_USUAL: Final = Display()
PUNCTUATION: Final = (
    *(steps.OpenBranches, steps.NextBranch, steps.CloseBranches, steps.Semicolon, steps.Dot, steps.Skip),
    *(steps.SelectPositions, steps.SelectNamed, steps.SelectRest, steps.Focus, steps.Unfocus, steps.Qed),
)


@dataclass(frozen=True)
class Change:
    """Whether the last tactic made or altered a goal's conclusion, and each of its hypotheses.

    `marks` has, for each row, the smallest subterms that changed; none if it changed as a whole.
    """

    conclusion: bool
    hypotheses: tuple[bool, ...]
    marks: tuple[tuple[Span, ...], ...]


@dataclass(frozen=True)
class Goals:
    """The next tactic acts on the first `focused` goals. Outside a script, all count as focused."""

    goals: tuple[Goal, ...] = ()
    focused: int = 0
    changes: tuple[Change, ...] = ()  # in a script, one for each goal
    names: tuple[str, ...] = ()  # `?1` for a goal that another mentions; else ""
    wholes: tuple[Subject, ...] = field(default=(), compare=False)  # each goal's whole conclusion

    def subject(self, goal: int, row: int, span: Span | None) -> Subject | None:
        """The smallest part of that row that holds the span. The conclusion is the last row."""
        if not 0 <= goal < len(self.wholes) or not 0 <= row < len(self.wholes[goal].rows):
            return None
        whole = self.wholes[goal]
        line = whole.rows[row]
        if span is None:
            return whole if line.entry is None else replace(whole, row=line, part=None)
        around = [part for part in line.parts() if part.start <= span[0] and span[1] <= part.end]
        return replace(whole, row=line, part=around[-1]) if around else None


def goals_at(document: Document, offset: int, display: Display = _USUAL) -> Goals:
    """In a script, the goals after the last step before the cursor; elsewhere, the item's open goals."""
    item = document.item_at(offset)
    if item is None or (offset > item.end and not _awaits_steps(item)):
        return Goals()
    explorer = Explorer(item.printer, display)
    before = bisect_right(item.states, offset, key=lambda state: state.offset)
    if not before:
        pairs = sorted(
            zip(item.goals, item.sequents, strict=False),
            key=lambda pair: (not pair[0].start <= offset <= pair[0].end, pair[0].start),
        )
        return _shown(item, explorer, [((goal.start, goal.end), each) for goal, each in pairs], len(pairs))
    state = item.states[before - 1]
    found = _shown(item, explorer, [((state.offset,) * 2, each) for each in state.sequents], state.focused)
    earlier = _before_last_tactic(item, state)
    old = [explorer.sequent(each.context, each.type) for each in earlier.sequents]
    return replace(found, changes=tuple(_change(each.rows, old, earlier.focused) for each in found.wholes))


def _shown(item: CheckedItem, explorer: Explorer, placed: list[tuple[Span, Sequent]], focused: int) -> Goals:
    name = item.verdicts[0].name if item.verdicts else ""
    goals, wholes = [], []
    for index, (span, sequent) in enumerate(placed):
        rows = explorer.sequent(sequent.context, sequent.type)
        hypotheses = tuple(Hypothesis(row.name, row.type, row.value) for row in rows[:-1])
        goals.append(Goal(name, *span, rows[-1].type, hypotheses))
        wholes.append(Subject(item, explorer, index, sequent, rows, rows[-1], rows[-1].roots[0]))
    numbers = explorer.lens.numbers
    names = tuple(f"?{numbers[each.serial]}" if each.serial in numbers else "" for _, each in placed)
    return Goals(tuple(goals), focused, (), names, tuple(wholes))


def _awaits_steps(item: CheckedItem) -> bool:
    """Whether the next tactic would be typed in the blank space after the item."""
    script = item.syntax.script
    return bool(item.states) and not (script and isinstance(script[-1], steps.Qed))


def _before_last_tactic(item: CheckedItem, state: ProofState) -> ProofState:
    for step in reversed(item.syntax.script):
        if step.end <= state.offset and not isinstance(step, PUNCTUATION):
            return item.states[bisect_right(item.states, step.start, key=lambda each: each.offset) - 1]
    return state


def _change(rows: list[Row], old: list[list[Row]], focused: int) -> Change:
    """Compare a goal with the `old` ones. One that is new is compared with those that were in focus."""
    texts = [(row.name, row.text) for row in rows]
    same = [each for each in old if [(row.name, row.text) for row in each] == texts]
    parents = same or old[:focused]
    known = {(row.name, row.text) for parent in parents for row in parent}
    changed = [text not in known for text in texts]
    marks = []
    for row, is_changed in zip(rows, changed, strict=True):
        namesakes = (
            [each for parent in parents for each in parent if each.name == row.name] if is_changed else []
        )
        found = [_differences(row, each) for each in namesakes]
        marks.append(min(filter(None, found), key=lambda spans: sum(b - a for a, b in spans), default=()))
    return Change(changed[-1], tuple(changed[:-1]), tuple(marks))


def _differences(new: Row, old: Row) -> tuple[Span, ...]:
    """The outermost parts whose own tokens differ; none if that is the whole row."""
    found: list[Span] = []
    pending = list(zip(new.roots, old.roots, strict=True)) if len(new.roots) == len(old.roots) else []
    while pending:
        one, other = pending.pop()
        is_call = _own_tokens(new, one) == "" and bool(one.children) and bool(other.children)
        is_alike = len(one.children) == len(other.children) and _own_tokens(new, one) == _own_tokens(
            old, other
        )
        if is_alike and not (is_call and _text(new, one.children[0]) != _text(old, other.children[0])):
            pending += zip(one.children, other.children, strict=True)
        else:
            found.append((one.start, one.end))
    return () if found == [(0, len(new.text))] else tuple(sorted(found))


def _text(row: Row, part: Part) -> str:
    return row.text[part.start : part.end]


def _own_tokens(row: Row, part: Part) -> str:
    """The text of a part without its operands, and without the blanks and parentheses that they need."""
    edges = [part.start, *(edge for child in part.children for edge in (child.start, child.end)), part.end]
    gaps = "".join(row.text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    return "".join(gaps.replace("(", "").replace(")", "").split())
