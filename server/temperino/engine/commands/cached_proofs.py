"""Using a cached proof instead of running the script. Anyone may have written the cache.

The statement is the one in the text, and the kernel checks the proof, so a forged one only costs time.
"""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.objects import Mentions, add_definition
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import EMPTY, Meta, Term
from temperino.kernel.traverse import constants_of
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import Draft
from temperino.syntax import steps
from temperino.syntax.scope import is_unfinished


def prove_from_cache(job: Job, draft: Draft) -> Mentions | None:
    """None if the script must run, as it must unless it proves a proposition: other bodies matter."""
    item, member = job.item, draft.members[0]
    if job.cached_proofs is None or not item.script or item.errors or job.refiner.errors:
        return None
    if draft.form != "constant" or member.body is None or not isinstance(resolve(member.body), Meta):
        return None
    type = instantiate(member.type)
    if type.has_meta or any(isinstance(step, steps.Prefer) for step in item.script):
        return None
    try:
        proof = job.cached_proofs(member.const) if job.refiner.retyper.is_proposition(EMPTY, type) else None
        if isinstance(proof, Term) and _is_admissible(job, proof):
            return add_definition(job.env, member.const, type, proof)
    except (KernelError, LimitError):
        job.env.refuel()
    return None


def _is_admissible(job: Job, proof: Term) -> bool:
    """Whether the proof uses only constants that are in scope and `ok`. A file that is not included may hold
    any axiom, and the script's searches might now avoid what is not `ok`."""
    scope = job.scope
    return all(
        const in scope.constants(const.name) and not is_unfinished(scope, const)
        for const in constants_of([proof])
    )
