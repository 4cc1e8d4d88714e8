"""From the kernel's terms to first-order ones. Types are forgotten; `replay` brings them back."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.equational.nodes import CONSTANT, LOCAL, OPAQUE, SLOTS, Bank, Node, Symbol
from temperino.auto.equational.ordering import Ordering
from temperino.auto.equational.precedence import precedence
from temperino.auto.statements import exposed
from temperino.kernel.declarations import Fixpoint
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import whnf
from temperino.kernel.substitution import resolve
from temperino.kernel.terms import (
    EMPTY,
    PROP,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Numeral,
    Product,
    Sort,
    Term,
    Var,
)
from temperino.kernel.traverse import children, uses_variable
from temperino.refiner.instantiation import instantiate
from temperino.syntax.scope import Scope

_LARGEST_TERM: Final = 20_000
_LARGEST_OPAQUE: Final = 1_000_000  # once instantiated


@final
class Alphabet:
    """The symbols that hold no hypothesis. All searches share them, and so can share equations."""

    def __init__(self) -> None:
        self.symbols: dict[object, Symbol] = {}


@final
class Signature:
    """The symbols that one piece of work has met, with the bank and the ordering of its terms."""

    def __init__(self, env: Environment, scope: Scope, alphabet: Alphabet, computing: bool = False) -> None:
        self.env = env
        self.scope = scope
        self.alphabet = alphabet
        self.bank = Bank()
        self.ordering = Ordering(env, computing)
        self._symbols: dict[object, Symbol] = {}

    def computing(self) -> Signature:
        """The same terms, in the order of computation."""
        other = Signature(self.env, self.scope, self.alphabet, True)
        other.bank, other._symbols = self.bank, self._symbols
        return other

    def constant(self, const: Const) -> Symbol:
        symbol = self._symbols.get(const)
        if symbol is None:
            symbol = Symbol(CONSTANT, precedence(self.env, self.scope, const), const, self.env.height(const))
            self._describe(symbol, EMPTY, self.env.type_of(const))
            if isinstance(declaration := self.env.declaration(const), Fixpoint):
                symbol.block = declaration.block[0]
            key = (const, *description(symbol))
            symbol = self._symbols[const] = self.alphabet.symbols.setdefault(key, symbol)
        return symbol

    def local(self, entry: Context) -> Symbol:
        symbol = self._symbols.get(entry)
        if symbol is None:
            symbol = self._symbols[entry] = Symbol(LOCAL, entry.length)
            self._describe(symbol, entry.parent, instantiate(entry.type))
        return symbol

    def opaque(self, term: Term, shape: object) -> Symbol:
        table = self._symbols if term.loose else self.alphabet.symbols
        return table.setdefault(shape, Symbol(OPAQUE, term.size))

    def _describe(self, symbol: Symbol, context: Context, type: Term) -> None:
        while isinstance(type := whnf(self.env, context, type), Product):
            target = type.domain
            while isinstance(target, Product):
                target = target.body
            symbol.typelike.append(
                isinstance(target, Sort) and (target is type.domain or target.family != PROP)
            )
            symbol.rewritable.append(not uses_variable(type.body, 0))
            context, type = context.assume(type.name, type.domain), type.body


def description(symbol: Symbol) -> tuple[int, ...]:
    """All that decides how a constant is ordered and rewritten."""
    marks = [int(one) + 2 * int(other) for one, other in zip(symbol.rewritable, symbol.typelike, strict=True)]
    return (symbol.height, symbol.number, *marks)


@final
class Embedding:
    """Translates terms that lie under `arity` binders of a context. These become the first variables.

    An opaque term that holds a variable becomes a new variable; the result is then not `exact`.
    """

    def __init__(self, signature: Signature, context: Context, arity: int) -> None:
        self.signature = signature
        self.bank = signature.bank
        self.context = context
        self.arity = arity
        self.exact = arity < SLOTS
        self._next = arity
        self._metas: dict[MetaVar, Node] = {}

    def node(self, term: Term) -> Node:
        term = exposed(term)
        if term.size > _LARGEST_TERM:
            self.exact = False
            return self._fresh()
        if isinstance(term, App):
            args = tuple([self.node(arg) for arg in term.args])
            head = term.head
            if isinstance(head, Const):
                return self.bank.make(self.signature.constant(head), args)
            return self.bank.applied(self.node(head), args)
        if isinstance(term, Const):
            return self.bank.make(self.signature.constant(term), ())
        if isinstance(term, Var):
            if term.index < self.arity:
                return self.bank.variable(term.index)
            return self.bank.make(self.signature.local(self.context.entry(term.index - self.arity)), ())
        if isinstance(term, Meta):
            node = self._metas.get(term.variable)
            if node is None:
                node = self._metas[term.variable] = self._fresh()
            return node
        term = instantiate(term)
        if term.has_meta or term.size > _LARGEST_OPAQUE or uses_variable(term, 0, self.arity):
            self.exact = False
            return self._fresh()
        self.signature.env.tick(term.size >> 2)
        return self.bank.make(self.signature.opaque(term, self._shape(term, 0)), ())

    def _fresh(self) -> Node:
        self._next += 1
        if self._next > SLOTS:
            self.exact = False
        return self.bank.variable(self._next - 1)

    def _shape(self, term: Term, depth: int) -> tuple[object, ...]:
        """One value for all α-equivalent terms, whatever the length of their contexts."""
        key: object
        if isinstance(term, Var):
            outside = term.index - depth - self.arity
            key = term.index if term.index < depth else self.context.entry(outside)
        elif isinstance(term, Const):
            key = term
        elif isinstance(term, Sort):
            key = (term.family, term.levels)
        elif isinstance(term, Numeral):
            key = (term.inductive, term.value)
        else:
            key = type(term)
        parts = children(resolve(term))
        binds = len(parts) - 1 if isinstance(term, (Lambda, Product, Let)) else -1
        if isinstance(term, Match):
            key = (term.inductive,)
        shapes = [self._shape(parts[index], depth + (index == binds)) for index in range(len(parts))]
        return (key, *shapes)
