"""Gathering the places of an item that Matita would refuse."""

from __future__ import annotations

from dataclasses import replace

from temperino.engine.commands.job import Job
from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import Const, Product, Term, args_of, head_of
from temperino.kernel.traverse import children, uses_constant, uses_variable
from temperino.refiner import info
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft, Member
from temperino.refiner.unification.metas import Metavariable
from temperino.syntax import departures, steps
from temperino.syntax.departures import departure, superfluous
from temperino.syntax.diagnostics import Edit, Fix


def report_departures(job: Job) -> None:
    item = job.item
    found = [note.finding for note in job.refiner.metas.info if note.kind == info.DEPARTURE]
    if item.bare_arrow is not None:
        found.append(departure(*item.bare_arrow, departures.ARROW))
    said: set[str] = set()
    for each in found:
        if each is not None and each.message not in said:
            if each.message in departures.ONCE_IN_A_FILE:
                said.add(each.message)
            if each.message in (departures.ARROW, departures.UNIVERSE):
                include = Edit(item.start, item.start, 'include "basics/pts.ma".\n')
                each = replace(each, fixes=(Fix("Include `basics/pts.ma`", (include,)),))
            job.add(each)


def note_ending(job: Job, first: list[Metavariable], left: list[Metavariable]) -> None:
    """Of a script without errors, which began with the `first` goals."""
    item, last = job.item, job.item.script[-1]
    if not isinstance(last, steps.Qed):
        message = "Matita does not go on, nor keep the object, until its script ends with `qed`"
        ending = departure(last.start, last.end, message, "Add `qed.`", Edit(item.end, item.end, " qed."))
        job.refiner.depart(departure(last.start, last.end, departures.OPEN) if left else ending)
    elif not first:
        job.refiner.depart(superfluous(last.start, item.end, "Matita refuses `qed` when there was no goal"))


def note_nesting(job: Job, draft: Draft) -> None:
    """Of an accepted object: the strictly positive types, and the recursion on them, that Matita lacks."""
    block = [member.const for member in draft.members]
    for constructor in [each for member in draft.members for each in member.constructors]:
        type = instantiate(constructor.type)
        while isinstance(type, Product):
            if uses_constant(type.domain, block):
                if uses_variable(type.body, 0):
                    job.refiner.beyond_matita(
                        constructor.name, "in Matita, no type may depend on a recursive field"
                    )
                elif _is_oddly_nested(job, type.domain, block):
                    message = "Matita nests a type in no container that is mutual or coinductive"
                    job.refiner.beyond_matita(constructor.name, message)
            type = type.body
    if draft.form == "recursive" and len(block) > 1:
        domains = [_decreasing_type(member) for member in draft.members]
        for member, domain in zip(draft.members, domains, strict=True):
            elements = [head_of(arg) for arg in args_of(domain)]
            callees = [
                const for const, other in zip(block, domains, strict=True) if head_of(other) in elements
            ]
            if member.body is not None and uses_constant(instantiate(member.body), callees):
                job.refiner.beyond_matita(
                    member.name, "in Matita, an element is not smaller than its container"
                )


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
