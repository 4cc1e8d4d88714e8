"""ℛ for objects: from a command to a draft, which may still hold goals, and from there to the kernel."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from temperino.kernel import objects as kernel
from temperino.kernel.declarations import Provisional
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, substitute, variables
from temperino.kernel.terms import EMPTY, Const, Context, Product, Sort, Term, apply, args_of, head_of
from temperino.kernel.traverse import children_in
from temperino.kernel.typecheck import generalize
from temperino.refiner.assembly import assemble
from temperino.refiner.errors import RefineError, annotation, quoted
from temperino.refiner.instantiation import instantiate
from temperino.refiner.mode import RECOVERY
from temperino.refiner.rebuild import abstract
from temperino.refiner.state import State
from temperino.refiner.unification.metas import flexible_head
from temperino.refiner.unification.unify import tidy_sort
from temperino.syntax import commands, tree, walk
from temperino.syntax.events import Kind

Naming = Callable[[tree.Name], Const]


@dataclass
class Member:
    """A definition, a function of a block, an inductive type or a constructor."""

    name: tree.Name
    const: Const
    type: Term
    body: Term | None = None
    decreasing: int = 0
    constructors: list[Member] = field(default_factory=list)


@dataclass
class Draft:
    """`form` is `constant`, `recursive`, `corecursive`, `inductive` or `coinductive`."""

    form: str
    members: list[Member]
    params: int = 0
    type_from_body: bool = False  # no type was written, so it is inferred from the finished body

    def every_member(self) -> list[Member]:
        return self.members + [each for member in self.members for each in member.constructors]

    def terms(self) -> list[Term]:
        every = self.every_member()
        return [each.type for each in every] + [each.body for each in every if each.body is not None]

    def submit(self, env: Environment) -> kernel.Mentions:
        """Hand it to the kernel, which binds its constants or raises."""
        if self.form in ("inductive", "coinductive"):
            families = [
                kernel.Family(
                    member.const,
                    instantiate(member.type),
                    [(each.const, instantiate(each.type)) for each in member.constructors],
                )
                for member in self.members
            ]
            return kernel.add_inductives(env, families, self.params, self.form == "coinductive")
        first = self.members[0]
        if first.body is None:
            return kernel.add_axiom(env, first.const, instantiate(first.type))
        if self.form == "constant":
            body = assemble(first.body, env.poll)
            type = (
                _tidy(env, Retyper(env).type_of(EMPTY, body))
                if self.type_from_body
                else instantiate(first.type)
            )
            return kernel.add_definition(env, first.const, type, body)
        functions = [
            kernel.Function(
                member.const, instantiate(member.type), instantiate(member.body), member.decreasing
            )
            for member in self.members
            if member.body is not None
        ]
        return kernel.add_functions(env, functions, self.form == "corecursive")


def refine_constant(state: State, command: commands.Define, const: Const) -> Draft:
    """ℛ-axiom and ℛ-definition. A missing body is a goal, for the script."""
    body: Term | None = None
    if command.type is None and command.body is not None:
        body, type = state.infer(EMPTY, command.body)
        if _is_arity(instantiate(type)):
            # The universe of a type is known only once the unknown sorts in it are settled.
            return Draft("constant", [Member(command.name, const, type, body)], type_from_body=True)
    else:
        node = command.type or tree.Hole(command.name.start, command.name.end)
        type = state.force_type(EMPTY, node)
        if command.body is not None:
            body = state.check(EMPTY, command.body, type, annotation(node))
        elif command.kind != "axiom":
            body = state.hole(EMPTY, type, command.name, not state.errors)  # a wrong statement is no goal
    return Draft("constant", [Member(command.name, const, type, body)])


def _is_arity(type: Term) -> bool:
    while isinstance(type, Product):
        type = type.body
    return isinstance(type, Sort) or flexible_head(type) is not None


def _tidy(env: Environment, type: Term) -> Term:
    if isinstance(type, Product):
        return Product(type.name, type.domain, _tidy(env, type.body))
    return tidy_sort(env.universes, type) if isinstance(type, Sort) else type


def _parameters(state: State, binders: list[tree.Binder], context: Context = EMPTY) -> Context:
    for binder in binders:
        context = state.bind(context, binder, state.domain(context, binder))
    return context


def _assume(state: State, members: list[Member]) -> None:
    """Declare the names of a block provisionally, so that its bodies or constructors may use them."""
    for member in members:
        state.env.require_fresh(member.const)
        state.env.globals.bind(member.const, Provisional(member.type))
        state.pending[member.name.name] = member.const


def refine_functions(state: State, command: commands.DefineRecursive, constant: Naming) -> Draft:
    """ℛ-letrec, and the identical rule for `let corec`."""
    state.pending = {}
    members: list[Member] = []
    signatures: list[tuple[Context, Term]] = []
    for function in command.functions:
        context = _parameters(state, function.params)
        if function.result is None:
            result: Term = state.hole(context, None, function.name, False)
        else:
            result = state.force_type(context, function.result)
        signatures.append((context, result))
        type = generalize(context, EMPTY, result)
        if function.result is None and _has_implicit_call(state, function):
            state.emit(Kind.RESULT_OMITTED, function.name)
            type = state.hole(EMPTY, None, function.name, False) if state.as_matita else type
        members.append(Member(function.name, constant(function.name), type))
        if not command.corecursive:
            members[-1].decreasing = _decreasing(state, function)
    _assume(state, members)
    order = list(range(len(members)))
    if not state.mode & RECOVERY:
        order.reverse()  # as in Matita, so that the goals of the first function come first
    for index in order:
        function, member, (context, result) = command.functions[index], members[index], signatures[index]
        body = state.check(context, function.body, result, annotation(function.result))
        member.body = abstract(context, EMPTY, body)
        if state.as_matita and not state.unifier.unify(
            EMPTY, generalize(context, EMPTY, result), member.type
        ):
            raise RefineError(function.name, "type-mismatch", "the calls do not fit the parameters")
    return Draft("corecursive" if command.corecursive else "recursive", members)


def _has_implicit_call(state: State, function: commands.Function) -> bool:
    """Whether it calls itself with a `?` or `…`."""
    pending = [function.body]
    while pending:
        state.env.tick()  # a notation may share a subterm many times over
        node = pending.pop()
        pending += walk.children(node)
        if (
            isinstance(node, tree.Apply)
            and isinstance(node.head, tree.Name)
            and node.head.name == function.name.name
            and any(isinstance(arg, (tree.Hole, tree.Vector)) for arg in node.args)
        ):
            return True
    return False


def _decreasing(state: State, function: commands.Function) -> int:
    """The parameter after `on`, or else the first."""
    names = [binder.name for binder in function.params]
    chosen = function.decreasing
    if chosen is not None and chosen.name in names:
        return names.index(chosen.name)
    if chosen is not None:
        template = f"{quoted(chosen.name)} is not a parameter of {quoted(function.name.name)}"
        state.fail(RefineError(chosen, "unknown-name", template))
    elif not names:
        template = "a recursive function needs a parameter to decrease on"
        state.fail(RefineError(function.name, "termination", template))
    return 0


def refine_inductives(state: State, command: commands.DefineInductive, constant: Naming) -> Draft:
    """ℛ-inductive. Positivity and the sizes of fields are left to the kernel."""
    state.pending = {}
    params = _parameters(state, command.params)
    members = [
        Member(
            each.name, constant(each.name), generalize(params, EMPTY, state.force_type(params, each.arity))
        )
        for each in command.types
    ]
    _assume(state, members)
    for declared, member in zip(command.types, members, strict=True):
        for binder in declared.constructors:
            type = state.domain(params, binder)
            if type.has_meta:
                if flexible_head(telescope(state.env, params, type)[1]) is not None:
                    state.emit(Kind.CONCLUSION_INFERRED, binder)
                _unify_target(state, params, type, member)
                _unify_parameters(state, params, params.length, instantiate(type))
            name = tree.Name(binder.start, binder.end, binder.name)
            member.constructors.append(Member(name, constant(name), generalize(params, EMPTY, type)))
    return Draft("coinductive" if command.coinductive else "inductive", members, params.length)


def _unify_target(state: State, params: Context, type: Term, member: Member) -> None:
    """V ≟ I x⃗ ?y⃗, for the conclusion V of a constructor's type. The kernel reports a wrong one."""
    context, conclusion = telescope(state.env, params, type)
    args = variables(params.length, context.length - params.length)
    arity = state.whnf(context, state.retyper.applied(context, member.type, args))
    while isinstance(arity, Product):
        args.append(state.hole(context, arity.domain, member.name, False))
        arity = state.whnf(context, substitute(arity.body, [args[-1]]))
    if flexible_head(arity) is None:
        state.unifier.unify(context, conclusion, apply(member.const, args))


def _unify_parameters(state: State, context: Context, count: int, term: Term) -> None:
    """Wherever a type of the block occurs, its first `count` arguments can only be the block's parameters."""
    if term.has_meta:
        state.env.tick()
        if head_of(term) in state.pending.values():
            for arg, param in zip(args_of(term), variables(count, context.length - count), strict=False):
                state.unifier.unify(context, arg, param)
        for inner, child in children_in(context, term):
            _unify_parameters(state, inner, count, child)


def refine_record(state: State, command: commands.DefineRecord, constant: Naming) -> Draft:
    """An inductive type with the one constructor `mk_name`."""
    state.pending = {}
    params = _parameters(state, command.params)
    arity = state.force_type(params, command.arity)
    member = Member(command.name, constant(command.name), generalize(params, EMPTY, arity))
    _assume(state, [member])
    fields = _parameters(state, [each.binder for each in command.fields], params)
    result = lift(apply(member.const, variables(params.length)), fields.length - params.length)
    name = record_constructor(command)
    member.constructors.append(Member(name, constant(name), generalize(fields, EMPTY, result)))
    return Draft("inductive", [member], params.length)


def record_constructor(command: commands.DefineRecord) -> tree.Name:
    return tree.Name(command.name.start, command.name.end, "mk_" + command.name.name)
