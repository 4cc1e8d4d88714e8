"""Actions on a goal: terms for an open `?`, tactics in a script. Each is tried before it is offered."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from temperino.engine.commands.outcome import Sequent
from temperino.engine.document import CheckedItem
from temperino.engine.text.words import comments, line_start, one_line
from temperino.ide.assists.edits import FIX, Action, Edit, does_no_harm, findings, fitted
from temperino.ide.assists.naming import field_names, introduce, products
from temperino.ide.lookup.sandbox import Sandbox
from temperino.ide.lookup.surroundings import in_script, named_variables, state_at
from temperino.kernel.declarations import Inductive
from temperino.kernel.reduction import telescope
from temperino.kernel.terms import EMPTY, Const, Context, Term, head_of
from temperino.kernel.traverse import uses_constant
from temperino.refiner.info import InfoNode
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import steps
from temperino.syntax.diagnostics import Diagnostic

_MAX_SPLITS: Final = 6
_MAX_FILLS: Final = 8
_TITLE_WIDTH: Final = 48


def _reduced(sandbox: Sandbox, context: Context, type: Term) -> Term:
    return sandbox.attempt(lambda: sandbox.refiner.whnf(context, type)) or type


def _inductive(sandbox: Sandbox, context: Context, type: Term) -> Inductive | None:
    head = head_of(_reduced(sandbox, context, type))
    declaration = sandbox.env.globals.declaration(head) if isinstance(head, Const) else None
    return declaration if isinstance(declaration, Inductive) else None


def _splittable(sandbox: Sandbox, context: Context) -> list[tuple[str, Inductive]]:
    found = [(name, _inductive(sandbox, context, type)) for name, type in named_variables(context)]
    return [(name, inductive) for name, inductive in found if inductive is not None][:_MAX_SPLITS]


def introductions(sandbox: Sandbox, context: Context, type: Term) -> list[str]:
    type = type if products(type) else _reduced(sandbox, context, type)
    return introduce(sandbox, context, type, products(type))


def fillers(sandbox: Sandbox, context: Context, type: Term) -> list[tuple[str, int, int]]:
    """The hypotheses and constructors that fit the type.

    Each comes as its name, how many arguments it needs, and its number as a constructor, or 0.
    """
    inductive = _inductive(sandbox, context, type)
    options = [(name, own, 0) for name, own in named_variables(context)]
    for number, const in enumerate([] if inductive is None else inductive.constructors, 1):
        options.append((const.name, sandbox.env.type_of(const), number))
    found = [(name, sandbox.arguments_to_fit(context, own, type), number) for name, own, number in options]
    fitting = [(name, count, number) for name, count, number in found if count is not None]
    return [each for each in fitting if not each[2]][:_MAX_FILLS] + [each for each in fitting if each[2]][
        :_MAX_FILLS
    ]


def _open_goal(item: CheckedItem, offset: int) -> Diagnostic | None:
    here = [each for each in findings(item) if each.start <= offset <= each.end and not each.cause]
    return next((each for each in here if each.code in ("open-goal", "unfinished-proof")), None)


def term_actions(item: CheckedItem, hole: InfoNode) -> Iterator[Action]:
    sandbox = Sandbox(item)
    context, type = sandbox.context(hole.context), sandbox.term(hole.type)
    options: list[tuple[str, str]] = []
    if names := introductions(sandbox, context, type):
        options.append((f"Introduce `{one_line(', '.join(names), _TITLE_WIDTH)}`", f"λ{','.join(names)}. ?"))
    for name, count, _ in fillers(sandbox, context, type):
        options.append((f"Fill with `{name}{' ?' * count}`", name + " ?" * count))
    for name, inductive in _splittable(sandbox, context):
        patterns = [" ".join([c.name, *field_names(sandbox, context, c)]) for c in inductive.constructors]
        branches = "\n| ".join(f"{pattern} ⇒ ?" for pattern in patterns)
        gap = "\n" if len(patterns) > 1 else " "
        options.append((f"Split `{name}` into cases", f"match {name} with{gap}[ {branches} ]"))
    for title, text in options:
        edit = fitted(item, hole.start, hole.end, text)
        if does_no_harm(item, edit):
            yield Action(title, FIX, edit, _open_goal(item, hole.start))


@dataclass(frozen=True)
class InsertionPoint:
    """Where the next tactic would be inserted. It would act on `focused` goals, the first being `sequent`."""

    offset: int
    sequent: Sequent
    focused: int

    def edit(self, item: CheckedItem, tactic: str, goal: int = 0) -> Edit:
        """The edit that inserts a tactic. Among several goals, brackets keep it to goal number `goal`."""
        text = item.document.text
        tactic = f"[ {f'{goal + 1}: ' if goal else ''}{tactic} ]" if self.focused > 1 else tactic
        before, after = text[self.offset - 1], text[self.offset : self.offset + 1]
        script = item.syntax.script
        left = "" if before.isspace() else " " if script and script[0].start < self.offset else "\n"
        starts_line = not text[line_start(text, self.offset) : self.offset].strip()
        indent = "\n" + text[line_start(text, self.offset) : self.offset] if starts_line else " "
        return Edit(self.offset, self.offset, left + tactic + (indent if after.strip() else ""))


def insertion_point(item: CheckedItem, offset: int) -> InsertionPoint | None:
    """Where a tactic asked for at the offset goes: after the step or the statement that the cursor is in."""
    script = item.syntax.script
    if script and isinstance(script[-1], steps.Qed) and script[-1].start <= offset <= item.end:
        offset = script[-1].start
    elif not script and item.verdicts and offset <= item.verdicts[0].end:
        offset = item.end
    offset = next((step.end for step in script if step.start < offset < step.end), offset)
    before_first = bool(script) and item.document.text[offset : script[0].start].isspace()
    if not (in_script(item, offset) or (before_first and item.document.text[:offset].rstrip().endswith("."))):
        return None
    if any(end > offset for _, end in comments(item.document.text, item.start, offset)):
        return None
    state = state_at(item, offset)
    last = max((step.end for step in script if step.end <= offset), default=None)
    if state is None or not state.focused or last not in (None, state.offset):  # else a step has failed
        return None
    return InsertionPoint(offset, state.sequents[0], state.focused)


def tactic_actions(item: CheckedItem, slot: InsertionPoint, cursor: int) -> Iterator[Action]:
    sandbox = Sandbox(item)
    goal = sandbox.goal(slot.sequent)
    context, type = goal.context, goal.sequent_type()
    options: list[tuple[str, str | None]] = []

    def working(tactic: str) -> str | None:
        return tactic if sandbox.attempt(lambda: sandbox.run([goal], tactic)) is not None else None

    if names := introductions(sandbox, context, type):
        options.append(("Introduce", working(" ".join("#" + name for name in names))))
    for name, _, number in fillers(sandbox, context, type):
        options.append(("Apply", working("@" + name) or (working(f"%{number}") if number else None)))
    for name, inductive in _splittable(sandbox, context):
        options.append(("Split", _analysis(sandbox, goal, f"cases {name}")))
        if _is_recursive(sandbox, inductive):
            options.append(("Use induction", _analysis(sandbox, goal, f"elim {name}")))
    for title, tactic in options:
        if tactic is not None:
            shown = one_line(tactic.partition(" [")[0], _TITLE_WIDTH)
            yield Action(f"{title}: `{shown}`", FIX, slot.edit(item, tactic), _open_goal(item, cursor))


def _is_recursive(sandbox: Sandbox, inductive: Inductive) -> bool:
    return not inductive.coinductive and any(
        uses_constant(entry.type, inductive.block)
        for const in inductive.constructors
        for entry in telescope(sandbox.env, EMPTY, sandbox.env.type_of(const))[0].entries()
    )


def _analysis(sandbox: Sandbox, goal: Metavariable, tactic: str) -> str | None:
    """The tactic, with a branch for each case that introduces what the case adds."""

    def work() -> list[tuple[Context, Term]]:
        return [(each.context, instantiate(each.sequent_type())) for each in sandbox.run([goal], tactic)]

    cases = sandbox.attempt(work)
    if cases is None:
        return None
    own = products(goal.sequent_type())
    names = [introduce(sandbox, context, type, products(type) - own) for context, type in cases]
    branches = ["".join(f" #{name}" for name in each) for each in names]
    return tactic + (f" [{' |'.join(branches)} ]" if len(cases) > 1 else "".join(branches))
