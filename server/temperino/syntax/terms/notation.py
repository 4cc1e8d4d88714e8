"""Compiling a `notation` command to the rule that it binds."""

from __future__ import annotations

from dataclasses import replace
from typing import Final

from temperino.syntax.commands import DeclareNotation
from temperino.syntax.events import Event, Kind
from temperino.syntax.lexer import (
    END,
    IDENT,
    KEYWORDS,
    LITERAL,
    LOOK_ALIKES,
    NUMBER,
    QUOTED,
    Lexer,
    ParseError,
)
from temperino.syntax.messages import unexpected
from temperino.syntax.scope import Binding, Scope
from temperino.syntax.terms.expansion import variables
from temperino.syntax.terms.rules import (
    ABSENT,
    FRESH_PREFIX,
    MAX_LEVEL,
    Piece,
    Rule,
    Shape,
    heads,
    is_operand,
    keyword_key,
    look_alike_key,
    parsing_key,
    printing_key,
    significant,
    triggers,
)
from temperino.syntax.terms.template_parser import Magic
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
    Symbol,
    Universe,
    Vector,
)

MAX_PIECES: Final = 500
MAX_TEMPLATE: Final = 5_000
MAX_DEPTH: Final = 100

_BOXES: Final = ("hbox", "vbox", "hvbox", "hovbox")


def compile_notation(
    direction: str, text: Name, associativity: str, precedence: Number, template: Node
) -> DeclareNotation:
    """`text` is the pattern: its name is the string's content, its range the string's."""
    level = _level(precedence.value, precedence.start, precedence.end)
    try:
        reader = _PatternReader(text.name)
        pattern = reader.pattern()
    except ParseError as error:
        shift = text.start + 1
        raise ParseError(error.start + shift, error.end + shift, error.message, error.code) from None
    pieces = significant(pattern)
    if not pieces:
        raise ParseError(text.start, text.end, "the pattern of a notation cannot be empty")
    reads = direction != "<"
    if reader.has_alternatives:
        oddity = Kind.MACTION_FOR_INPUT if reads else None
    else:
        oddity = _oddity(_leaves(pattern), associativity, level)
    if associativity == "right" and pattern[-1].kind == "self" and len(pieces) > 1:
        pattern = (*pattern[:-1], replace(pattern[-1], kind="term", level=max(level - 1, 0)))
    shape = _TemplateReader(reads).shape(template, nesting_of(pattern, ""), 0)
    rule = Rule(pattern, level, associativity, direction, shape)
    # The printer falls back on an input-only rule where an output-only one could not be read back.
    bindings: list[Binding] = [(printing_key(head), rule) for head in heads(shape)]
    if reads:
        names = variables(pattern)
        for name in names:
            if names.count(name) > 1:
                raise ParseError(text.start, text.end, f"`{name[1:]}` occurs twice in this pattern")
        tokens = triggers(pieces[1:] if is_operand(pieces[0]) else pieces)
        if tokens is None:
            message = "a notation to be read must start with a symbol, or with one operand and then a symbol"
            raise ParseError(text.start, text.end, message + "; a word becomes a symbol in quotes: `'if'`")
        bindings += [(parsing_key(token), rule) for token in dict.fromkeys(tokens)]
        bindings += [(keyword_key(word), word) for word in dict.fromkeys(_keywords(pattern))]
        bindings += [(look_alike_key(each), each) for each in LOOK_ALIKES if each in text.name]
    return DeclareNotation(bindings, [] if oddity is None else [Event(oddity, text.start, text.end)])


def _leaves(pieces: tuple[Piece, ...]) -> list[Piece]:
    return [leaf for piece in significant(pieces) for leaf in (_leaves(piece.parts) or [piece])]


def _oddity(leaves: list[Piece], associativity: str, level: int) -> Kind | None:
    """What does not fit the precedence or the associativity, although the pattern can be read."""
    if associativity != "non":
        is_binary = [leaf.kind for leaf in leaves if is_operand(leaf)] == ["self", "self"]
        return None if is_binary and level > 0 else Kind.NEEDLESS_ASSOCIATIVITY
    is_left_recursive = leaves[0].kind == "term" and leaves[0].level <= level
    return Kind.LEFT_RECURSIVE_PATTERN if is_left_recursive else None


def _level(value: int, start: int, end: int) -> int:
    if value > MAX_LEVEL:
        raise ParseError(start, end, f"a precedence lies between 0 and {MAX_LEVEL}")
    return value


def _keywords(pieces: tuple[Piece, ...]) -> list[str]:
    words: list[str] = []
    for piece in pieces:
        if piece.kind == "keyword" or (piece.parts and piece.text.isascii() and piece.text[:1].isalpha()):
            words.append(piece.text)
        words += _keywords(piece.parts)
    return [word for word in words if word not in KEYWORDS]


def nesting_of(pieces: tuple[Piece, ...], outer: str) -> dict[str, str]:
    """For each variable, what it lies under, outermost first: `?` for an `opt`, `*` for a list."""
    found: dict[str, str] = {}
    for piece in pieces:
        if piece.parts:
            found.update(nesting_of(piece.parts, outer + ("?" if piece.kind == "opt" else "*")))
        else:
            found.update(dict.fromkeys(variables((piece,)), outer))
    return found


class _PatternReader:
    """Reads a notation's pattern. Layout words such as `\\sub` stay literals, since users type them so."""

    def __init__(self, text: str) -> None:
        self.lexer = Lexer(text, 0, len(text), Scope(), comments=False)
        self.has_alternatives = False
        self.count = 0

    def pattern(self) -> tuple[Piece, ...]:
        pieces: list[Piece] = []
        while self.lexer.token.kind != END:
            pieces += self.element(0)
        return tuple(pieces)

    def group(self, depth: int) -> list[Piece]:
        lexer = self.lexer
        if not lexer.accept("("):
            raise unexpected(lexer, ["`(`"])
        pieces: list[Piece] = []
        while not lexer.accept(")"):
            if lexer.token.kind == END:
                raise unexpected(lexer, ["`)`"])
            pieces += self.element(depth + 1)
        return pieces

    def element(self, depth: int) -> list[Piece]:
        lexer = self.lexer
        word, start, end = lexer.token.text, lexer.start, lexer.end
        self.count += 1
        if self.count > MAX_PIECES or depth > MAX_DEPTH:
            raise ParseError(start, end, "the pattern of this notation is too large", "limit")
        if word == "(":
            return self.group(depth)
        if lexer.token.kind != IDENT and word not in KEYWORDS:
            return [self.literal()]
        lexer.advance()
        if word in _BOXES:
            return self.group(depth)
        if word == "break":
            return [Piece("break")]
        if word == "maction":
            self.has_alternatives = True
            shown = self.group(depth)
            while lexer.at("("):
                self.group(depth)
            return shown
        if word == "mstyle" or word == "mpadded":
            while not lexer.at("(") and lexer.token.kind != END:
                lexer.advance()
            return self.group(depth)
        if word in ("opt", "list0", "list1"):
            parts = tuple(self.element(depth + 1))
            if not significant(parts):
                raise ParseError(start, lexer.last_end, f"`{word}` needs something to read")
            separator = self.literal().text if word != "opt" and lexer.accept("sep") else ""
            return [Piece(word, separator, 0, parts)]
        if word == "term":
            if lexer.token.kind != NUMBER:
                raise unexpected(lexer, ["a precedence"])
            level = _level(int(lexer.token.text.lstrip("0")[:4] or "0"), lexer.start, lexer.end)
            lexer.advance()
            return [Piece("term", self.variable(), level)]
        if word == "ident" or word == "number":
            return [Piece(word, self.variable())]
        return [Piece("self", "$" + word)]

    def variable(self) -> str:
        lexer = self.lexer
        name = lexer.token.text
        if lexer.token.kind != IDENT and name not in KEYWORDS:
            raise unexpected(lexer, ["the name of a variable"])
        lexer.advance()
        return "$" + name

    def literal(self) -> Piece:
        lexer = self.lexer
        kind, text = lexer.token.kind, lexer.token.text
        if kind == QUOTED and text.endswith("'"):
            piece = Piece("keyword", text[1:-1])
        elif kind == QUOTED:
            raise ParseError(lexer.start, lexer.end, f"a keyword takes two quotes: `{text}'`")
        elif (kind in (LITERAL, NUMBER)) and text != ")" and text != "(":
            piece = Piece("space") if text.isspace() else Piece("literal", text)
        else:
            raise unexpected(lexer, ["a symbol", "a variable", "a keyword in quotes"])
        lexer.advance()
        return piece


def _mentioned(shape: Shape, needed: bool) -> list[str]:
    """The variables of a template; if `needed`, without those that a `default` can do without."""
    names = [shape.text] if shape.text.startswith("$") else []
    for part in shape.parts[1:] if needed and shape.kind == "default" else shape.parts:
        names += _mentioned(part, needed)
    if shape.kind.startswith("fold"):
        names = [name for name in names if name != shape.text]
    return list(dict.fromkeys(names))


class _TemplateReader:
    """Turns a template into a `Shape`. If the rule is for input, its variables must be the pattern's."""

    def __init__(self, reads: bool) -> None:
        self.reads = reads
        self.count = 0

    def shape(self, node: Node | None, bound: dict[str, str], depth: int) -> Shape:
        if node is None:
            return ABSENT
        self.count += 1
        if self.count > MAX_TEMPLATE or depth > MAX_DEPTH:
            raise ParseError(node.start, node.end, "the template of this notation is too large", "limit")
        if isinstance(node, Magic):
            return self.magic(node, bound, depth + 1)
        kind, text, children = decompose(node)
        if self.reads and text.startswith("$") and not text.startswith(FRESH_PREFIX):
            self.check(text, bound.get(text), node)
        return Shape(kind, text, tuple([self.shape(child, bound, depth + 1) for child in children]))

    def check(self, name: str, nesting: str | None, node: Node) -> None:
        if nesting is None:  # Matita minds only if the notation is used, and so does the `Expander`
            return
        if nesting.startswith("*"):
            raise ParseError(node.start, node.end, f"`{name[1:]}` is a list: use it in the step of a `fold`")
        if nesting:
            message = f"`{name[1:]}` is optional: use it in the first part of a `default`"
            raise ParseError(node.start, node.end, message)

    def magic(self, node: Magic, bound: dict[str, str], depth: int) -> Shape:
        if node.kind == "default":
            present = {name: nesting.lstrip("?") for name, nesting in bound.items()}
            some = self.shape(node.parts[0], present, depth)
            none = self.shape(node.parts[1], bound, depth)
            return Shape("default", "", (some, none), tuple(_mentioned(some, True)))
        if node.kind.startswith("fold"):
            elements = {name: nesting.removeprefix("*") for name, nesting in bound.items()}
            step = self.shape(node.parts[1], {**elements, node.name: ""}, depth)
            names = tuple([name for name in _mentioned(step, False) if name != node.name])
            if self.reads and not any(bound.get(name, "").startswith("*") for name in names):
                raise ParseError(node.start, node.end, "the step of a `fold` must use a variable of a list")
            return Shape(node.kind, node.name, (self.shape(node.parts[0], bound, depth), step), names)
        if self.reads:
            raise ParseError(node.start, node.end, f"`{node.kind}` serves only to print: write `notation <`")
        return Shape(node.kind, "", tuple([self.shape(part, bound, depth) for part in node.parts]))


def decompose(node: Node) -> tuple[str, str, list[Node | None]]:
    """The kind, the text and the parts of the `Shape` that stands for the node."""
    if isinstance(node, Name):
        return "name", node.name, []
    if isinstance(node, Symbol):
        return "symbol", node.name, [*node.args]
    if isinstance(node, Apply):
        return "apply", "", [node.head, *node.args]
    if isinstance(node, Binder):
        return "binder", node.name, [node.type]
    if isinstance(node, Lambda):
        return "lambda", "", [node.binder, node.body]
    if isinstance(node, Product):
        return "product", "", [node.binder, node.body]
    if isinstance(node, Let):
        return "let", "", [node.binder, node.value, node.body]
    if isinstance(node, Cast):
        return "cast", "", [node.term, node.type]
    if isinstance(node, Match):
        inductive = "" if node.inductive is None else node.inductive.name
        return "match", inductive, [node.scrutinee, node.motive, *node.branches]
    if isinstance(node, Branch):
        return (
            "branch",
            "_" if node.constructor is None else node.constructor.name,
            [*node.binders, node.body],
        )
    if isinstance(node, Number):
        return "number", str(node.value), []
    if isinstance(node, Universe):
        return "sort", f"{node.family}:{node.level}", []
    return "hole" if isinstance(node, Hole) else "vector" if isinstance(node, Vector) else "selected", "", []
