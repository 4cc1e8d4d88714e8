"""Checking one item, in the scope that the items before it left."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.commands import lemmas, settings
from temperino.engine.commands.aliases import add_alias
from temperino.engine.commands.checkpoints import Checkpoints
from temperino.engine.commands.compatibility import report_incompatibilities
from temperino.engine.commands.job import CachedProofs, Interner, Job
from temperino.engine.commands.objects import declare_object
from temperino.engine.commands.outcome import Outcome, Resumable
from temperino.engine.commands.zonking import FinalAssignments
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.refiner import info
from temperino.refiner.errors import RefineError
from temperino.refiner.unification.metas import START
from temperino.syntax import commands, tree
from temperino.syntax.events import Kind
from temperino.syntax.scope import UNIVERSES, Scope, UniverseConstraint


@dataclass(frozen=True)
class Editing:
    """An item of an open file: its text, the outcome to fill as its script runs, and what it may resume."""

    text: str
    current: Outcome
    earlier: Resumable | None


def elaborate(
    item: commands.Item,
    scope: Scope,
    env: Environment,
    constant: Interner,
    keeps_info: bool = False,
    editing: Editing | None = None,
    cached_proofs: CachedProofs | None = None,
) -> Outcome:
    """Check any command but `include`. With `keeps_info`, the outcome also holds what editors ask about."""
    job = Job(item, scope, env, constant, keeps_info)
    if keeps_info and editing is not None and item.script and isinstance(item.command, commands.Define):
        job.text, job.outcome = editing.text, editing.current
        if isinstance(editing.earlier, Checkpoints) and editing.earlier.rewind(item, editing.text):
            job.resume(editing.earlier)
    job.cached_proofs = cached_proofs
    command = item.command
    if isinstance(
        command, (commands.Define, commands.DefineRecursive, commands.DefineInductive, commands.DefineRecord)
    ):
        declare_object(job, command)
    elif command is not None:
        try:
            _run(job, command)
        except RefineError as error:
            job.report_error(error)
        except KernelError as refusal:
            job.report_refusal(refusal, item.start, item.end, [])
        except LimitError as limit:
            job.report(item.start, item.end, "limit", str(limit))
        if item.script:
            job.report(item.script[0].start, item.script[0].end, "no-goal", "no proof is in progress here")
    report_incompatibilities(job)
    if keeps_info:
        job.outcome.info = [node for node in job.refiner.metas.info if node.kind != info.EVENT]
        if job.checkpoints is not None:
            job.outcome.assignments = FinalAssignments(job.refiner.metas)
    else:
        job.refiner.metas.undo(START)  # frees every intermediate goal now, whatever cycle still holds the job
    return job.outcome


def _run(job: Job, command: commands.Command) -> None:
    if isinstance(command, commands.DeclareNotation):
        for key, value in command.bindings:
            job.scope.bind(key, value)
    elif isinstance(command, commands.DeclareInterpretation):
        settings.add_interpretation(job, command)
    elif isinstance(command, commands.DeclareCoercion):
        settings.add_coercion(job, command)
    elif isinstance(command, commands.DeclareHint):
        settings.add_hint(job, command)
    elif isinstance(command, commands.DeclareConstraint):
        job.scope.bind(UNIVERSES, UniverseConstraint(command.low, command.high, command.cyclic))
    elif isinstance(command, commands.Alias):
        add_alias(job, command)
    elif isinstance(command, commands.Query):
        settings.answer_query(job, command.term)
        job.refiner.emit(Kind.QUERY, tree.Node(job.item.start, job.item.end))
    elif isinstance(command, commands.DeclareInverter):
        lemmas.declare_inverter(job, command)
    elif isinstance(command, commands.DeclareDiscriminator):
        lemmas.declare_discriminator(job, command)
    else:
        job.report(job.item.start, job.item.end, "unsupported", "this command is not supported")
