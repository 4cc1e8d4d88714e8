"""Matching and unification of first-order terms. A variable may stand at the head of an application."""

from __future__ import annotations

from temperino.auto.equational.nodes import OPAQUE, Bank, Node, collect_variables

Bindings = dict[int, Node]


def match(bank: Bank, pattern: Node, subject: Node, bindings: Bindings) -> bool:
    """The subject's own variables count as constants. The pattern may be of another bank."""
    count = len(pattern.args)
    extra = len(subject.args) - count
    if pattern.flexible:
        if extra < 0 or (extra > 0 and count > 0 and not bank.curried):
            return False
        value = subject if count == 0 else bank.make(subject.head, subject.args[:extra])
        bound = bindings.get(pattern.head.number)
        if bound is None:
            bindings[pattern.head.number] = value
        elif bound is not value:
            return False
    elif pattern.head is not subject.head or extra != 0:
        return False
    index = 0
    while index < count and match(bank, pattern.args[index], subject.args[extra + index], bindings):
        index += 1
    return index == count


def instance(bank: Bank, node: Node, bindings: Bindings) -> Node:
    """Replace each variable once, as the result of `match` asks. The node may be of another bank."""
    if node.top == 0:
        return bank.adopt(node)
    args = tuple([instance(bank, arg, bindings) for arg in node.args]) if node.args else node.args
    if node.flexible:
        return bank.applied(bindings[node.head.number], args)
    return bank.make(node.head, args)


def solved(bank: Bank, node: Node, bindings: Bindings) -> Node:
    """Replace bound variables until none is left, as the result of `unify` asks."""
    if node.top == 0 or not bindings:
        return node
    args, changed = node.args, False
    if args:
        parts = [solved(bank, arg, bindings) for arg in args]
        for index in range(len(parts)):
            changed = changed or parts[index] is not args[index]
        args = tuple(parts) if changed else args
    if node.flexible:
        value = bindings.get(node.head.number)
        if value is not None:
            return bank.applied(solved(bank, value, bindings), args)
    return bank.make(node.head, args) if changed or not bank.owns(node) else node


def _walk(bank: Bank, node: Node, bindings: Bindings) -> Node:
    while node.flexible:
        value = bindings.get(node.head.number)
        if value is None:
            break
        node = bank.applied(value, node.args)
    return node


def unify(bank: Bank, one: Node, other: Node, bindings: Bindings) -> bool:
    """Binds the variables of `one` by preference. After a failure the bindings are of no use."""
    if one is other:
        return True
    if one.top == 0 and other.top == 0:
        return False
    one, other = _walk(bank, one, bindings), _walk(bank, other, bindings)
    if one is other:
        return True
    if other.flexible and (not one.flexible or len(other.args) < len(one.args)):
        one, other = other, one
    count = len(one.args)
    extra = len(other.args) - count
    if one.head is other.head:
        if extra != 0:
            return False
    elif one.flexible and (extra == 0 or count == 0 or (extra > 0 and bank.curried)):
        value = other if count == 0 else bank.make(other.head, other.args[:extra])
        if _occurs(one.head.number, value, bindings):
            return False
        bindings[one.head.number] = value
    else:
        return False
    index = 0
    while index < count and unify(bank, one.args[index], other.args[extra + index], bindings):
        index += 1
    return index == count


def _occurs(number: int, node: Node, bindings: Bindings) -> bool:
    """The occurs check. It follows the bindings rather than apply them: most unifications go on to fail."""
    if node.top == 0:
        return False
    if node.flexible:
        value = bindings.get(node.head.number)
        if node.head.number == number or (value is not None and _occurs(number, value, bindings)):
            return True
    index = 0
    while index < len(node.args) and not _occurs(number, node.args[index], bindings):
        index += 1
    return index < len(node.args)


def may_unify(one: Node, other: Node) -> bool:
    """What a discrimination tree decides: no two symbols clash, each variable standing for anything."""
    if one is other or one.flexible or other.flexible:
        return True
    count = len(one.args)
    if one.head is not other.head or count != len(other.args):
        return False
    index = 0
    while index < count and may_unify(one.args[index], other.args[index]):
        index += 1
    return index == count


def resembles(one: Node, other: Node, types_only: bool) -> bool:
    """As `may_unify`, an opaque term standing for anything too. `types_only` passes over data.

    As in Matita's index, the functions of one mutual block look alike.
    """
    if one is other or one.flexible or other.flexible or one.head.kind == OPAQUE or other.head.kind == OPAQUE:
        return True
    alike = one.head is other.head or (one.head.block is not None and one.head.block is other.head.block)
    if not alike or len(one.args) != len(other.args):
        return False
    typelike = one.head.typelike
    for index in range(len(one.args)):
        counts = not types_only or (index < len(typelike) and typelike[index])
        if counts and not resembles(one.args[index], other.args[index], types_only):
            return False
    return True


def renumbered(bank: Bank, node: Node, first: int) -> Node:
    """Number the variables from `first` on, in reading order: variants become one node of this bank."""
    found: dict[int, None] = {}
    collect_variables(node, found)
    bindings: Bindings = {}
    for number in found:
        bindings[number] = bank.variable(first + len(bindings))
    return instance(bank, node, bindings)
