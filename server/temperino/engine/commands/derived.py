"""The declarations derived from an accepted type: eliminators, lemmas, projections and their coercions."""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.engine.commands.lemmas import add_lemmas
from temperino.kernel import objects as kernel
from temperino.kernel.terms import GENERATED, Const
from temperino.kernel.typecheck import may_eliminate
from temperino.refiner.coercions import coercion_of_constant, declare_coercion
from temperino.refiner.eliminators import induction_principle, principle_suffix, projection, target_sorts
from temperino.refiner.objects import Draft
from temperino.syntax import commands
from temperino.syntax.scope import MUTUAL, const_key


def add_derived(job: Job, command: commands.Command, draft: Draft) -> None:
    if draft.form == "inductive":
        for member in draft.members:
            _add_eliminators(job, member.const)
    if draft.form in ("inductive", "coinductive"):
        for member in draft.members:
            add_lemmas(job, member.const)
    if isinstance(command, commands.DefineRecord):
        _add_projections(job, command, draft.members[0].const)


def reserve_derived(job: Job, command: commands.Command) -> None:
    """Bind the names of a refused type's eliminators, so that using one is no further error."""
    names = [command.name] if isinstance(command, commands.DefineRecord) else []
    if isinstance(command, commands.DefineInductive) and not command.coinductive:
        names = [each.name for each in command.types]
    for name in names:
        for sort in target_sorts(job.env):
            const = job.constant(f"{name.name}_{principle_suffix(sort)}", GENERATED)
            if const not in job.scope.constants(const.name):
                job.declare(const, (), False)


def _add_eliminators(job: Job, inductive: Const) -> None:
    for sort in target_sorts(job.env):
        if may_eliminate(job.env, inductive, sort):
            const = job.constant(f"{inductive.name}_{principle_suffix(sort)}", GENERATED)
            if const not in job.scope.constants(const.name):
                function = induction_principle(job.env, inductive, sort, const)
                job.declare(const, kernel.add_functions(job.env, [function]), True)
                if len(job.env.inductive(inductive).block) > 1:
                    job.scope.bind(const_key(MUTUAL, const), "")


def _add_projections(job: Job, command: commands.DefineRecord, record: Const) -> None:
    earlier: list[Const | None] = []
    for field in command.fields:
        const = None if field.binder.name == "_" else job.constant(field.binder.name, 0)
        function = None if const is None else projection(job.env, record, earlier, const)
        earlier.append(None if function is None else const)
        if const is not None and function is not None:
            job.declare(const, kernel.add_functions(job.env, [function], projection=True), True)
            if field.coercion is not None:
                coercion = coercion_of_constant(job.refiner, const, len(command.params), field.coercion)
                if coercion is not None:
                    declare_coercion(job.refiner, coercion, True)
