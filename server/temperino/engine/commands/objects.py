"""Commands that declare objects. An object is `ok` only if the kernel accepts its draft."""

from __future__ import annotations

from collections.abc import Callable

from temperino.engine.commands.companions import add_companions, reserve_companions
from temperino.engine.commands.job import Job
from temperino.engine.commands.scripts import run_script
from temperino.engine.outcome import Verdict
from temperino.kernel import objects as kernel
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import instantiate
from temperino.kernel.terms import EMPTY, Const, Term, universe
from temperino.refiner import notes
from temperino.refiner.driver import refine
from temperino.refiner.metas import SORT, Unknown, unassigned
from temperino.refiner.objects import (
    Draft,
    record_constructor,
    refine_constant,
    refine_functions,
    refine_inductives,
    refine_record,
)
from temperino.syntax import commands, tree

ObjectCommand = commands.Define | commands.DefineRecursive | commands.DefineInductive | commands.DefineRecord


class _Names:
    """The constant for each name that the command declares. A taken name gets a throwaway one."""

    def __init__(self, job: Job, objects: list[tree.Name], others: list[tree.Name]) -> None:
        self.objects = objects
        self.constants: dict[tuple[int, str], Const] = {}
        self.own: list[Const] = []
        self.clash = False
        for name in objects + others:
            const = job.constant(name.name, False)
            if const in self.own or const in job.scope.constants(name.name):
                job.report(
                    name.start, name.end, "duplicate-name", f"`{name.name}` is already defined in this file"
                )
                const = Const(const.module, name.name)
                self.clash = True
            else:
                self.own.append(const)
                kernel.bind(const, None)
            self.constants[name.start, name.name] = const

    def constant(self, name: tree.Name) -> Const:
        return self.constants[name.start, name.name]


def _as_name(binder: tree.Binder) -> tree.Name:
    return tree.Name(binder.start, binder.end, binder.name)


def _plan(job: Job, command: ObjectCommand) -> tuple[str, _Names, Callable[[], Draft]]:
    refiner = job.refiner
    if isinstance(command, commands.Define):
        define = command
        names = _Names(job, [define.name], [])
        return define.kind, names, lambda: refine_constant(refiner, define, names.constant(define.name))
    refiner.record = True  # the guard and positivity checks blame subterms, which notes find again
    if isinstance(command, commands.DefineRecursive):
        functions = command
        names = _Names(job, [each.name for each in functions.functions], [])
        return functions.kind, names, lambda: refine_functions(refiner, functions, names.constant)
    if isinstance(command, commands.DefineInductive):
        types = command
        constructors = [_as_name(binder) for each in types.types for binder in each.constructors]
        names = _Names(job, [each.name for each in types.types], constructors)
        kind = "coinductive" if types.coinductive else "inductive"
        return kind, names, lambda: refine_inductives(refiner, types, names.constant)
    record = command
    fields = [_as_name(each.binder) for each in record.fields if each.binder.name != "_"]
    names = _Names(job, [record.name], [record_constructor(record)] + fields)
    return "record", names, lambda: refine_record(refiner, record, names.constant)


def declare_object(job: Job, command: ObjectCommand) -> None:
    kind, names, work = _plan(job, command)
    first = names.objects[0]
    draft: Draft | None = None
    status = "failed"
    mentions: kernel.Mentions = ()
    try:
        draft = refine(job.refiner, work)
        status = _complete(job, draft, first)
        if status == "ok":
            mentions = draft.submit(job.env)
    except KernelError as error:
        job.report_refusal(error, first.start, first.end)
        status = "failed"
    except LimitError as error:
        job.report(first.start, first.end, "limit", str(error))
        job.env.steps = job.env.depth = job.env.next_poll = 0  # the statement deserves a budget of its own
        job.flush_errors()
        status = "failed"
        draft = draft or _statement_alone(job, command, names)
    if status == "ok" and names.clash:
        status = "failed"
    if status == "ok":
        assert draft is not None
        for member in draft.every_member():
            job.declare(member.const, mentions, True)
        add_companions(job, command, draft)
    else:
        status = _keep_statements(job, draft, names, status)
        reserve_companions(job, command)
    for name in names.objects:
        job.outcome.verdicts.append(
            Verdict(name.name, kind, status, names.constant(name), name.start, name.end)
        )
    for (start, text), const in names.constants.items():
        if job.record and const.declaration is not None and start + len(text) <= job.item.end:
            name = next(
                (each for each in names.objects if each.start == start),
                tree.Name(start, start + len(text), text),
            )
            if name.name == text:
                job.refiner.note(notes.DECLARATION, name, EMPTY, const, const.declaration.type)


def _statement_alone(job: Job, command: ObjectCommand, names: _Names) -> Draft | None:
    if not isinstance(command, commands.Define) or command.type is None or command.body is None:
        return None
    bare = commands.Define("axiom", command.name, command.type, None)
    job.refiner.recovering = False
    try:
        return refine(job.refiner, lambda: refine_constant(job.refiner, bare, names.constant(bare.name)))
    except LimitError:
        return None


def _complete(job: Job, draft: Draft, name: tree.Name) -> str:
    """Run the script and report the goals left. `ok` means that the draft is fit for the kernel."""
    failed = job.flush_errors() or bool(job.item.errors)
    goals: list[Unknown] | None = None
    if job.item.script:
        goals, script_failed = run_script(job, draft)
        failed = failed or script_failed
    left = open_variables(job, draft.terms())
    for goal in left if goals is None else goals:
        if goal.value is None and not goal.poison and not goal.quiet and (goal.written or not failed):
            job.report_goal(name.name, goal, name)
    if failed or any(goal.poison for goal in left):
        return "failed"
    return "incomplete" if left else "ok"


def open_variables(job: Job, terms: list[Term]) -> list[Unknown]:
    """In the order of their making. A sort that nothing constrains becomes the lowest `Type`."""
    found = unassigned(terms, deep=True)
    for variable in list(found):
        if variable.kind != SORT and variable.type is None:
            found.extend(unassigned([variable.sequent_type()]))
    for variable in found:
        if variable.kind == SORT and not variable.poison:
            job.refiner.metas.assign(variable, universe((job.env.universes.names() or ["0"])[0]))
    return sorted([each for each in found if each.value is None], key=lambda each: each.serial)


def _keep_statements(job: Job, draft: Draft | None, names: _Names, status: str) -> str:
    """Later objects may use the statement, as an assumption that makes them `conditional`."""
    for const in names.constants.values():
        kernel.bind(const, None)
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
