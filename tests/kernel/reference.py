"""A naive type checker, to compare the kernel with. It shares the term classes and no algorithm.

One substitution at a time, no sharing, no heights. Universes are numbers; Prop is -1.
The rules for whole blocks are in `reference_blocks.py`.
"""

from temperino.kernel.declarations import CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.terms import (
    CPROP,
    PROP,
    TYPE,
    App,
    Const,
    Lambda,
    Let,
    Match,
    Product,
    Sort,
    Var,
    apply,
    universe,
    var,
)
from temperino.kernel.traverse import children

SECRECY = {TYPE: 0, CPROP: 1, PROP: 2}  # a match may not let what it takes apart into a less secret sort


class IllTyped(Exception):
    pass


def require(condition):
    if not condition:
        raise IllTyped


def walk(term, on_variable, depth=0):
    def inner(part, more=0):
        return walk(part, on_variable, depth + more)

    match term:
        case Var():
            return on_variable(term.index, depth)
        case App():
            return apply(inner(term.head), [inner(arg) for arg in term.args])
        case Lambda() | Product():
            return type(term)(term.name, inner(term.domain), inner(term.body, 1))
        case Let():
            return Let(term.name, inner(term.type), inner(term.value), inner(term.body, 1))
        case Match():
            return Match(
                term.inductive, inner(term.motive), inner(term.scrutinee), list(map(inner, term.branches))
            )
    return term


def shift(term, by):
    return walk(term, lambda index, depth: var(index + by if index >= depth else index))


def put(body, value):
    return walk(body, lambda i, depth: shift(value, depth) if i == depth else var(i - 1 if i > depth else i))


def split(term):
    return (term.head, term.args) if isinstance(term, App) else (term, [])


_globals = None


def use(globals):
    """Where it finds the declarations from now on."""
    global _globals
    _globals = globals


def bind(const, declaration):
    _globals.bind(const, declaration, _globals.height(const))


def declared(term):
    return _globals.declaration(term) if isinstance(term, Const) else None


def reduce(context, term):
    """The context is a list of (type, value), innermost first."""
    head, args = split(term)
    meaning = declared(head)
    if isinstance(head, Var) and context[head.index][1] is not None:
        return reduce(context, apply(shift(context[head.index][1], head.index + 1), args))
    if isinstance(head, Lambda) and args:
        return reduce(context, apply(put(head.body, args[0]), args[1:]))
    if isinstance(head, Let):
        return reduce(context, apply(put(head.body, head.value), args))
    if isinstance(meaning, Definition):
        return reduce(context, apply(meaning.body, args))
    if isinstance(meaning, Fixpoint) and len(args) > meaning.decreasing:
        if isinstance(declared(split(reduce(context, args[meaning.decreasing]))[0]), Constructor):
            return reduce(context, apply(meaning.body, args))
    elif isinstance(head, Match):
        built, fields = split(reduce(context, head.scrutinee))
        while isinstance(declared(built), CoFixpoint):
            built, fields = split(reduce(context, apply(declared(built).body, fields)))
        if isinstance(constructor := declared(built), Constructor):
            return reduce(
                context, apply(head.branches[constructor.index], fields[constructor.params :] + args)
            )
    return term


def level(sort):
    require(isinstance(sort, Sort))
    return -1 if sort.family == PROP else max(int(name or 0) + step for name, step in sort.levels)


def below(low, high):
    """Prop ≤ CProp[u] ≤ Type[u]"""
    return level(low) <= level(high) and (low.family, high.family) != (TYPE, CPROP)


def sort_of(context, type):
    sort = reduce(context, infer(context, type))
    require(isinstance(sort, Sort))
    return sort


def is_proof(context, term):
    type = reduce(context, infer(context, term))
    while isinstance(type, Product):
        context = [(type.domain, None), *context]
        type = reduce(context, type.body)
    return sort_of(context, type).family == PROP


def same(context, one, other, cumulative=False):
    (one, args), (other, other_args) = split(reduce(context, one)), split(reduce(context, other))
    if type(one) is not type(other) or len(args) != len(other_args):
        return False
    pairs = list(zip(args, other_args, strict=True))
    match one:
        case Sort():
            return below(one, other) and (cumulative or below(other, one))
        case Lambda() | Product():
            inner = [(one.domain, None), *context]
            loose = cumulative and isinstance(one, Product)
            return same(context, one.domain, other.domain) and same(inner, one.body, other.body, loose)
        case Match():
            types = infer(context, one.scrutinee), infer(context, other.scrutinee)
            if one.inductive is not other.inductive or not same(context, *types):
                return False
            parts = zip([one.motive, *one.branches], [other.motive, *other.branches], strict=True)
            heads = all(same(context, *part) for part in parts)
            pairs.insert(0, (one.scrutinee, other.scrutinee))
        case Var():
            heads = one.index == other.index
        case _:
            heads = one is other
    return heads and all(is_proof(context, a) or same(context, a, b) for a, b in pairs)


def check(context, term, type):
    require(same(context, infer(context, term), type, cumulative=True))


def given(context, type, args):
    for arg in args:
        type = reduce(context, type)
        require(isinstance(type, Product))
        check(context, arg, type.domain)
        type = put(type.body, arg)
    return type


def infer(context, term):
    match term:
        case Var():
            require(term.index < len(context))
            return shift(context[term.index][0], term.index + 1)
        case Const():
            return declared(term).type
        case Sort():
            return universe(str(level(term) + 1))
        case App():
            return given(context, infer(context, term.head), term.args)
        case Lambda():
            sort_of(context, term.domain)
            return Product(term.name, term.domain, infer([(term.domain, None), *context], term.body))
        case Product():
            domain, body = sort_of(context, term.domain), sort_of([(term.domain, None), *context], term.body)
            return (
                body if body.family == PROP else universe(str(max(level(domain), level(body))), body.family)
            )
        case Let():
            sort_of(context, term.type)
            check(context, term.value, term.type)
            return put(infer([(term.type, term.value), *context], term.body), term.value)
    return infer_match(context, term)


def infer_match(context, term):
    head, args = split(reduce(context, infer(context, term.scrutinee)))
    inductive = declared(head)
    require(head is term.inductive and isinstance(inductive, Inductive))
    require(len(term.branches) == len(inductive.constructors))
    params = args[: inductive.params]
    # The motive must take any indices and any inhabitant, and give a sort.
    inner, family, motive = context, apply(head, params), term.motive
    while isinstance(arity := reduce(inner, infer(inner, family)), Product):
        inner = [(arity.domain, None), *inner]
        family, motive = apply(shift(family, 1), [var(0)]), apply(shift(motive, 1), [var(0)])
    takes = reduce(inner, infer(inner, motive))
    require(isinstance(takes, Product) and same(inner, takes.domain, family))
    target = reduce([(family, None), *inner], takes.body)
    require(isinstance(target, Sort))
    require(SECRECY[target.family] >= SECRECY[arity.family] or holds_no_data(head, arity.family))
    for constructor, branch in zip(inductive.constructors, term.branches, strict=True):
        check(
            context, branch, branch_type(context, apply(constructor, params), term.motive, inductive.params)
        )
    return apply(term.motive, [*args[inductive.params :], term.scrutinee])


def branch_type(context, built, motive, params):
    type = reduce(context, infer(context, built))
    if not isinstance(type, Product):
        return apply(motive, [*split(type)[1][params:], built])
    inner = [(type.domain, None), *context]
    return Product(
        "_", type.domain, branch_type(inner, apply(shift(built, 1), [var(0)]), shift(motive, 1), params)
    )


def mentions(term, constants):
    own = term.inductive if isinstance(term, Match) else term
    return own in constants or any(mentions(child, constants) for child in children(term))


def opened(context, type):
    """The domains of a type, each with its context; then the context and the conclusion."""
    domains = []
    while isinstance(type := reduce(context, type), Product):
        domains.append((context, type.domain))
        context, type = [(type.domain, None), *context], type.body
    return domains, context, type


def holds_no_data(inductive, family):
    meaning = declared(inductive)
    if len(meaning.constructors) != 1 or len(meaning.block) != 1:
        return not meaning.constructors
    fields = opened([], declared(meaning.constructors[0]).type)[0][meaning.params :]
    return all(
        SECRECY[sort_of(*field).family] >= SECRECY[family] and not mentions(field[1], [inductive])
        for field in fields
    )


def accepts(term, type):
    try:
        sort_of([], type)
        check([], term, type)
    except IllTyped:
        return False
    return True
