"""Which of an item's events Matita would refuse: the `not-matita` warnings."""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.engine.wording.not_matita import MESSAGES, ONCE_IN_A_FILE
from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import Const, Product, Term, args_of, head_of
from temperino.kernel.traverse import children, uses_constant, uses_variable
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft, Member
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import library_names, steps, tree
from temperino.syntax.diagnostics import NOT_MATITA, Diagnostic, Edit, Fix
from temperino.syntax.events import Event, Kind
from temperino.syntax.scope import MUTUAL, NUMERALS, const_key, uri_of


def report_incompatibilities(job: Job) -> None:
    events = [each.event for each in job.refiner.metas.info if each.event is not None]
    if job.item.bare_arrow is not None:
        events.append(Event(Kind.BARE_ARROW, job.item.bare_arrow[0], job.item.bare_arrow[1]))
    said: set[str] = set()
    for event in events:
        if _matita_accepts(job, event):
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


def emit_nesting(job: Job, draft: Draft) -> None:
    """Note the nested types of an accepted object, and recursion on them, that Matita refuses."""
    block = [member.const for member in draft.members]
    for constructor in [each for member in draft.members for each in member.constructors]:
        type = instantiate(constructor.type)
        while isinstance(type, Product):
            if uses_constant(type.domain, block):
                if uses_variable(type.body, 0):
                    job.refiner.emit(Kind.DEPENDS_ON_RECURSIVE_FIELD, constructor.name)
                elif _is_oddly_nested(job, type.domain, block):
                    job.refiner.emit(Kind.NESTED_IN_MUTUAL_OR_COINDUCTIVE, constructor.name)
            type = type.body
    if draft.form == "recursive" and len(block) > 1:
        domains = [_decreasing_type(member) for member in draft.members]
        for member, domain in zip(draft.members, domains, strict=True):
            elements = [head_of(arg) for arg in args_of(domain)]
            callees = [
                const for const, other in zip(block, domains, strict=True) if head_of(other) in elements
            ]
            if member.body is not None and uses_constant(instantiate(member.body), callees):
                job.refiner.emit(Kind.RECURSION_ON_ELEMENT, member.name)


def _is_oddly_nested(job: Job, term: Term, block: list[Const]) -> bool:
    head = head_of(term)
    if not uses_constant(term, block):
        return False
    job.env.tick()
    if isinstance(head, Const) and head not in block:
        container = job.env.declaration(head)
        if isinstance(container, Inductive) and (container.coinductive or len(container.block) > 1):
            return True
    for child in children(term):
        if _is_oddly_nested(job, child, block):
            return True
    return False


def _decreasing_type(member: Member) -> Term:
    type = instantiate(member.type)
    for _ in range(member.decreasing):
        type = type.body if isinstance(type, Product) else type
    return type.domain if isinstance(type, Product) else type
