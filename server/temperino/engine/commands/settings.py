"""Commands that change how later ones are read: coercions, hints, interpretations."""

from __future__ import annotations

from temperino.engine.commands.job import Job
from temperino.engine.commands.objects import open_variables
from temperino.kernel.conversion import Converter
from temperino.kernel.terms import EMPTY, GENERATED, Const, Context, Product, Term, apply, head_of, var
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import TypeChecker
from temperino.refiner import info
from temperino.refiner.coercions import (
    Coercion,
    coercion_of_constant,
    declare_coercion,
    on_carrier,
    products_of,
    skeleton,
)
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.errors import RefineError, annotation, echo, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.names import constants_named
from temperino.refiner.unification.hints import Hint, constant_heads, context_of_sides, declare_hint, sides
from temperino.syntax import commands, tree
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.events import Kind
from temperino.syntax.scope import (
    Interpretation,
    const_key,
    symbol_key,
)


def _latest(job: Job, name: tree.Name) -> Const:
    const = constants_named(job.refiner, name)[0]
    job.refiner.add_info(info.NAME, name, EMPTY, const, job.env.type_of(const))
    return const


def _closed(job: Job, node: tree.Node, terms: list[Term]) -> list[Term]:
    """The terms, checked by the kernel; an error if refining them failed or left anything open."""
    if job.flush_errors():
        raise echo(node)
    for variable in open_variables(job, terms):
        place = node if variable.start < 0 else tree.Node(variable.start, variable.end)
        raise RefineError(place, "unresolved", "this cannot be inferred; write it out")
    closed = [instantiate(term) for term in terms]
    for term in closed:
        TypeChecker(job.env).infer(EMPTY, term)
    return closed


def add_coercion(job: Job, command: commands.DeclareCoercion) -> None:
    if command.details is None:
        coercion = coercion_of_constant(job.refiner, _latest(job, command.name))
    else:
        coercion = _detailed_coercion(job, command.name.name, command.details)
    if coercion is None:
        raise RefineError(command.name, "bad-coercion", "a coercion must be a function of the coerced term")
    declare_coercion(job.refiner, coercion, command.composites)
    if (twin := on_carrier(job.refiner, coercion)) is not None:
        declare_coercion(job.refiner, twin, False)


def _detailed_coercion(job: Job, name: str, details: commands.CoercionDetails) -> Coercion | None:
    refiner = job.refiner

    def work() -> list[Term]:
        type = refiner.force_type(EMPTY, details.type)
        return [type, refiner.check(EMPTY, details.body, type, annotation(details.type))]

    type, body = _closed(job, details.body, refine(refiner, work))
    products = products_of(refiner, type)
    position = _coerced_position(job, details.argument, products)
    context = EMPTY  # the source may name the arguments before the coerced one
    for product in products[:position]:
        context = context.assume(product.name, product.domain)
    source = instantiate(refine(refiner, lambda: refiner.force_type(context, details.source)))
    target = instantiate(refine(refiner, lambda: refiner.force_type(EMPTY, details.target)))
    if job.flush_errors():
        raise echo(details.source)
    arity, rest = len(products), target
    while isinstance(rest, Product):
        arity, rest = arity - 1, rest.body
    coercion = Coercion(name, body, type, arity, position, skeleton(source), skeleton(target))
    if not refiner.unifier.unify(context, products[position].domain, source, cumulative=True):
        refiner.emit(Kind.COERCION_SOURCE_MISFIT, details.source)
    return coercion if position < arity else None


def _coerced_position(job: Job, argument: tree.Name, products: list[Product]) -> int:
    names = [product.name for product in products]
    name = argument.name if argument.name in names else argument.name.removeprefix("_")
    if name not in names:
        raise RefineError(argument, "bad-coercion", f"the type binds no {quoted(name)}")
    position = names.index(name)
    spelling = name if uses_variable(products[position].body, 0) else "_" + name
    if spelling != argument.name:
        fix = Fix(f"Change to {quoted(spelling)}", (Edit(argument.start, argument.end, spelling),))
        job.refiner.emit(Kind.COERCED_ARGUMENT_MISNAMED, argument, None, (fix,))
    return position


def add_hint(job: Job, command: commands.DeclareHint) -> None:
    refined = refine(job.refiner, lambda: job.refiner.infer(EMPTY, command.term))[0]
    statement = _closed(job, command.term, [refined])[0]
    pair = sides(statement)
    if pair is None or not constant_heads(statement):
        template = "a hint must end in the two sides to unify, one of them headed by a constant"
        raise RefineError(command.term, "bad-hint", template)
    context = context_of_sides(statement)
    if not _are_convertible(job, context, pair[0], pair[1]):
        template = "the two sides of a hint must be convertible, but {0} and {1} are not"
        error = RefineError(command.term, "bad-hint", template, list(pair))
        error.context = context
        raise error
    declare_hint(job.scope, Hint(command.precedence, statement))


def _are_convertible(job: Job, context: Context, one: Term, other: Term) -> bool:
    """Compare the types first, since conversion assumes that two terms which are no types have one type."""
    converter = Converter(job.env)
    types = [converter.retyper.type_of(context, side) for side in (one, other)]
    comparable = any(converter.convertible(context, low, high, True) for low, high in (types, types[::-1]))
    return comparable and converter.convertible(context, one, other)


def add_interpretation(job: Job, command: commands.DeclareInterpretation) -> None:
    params = [param.name for param in command.params]

    def convert(node: tree.Node) -> Term:
        if isinstance(node, tree.Apply):
            return apply(convert(node.head), [convert(arg) for arg in node.args])
        if isinstance(node, tree.Name):
            return var(params.index(node.name)) if node.name in params else _latest(job, node)
        if isinstance(node, tree.Hole):
            return var(len(params))
        raise echo(node)

    key = symbol_key(command.symbol)
    try:
        pattern = convert(command.pattern)
    except RefineError:
        # Uses of the symbol then meet a constant without a declaration, and raise no further error.
        broken = job.constant(f"_{command.symbol}", GENERATED)
        if broken not in job.scope.constants(broken.name):
            job.declare(broken, (), False)
        job.scope.bind(key, Interpretation(command.symbol, command.description, tuple(command.etas), broken))
        raise
    interpretation = Interpretation(command.symbol, command.description, tuple(command.etas), pattern)
    job.scope.bind(key, interpretation)
    head = head_of(pattern)
    if isinstance(head, Const):
        job.scope.bind(const_key("denotes", head), interpretation)


def answer_query(job: Job, node: tree.Node) -> None:
    term, type = refine(job.refiner, lambda: job.refiner.infer(EMPTY, node))
    if not job.flush_errors():
        job.report(
            node.start, node.end, "check", f"{job.show(EMPTY, term)} : {job.show(EMPTY, type)}", "info"
        )
