"""Commands that declare objects. An object is `ok` only if the kernel accepts its draft."""

from __future__ import annotations

from collections.abc import Callable

from temperino.auto.index import index_lemma
from temperino.engine.commands.cached_proofs import prove_from_cache
from temperino.engine.commands.checkpoints import Checkpoints
from temperino.engine.commands.derived import add_derived, reserve_derived
from temperino.engine.commands.guards import emit_guards
from temperino.engine.commands.job import Job
from temperino.engine.commands.outcome import Verdict
from temperino.engine.commands.refusals import every_refusal
from temperino.engine.commands.scripts import run_script
from temperino.engine.commands.second_reading import emit_needed_choice
from temperino.kernel import objects as kernel
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.terms import CONSTRUCTOR, EMPTY, INDUCTIVE, Const, Term, universe
from temperino.refiner import info
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.instantiation import instantiate
from temperino.refiner.objects import (
    Draft,
    record_constructor,
    refine_constant,
    refine_functions,
    refine_inductives,
    refine_record,
)
from temperino.refiner.unification.metas import SORT, Metavariable, unassigned
from temperino.syntax import commands, steps, tree
from temperino.syntax.events import Kind

ObjectCommand = commands.Define | commands.DefineRecursive | commands.DefineInductive | commands.DefineRecord


class _Names:
    """The constant for each name that the command declares. A taken name gets a throwaway one.

    Within a file, definitions must differ in name, and so must types, and the constructors of one type.
    """

    def __init__(self, job: Job, objects: list[tree.Name], variant: int = 0) -> None:
        self.job = job
        self.objects = objects
        self.places: list[tuple[tree.Name, Const]] = []
        self.own: list[Const] = []
        self.clash = False
        for name in objects:
            self.claim(name, variant)

    def _is_taken(self, const: Const) -> bool:
        return const in self.own or const in self.job.scope.constants(const.name)

    def claim(self, name: tree.Name, variant: int) -> None:
        const = self.job.constant(name.name, variant)
        if self._is_taken(const):
            self.job.report(name.start, name.end, "duplicate-name", f"`{name.name}` is already defined")
            const = Const(const.module, name.name, variant)
            self.clash = True
        else:
            self.own.append(const)
        self.places.append((name, const))

    def claim_constructors(self, names: list[tree.Name]) -> None:
        variants: dict[str, int] = {}
        for name in names:
            if name.name not in variants:
                others = self.own + list(self.job.scope.constants(name.name))
                module = self.places[0][1].module
                taken = [each.variant for each in others if (each.module, each.name) == (module, name.name)]
                variants[name.name] = max([CONSTRUCTOR] + [variant + 1 for variant in taken])
            self.claim(name, variants[name.name])

    def constant(self, name: tree.Name) -> Const:
        return next(
            const for place, const in self.places if (place.start, place.name) == (name.start, name.name)
        )


def _as_name(binder: tree.Binder) -> tree.Name:
    return tree.Name(binder.start, binder.end, binder.name)


def _plan(job: Job, command: ObjectCommand) -> tuple[str, _Names, Callable[[], Draft]]:
    refiner = job.refiner
    if isinstance(command, commands.Define):
        define = command
        names = _Names(job, [define.name])
        return define.kind, names, lambda: refine_constant(refiner, define, names.constant(define.name))
    refiner.keeps_info = True  # the guard and positivity checks blame subterms, found by info nodes
    if isinstance(command, commands.DefineRecursive):
        functions = command
        names = _Names(job, [each.name for each in functions.functions])
        return functions.kind, names, lambda: refine_functions(refiner, functions, names.constant)
    if isinstance(command, commands.DefineInductive):
        types = command
        names = _Names(job, [each.name for each in types.types], INDUCTIVE)
        for each in types.types:
            names.claim_constructors([_as_name(binder) for binder in each.constructors])
        kind = "coinductive" if types.coinductive else "inductive"
        return kind, names, lambda: refine_inductives(refiner, types, names.constant)
    record = command
    names = _Names(job, [record.name], INDUCTIVE)
    names.claim_constructors([record_constructor(record)])
    for field in record.fields:
        if field.binder.name != "_":
            names.claim(_as_name(field.binder), 0)
    return "record", names, lambda: refine_record(refiner, record, names.constant)


def drafting(job: Job, command: ObjectCommand) -> Callable[[], Draft]:
    """The work of refining the command, for a dry run that declares nothing."""
    return _plan(job, command)[2]


def declare_object(job: Job, command: ObjectCommand) -> None:
    kind, names, work = _plan(job, command)
    first = names.objects[0]
    draft: Draft | None = None
    status = "failed"
    mentions: kernel.Mentions = ()
    try:
        draft = _draft(job, command, work, names)
        _keep_preferences(job)
        from_cache = None if names.clash else prove_from_cache(job, draft)
        status = _complete(job, draft, first) if from_cache is None else "ok"
        if status == "ok":
            job.env.refuel()
            mentions = draft.submit(job.env) if from_cache is None else from_cache
    except KernelError as error:
        seen = _info_of(job, command, work)
        for each in every_refusal(job, draft, error):
            place = next((name for name, const in names.places if each.terms[1:2] == [const]), first)
            job.report_refusal(each, place.start, place.end, seen)
        status = "failed"
    except LimitError as limit:
        job.report(first.start, first.end, "limit", str(limit))
        job.env.refuel()
        job.flush_errors()
        status = "failed"
        draft = draft or _statement_alone(job, command, names)
    if status == "ok" and names.clash:
        status = "failed"
    if status == "ok":
        assert draft is not None
        for member in draft.every_member():
            job.declare(member.const, mentions, True)
        emit_guards(job, draft)
        add_derived(job, command, draft)
    else:
        status = _keep_statements(job, draft, names, status)
        reserve_derived(job, command)
    if _is_indexed(job, command):
        for const in names.own:
            if job.env.is_declared(const):
                index_lemma(job.env, job.scope, const, isinstance(command, commands.Define))
    for name in names.objects:
        job.outcome.verdicts.append(
            Verdict(name.name, kind, status, names.constant(name), name.start, name.end)
        )
    for name, const in names.places:
        if job.keeps_info and job.env.is_declared(const) and name.end - name.start == len(name.name):
            job.refiner.add_info(info.DECLARATION, name, EMPTY, const, job.env.type_of(const))


def _info_of(job: Job, command: ObjectCommand, work: Callable[[], Draft]) -> list[info.InfoNode]:
    """The info nodes in which to look for the subterm that the kernel refused. The error's place must not
    depend on whether an editor asked for them, so the command is refined again if none were kept."""
    if not isinstance(command, commands.Define):
        return job.refiner.metas.info
    if job.item.script:
        return []
    if not job.refiner.keeps_info:
        job.refiner.keeps_info = True
        open_variables(job, refine(job.refiner, work).terms())
    return job.refiner.metas.info


def _draft(job: Job, command: ObjectCommand, work: Callable[[], Draft], names: _Names) -> Draft:
    """Refine the command, unless its script is being resumed."""
    if job.checkpoints is None:
        draft = refine(job.refiner, work)
        emit_needed_choice(job, draft, lambda other: drafting(other, command))
        if not job.text or job.refiner.errors or names.clash:
            return draft
        job.checkpoints = Checkpoints(
            job.item, job.text, draft, job.refiner.metas, dict(job.refiner.meanings)
        )
    job.outcome.checkpoints = job.checkpoints
    return job.checkpoints.draft


def _is_indexed(job: Job, command: ObjectCommand) -> bool:
    """Whether automation may use the object, be its proof finished or not."""
    if isinstance(command, commands.Define) and (command.kind == "example" or not command.indexed):
        return False
    return all(step.indexed for step in job.item.script[-1:] if isinstance(step, steps.Qed))


def _keep_preferences(job: Job) -> None:
    """An overloaded name goes on meaning what it last meant outside a script."""
    for name, const in job.refiner.meanings.items():
        if job.scope.constants(name)[:1] != (const,):
            job.scope.bind(name, const)


def _statement_alone(job: Job, command: ObjectCommand, names: _Names) -> Draft | None:
    if not isinstance(command, commands.Define) or command.type is None or command.body is None:
        return None
    bare = commands.Define("axiom", command.name, command.type, None)
    try:
        return refine(job.refiner, lambda: refine_constant(job.refiner, bare, names.constant(bare.name)))
    except LimitError:
        return None


def _complete(job: Job, draft: Draft, name: tree.Name) -> str:
    """Run the script and report the goals left. `ok` means that the draft is fit for the kernel."""
    failed = job.flush_errors() or bool(job.item.errors)
    goals: list[Metavariable] | None = None
    if job.item.script:
        goals, script_failed = run_script(job, draft)
        failed = failed or script_failed
    left = unassigned(draft.terms(), deep=True)
    if any(each.kind == SORT and not each.poison for each in left):
        job.refiner.emit(Kind.SORT_DEFAULTED, name)
    left = open_variables(job, draft.terms()) if left else left
    if left and goals is None and not failed:
        job.refiner.emit(Kind.GOAL_LEFT, name)
    for goal in left if goals is None else goals:
        if goal.value is None and not goal.poison and not goal.quiet and (goal.explicit or not failed):
            job.report_goal(name.name, goal, name)
    if failed or any(goal.poison for goal in left):
        return "failed"
    return "incomplete" if left else "ok"


def open_variables(job: Job, terms: list[Term]) -> list[Metavariable]:
    """The open metavariables of the terms, oldest first. An open sort is set to the lowest `Type`."""
    found = unassigned(terms, deep=True)
    for variable in list(found):
        if variable.kind != SORT and variable.type is None:
            found.extend(unassigned([variable.sequent_type()]))
    for variable in found:
        if variable.kind == SORT and not variable.poison:
            job.refiner.metas.assign(variable, universe((job.env.universes.names() or ["0"])[0]))
    return sorted([each for each in found if each.value is None], key=lambda each: each.serial)


def _keep_statements(job: Job, draft: Draft | None, names: _Names, status: str) -> str:
    """Declare what an unfinished object states as axioms, whose users are `conditional`. Gives its status."""
    for _, const in names.places:
        job.env.globals.bind(const, None)
    mentions: dict[Const, kernel.Mentions] = {}
    for member in [] if draft is None else draft.members:
        try:
            open_variables(job, [member.type])
            mentions[member.const] = kernel.add_axiom(job.env, member.const, instantiate(member.type))
        except (KernelError, LimitError):
            continue
    for const in names.own:
        job.declare(const, mentions.get(const, ()), False)
    stated = len(mentions) == len(names.objects)
    return status if stated or status == "incomplete" else "invalid"
