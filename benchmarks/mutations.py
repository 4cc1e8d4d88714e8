"""Small changes to exported objects, each aimed at one rule of the kernel.

A mutant is a list of blocks under fresh names. Every choice comes from the generator, so a seed fixes them.
"""

from itertools import combinations

from temperino.engine.processes.verifier import declare
from temperino.export.blocks import Block, terms_of
from temperino.export.explicit import binds
from temperino.kernel.declarations import Axiom, CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.reduction import telescope
from temperino.kernel.retyping import Retyper
from temperino.kernel.substitution import lift, variable_type, variables
from temperino.kernel.terms import (
    CPROP,
    EMPTY,
    PROP_SORT,
    TYPE,
    App,
    Const,
    Declaration,
    Lambda,
    Let,
    Match,
    Product,
    Sort,
    apply,
    args_of,
    head_of,
    universe,
    var,
)
from temperino.kernel.traverse import children, children_in, equal, uses_constant
from temperino.kernel.typecheck import generalize, motive_context
from temperino.refiner.rebuild import abstract


class Unfit(Exception):
    """The block has no place for that kind of change."""


def subterms(context, term, path=()):
    yield path, context, term
    for index, (inner, child) in enumerate(children_in(context, term)):
        yield from subterms(inner, child, (*path, index))


def with_children(term, parts):
    match term:
        case App():
            return apply(parts[0], parts[1:])
        case Lambda() | Product() | Let():
            return type(term)(term.name, *parts)
        case Match():
            return Match(term.inductive, parts[1], parts[0], parts[2:])
    return term


def replaced(term, path, new):
    if not path:
        return new
    parts = list(children(term))
    parts[path[0]] = replaced(parts[path[0]], path[1:], new)
    return with_children(term, parts)


def renamed(term, fresh):
    if isinstance(term, Match):
        term = Match(fresh.get(term.inductive, term.inductive), term.motive, term.scrutinee, term.branches)
    return fresh.get(term) or with_children(term, [renamed(child, fresh) for child in children(term)])


def with_domains(term, model, count):
    """The text of a command gives its parameters once, so their copies must follow the first."""
    if not count:
        return term
    if not isinstance(model, Product) or not isinstance(term, Lambda | Product):
        raise Unfit
    return type(term)(term.name, model.domain, with_domains(term.body, model.body, count - 1))


def copied(block, terms, module, suffix, decreasing=None):
    """The block under fresh names, with these terms for each member."""
    fresh = {const: Const(module, const.name.rstrip("'?`") + suffix, const.variant) for const in terms}
    terms = {const: [renamed(term, fresh) for term in own] for const, own in terms.items()}
    members = {}
    for const, (type, *body) in terms.items():
        old = block.members[const]
        group = [fresh[each] for each in getattr(old, "block", [])]
        match old:
            case Fixpoint():
                position = (decreasing or {}).get(const, old.decreasing)
                new = Fixpoint(type, with_domains(body[0], type, position + 1), position, group, False)
            case CoFixpoint():
                new = CoFixpoint(type, body[0], group)
            case Inductive():
                type = with_domains(type, terms[block.leader][0], old.params)
                own = [fresh[each] for each in old.constructors]
                new = Inductive(type, old.params, old.indices, own, group, old.coinductive)
            case Constructor():
                type = with_domains(type, terms[block.leader][0], old.params)
                new = Constructor(type, fresh[old.inductive], old.index, old.params, old.fields)
            case _:
                new = Definition(type, body[0]) if body else Axiom(type)
        members[fresh[const]] = new
    return Block("inductive" if block.kind == "record" else block.kind, members)


def is_relation(domain, rest):
    """∀A:s. A → … → s'"""
    count = 0
    while isinstance(rest, Product) and equal(rest.domain, var(count)):
        count, rest = count + 1, rest.body
    return isinstance(domain, Sort) and isinstance(rest, Sort) and count > 0


class Mutator:
    """Of one block. `library` holds the constants that a change may bring in."""

    def __init__(self, generator, block, env, library, module, suffix):
        self.generator = generator
        self.block = block
        self.env = env
        self.retyper = Retyper(self.env)
        self.library = library
        self.module = module
        self.suffix = suffix
        self.first = block.members[block.leader]
        self.terms = {
            const: terms_of(each)
            for const, each in block.members.items()
            if not (block.kind == "record" and isinstance(each, Fixpoint))
        }
        names = env.universes.names()[:3] or ["0"]
        self.sorts = [PROP_SORT, PROP_SORT] + [
            universe(name, family) for name in names for family in (TYPE, CPROP)
        ]

    def pick(self, choices):
        choices = list(choices)
        if not choices:
            raise Unfit
        return self.generator.choice(choices)

    def site(self, fits):
        """A place, with its context and its subterm."""
        return self.pick(
            ((const, index, path), context, term)
            for const, own in self.terms.items()
            for index, whole in enumerate(own)
            for path, context, term in subterms(EMPTY, whole)
            if fits(term)
        )

    def put(self, place, new):
        const, index, path = place
        self.terms[const][index] = replaced(self.terms[const][index], path, new)

    def result(self, decreasing=None):
        return [copied(self.block, self.terms, self.module, self.suffix, decreasing)]

    def fields(self, inductive):
        return [self.env.constructor(each).fields for each in self.env.inductive(inductive).constructors]

    def functions_on(self, fits):
        """The constants whose first domain, and the rest of whose type, fit."""
        types = [(const, self.env.globals.declaration(const).type) for const in self.library]
        return [const for const, type in types if isinstance(type, Product) and fits(type.domain, type.body)]

    def branches(self):
        """Two branches change places; one that binds too few fields ignores the others."""
        place, _, match = self.site(lambda term: isinstance(term, Match) and len(term.branches) > 1)
        counts, branches = self.fields(match.inductive), list(match.branches)
        pairs = combinations(range(len(branches)), 2)
        one, other = self.pick((i, j) for i, j in pairs if not equal(branches[i], branches[j]))
        for target, source in ((one, other), (other, one)):
            if counts[target] == counts[source] or binds(match.branches[source], counts[target] or 1 << 30):
                branches[target] = match.branches[source]
            elif not counts[source]:
                ignoring = lift(match.branches[source], counts[target])
                branches[target] = replaced(match.branches[target], (1,) * counts[target], ignoring)
        if branches == match.branches:
            raise Unfit
        self.put(place, Match(match.inductive, match.motive, match.scrutinee, branches))
        return self.result()

    def arguments(self):
        """Two arguments change places, of one type if there are such."""
        place, context, call = self.site(lambda term: isinstance(term, App) and len(term.args) > 1)
        args = list(call.args)
        types = [self.retyper.type_of(context, arg) for arg in args]
        pairs = [(i, j) for i, j in combinations(range(len(args)), 2) if not equal(args[i], args[j])]
        one, other = self.pick([(i, j) for i, j in pairs if equal(types[i], types[j])] or pairs)
        args[one], args[other] = args[other], args[one]
        self.put(place, apply(call.head, args))
        return self.result()

    def sort(self):
        place, _, old = self.site(lambda term: isinstance(term, Sort))
        self.put(place, self.pick(each for each in self.sorts if not equal(each, old)))
        return self.result()

    def alike(self, context, term):
        """Another term of its type: a variable, or one of them hidden in some way."""
        type = self.retyper.type_of(context, term)
        known = [var(index) for index in range(context.length) if equal(variable_type(context, index), type)]
        one, other = self.pick([term, *known]), self.pick([term, *known])
        choices = [one, one, App(Lambda("y", type, var(0)), [one]), Let("y", type, one, var(0))]
        choices += [App(Lambda("y", type, lift(one, 1)), [other]), Let("y", type, other, lift(one, 1))]
        functions = self.functions_on(lambda domain, result: equal(domain, type) and equal(result, type))
        choices += [App(self.pick(functions), [one]) for _ in range(3) if functions]
        for index in range(context.length):
            matched = variable_type(context, index)
            if isinstance(matched, Const) and isinstance(self.env.globals.declaration(matched), Inductive):
                choices.append(self.cases(context, var(index), matched, type, [one, other]))
        return self.pick(each for each in choices if not equal(each, term))

    def cases(self, context, scrutinee, matched, type, results):
        """A match with a constant motive, whose branches give some of `results` or a field of that type."""
        inductive = head_of(matched)
        params = args_of(matched)[: self.env.inductive(inductive).params]
        subjects = motive_context(self.retyper, context, inductive, params)
        branches = []
        for constructor in self.env.inductive(inductive).constructors:
            count = self.env.constructor(constructor).fields
            own = self.retyper.applied(context, self.env.type_of(constructor), params)
            inner, _ = telescope(self.env, context, own, count)
            fields = [var(i) for i in range(count) if equal(variable_type(inner, i), lift(type, count))]
            branches.append(
                abstract(inner, context, self.pick(fields + [lift(each, count) for each in results]))
            )
        motive = abstract(subjects, context, lift(type, subjects.length - context.length))
        return Match(inductive, motive, scrutinee, branches)

    def recursion(self):
        """A function decreases on another parameter, or calls itself on another argument."""
        if self.generator.randrange(4) == 0:
            const = self.pick(self.terms)
            function = self.block.members[const]
            positions = [index for index in range(16) if binds(function.body, index + 1)]
            return self.result({const: self.pick(each for each in positions if each != function.decreasing)})
        place, context, call = self.site(lambda term: isinstance(term, App) and term.head in self.terms)
        position = self.block.members[call.head].decreasing
        if position >= len(call.args):
            raise Unfit
        self.put(place, replaced(call, (position + 1,), self.alike(context, call.args[position])))
        return self.result()

    def corecursion(self):
        """A call loses its constructor, or goes through something on its way to it."""
        own = list(self.terms)
        place, context, term = self.site(
            lambda term: isinstance(term, App | Const) and uses_constant(term, own)
        )
        calls = [arg for arg in args_of(term) if uses_constant(arg, own)]
        bare = calls and self.generator.randrange(4)
        self.put(place, self.pick(calls) if bare else self.alike(context, term))
        return self.result()

    def occurrence(self):
        """A constructor gets one more field, which holds its type at some depth, positively or not."""
        const = self.pick(each for each in self.terms if isinstance(self.block.members[each], Constructor))
        context, conclusion = telescope(self.env, EMPTY, self.terms[const][0])
        sort = self.retyper.sort_of(context, conclusion)
        field = conclusion
        for _ in range(self.generator.randint(1, 3)):
            field = self.around(field, conclusion, sort)
        inner = context.assume("y", field)
        if self.generator.randrange(6) == 0:  # and another, which speaks of the first
            relation = self.pick(self.functions_on(is_relation))
            arity = telescope(self.env, EMPTY, self.env.type_of(relation))[0].length
            inner = inner.assume("_", App(relation, [lift(field, 1)] + [var(0)] * (arity - 1)))
        self.terms[const] = [generalize(inner, EMPTY, lift(conclusion, inner.length - context.length))]
        return self.result()

    def around(self, type, own, sort):
        def takes(domain, result):
            fits = isinstance(domain, Sort) and isinstance(result, Sort)
            return fits and self.env.universes.leq(sort, domain) and self.env.universes.leq(result, sort)

        other = Product("P", PROP_SORT, var(0))
        choices = [
            Product("_", type, other),
            Product("_", type, lift(own, 1)),
            Product("_", other, lift(type, 1)),
        ]
        choices += [Product("_", other, lift(type, 1)), App(Lambda("X", sort, var(0)), [type])]
        choices += [App(Lambda("X", sort, other), [type])]
        choices += [Let("X", sort, type, self.pick([var(0), Product("_", var(0), other)]))]
        containers = self.functions_on(takes)
        choices += [App(self.pick(containers), [type]) for _ in range(6) if containers]
        return self.pick(choices)

    def elimination(self):
        """A type is put in Prop or CProp, if it is not there, and is taken apart to build some other sort."""
        const = self.pick(self.first.block)
        context, sort = telescope(self.env, EMPTY, self.terms[const][0])
        blocks = []
        subjects = context.assume("x", apply(const, variables(context.length)))
        inner = subjects.assume("R", self.pick(self.sorts)).assume("r", var(0))
        body = self.cases(inner, var(2), variable_type(inner, 2), var(1), [var(0)])
        function = Definition(generalize(inner, EMPTY, var(1)), abstract(inner, EMPTY, body))
        block = Block("definition", {Const(self.module, "eliminate" + self.suffix): function})
        if sort.family == TYPE or self.generator.randrange(3) == 0:
            sort = self.pick(each for each in self.sorts if each.family != TYPE)
            for member in self.first.block:
                indices, _ = telescope(self.env, EMPTY, self.terms[member][0])
                self.terms[member] = [generalize(indices, EMPTY, sort)]
            blocks = self.result()
            fresh = dict(zip(self.terms, blocks[0].members, strict=True))
            block = block.rewritten(lambda term, _: renamed(term, fresh))
        return [*blocks, block]


KINDS = {
    "branches": Declaration,
    "arguments": Declaration,
    "sort": Declaration,
    "recursion": Fixpoint,
    "corecursion": CoFixpoint,
    "occurrence": Inductive,
    "elimination": Inductive,
}
"""The methods of `Mutator`, each with what it applies to."""


def mutate(kind, generator, block, env, library, module, suffix):
    """The blocks of a mutant, or None."""
    try:
        return getattr(Mutator(generator, block, env, library, module, suffix), kind)()
    except Unfit:
        return None


def refusal(blocks, globals, universes):
    """The kernel's error code, or "" if it accepts. Either way the constants then stand as given."""
    try:
        for block in blocks:
            declare(Environment(globals, universes), block.members)
    except KernelError as error:
        return error.code
    finally:
        for block in blocks:
            for const, declaration in block.members.items():
                globals.bind(const, declaration)
    return ""
