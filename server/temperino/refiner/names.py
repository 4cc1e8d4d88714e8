"""What a name or a symbol may stand for."""

from __future__ import annotations

import re
from typing import Final, final

from temperino.kernel.declarations import CoFixpoint, Fixpoint, Inductive
from temperino.kernel.terms import (
    EMPTY,
    GENERATED,
    INDUCTIVE,
    App,
    Const,
    Context,
    Term,
    Var,
    args_of,
    head_of,
)
from temperino.refiner.errors import RefineError, echo, quoted
from temperino.refiner.state import State
from temperino.syntax import tree
from temperino.syntax.events import Kind
from temperino.syntax.scope import Interpretation, Scope, path_of, symbol_key, uri_of

_REFERENCE: Final = re.compile(r"cic:/(?:matita/)?(.*)/([^/#.]+)(?:\.\w+)?(?:#(.*))?")
_POSITION: Final = re.compile(
    r"(?:con|fix|cfx|ind:\d):(\d{1,6})(?::(\d{1,6}))?|xpointer\(1/(\d{1,6})/(\d{1,6})\)"
)


@final
class Call:
    """One meaning of a node: `head` applied to `args`, with `const` for a name or a symbol at the head."""

    def __init__(self, head: tree.Node, const: Const | None, args: list[tree.Node]) -> None:
        self.head = head
        self.const = const
        self.args = args

    def has_only_vector(self) -> bool:
        """Whether it is `t …`, where the expected type can enter `t` if the vector is empty."""
        lone = len(self.args) == 1 and isinstance(self.args[0], tree.Vector)
        return lone and isinstance(self.head, (tree.Lambda, tree.Let, tree.Match, tree.Hole))

    def is_redex(self) -> bool:
        """Whether the head has a λ for each argument."""
        function = self.head
        for arg in self.args:
            if not isinstance(function, tree.Lambda) or isinstance(arg, tree.Vector):
                return False
            function = function.body
        return isinstance(self.head, tree.Lambda)


def calls_of(state: State, context: Context, head: tree.Node, args: list[tree.Node]) -> list[Call]:
    """Latest first. There are several if the name or the symbol at the head is overloaded."""
    while isinstance(head, tree.Apply):
        args = head.args + args
        head = head.head
    if isinstance(head, tree.Name) and local_index(state, context, head.name) < 0:
        return [Call(head, const, args) for const in constants_named(state, head, context)]
    if not isinstance(head, tree.Symbol):
        return [Call(head, None, args)]
    found: list[Call] = []
    for interpretation in interpretations_of(state.scope, head):
        function, given = interpret(head, interpretation)
        if not isinstance(function, tree.Exact) or not isinstance(function.term, Const):
            found.extend(calls_of(state, context, function, given + args))
        elif is_usable(state, function.term):
            found.append(Call(head, function.term, given + args))
        else:
            raise echo(head)
    return found


def local_index(state: State, context: Context, name: str) -> int:
    """The innermost variable of that name, or -1."""
    if state.any_name_is_local or name in state.bound_names:
        entry = context
        while entry.length:
            if entry.name == name:
                return context.length - entry.length
            entry = entry.parent
    return -1


def constants_named(state: State, node: tree.Name, context: Context = EMPTY) -> list[Const]:
    """The meanings of a global name, latest first. If the latest is in error, this raises a mere echo."""
    name = node.name
    pending = state.pending.get(name) if state.pending else None
    if pending is not None:
        return [pending]
    imposed = state.run.imposed
    if imposed and name in imposed:
        return [imposed[name]]
    found = referred_to(state, name) if name.startswith("cic:/") else state.scope.constants(name)
    if not found:
        error = RefineError(node, "unknown-name", f"unknown name {quoted(name)}", [], context)
        error.misspelt = name
        raise error
    if not is_usable(state, found[0]):
        raise echo(node)
    if found[0].variant == GENERATED:
        state.emit(Kind.DERIVED_DECLARATION, node, found[0])
    if len(found) == 1:
        return [found[0]]
    return [const for const in dict.fromkeys(found) if is_usable(state, const)]


def is_usable(state: State, const: Const) -> bool:
    """False if its statement is in error."""
    return state.env.is_declared(const)


def referred_to(state: State, reference: str) -> tuple[Const, ...]:
    """`cic:/matita/a/b/name`, where a block goes by its first name and the fragment picks from it."""
    parts = _REFERENCE.fullmatch(reference)
    if parts is None:
        return ()
    path, name, fragment = parts.groups("")
    scope = state.scope
    found = [
        c for c in scope.constants(name) if _likeness(uri_of(scope, c.module), path) and is_usable(state, c)
    ]
    if fragment:
        of_a_type = fragment.startswith(("ind", "con", "xpointer"))
        found = [c for c in found if (c.variant == INDUCTIVE if of_a_type else c.variant < INDUCTIVE)]
    if len({const.module for const in found}) > 1:
        places = {const: path_of(scope, const.module).removesuffix(".ma") for const in found}
        found.sort(key=lambda const: (-_likeness(places[const], path), places[const].count("/")))
    position = _POSITION.match(fragment)
    if not found or position is None:
        return tuple(found[:1])
    member = int(position[1]) if position[1] else int(position[3]) - 1
    declaration = state.env.declaration(found[0])
    block = declaration.block if isinstance(declaration, (Inductive, Fixpoint, CoFixpoint)) else found[:1]
    if not 0 <= member < len(block):
        return ()
    if not fragment.startswith(("con", "xpointer")):
        return (block[member],)
    index = int(position[2] or position[4] or "0")
    return tuple(state.env.inductive(block[member]).constructors[index - 1 : index])


def _likeness(place: str, path: str) -> int:
    """How many trailing components two paths share. A `baseuri`, or the disk, may add leading ones."""
    mine, theirs = place.replace("\\", "/").split("/"), path.split("/")
    shared = 0
    while shared < min(len(mine), len(theirs)) and mine[-1 - shared] == theirs[-1 - shared]:
        shared += 1
    return shared


def interpretations_of(scope: Scope, node: tree.Symbol) -> list[Interpretation]:
    """Latest first; those that take all the arguments before those that leave some to the result."""
    every = list(dict.fromkeys(scope.interpretations(symbol_key(node.name))))
    count = len(node.args)
    found = [each for each in every if each.arity == count] + [each for each in every if each.arity < count]
    if not found:
        template = f"the symbol {quoted(chr(39) + node.name)} of this notation has no interpretation"
        raise RefineError(node, "unknown-symbol", template + (f" with {count} arguments" if every else ""))
    return found


def interpret(node: tree.Symbol, interpretation: Interpretation) -> tuple[tree.Node, list[tree.Node]]:
    """The head and the arguments that the symbol stands for."""
    pattern = interpretation.pattern
    args = [_fill(node, arg, interpretation.arity) for arg in args_of(pattern)]
    return _fill(node, head_of(pattern), interpretation.arity), args + node.args[interpretation.arity :]


def _fill(node: tree.Symbol, pattern: Term, arity: int) -> tree.Node:
    made: tree.Node
    if isinstance(pattern, App):
        args = [_fill(node, arg, arity) for arg in pattern.args]
        made = tree.Apply(node.start, node.end, _fill(node, pattern.head, arity), args)
    elif not isinstance(pattern, Var):
        return tree.Exact(node.start, node.end, pattern, 0)
    elif pattern.index < arity:
        return node.args[pattern.index]
    else:
        made = tree.Hole(node.start, node.end)
    made.written = False
    return made
