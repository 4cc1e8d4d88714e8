"""The naive checker's guard conditions, on well-typed functions: one reduction step at a time.

A kind is an inductive type, the kinds of its parameters, and whether it is a recursive part of a coinductive
value; None stands for what is not recursive.
A size is a kind, and whether the term is a strict part of the decreasing argument. They go by level.
Unlike the kernel, this refuses a corecursive call in an argument that a `match` is applied to.
"""

import functools

from reference import bind, declared, mentions, opened, put, reduce, shift, split, walk

from temperino.kernel.declarations import Axiom, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.terms import App, Const, Lambda, Let, Match, Product, Var, apply, var
from temperino.kernel.traverse import all_equal, children

ABSURD = "absurd", True


def under(context, binder):
    return [(binder.domain, None), *context]


def uses(term, count=1):
    """Whether one of the innermost variables is free in it."""
    found = []
    walk(term, lambda index, depth: found.append(depth <= index < depth + count) or var(index))
    return any(found)


def plain(inductive):
    return inductive, (None,) * declared(inductive).params, False


def kind_of(context, type, roots, params=()):
    """`roots` has the kinds of the recursive types, and `params` those of the outermost variables."""
    context, head, args = ending(context, type)
    if isinstance(head, Var):
        return dict(enumerate(params)).get(len(context) - 1 - head.index)
    if head in roots or not isinstance(declared(head), Inductive):
        return roots.get(head)
    elements = tuple(kind_of(context, arg, roots, params) for arg in args[: declared(head).params])
    elements += (None,) * (declared(head).params - len(elements))
    return (head, elements, False) if any(elements) else None


def field_kinds(kind, constructor):
    """By the declared types."""
    inductive, params, _ = kind
    roots = {each: (each, params, declared(inductive).coinductive) for each in declared(inductive).block}
    return [
        kind_of(*field, roots, params) for field in opened([], declared(constructor).type)[0][len(params) :]
    ]


def covers(kind, other):
    if other is None or kind is None:
        return other is None
    return kind[0] is other[0] and kind[2] <= other[2] and all(map(covers, kind[1], other[1]))


def common(kind, other):
    if kind and other and kind[0] is other[0]:
        return kind[0], tuple(map(common, kind[1], other[1])), kind[2] or other[2]
    return None


def ending(context, type):
    while isinstance(type := reduce(context, type), Product | Lambda):
        context, type = under(context, type), type.body
    return context, *split(type)


def spelt(context, type, kind):
    """What the type shows of the kind, whatever its variables are."""
    context, head, args = ending(context, type)
    if not kind or head is not kind[0]:
        return None
    return head, tuple(spelt(context, *pair) for pair in zip(args, kind[1], strict=False)), kind[2]


def step(term):
    """One β, ζ or δ at the head, or None."""
    head, args = split(term)
    if isinstance(head, Lambda) and args:
        return apply(put(head.body, args[0]), args[1:])
    if isinstance(head, Let):
        return apply(put(head.body, head.value), args)
    return apply(declared(head).body, args) if isinstance(declared(head), Definition) else None


def motive_body(context, match):
    """With its context, and the number of its binders."""
    motive, count = match.motive, declared(match.inductive).indices + 1
    for _ in range(count):
        motive = reduce(context, motive)
        context = [(None, None), *context]
        motive = motive.body if isinstance(motive, Lambda) else apply(shift(motive, 1), [var(0)])
    return context, motive, count


# Termination


def branches_of(context, match, sizes):
    """Each body, with its context and sizes."""
    size = size_of(context, match.scrutinee, sizes)
    for constructor, body in zip(declared(match.inductive).constructors, match.branches, strict=True):
        inner, known = context, dict(sizes)
        head, args = split(match.scrutinee)
        given = args[declared(constructor).params :] if head is constructor else []
        fields = [size_of(context, arg, sizes) for arg in given]
        if size and size[0][0] is match.inductive:
            fields = [kind and (kind, True) for kind in field_kinds(size[0], constructor)]
        for field in fields:
            if isinstance(body, Lambda):
                known[len(inner)] = field
                inner, body = under(inner, body), body.body
        yield inner, body, known


def size_of(context, term, sizes):
    head = split(term)[0]
    if isinstance(head, Var) and context[head.index][1] is None:
        return sizes.get(len(context) - 1 - head.index)
    if isinstance(term, Lambda):
        return size_of(under(context, term), term.body, sizes)
    if isinstance(head, Match) and (size := size_of_match(context, head, sizes)):
        return size
    reduced = step(term) or reduce(context, term)
    return None if reduced is term else size_of(context, reduced, sizes)


def size_of_match(context, match, sizes):
    found = [size_of(*branch) for branch in branches_of(context, match, sizes)]
    if not all(found):
        return None
    inner, type, count = motive_body(context, match)
    dependent = found and uses(type, count)
    found = [size for size in found if size is not ABSURD]
    if not found:
        result = declared(ending(inner, type)[1])
        return ABSURD if not dependent or (isinstance(result, Inductive) and not result.coinductive) else None
    kind = functools.reduce(common, [size[0] for size in found])
    kind = spelt(inner, type, kind) if dependent else kind
    return kind and (kind, all(size[1] for size in found))


def descends(context, term, sizes, calls):
    """`calls` has, for each function, the position of its decreasing argument and the kind that it needs."""
    if not mentions(term, calls):
        return True

    def all_descend(terms):
        return all(descends(context, each, sizes, calls) for each in terms)

    head, args = split(term)
    if head in calls:
        position, kind = calls[head]
        size = size_of(context, args[position], sizes) if position < len(args) else None
        return bool(size) and size[1] and (size is ABSURD or covers(size[0], kind)) and all_descend(args)
    match term:
        case Lambda() | Product():
            return all_descend([term.domain]) and descends(under(context, term), term.body, sizes, calls)
        case Let():
            unused = [] if uses(term.body) else [term.value]
            return all_descend([term.type, *unused, step(term)])
        case Match():
            return all_descend([term.scrutinee, term.motive]) and all(
                descends(inner, body, known, calls)
                and all(
                    descends(inner[i + 1 :], inner[i][0], sizes, calls)
                    for i in range(len(inner) - len(context))
                )
                for inner, body, known in branches_of(context, term, sizes)
            )
    if all_descend([head, *args]):
        return True
    if isinstance(head, Lambda) and not all_descend(
        [head.domain] if uses(head.body) else [head.domain, args[0]]
    ):
        return False
    if isinstance(head, Lambda) or isinstance(declared(head), Definition):
        return descends(context, step(term), sizes, calls)
    return isinstance(declared(head), Fixpoint) and helper_descends(context, head, args, sizes, calls)


def own_calls(term, function, depth=0):
    """The arguments of each, and how many binders lie above it."""
    head, args = split(term)
    parts = args if head is function else children(term)
    if head is function:
        yield args, depth
    for index, part in enumerate(parts):
        binds = isinstance(term, Lambda | Product | Let) and index == len(parts) - 1
        yield from own_calls(part, function, depth + binds)


def without_parameters(term, function, count, copy):
    """`copy` stands for the function once it has its first `count` arguments."""
    head, args = split(term)
    if head is function:
        return apply(copy, [without_parameters(arg, function, count, copy) for arg in args[count:]])
    parts = [without_parameters(part, function, count, copy) for part in children(term)]
    match term:
        case App():
            return apply(parts[0], parts[1:])
        case Match():
            return Match(term.inductive, parts[1], parts[0], parts[2:])
    return type(term)(term.name, *parts) if parts else term


def helper_descends(context, helper, args, sizes, calls):
    """The helper, given the parameters that it never changes, becomes one more function of the block."""
    meaning = declared(helper)
    count = 0
    while count < min(meaning.decreasing, len(args)) and all(
        all_equal(given[count : count + 1], [var(depth - 1 - count)])
        for given, depth in own_calls(meaning.body, helper)
    ):
        count += 1
    if len(meaning.block) > 1 or not count:
        return False
    copy = Const("reference", helper.name)
    bind(copy, Axiom(meaning.type))
    body, outside = without_parameters(meaning.body, helper, count, copy), list(args[count:])
    for arg in args[:count]:
        outside += [] if uses(body.body) else [arg]
        body = put(body.body, arg)
    if not all(descends(context, arg, sizes, calls) for arg in outside):
        return False
    size = size_of(context, args[meaning.decreasing], sizes) if meaning.decreasing < len(args) else None
    size = None if size is ABSURD else size
    level = len(context) + meaning.decreasing - count
    more = {copy: (meaning.decreasing - count, size[0])} if size else {}
    return descends(context, body, sizes | {level: size}, calls | more)


def terminates(functions):
    subjects = {}
    for const, function in functions.items():
        context, body = [], function.body
        while len(context) < function.decreasing and isinstance(body, Lambda):
            context, body = under(context, body), body.body
        inductive = split(reduce(context, body.domain))[0] if isinstance(body, Lambda) else None
        if not isinstance(declared(inductive), Inductive) or declared(inductive).coinductive:
            return False
        subjects[const] = context, body.domain, inductive
    calls = {}
    for const, (context, type, inductive) in subjects.items():
        others = {other: plain(other) for _, _, other in subjects.values() if other is not inductive}
        calls[const] = functions[const].decreasing, kind_of(context, type, others) or plain(inductive)
    return all(
        descends([], functions[const].body, {position: (kind, False)}, calls)
        for const, (position, kind) in calls.items()
    )


# Productivity


def produces(context, term, kind, results, guarded):
    """`results` has the coinductive type of each function."""
    if not mentions(term, results):
        return True

    def absent(terms):
        return not any(mentions(each, results) for each in terms)

    head, args = split(term)
    meaning = declared(head)
    if head in results:
        return guarded and results[head] is kind[0] and absent(args)
    if isinstance(meaning, Constructor) and meaning.inductive is kind[0]:
        fields = zip(field_kinds(kind, head), args[meaning.params :], strict=False)
        return absent(args[: meaning.params]) and all(
            produces(context, arg, field, results, True) if field else absent([arg]) for field, arg in fields
        )
    if isinstance(term, Lambda):
        return absent([term.domain]) and produces(under(context, term), term.body, kind, results, guarded)
    if isinstance(head, Match):
        inner, result, _ = motive_body(context, head)
        return (
            absent([head.scrutinee, head.motive, *args])
            and covers(spelt(inner, result, kind), kind)
            and all(produces(context, branch, kind, results, guarded) for branch in head.branches)
        )
    if isinstance(meaning, Fixpoint) and not mentions(meaning.body, meaning.block):
        unfolded = apply(meaning.body, args)
        return absent(args[meaning.decreasing :][:1]) and produces(context, unfolded, kind, results, guarded)
    return step(term) is not None and produces(context, step(term), kind, results, guarded)


def is_productive(functions):
    results = {const: split(opened([], function.type)[2])[0] for const, function in functions.items()}
    if not all(
        isinstance(declared(each), Inductive) and declared(each).coinductive for each in results.values()
    ):
        return False
    return all(
        produces([], functions[const].body, plain(each), results, False) for const, each in results.items()
    )
