"""The kernel stops at its first refusal. To find the next, a copy without that fault is handed to it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from temperino.engine.commands.job import Job, same_hypotheses
from temperino.kernel import objects as kernel
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LARGE, LimitError
from temperino.kernel.terms import EMPTY, Const, Context, Term, apply, args_of, head_of
from temperino.kernel.traverse import equal, uses_constant
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft, Member
from temperino.refiner.rebuild import map_children

_GUARDS: Final = ("termination", "productivity", "positivity", "non-uniform")
_MOST_REFUSALS: Final = 20


def every_refusal(job: Job, draft: Draft | None, error: KernelError) -> Iterator[KernelError]:
    """The given error and those after it. The caller must then unbind the draft's constants, since the kernel
    may have accepted the last copy."""
    yield error
    for _ in range(_MOST_REFUSALS):
        if draft is None or error.code not in _GUARDS or not error.terms:
            return
        try:
            excision = _Excision(job, draft, error)
            draft = replace(draft, members=[excision.member(each) for each in draft.members])
            if excision.done:
                job.env.refuel()
                draft.submit(job.env)
            return
        except LimitError:
            return
        except KernelError as later:
            error = later
        if error.code in _GUARDS:
            yield error


class _Excision:
    """Copies a term without the fault: the refused subterm's first occurrence gets an axiom for its head."""

    def __init__(self, job: Job, draft: Draft, error: KernelError) -> None:
        self.error = error
        self.done = False
        self.stand_in: Const | None = None
        self._head: list[Const] = []
        for member in draft.members:
            if member.const is head_of(error.terms[0]):
                self._head = [member.const]
                self.stand_in = Const("", member.const.name, member.const.variant)
                kernel.add_axiom(job.env, self.stand_in, instantiate(member.type))

    def member(self, member: Member) -> Member:
        constructors = [
            replace(each, type=self._rewrite(EMPTY, instantiate(each.type)))
            if self.error.terms[1:2] == [each.const]
            else each
            for each in member.constructors
        ]
        body = None if member.body is None else self._rewrite(EMPTY, instantiate(member.body))
        return replace(member, body=body, constructors=constructors)

    def _rewrite(self, context: Context, term: Term) -> Term:
        error = self.error
        if self.done or self.stand_in is None or term.size < error.terms[0].size:
            return term
        if term.size >= LARGE and not uses_constant(term, self._head):
            return term
        if equal(term, error.terms[0]) and same_hypotheses(context, error.context):
            self.done = True
            return apply(self.stand_in, args_of(term))
        return map_children(context, term, self._rewrite)
