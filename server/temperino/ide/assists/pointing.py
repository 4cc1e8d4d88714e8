"""The steps that apply to a subterm or a hypothesis of a goal. Each is tried before it is offered."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Final

from temperino.auto import index
from temperino.auto.statements import is_equation
from temperino.engine.text.words import NAME
from temperino.ide.assists.edits import Edit
from temperino.ide.assists.proving import InsertionPoint, fillers, insertion_point, introductions
from temperino.ide.lookup.additions import as_argument
from temperino.ide.lookup.sandbox import Sandbox
from temperino.ide.lookup.subterms import Subject, pattern_of
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variable_type
from temperino.kernel.terms import App, Const, Context, Product, Term, Var, args_of, head_of
from temperino.kernel.traverse import uses_variable
from temperino.printer.explorer import Explorer, Row
from temperino.printer.lens import Part
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable, flexible_head
from temperino.syntax import library_names
from temperino.syntax.commands import Define

_MAX_STEPS: Final = 24
_MAX_LEMMAS: Final = 200  # the most that are tried for a rewrite
_LONGEST_TERM: Final = 200  # the most characters of a term that a tactic spells out


@dataclass(frozen=True)
class Step:
    """A tactic to offer. `goals` has, for each goal that it leaves, the text of the rows that are new."""

    tactic: str
    goals: tuple[str, ...]
    edit: Edit


def steps_for(subject: Subject, cursor: int) -> list[Step]:
    """The tactics that act on the subject, if its goal is in focus. Of two with one effect, the first."""
    slot = _slot(subject, cursor)
    if slot is None or subject.index >= slot.focused:
        return []
    sandbox, explorer = Sandbox(subject.item), Explorer(subject.item.printer, subject.explorer.lens.display)
    goal = sandbox.goal(subject.sequent)
    seen: set[tuple[tuple[str, ...], ...]] = {(_texts(subject.rows),)}
    found: list[Step] = []
    for tactic in _candidates(subject, sandbox, goal):
        subject.item.document.poll()
        left = _tried(subject, sandbox, explorer, goal, tactic)
        if left is not None and (effect := tuple(_texts(rows) for rows in left)) not in seen:
            seen.add(effect)
            news = tuple(_news(rows, subject.rows) for rows in left)
            found.append(Step(tactic, news, slot.edit(subject.item, tactic, subject.index)))
        if len(found) == _MAX_STEPS:
            break
    return found


def _slot(subject: Subject, cursor: int) -> InsertionPoint | None:
    """Where a tactic for the goals on display would be inserted: before the step that the cursor is in."""
    item = subject.item
    script, command = item.syntax.script, item.syntax.command
    if not script:
        return (
            insertion_point(item, item.end) if isinstance(command, Define) and command.body is None else None
        )
    inside = [step.start for step in script if step.start < cursor < step.end]
    return insertion_point(item, inside[0] if inside else max(cursor, script[0].start))


def _tried(
    subject: Subject, sandbox: Sandbox, explorer: Explorer, goal: Metavariable, tactic: str
) -> list[list[Row]] | None:
    """The goals that the tactic leaves, or None if it fails. Metavariables keep their printed numbers."""

    def work() -> list[list[Row]]:
        left = sandbox.run([goal], tactic)
        known = subject.explorer.lens.numbers
        explorer.lens.numbers = {copy: known[old] for copy, old in sandbox.originals.items() if old in known}
        explorer.lens.last_number = subject.explorer.lens.last_number
        return [explorer.sequent(each.context, instantiate(each.sequent_type())) for each in left]

    return sandbox.attempt(work)


def _texts(rows: list[Row]) -> tuple[str, ...]:
    return tuple(f"{row.name} : {row.text}" if row.entry is not None else f"⊢ {row.text}" for row in rows)


def _news(rows: list[Row], old: list[Row]) -> str:
    texts, known = _texts(rows), set(_texts(old))
    return "\n".join([text for text in texts if text not in known] or texts[-1:])


def _candidates(subject: Subject, sandbox: Sandbox, goal: Metavariable) -> Iterator[str]:
    row, part = subject.row, subject.part
    if row.entry is not None and not _is_named(row):
        return
    if part is None:
        name = row.name
        yield from (f"@{name}", f">{name}", f"<{name}", f"destruct ({name})", f"cases {name}", f"elim {name}")
        yield from (
            f"inversion {name}",
            f"normalize in {name};",
            f"whd in {name};",
            f"lapply {name}",
            f"-{name}",
        )
        return
    if part.parent is not None and isinstance(part.parent.bare, App) and part.term is part.parent.bare.head:
        part = part.parent  # nothing acts on a function apart from its arguments
    if row.entry is None and part.parent is None:
        if names := introductions(sandbox, goal.context, goal.sequent_type()):
            yield " ".join("#" + name for name in names)
        for name, _, number in fillers(sandbox, goal.context, goal.sequent_type()):
            yield f"%{number if number > 1 else ''}" if number else f"@{name}"
        yield "//"
    path = pattern_of(part)
    if path is None:
        return
    if row.entry is None:
        place = only = "" if path == "%" else f" in ⊢ {path};"
    else:
        place = f" in {row.name}{'' if path == '%' else ':' + path};"
        only = place.removesuffix(";") + " ⊢ ?;"  # for those that move the hypothesis into the conclusion
    yield from (f"normalize{place}", f"whd{place}")
    yield from (f"{rewrite}{only}" for rewrite in _rewrites(subject, sandbox, part))
    is_free = part.context.length == goal.context.length or not part.term.loose
    if isinstance(part.bare, Var) and part.bare.index >= part.context.length - goal.context.length:
        name = part.context.entry(part.bare.index).name
        yield from (f"cases {name}", f"elim {name}")
    elif is_free and row.entry is None and path != "%":
        text = " ".join(subject.item.printer.term(part.context, part.term).split())
        yield from [f"cases {as_argument(text)}{place}"] if len(text) <= _LONGEST_TERM else []
    if is_free and row.entry is None and path != "%":
        yield f"generalize{place}"


def _is_named(row: Row) -> bool:
    return row.entry is not None and row.entry.name == row.name and NAME.fullmatch(row.name) is not None


def _rewrites(subject: Subject, sandbox: Sandbox, part: Part) -> Iterator[str]:
    """`>H` and `<H` for each hypothesis and indexed lemma that has the subterm as a side, latest first."""
    context, entry = sandbox.context(subject.sequent.context), subject.row.entry
    later = 0 if entry is None else context.length - entry.length + 1  # hypotheses after the subject
    binders = part.context.length + later - context.length
    if uses_variable(part.bare, 0, binders):
        return
    term = lift(lift(sandbox.term(part.bare), -binders, binders), later)
    equations = [
        (row.name, variable_type(context, context.length - row.entry.length))
        for row in reversed(subject.rows[:-1])
        if row.entry is not None and row is not subject.row and _is_named(row)
    ]
    head = head_of(term)
    laws = [(law.const, law.conclusion) for law in reversed(index.unit_equations(sandbox.scope))]
    lemmas = [
        const
        for const, conclusion in (laws + _conditional_laws(sandbox, part) if isinstance(head, Const) else [])
        if any(head_of(side) is head for side in args_of(conclusion)[1:])
    ]
    equations += [(const.name, sandbox.env.type_of(const)) for const in dict.fromkeys(lemmas[:_MAX_LEMMAS])]
    for sign, side in ((">", 1), ("<", 2)):
        for name, type in equations:
            if sandbox.attempt(partial(_is_side, sandbox, context, type, side, term)):
                yield sign + name


def _is_side(sandbox: Sandbox, context: Context, type: Term, side: int, term: Term) -> bool:
    """Whether that side of the equation matches the term. A lone variable, which matches any, does not."""
    while isinstance(type := sandbox.refiner.whnf(context, type), Product):
        type = substitute(type.body, [sandbox.metas.fresh(context, type.domain)])
    if not is_equation(sandbox.env, type) or flexible_head(args_of(type)[side]) is not None:
        return False
    return sandbox.refiner.unifier.occurs_as(context, args_of(type)[side], 0, term)


def _conditional_laws(sandbox: Sandbox, part: Part) -> list[tuple[Const, Term]]:
    type = sandbox.attempt(lambda: Retyper(sandbox.env).type_of(part.context, part.bare))
    if type is None:
        return []
    equations = [
        App(equality, [type, part.bare, part.bare]) for equality in sandbox.scope.constants(library_names.EQ)
    ]
    keys = [key for equation in equations for key in index.keys_of(sandbox.env, index.RULE, equation)]
    lemmas = [lemma for key in keys for lemma in reversed(index.lemmas_under(sandbox.scope, key))]
    return [(lemma.const, lemma.conclusion) for lemma in lemmas]
