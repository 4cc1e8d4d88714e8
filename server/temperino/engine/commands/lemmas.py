"""The inversion and discrimination lemmas of an inductive type, and the commands that ask for one."""

from __future__ import annotations

from typing import Final

from temperino.engine.commands.job import Job
from temperino.kernel import objects as kernel
from temperino.kernel.declarations import Inductive
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.reduction import whnf
from temperino.kernel.terms import EMPTY, GENERATED, PROP, PROP_SORT, Const, Sort, head_of
from temperino.kernel.typecheck import elimination_error, may_eliminate
from temperino.refiner import info
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.eliminators import principle_suffix, target_sorts
from temperino.refiner.errors import RefineError, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.state import Typed
from temperino.syntax import commands, tree
from temperino.tactics.procedural.discrimination import discrimination_principle
from temperino.tactics.procedural.equality import named_equality
from temperino.tactics.procedural.inversion import derived_constant, inversion_equality, inversion_principle

_MOST_DISCRIMINATED: Final = 16  # the statement has a case for each pair of constructors


def add_lemmas(job: Job, inductive: Const) -> None:
    """Declare those of the type's lemmas that the equalities in scope can state."""
    env, scope = job.env, job.scope
    equality = inversion_equality(env, scope)
    constructors = env.inductive(inductive).constructors
    if equality is None or not constructors:
        return
    top = env.universes.names()[-1:]
    for sort in target_sorts(env):
        if (sort.family == PROP or sort.levels[0][0] not in top) and may_eliminate(env, inductive, sort):
            lemma = inversion_principle(env, scope, inductive, sort, equality, None)
            _offer(job, f"{inductive.name}_inv_{principle_suffix(sort)}", lemma)
    if len(constructors) <= _MOST_DISCRIMINATED:
        for heterogeneous in (False, True):
            equality = named_equality(env, scope, heterogeneous)
            if equality is not None:
                name = inductive.name + ("_jmdiscr" if heterogeneous else "_discr")
                _offer(job, name, discrimination_principle(env, scope, inductive, equality))


def _offer(job: Job, name: str, lemma: Typed | None) -> None:
    const, depth = job.constant(name, GENERATED), job.env.depth
    if lemma is not None and const not in job.scope.constants(name):
        try:
            _define(job, const, lemma)
        except (KernelError, LimitError):
            job.env.depth = depth


def _define(job: Job, const: Const, lemma: Typed) -> None:
    job.declare(const, kernel.add_definition(job.env, const, lemma[1], lemma[0]), True)


def _inductive(job: Job, node: tree.Node) -> Const:
    term = instantiate(refine(job.refiner, lambda: job.refiner.infer(EMPTY, node), False)[0])
    head = head_of(whnf(job.env, EMPTY, term))
    if not isinstance(head, Const) or not isinstance(job.env.declaration(head), Inductive):
        raise RefineError(node, "not-inductive", "{0} is not an inductive type", [term])
    return head


def _sort(job: Job, node: tree.Node | None) -> Sort:
    if node is None:
        return PROP_SORT
    term = instantiate(refine(job.refiner, lambda: job.refiner.infer(EMPTY, node), False)[0])
    sort = whnf(job.env, EMPTY, term)
    if not isinstance(sort, Sort):
        raise RefineError(node, "not-a-type", "{0} is not a sort, such as `Prop` or `Type[0]`", [term])
    return sort


def declare_inverter(job: Job, command: commands.DeclareInverter) -> None:
    env, name, place = job.env, command.name, command.inductive
    inductive, sort = _inductive(job, place), _sort(job, command.sort)
    indices = env.inductive(inductive).indices
    if command.selected is not None and len(command.selected) != indices:
        template = (
            f"{{0}} has {indices} index(es), and each needs one `%` or `?`; {len(command.selected)} are given"
        )
        raise RefineError(place, "bad-pattern", template, [inductive])
    if not may_eliminate(env, inductive, sort):
        refusal = elimination_error(EMPTY, inductive, inductive, sort)
        raise RefineError(command.sort or place, refusal.code, refusal.template, refusal.terms)
    const = job.constant(name.name, 0)
    if const in job.scope.constants(name.name):
        raise RefineError(name, "duplicate-name", f"{quoted(name.name)} is already defined")
    equality = inversion_equality(env, job.scope)
    lemma = None
    if equality is not None:
        lemma = inversion_principle(env, job.scope, inductive, sort, equality, command.selected)
    if lemma is None:
        template = "inverting {0} needs an equality named `eq` or `jmeq` that can compare its indices"
        raise RefineError(place, "no-equality", template, [inductive])
    _define(job, const, lemma)
    job.refiner.add_info(info.DECLARATION, name, EMPTY, const, lemma[1])


def declare_discriminator(job: Job, command: commands.DeclareDiscriminator) -> None:
    inductive = _inductive(job, command.inductive)
    equality = inversion_equality(job.env, job.scope)
    if equality is None:
        template = "discriminating {0} needs an equality named `eq` or `jmeq`"
        raise RefineError(command.inductive, "no-equality", template, [inductive])
    suffix = "jmdiscr" if equality.heterogeneous else "discr"
    const = job.constant(f"{inductive.name}_{suffix}", GENERATED)
    if const in job.scope.constants(const.name) or derived_constant(job.scope, inductive, suffix) is not None:
        return
    lemma = discrimination_principle(job.env, job.scope, inductive, equality)
    if lemma is None:
        template = (
            "{0} has no discrimination lemma: that needs constructors that can be told apart, `Type[2]`, "
            "and either `jmeq` or the transports `R0`, `R1` …; `destruct` works without it"
        )
        raise RefineError(command.inductive, "no-equality", template, [inductive])
    _define(job, const, lemma)
