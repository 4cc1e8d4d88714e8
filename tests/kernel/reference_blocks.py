"""The naive checker's rules for whole blocks: the sizes of fields, positivity, and recursive functions."""

from contextlib import contextmanager

from reference import (
    IllTyped,
    bind,
    check,
    declared,
    level,
    mentions,
    opened,
    put,
    reduce,
    require,
    same,
    shift,
    sort_of,
    split,
)
from reference_guards import is_productive, terminates

from temperino.kernel.declarations import Axiom, CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.terms import PROP, Lambda, Product, Sort, Var


@contextmanager
def assumed(members):
    """Nothing of a block computes, or can be matched, while the block is checked."""
    before = {const: declared(const) for const in members}
    for const, meaning in members.items():
        bind(const, Axiom(meaning.type))
    try:
        yield
    finally:
        for const, meaning in before.items():
            bind(const, meaning)


def is_positive(context, type, block, params, entered=()):
    """The constructors of a container are given its parameters, and their fields must be positive too."""
    if not mentions(type, block):
        return True
    type = reduce(context, type)
    if isinstance(type, Product | Lambda):
        inner = [(type.domain, None), *context]
        is_free = isinstance(type, Lambda) or not mentions(type.domain, block)
        return is_free and is_positive(inner, type.body, block, params, entered)
    head, args = split(type)
    if head in block:
        given = [reduce(context, arg) for arg in args[:params]]
        levels = [len(context) - 1 - each.index for each in given if isinstance(each, Var)]
        return levels == list(range(params)) and not any(mentions(arg, block) for arg in args[params:])
    container = declared(head)
    if not isinstance(container, Inductive):
        return not mentions(type, block)
    given = args[: container.params]
    if any(mentions(index, block) for index in args[container.params :]):
        return False
    for other, depth, others in entered:
        pairs = zip(given, others, strict=False)
        if head in other.block and all(same(context, a, shift(b, len(context) - depth)) for a, b in pairs):
            return True
    fields = [(context, arg) for arg in given]
    for constructor in [each for member in container.block for each in declared(member).constructors]:
        own = declared(constructor).type
        for arg in given:
            own = put(reduce(context, own).body, arg)
        domains, inner, conclusion = opened(context, own)
        if any(mentions(index, block) for index in split(conclusion)[1][container.params :]):
            return False
        fields += domains
    entered = [*entered, (container, len(context), given)]
    return all(is_positive(inner, field, block, params, entered) for inner, field in fields)


def check_types(members):
    first = next(iter(members.values()))
    shared = opened([], first.type)[0][: first.params]
    for meaning in members.values():
        sort_of([], meaning.type)
        domains, context, conclusion = opened([], meaning.type)
        require(len(domains) >= len(shared))
        require(all(same(*theirs, mine[1]) for theirs, mine in zip(shared, domains, strict=False)))
        if isinstance(meaning, Inductive):
            require(isinstance(conclusion, Sort))
            continue
        require(split(conclusion)[0] is meaning.inductive)
        sort = opened([], members[meaning.inductive].type)[2]
        fields = domains[first.params :]
        require(sort.family == PROP or all(level(sort_of(*field)) <= level(sort) for field in fields))
        require(
            all(is_positive(*each, first.block, first.params) for each in [*fields, (context, conclusion)])
        )


def check_block(members):
    first = next(iter(members.values()))
    with assumed(members):
        if isinstance(first, Inductive | Constructor):
            return check_types(members)
        for meaning in members.values():
            sort_of([], meaning.type)
        for meaning in members.values():
            if isinstance(meaning, Definition | Fixpoint | CoFixpoint):
                check([], meaning.body, meaning.type)
        require(not isinstance(first, Fixpoint) or terminates(members))
        require(not isinstance(first, CoFixpoint) or is_productive(members))


def accepts(blocks):
    """The constants of each block are bound, for those after it."""
    try:
        for block in blocks:
            check_block(block.members)
    except IllTyped:
        return False
    return True
