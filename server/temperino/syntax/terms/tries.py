"""The rules of one token, arranged so that those with a common prefix are read together."""

from __future__ import annotations

from typing import Final, final

from temperino.syntax.terms.rules import ARROW, Piece, Rule, is_operand, significant


@final
class Trie:
    """`rule` is the one that ends here. An `opt` or a list ends where `final` is set without a rule."""

    def __init__(self) -> None:
        self.tokens: dict[str, Trie] = {}
        self.ident: Trie | None = None
        self.number: Trie | None = None
        self.edges: list[Edge] = []
        self.final = False
        self.rule: Rule | None = None

    def is_leaf(self) -> bool:
        return not self.tokens and not self.edges and self.ident is None and self.number is None


@final
class Edge:
    """A term, read at `level`; or, when there is an `inner` trie, an `opt` or a list."""

    def __init__(self, piece: Piece) -> None:
        self.key = _anonymous(piece)
        self.kind = piece.kind
        self.level = piece.level
        self.separator = piece.text
        self.next = Trie()
        self.inner: Trie | None = None


@final
class Level:
    def __init__(self, level: int) -> None:
        self.level = level
        self.trie = Trie()


@final
class Triggered:
    """The rules of one token, in the order in which Matita tries levels: `prefix` up, `suffix` down."""

    def __init__(self, rules: tuple[object, ...]) -> None:
        self.rules = rules
        self.prefix: list[Level] = []
        self.suffix: list[Level] = []


NO_RULES: Final = Triggered(())
_LATEST: Final[dict[str, Triggered]] = {}


def triggered(token: str, rules: tuple[object, ...]) -> Triggered:
    """`rules` come latest first, as the scope gives them."""
    if not rules and token != "→":
        return NO_RULES
    known = _LATEST.get(token)
    if known is None or (known.rules is not rules and known.rules != rules):
        known = _LATEST[token] = _arrange(token, rules)
    return known


def _arrange(token: str, values: tuple[object, ...]) -> Triggered:
    rules = [rule for rule in values if isinstance(rule, Rule)]
    if token == "→" and not any(_is_infix(rule) for rule in rules):
        rules.append(ARROW)
    result = Triggered(values)
    for rule in rules:  # as in Matita, an earlier rule hides a later one that reads the same text
        pieces = significant(rule.pattern)
        if is_operand(pieces[0]):
            _insert(_at(result.suffix, rule.level), pieces[1:]).rule = rule
        else:
            _insert(_at(result.prefix, rule.level), pieces).rule = rule
    result.prefix.sort(key=lambda level: level.level)
    result.suffix.sort(key=lambda level: -level.level)
    for level in result.prefix + result.suffix:
        _place_operands(level.trie, level.level)
    return result


def _is_infix(rule: Rule) -> bool:
    return [is_operand(piece) for piece in significant(rule.pattern)] == [True, False, True]


def _at(levels: list[Level], number: int) -> Trie:
    for level in levels:
        if level.level == number:
            return level.trie
    levels.append(Level(number))
    return levels[-1].trie


def _anonymous(piece: Piece) -> str:
    """A key without the names of variables, so that pieces which read the same text have the same key."""
    if piece.kind in ("term", "self", "ident", "number"):
        return f"{piece.kind}{piece.level}"
    return f"{piece.kind}:{piece.text}({' '.join([_anonymous(part) for part in significant(piece.parts)])})"


def _insert(trie: Trie, pieces: list[Piece]) -> Trie:
    for piece in pieces:
        if piece.kind == "literal" or piece.kind == "keyword":
            trie = trie.tokens.setdefault(piece.text, Trie())
        elif piece.kind == "ident":
            trie.ident = trie.ident or Trie()
            trie = trie.ident
        elif piece.kind == "number":
            trie.number = trie.number or Trie()
            trie = trie.number
        else:
            trie = _edge(trie, piece).next
    trie.final = True
    return trie


def _edge(trie: Trie, piece: Piece) -> Edge:
    edge = Edge(piece)
    for other in trie.edges:
        if other.key == edge.key:
            return other
    if not is_operand(piece):
        edge.inner = inner = Trie()
        _insert(inner, significant(piece.parts))
    # The earliest rule comes first, but what may be empty would hide all that follows it.
    trie.edges.insert(0, edge)
    trie.edges.sort(key=lambda other: other.kind == "opt" or other.kind == "list0")
    return edge


def _place_operands(trie: Trie, level: int) -> None:
    """An operand without a level binds tighter than its rule at the very end, and is any term elsewhere."""
    for edge in trie.edges:
        if edge.kind == "self" and edge.next.is_leaf():
            edge.level = level + 1
        _place_operands(edge.next, level)
    for child in [*trie.tokens.values(), trie.ident, trie.number]:
        if child is not None:
            _place_operands(child, level)
