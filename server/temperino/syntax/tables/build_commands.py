"""The actions of `grammar/commands.lark`. Each takes the range of its rule, then the rule's children."""

from __future__ import annotations

from typing import Final

from temperino.kernel.terms import TYPE
from temperino.syntax import commands as c
from temperino.syntax.lexer import ParseError
from temperino.syntax.tables.lalr import Actions
from temperino.syntax.terms.notation import compile_notation
from temperino.syntax.terms.term_parser import MAX_NESTING
from temperino.syntax.tree import (
    Apply,
    Binder,
    Broken,
    Hole,
    Lambda,
    Name,
    Node,
    Number,
    Product,
    Selected,
    Universe,
)


def _close(params: list[Binder], body: Node, product: bool) -> Node:
    """`f (x:A) : B ≝ b` stands for `f : ∀x:A.B ≝ λx:A.b`."""
    for binder in reversed(params):
        start, end = min(binder.start, body.start), max(binder.end, body.end)
        body = Product(start, end, binder, body) if product else Lambda(start, end, binder, body)
        body.written = False
    return body


def _binder(name: Name, type: Node | None) -> Binder:
    return Binder(name.start, name.end, name.name, type)


def _params(start: int, end: int, *groups: list[Binder]) -> list[Binder]:
    binders = [binder for group in groups for binder in group]
    if len(binders) > MAX_NESTING:
        raise ParseError(start, end, f"more than {MAX_NESTING:,} parameters", "limit")
    return binders


def _define(
    start: int, end: int, kind: str, name: Name, params: list[Binder], type: Node | None, body: Node | None
) -> c.Define:
    return c.Define(
        kind,
        name,
        None if type is None else _close(params, type, True),
        None if body is None else _close(params, body, False),
    )


def _function(
    start: int,
    end: int,
    name: Name,
    params: list[Binder],
    decreasing: Name | None,
    result: Node | None,
    body: Node | None,
) -> c.Function:
    if body is None:  # a script gives it
        body = Hole(name.start, name.end)
        body.written = False
    return c.Function(name, params, decreasing, result, body)


def _inductive(
    start: int,
    end: int,
    word: str,
    name: Name,
    params: list[Binder],
    arity: Node,
    constructors: list[Binder],
    others: list[c.InductiveType],
) -> c.DefineInductive:
    first = c.InductiveType(name, arity, constructors)
    return c.DefineInductive(word == "coinductive", params, [first, *others])


def _field(name: Name, params: list[Binder], type: Node, coercion: int | None) -> c.Field:
    return c.Field(_binder(name, _close(params, type, True)), coercion)


def _constraint(low: Node, high: Node, cyclic: bool) -> c.DeclareConstraint:
    levels: list[str] = []
    for sort in (low, high):
        if not isinstance(sort, Universe) or sort.family != TYPE:
            raise ParseError(sort.start, sort.end, "expected a universe such as `Type[0]`")
        levels.append(sort.level)
    return c.DeclareConstraint(levels[0], levels[1], cyclic)


def _alias(kind: str, name: str, target: Name) -> c.Alias:
    return c.Alias(kind, name, target.name, target.start, target.end)


def _notation(
    start: int, end: int, direction: str | None, text: Name, side: str | None, level: Number, template: Node
) -> c.DeclareNotation:
    return compile_notation(direction or "", text, side or "non", level, template)


def _interpretation(
    start: int, end: int, description: Name, symbol: Name, arguments: list[tuple[Name, int]], pattern: Node
) -> c.DeclareInterpretation:
    pending = [pattern]
    while pending:
        node = pending.pop()
        if isinstance(node, Apply):
            pending += [*reversed(node.args), node.head]
        elif not isinstance(node, (Name, Hole)):
            raise ParseError(node.start, node.end, "an interpretation holds only names, `?` and applications")
    names = [name for name, _ in arguments]
    etas = [count for _, count in arguments]
    return c.DeclareInterpretation(description.name, symbol.name, names, etas, pattern)


def _inverter(
    start: int, end: int, name: Name, inductive: Node, path: Node | None, sort: Node | None
) -> c.DeclareInverter:
    if path is None:
        return c.DeclareInverter(name, inductive, None, sort)
    marks = [path.head, *path.args] if isinstance(path, Apply) else [path]
    for mark in marks:
        if not isinstance(mark, (Hole, Selected)):
            raise ParseError(mark.start, mark.end, "expected `?` or `%`, one for each index")
    return c.DeclareInverter(name, inductive, [isinstance(mark, Selected) for mark in marks], sort)


def mark_lost_bodies(command: c.Command, error: ParseError) -> None:
    """Mark the bodies that a syntax error swallowed as `Broken`, so that no script is awaited for them."""
    if isinstance(command, c.Define) and command.body is None and command.kind != "axiom":
        command.body = Broken(error.start, error.end)
    elif isinstance(command, c.DefineRecursive):
        last = command.functions[-1]
        if not last.body.written:
            last.body = Broken(error.start, error.end)


ACTIONS: Final[Actions] = {
    "query": lambda s, e, term: c.Query(term),
    "define": _define,
    "define_untyped": lambda s, e, kind, name, params, body: _define(s, e, kind, name, params, None, body),
    "axiom": lambda s, e, dash, name, params, type: c.Define(
        "axiom", name, _close(params, type, True), None, dash is None
    ),
    "params": _params,
    "bare_param": lambda s, e, name: [_binder(name, None)],
    "param": lambda s, e, names, type: [_binder(name, type) for name in names],
    "anonymous": lambda s, e, *name: Name(s, e, "_"),
    "let_recursive": lambda s, e, word, block: c.DefineRecursive("definition", word == "corec", block),
    "recursive": lambda s, e, word, kind, block: c.DefineRecursive(kind, word == "corec", block),
    "function": _function,
    "inductive": _inductive,
    "mutual_type": lambda s, e, name, arity, constructors: c.InductiveType(name, arity, constructors),
    "constructor": lambda s, e, name, params, type: _binder(name, _close(params, type, True)),
    "record": lambda s, e, name, params, arity, fields: c.DefineRecord(name, params, arity, fields),
    "field": lambda s, e, name, params, type: _field(name, params, type, None),
    "coercion_field": lambda s, e, name, params, arity, type: _field(
        name, params, type, 0 if arity is None else arity.value
    ),
    "include": lambda s, e, path: c.Include(path.name, path.start, path.end, False),
    "include_alias": lambda s, e, path: c.Include(path.name, path.start, path.end, True),
    "coercion": lambda s, e, name, lone, details: c.DeclareCoercion(name, lone is None, details),
    "lone_coercion": lambda s, e, name, details: c.DeclareCoercion(name, False, details),
    "coercion_details": lambda s, e, *parts: c.CoercionDetails(*parts),
    "hint": lambda s, e, precedence, term: c.DeclareHint(precedence.value, term),
    "constraint": lambda s, e, low, high: _constraint(low, high, False),
    "cyclic_constraint": lambda s, e, low, high: _constraint(low, high, True),
    "alias_id": lambda s, e, name, target: _alias("id", name.name, target),
    "alias_symbol": lambda s, e, name, instance, target: _alias("symbol", name.name, target),
    "alias_num": lambda s, e, instance, target: _alias("num", "", target),
    "notation": _notation,
    "interpretation": _interpretation,
    "argument": lambda s, e, *parts: (parts[-1], len(parts) - 1),
    "inverter": _inverter,
    "discriminator": lambda s, e, inductive: c.DeclareDiscriminator(inductive),
}
