"""Filling a notation's template with what its pattern read."""

from __future__ import annotations

from typing import Final, cast, final

from temperino.syntax.events import Event, Kind
from temperino.syntax.lexer import ParseError
from temperino.syntax.terms.rules import ARROW, FRESH_PREFIX, Piece, Rule, Shape
from temperino.syntax.tree import (
    Apply,
    Binder,
    Branch,
    Cast,
    Hole,
    Lambda,
    Let,
    Match,
    Name,
    Node,
    Number,
    Product,
    Selected,
    Symbol,
    Universe,
    Vector,
)

MAX_EXPANSION: Final = 1_000_000
"""Nodes that templates may make for one item."""

# A value is a node, a list of values under `list0` and `list1`, or None under an `opt` that was left out.
Values = dict[str, object]


def _name_values(pieces: tuple[Piece, ...], read: list[object], values: Values) -> None:
    """`read` has a node for each variable, and for each `opt` or list the `read` of every round."""
    index = 0
    for piece in pieces:
        if piece.parts:
            rounds: list[Values] = []
            for one in cast(list[list[object]], read[index]):
                rounds.append({})
                _name_values(piece.parts, one, rounds[-1])
            for name in variables(piece.parts):
                if piece.kind != "opt":
                    values[name] = [one_round[name] for one_round in rounds]
                else:
                    values[name] = rounds[0][name] if rounds else None
            index += 1
        elif piece.kind != "literal" and piece.kind != "keyword" and piece.text:
            values[piece.text] = read[index]
            index += 1


def variables(pieces: tuple[Piece, ...]) -> list[str]:
    names: list[str] = []
    for piece in pieces:
        if piece.parts:
            names += variables(piece.parts)
        elif piece.kind in ("term", "self", "ident", "number"):
            names.append(piece.text)
    return names


@final
class Expander:
    """Expands one item's notation. After `expand`, `rounds` bounds how much deeper folds made the tree."""

    def __init__(self) -> None:
        self.start = 0
        self.end = 0
        self.made = 0
        self.rounds = 0
        self.uses = 0
        self.latest: Rule | None = None
        self.events: list[Event] = []

    def expand(self, rule: Rule, read: list[object], start: int, end: int) -> Node:
        values: Values = {}
        _name_values(rule.pattern, read, values)
        self.start = start
        self.end = end
        self.rounds = 0
        self.uses += 1
        self.latest = rule
        if rule is ARROW and not self.events:
            self.events.append(Event(Kind.BARE_ARROW, start, end))
        root = self.fill(rule.template, values)
        root.written = True
        return root

    def fill(self, shape: Shape, values: Values) -> Node:
        kind = shape.kind
        if kind == "name" and shape.text in values:
            value = values[shape.text]
            if not isinstance(value, Node):
                raise self.misfit(f"its template needs one term for `{shape.text}`")
            return value
        if kind == "default":
            present = all(values.get(name, name) is not None for name in shape.names)
            return self.fill(shape.parts[0 if present else 1], values)
        if kind == "fold-right" or kind == "fold-left":
            return self.fold(shape, values)
        self.made += 1
        if self.made > MAX_EXPANSION:
            message = f"notation expands to more than {MAX_EXPANSION:,} nodes"
            raise ParseError(self.start, self.end, message, "limit")
        node = self.make(shape, values)
        node.written = False
        return node

    def make(self, shape: Shape, values: Values) -> Node:
        kind, parts, start, end = shape.kind, shape.parts, self.start, self.end
        if kind == "symbol":
            return Symbol(start, end, shape.text, [self.fill(part, values) for part in parts])
        if kind == "hole":
            return Hole(start, end)
        if kind == "product":
            return Product(start, end, self.binder(parts[0], values), self.fill(parts[1], values))
        if kind == "lambda":
            return Lambda(start, end, self.binder(parts[0], values), self.fill(parts[1], values))
        if kind == "name":
            return Name(start, end, self.spelling(shape.text))
        if kind == "apply":
            head = self.fill(parts[0], values)
            args = [self.fill(part, values) for part in parts[1:]]
            if isinstance(head, Apply):
                self.made += len(head.args)
                return Apply(start, end, head.head, head.args + args)
            return Apply(start, end, head, args)
        if kind == "let":
            binder = self.binder(parts[0], values)
            return Let(start, end, binder, self.fill(parts[1], values), self.fill(parts[2], values))
        if kind == "match":
            scrutinee = self.fill(parts[0], values)
            motive = self.optional(parts[1], values)
            branches = [self.branch(part, values) for part in parts[2:]]
            inductive = self.name(shape.text, values) if shape.text else None
            return Match(start, end, scrutinee, inductive, motive, branches)
        if kind == "cast":
            return Cast(start, end, self.fill(parts[0], values), self.fill(parts[1], values))
        if kind == "number":
            return Number(start, end, int(shape.text))
        if kind == "sort":
            family, _, level = shape.text.partition(":")
            return Universe(start, end, int(family), level)
        if kind == "vector":
            return Vector(start, end)
        if kind == "selected":
            return Selected(start, end)
        raise self.misfit(f"`{kind}` serves only to print")

    def fold(self, shape: Shape, values: Values) -> Node:
        lists: dict[str, list[object]] = {}
        for name in shape.names:
            value = values.get(name)
            if isinstance(value, list):
                lists[name] = value
        lengths = {len(elements) for elements in lists.values()}
        if len(lengths) > 1:
            raise self.misfit("its lists must have the same length")
        count = lengths.pop() if lengths else 0
        self.rounds += count
        result = self.fill(shape.parts[0], values)
        inner = dict(values)
        for step in range(count):
            index = step if shape.kind == "fold-left" else count - 1 - step
            for name, elements in lists.items():
                inner[name] = elements[index]
            inner[shape.text] = result
            result = self.fill(shape.parts[1], inner)
        return result

    def optional(self, shape: Shape, values: Values) -> Node | None:
        return None if shape.kind == "absent" else self.fill(shape, values)

    def spelling(self, text: str) -> str:
        """What a template's name expands to. A `fresh` one is numbered, to differ from users' names."""
        if text.startswith(FRESH_PREFIX):
            return f"{text[len(FRESH_PREFIX) :]}__{self.uses}"
        if text.startswith("$"):
            raise self.misfit(f"its template has `{text}`, and its pattern has no variable `{text[1:]}`")
        return text

    def name(self, text: str, values: Values) -> Name:
        if text in values:
            value = values[text]
            if not isinstance(value, Name):
                raise self.misfit(f"it needs a name for `{text[1:]}`")
            return value
        name = Name(self.start, self.end, self.spelling(text))
        name.written = False
        return name

    def binder(self, shape: Shape, values: Values) -> Binder:
        name = self.name(shape.text, values)
        binder = Binder(name.start, name.end, name.name, self.optional(shape.parts[0], values))
        binder.written = name.written
        return binder

    def branch(self, shape: Shape, values: Values) -> Branch:
        constructor = None if shape.text == "_" else self.name(shape.text, values)
        binders = [self.binder(part, values) for part in shape.parts[:-1]]
        branch = Branch(self.start, self.end, constructor, binders, self.fill(shape.parts[-1], values))
        branch.written = False
        return branch

    def misfit(self, reason: str) -> ParseError:
        return ParseError(self.start, self.end, f"this notation does not apply here: {reason}")
