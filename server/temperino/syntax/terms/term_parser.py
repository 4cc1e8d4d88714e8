"""Terms: a precedence parser over the notation in scope, which groups them as Matita does.

A rule is chosen by its leading tokens, and is committed to once it has read a term, so no term is read
twice. Two liberties of Matita's are kept, since real files take them: an operand that starts with a
looser construct than its place allows (`a ∧ ∀x.b`) is read as a whole term, and so is one that a token
of the rule must follow (`if a = b then …`).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.kernel.terms import CPROP, PROP, TYPE
from temperino.syntax.events import Event, Kind
from temperino.syntax.lexer import (
    IDENT,
    IGNORED,
    LITERAL,
    NUMBER,
    QUOTED,
    URI,
    VARIABLE,
    Lexer,
    ParseError,
    Token,
)
from temperino.syntax.messages import unexpected
from temperino.syntax.terms.expansion import Expander
from temperino.syntax.terms.rules import (
    ANY_IDENT,
    ANY_NUMBER,
    APPLY_LEVEL,
    ATOM_LEVEL,
    BINDER_LEVEL,
    BODY_LEVEL,
    FRESH_PREFIX,
    LET_LEVEL,
    MAX_LEVEL,
    parsing_key,
)
from temperino.syntax.terms.tries import NO_RULES, Edge, Level, Trie, Triggered, triggered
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

MAX_NESTING: Final = 10_000
MAX_DIGITS: Final = 100


@final
class TermParser:
    """Reads the terms of one item. In a template, `$x` is read as a name that keeps its `$`."""

    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.expander = Expander()
        self.read_template: Callable[[TermParser], Node] | None = None  # set only inside a template
        self.depth = 0
        self.deepest = 0  # the depth of the term's deepest leaf: an operator pushes its left operand down
        self.by_ident: Triggered | None = None
        # Places and levels where no prefix rule fits. Else `¬¬¬…¬)` would be tried twice from each `¬`.
        self.dead_ends: set[tuple[int, int]] = set()
        # The furthest place where a rule was given up, which explains an error better than where it began.
        self.stuck_after = -1
        self.stuck: list[Trie] = []

    def restart(self) -> None:
        """Forget the term that an error interrupted."""
        self.read_template = None
        self.depth = self.deepest = 0
        self.stuck_after = -1
        self.dead_ends.clear()

    # Errors

    def error(self, expected: list[str]) -> ParseError:
        lexer = self.lexer
        here = lexer.last_end
        if self.stuck_after <= here:
            return unexpected(lexer, expected)
        lexer.rewind(self.stuck_after)
        error = unexpected(lexer, [one for trie in self.stuck for one in _expectations(trie)])
        lexer.rewind(here)
        return error

    def expect(self, text: str) -> None:
        if not self.lexer.accept(text):
            raise self.error([f"`{text}`"])

    def deepen(self, levels: int) -> None:
        self.deepest += levels
        if self.deepest > MAX_NESTING:
            lexer = self.lexer
            message = f"a term is nested more than {MAX_NESTING:,} deep"
            raise ParseError(lexer.last_end - 1, lexer.last_end, message, "limit")

    # Precedence

    def term(self, level: int = 0) -> Node:
        node = self.attempt(level)
        if node is None and level > 0:
            node = self.attempt(0)
        if node is None:
            raise self.error(["a term"])
        return node

    def attempt(self, level: int) -> Node | None:
        """A term of at least this level; None, with nothing read, if none starts here."""
        start = self.lexer.start
        outer = self.deepest
        self.deepest = self.depth
        self.depth += 1
        self.deepen(1)
        node = self.operand(level)
        if node is not None:
            node = self.extend(node, start, level)
        self.depth -= 1
        if outer > self.deepest:
            self.deepest = outer
        return node

    def rules_of(self, token: Token) -> Triggered:
        rules = token.rules
        if rules is None:
            if token.kind == LITERAL:
                rules = self.look_up(token.text)
            elif token.kind == IDENT:
                rules = self.by_ident = self.by_ident or self.look_up(ANY_IDENT)
            elif token.kind == NUMBER:
                scope = self.lexer.scope
                both = scope.get(parsing_key(token.text)) + scope.get(parsing_key(ANY_NUMBER))
                rules = triggered(token.text, both)
            else:
                rules = NO_RULES
            token.rules = rules
        return rules

    def look_up(self, trigger: str) -> Triggered:
        return triggered(trigger, self.lexer.scope.get(parsing_key(trigger)))

    def extend(self, left: Node, start: int, level: int) -> Node:
        """Apply to `left` the operators of at least this level that follow, application among them."""
        lexer = self.lexer
        while True:
            suffix = self.rules_of(lexer.token).suffix
            node = self.by_rules(suffix, max(level, APPLY_LEVEL), MAX_LEVEL, left, start) if suffix else None
            if node is None and level <= APPLY_LEVEL:
                arg = self.attempt(APPLY_LEVEL + 1)
                if arg is not None:
                    left = _apply(left, arg, start, lexer.last_end)
                    continue
                if suffix:
                    node = self.by_rules(suffix, level, APPLY_LEVEL - 1, left, start)
            if node is None:
                return left
            left = node

    # User notation

    def by_rules(
        self, levels: list[Level], low: int, high: int, left: Node | None, start: int
    ) -> Node | None:
        for level in levels:
            if low <= level.level <= high:
                read: list[object] = [] if left is None else [left]
                pushed_down = self.deepest + 1
                end = self.walk(level.trie, read, False)
                if end is not None and end.rule is not None:
                    node = self.expander.expand(end.rule, read, start, self.lexer.last_end)
                    self.deepest = max(self.deepest, pushed_down)
                    self.deepen(self.expander.rounds)
                    return node
        return None

    def walk(self, trie: Trie, read: list[object], begun: bool) -> Trie | None:
        """Read on to the end of a rule, adding to `read`. None, with nothing read, if only tokens fit."""
        lexer = self.lexer
        token, before = lexer.token, lexer.last_end
        child = trie.tokens.get(token.text)
        if child is not None:
            lexer.advance()
            end = self.walk(child, read, True)
            if end is not None:
                return end
            lexer.rewind(before)
        child = trie.number if token.kind == NUMBER else trie.ident if self.at_name() else None
        if child is not None:
            read.append(self.number() if token.kind == NUMBER else self.name())
            end = self.walk(child, read, True)
            if end is not None:
                return end
            read.pop()
            lexer.rewind(before)
        for edge in trie.edges:
            end = self.cross(edge, edge.level, read)
            if end is not None:
                return end
        if trie.final:
            return trie
        if begun:
            for edge in trie.edges:
                end = self.cross(edge, 0, read) if edge.inner is None and edge.level > 0 else None
                if end is not None:
                    return end
        if before > self.stuck_after:
            self.stuck_after = before
            self.stuck = [trie]
        elif before == self.stuck_after:
            self.stuck.append(trie)
        return None

    def cross(self, edge: Edge, level: int, read: list[object]) -> Trie | None:
        lexer = self.lexer
        start = lexer.start
        inner = edge.inner
        node: Node | None = None
        if inner is None:
            node = self.attempt(level)
            if node is None:
                return None
            read.append(node)
        else:
            rounds = self.repeat(edge, inner)
            if not rounds and edge.kind == "list1":
                return None
            read.append(rounds)
        end = self.walk(edge.next, read, True)
        if end is None and node is not None:
            read[-1] = self.extend(node, start, 0)
            end = self.walk(edge.next, read, True)
        if end is None:
            if lexer.start != start:
                raise self.error(_expectations(edge.next))
            read.pop()
        return end

    def repeat(self, edge: Edge, inner: Trie) -> list[list[object]]:
        lexer = self.lexer
        rounds: list[list[object]] = []
        required = False
        while True:
            start = lexer.start
            read: list[object] = []
            if self.walk(inner, read, required) is None or (lexer.start == start and not required):
                if required:
                    raise self.error(_expectations(inner))
                return rounds
            rounds.append(read)
            if edge.kind == "opt":
                return rounds
            if edge.separator:
                required = lexer.accept(edge.separator)
                if not required:
                    return rounds

    # The built-in forms

    def operand(self, level: int) -> Node | None:
        lexer = self.lexer
        token, start, end = lexer.token, lexer.start, lexer.end
        prefix = self.rules_of(token).prefix
        if prefix and (start, level) not in self.dead_ends:
            node = self.by_rules(prefix, level, MAX_LEVEL, None, start)
            if node is not None:
                return node
            self.dead_ends.add((start, level))
        if level > ATOM_LEVEL or (token.declares and lexer.at_declaration()):
            return None
        kind = token.kind
        if kind in (IDENT, URI):
            lexer.advance()
            return Name(start, end, token.text)
        if kind == LITERAL:
            return self.form(token.text, level)
        if kind == NUMBER:
            return self.number()
        if kind == QUOTED:
            lexer.advance()
            return Symbol(start, end, token.text[1:], [])
        return self.embedded() if kind == VARIABLE else None

    def form(self, text: str, level: int) -> Node | None:
        lexer = self.lexer
        start, end = lexer.start, lexer.end
        if text == "(":
            lexer.advance()
            node = self.term()
            if lexer.accept(":"):
                node = Cast(start, end, node, self.term())
                node.end = lexer.end
            self.expect(")")
            return node
        if text == ")" or text == ".":
            return None
        if text == "λ" or text == "∀" or text == "Π":
            return self.abstraction() if level <= BINDER_LEVEL else None
        if text == "?" or text == "…" or text == "%":
            lexer.advance()
            return (
                Hole(start, end)
                if text == "?"
                else Vector(start, end)
                if text == "…"
                else Selected(start, end)
            )
        if text == "match":
            return self.match()
        if text == "let":
            return self.let() if level <= LET_LEVEL else None
        if text == "Prop" or text == "Type" or text == "CProp":
            return self.sort()
        return self.embedded() if text == "$" else None

    def embedded(self) -> Node | None:
        read = self.read_template
        return None if read is None else read(self)

    def at_name(self) -> bool:
        kind = self.lexer.token.kind
        return kind == IDENT or (kind == VARIABLE and self.read_template is not None)

    def name(self) -> Name:
        lexer = self.lexer
        if not self.at_name():
            raise self.error(["a name"])
        text = lexer.token.text
        name = Name(lexer.start, lexer.end, text if lexer.token.kind == IDENT else variable_name(text))
        lexer.advance()
        return name

    def number(self) -> Number:
        lexer = self.lexer
        if len(lexer.token.text) > MAX_DIGITS:
            raise ParseError(lexer.start, lexer.end, f"a number has more than {MAX_DIGITS} digits", "limit")
        number = Number(lexer.start, lexer.end, int(lexer.token.text))
        lexer.advance()
        return number

    def sort(self) -> Universe:
        lexer = self.lexer
        word, start, end = lexer.token.text, lexer.start, lexer.end
        lexer.advance()
        if word == "Prop":
            return Universe(start, end, PROP, "")
        if not lexer.accept("["):
            message = f"`{word}` without a universe is Matita 0.5 syntax: write `{word}[0]`"
            raise ParseError(start, end, message, suggestion=f"{word}[0]")
        level = lexer.token.text
        if lexer.token.kind != NUMBER and lexer.token.kind != IDENT:
            raise self.error(["the name of a universe"])
        lexer.advance()
        self.expect("]")
        return Universe(start, lexer.last_end, TYPE if word == "Type" else CPROP, level)

    def at_binder(self) -> bool:
        return self.at_name() or self.lexer.token.kind == IGNORED or self.lexer.at("_")

    def binder(self) -> Binder:
        lexer = self.lexer
        if lexer.token.kind == IGNORED or lexer.at("_"):
            binder = Binder(lexer.start, lexer.end, "_", None)
            lexer.advance()
            return binder
        name = self.name()
        return Binder(name.start, name.end, name.name, None)

    def typed_binder(self) -> Binder:
        """`x`, or `(x : T)`"""
        if not self.lexer.accept("("):
            return self.binder()
        binder = self.binder()
        self.expect(":")
        binder.type = self.term()
        self.expect(")")
        return binder

    def abstraction(self) -> Node:
        lexer = self.lexer
        is_lambda, start = lexer.at("λ"), lexer.start
        lexer.advance()
        enclosed = lexer.accept("(")
        binders = [self.binder()]
        while lexer.accept(","):
            binders.append(self.binder())
        closing = ")" if enclosed else "."
        if lexer.accept(":"):
            domain = self.term()
            for binder in binders:
                binder.type = domain
        elif not lexer.at(closing):
            raise self.error(["`,`", "`:`", f"`{closing}`"])
        self.expect(closing)
        if enclosed:
            self.expect(".")
        body = self.term(BODY_LEVEL)
        self.deepen(len(binders) - 1)
        end = lexer.last_end
        for index in range(len(binders) - 1, -1, -1):
            binder = binders[index]
            first = binder.start if index else start
            body = Lambda(first, end, binder, body) if is_lambda else Product(first, end, binder, body)
        return body

    def let(self) -> Let:
        lexer = self.lexer
        start = lexer.start
        lexer.advance()
        if lexer.token.kind == VARIABLE:
            self.expander.events.append(Event(Kind.BARE_VARIABLE_IN_LET, lexer.start, lexer.end))
        binder = self.typed_binder()
        if binder.name in ("rec", "corec") and self.at_name():
            message = f"`let {binder.name}` is a command: define the function before the term that uses it"
            raise ParseError(start, binder.end, message)
        if binder.type is None and lexer.accept(":"):
            binder.type = self.term()
        self.expect("≝")
        value = self.term()
        self.expect("in")
        body = self.term(LET_LEVEL + 1)
        return Let(start, lexer.last_end, binder, value, body)

    def match(self) -> Match:
        lexer = self.lexer
        start = lexer.start
        lexer.advance()
        scrutinee = self.term()
        inductive = self.name() if lexer.accept("in") else None
        motive = self.term() if lexer.accept("return") else None
        self.expect("with")
        self.expect("[")
        branches: list[Branch] = []
        if not lexer.at("]"):
            lexer.accept("|")
            branches.append(self.branch())
            while lexer.accept("|"):
                branches.append(self.branch())
        if not lexer.accept("]"):
            raise self.error(["`|`", "`]`"])
        return Match(start, lexer.last_end, scrutinee, inductive, motive, branches)

    def branch(self) -> Branch:
        lexer = self.lexer
        start = lexer.start
        constructor: Name | None = None
        binders: list[Binder] = []
        if not lexer.accept("_"):
            enclosed = lexer.accept("(")
            if not self.at_name():
                raise self.error(["a constructor"])
            constructor = self.name()
            while self.at_binder() or lexer.at("("):
                binders.append(self.typed_binder())
            if enclosed:
                self.expect(")")
        self.expect("⇒")
        body = self.term()
        self.deepen(len(binders))
        return Branch(start, lexer.last_end, constructor, binders, body)


def variable_name(spelling: str) -> str:
    words = spelling.strip("${}").split()
    if words[-1] == "_" or words[-1] == "anonymous":
        return "_"
    return (FRESH_PREFIX if len(words) > 1 and words[0] == "fresh" else "$") + words[-1]


def _apply(head: Node, arg: Node, start: int, end: int) -> Node:
    """Add an argument, in place, since nothing else holds `head` yet. A symbol takes arguments too."""
    if isinstance(head, Apply):  # noqa: SIM114 (a union would compile to slow attribute access)
        head.args.append(arg)
    elif isinstance(head, Symbol):
        head.args.append(arg)
    else:
        return Apply(start, end, head, [arg])
    head.start = start
    head.end = end
    return head


def _expectations(trie: Trie) -> list[str]:
    expected = [f"`{text}`" for text in trie.tokens]
    if trie.ident is not None:
        expected.append("a name")
    if trie.number is not None:
        expected.append("a number")
    for edge in trie.edges:
        inner = edge.inner
        expected += ["a term"] if inner is None else _expectations(inner)
        if edge.kind == "opt" or edge.kind == "list0":
            expected += _expectations(edge.next)
    return expected
