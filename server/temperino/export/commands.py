"""A block as the text of one command."""

from __future__ import annotations

from temperino.export.blocks import Block
from temperino.export.terms import Writer
from temperino.kernel.declarations import CoFixpoint, Definition, Fixpoint, Inductive
from temperino.kernel.terms import Const, Lambda, Product, Term
from temperino.kernel.traverse import equal


def write_command(writer: Writer, block: Block) -> None:
    first = block.members[block.leader]
    if isinstance(first, Inductive):
        _types(writer, block, first)
    elif isinstance(first, (Fixpoint, CoFixpoint)):
        word = "rec" if isinstance(first, Fixpoint) else "corec"
        writer.put(f"let {word} " if block.kind == "definition" else f"{word} {block.kind} ")
        for const, function in block.members.items():
            assert isinstance(function, (Fixpoint, CoFixpoint))
            writer.put("" if const is block.leader else "\nand ")
            _function(writer, const, function)
    else:
        writer.put(f"{block.kind} {writer.spelled[block.leader]}")
        _after(writer, ":", first.type)
        if isinstance(first, Definition):
            _after(writer, "≝", first.body)
    writer.put(".")


def _after(writer: Writer, symbol: str, term: Term, indent: int = 2) -> None:
    writer.put(f" {symbol}")
    writer.gap(term, indent)
    writer.term(term, indent)


def _function(writer: Writer, const: Const, function: Fixpoint | CoFixpoint) -> None:
    writer.put(writer.spelled[const])
    needed = function.decreasing + 1 if isinstance(function, Fixpoint) else 0
    type, body = function.type, function.body
    params: list[str] = []
    while isinstance(type, Product) and isinstance(body, Lambda):
        if len(params) >= needed and not equal(type.domain, body.domain):
            break
        params.append(writer.bind(body.name))
        writer.parameter(params[-1], type.domain, 4)
        type, body = type.body, body.body
    if needed:
        writer.put(f" on {params[needed - 1]}")
    _after(writer, ":", type, 4)
    _after(writer, "≝", body)
    writer.leave(len(params))


def _beyond(type: Term, params: int) -> Term:
    for _ in range(params):
        assert isinstance(type, Product)
        type = type.body
    return type


def _types(writer: Writer, block: Block, first: Inductive) -> None:
    writer.put(f"{block.kind} {writer.spelled[block.leader]}")
    arity = first.type
    for _ in range(first.params):
        assert isinstance(arity, Product)
        writer.parameter(writer.bind(arity.name), arity.domain, 4)
        arity = arity.body
    for const in first.block:
        family = block.members[const]
        assert isinstance(family, Inductive)
        writer.put("" if const is block.leader else f"\nwith {writer.spelled[const]}")
        _after(writer, ":", _beyond(family.type, first.params), 4)
        writer.put(" ≝")
        if block.kind == "record":
            _fields(writer, block, family)
            continue
        for constructor in family.constructors:
            writer.put(f"\n| {writer.names.own(constructor)}")
            _after(writer, ":", _beyond(block.members[constructor].type, first.params), 4)
        writer.put("" if family.constructors else " ")


def _fields(writer: Writer, block: Block, record: Inductive) -> None:
    """A field takes the name of its projection. One that has none is renamed if it would hide a name."""
    projections = {const.name: const for const, each in block.members.items() if isinstance(each, Fixpoint)}
    type, separator = _beyond(block.members[record.constructors[0]].type, record.params), ""
    writer.put(" {")
    while isinstance(type, Product):
        projection = projections.pop(type.name, None)
        name = (
            writer.names.field(type.name, writer.taken) if projection is None else writer.spelled[projection]
        )
        writer.put(f"{separator}\n  {name}")
        _after(writer, ":", type.domain, 4)
        writer.enter(name)
        type, separator = type.body, ";"
    writer.put("\n}")
