"""From the kernel's terms to first-order ones. Types are forgotten; `replay` brings them back."""

from __future__ import annotations

from typing import Final, final

from temperino.auto.nodes import CONSTANT, LOCAL, OPAQUE, SLOTS, STRUCTURE, Bank, Node, Symbol
from temperino.auto.ordering import Ordering
from temperino.auto.statements import exposed
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import whnf
from temperino.kernel.substitution import instantiate, resolve
from temperino.kernel.terms import (
    EMPTY,
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Sort,
    Term,
    Var,
)
from temperino.kernel.traverse import children, uses_variable

_LARGEST_TERM: Final = 20_000


@final
class Signature:
    """The symbols met while one item is checked, with the bank and the ordering of their terms."""

    def __init__(self, env: Environment, folding: bool = False) -> None:
        self.env = env
        self.bank = Bank()
        self.ordering = Ordering(env, folding)
        self._constants: dict[Const, Symbol] = {}
        self._locals: dict[Context, Symbol] = {}
        self._opaque: dict[Node, Symbol] = {}
        self._labels: dict[object, Symbol] = {}

    def constant(self, const: Const) -> Symbol:
        symbol = self._constants.get(const)
        if symbol is None:
            symbol = self._constants[const] = Symbol(CONSTANT, len(self._constants), const)
            self._describe(symbol, EMPTY, self.env.type_of(const))
        return symbol

    def local(self, entry: Context) -> Symbol:
        symbol = self._locals.get(entry)
        if symbol is None:
            symbol = self._locals[entry] = Symbol(LOCAL, entry.length)
            self._describe(symbol, entry.parent, instantiate(entry.type))
        return symbol

    def opaque(self, shape: Node) -> Symbol:
        symbol = self._opaque.get(shape)
        if symbol is None:
            symbol = self._opaque[shape] = Symbol(OPAQUE, len(self._opaque))
        return symbol

    def label(self, key: object) -> Symbol:
        symbol = self._labels.get(key)
        if symbol is None:
            symbol = self._labels[key] = Symbol(STRUCTURE, 0)
        return symbol

    def _describe(self, symbol: Symbol, context: Context, type: Term) -> None:
        while isinstance(type := whnf(self.env, context, type), Product):
            domain = type.domain
            while isinstance(domain, Product):
                domain = domain.body
            symbol.typelike.append(isinstance(domain, Sort))
            symbol.rewritable.append(not uses_variable(type.body, 0))
            context, type = context.assume(type.name, type.domain), type.body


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
        if term.has_meta or uses_variable(term, 0, self.arity):
            self.exact = False
            return self._fresh()
        self.signature.env.tick(term.size >> 2)
        return self.bank.make(self.signature.opaque(self._shape(term, 0)), ())

    def _fresh(self) -> Node:
        self._next += 1
        if self._next > SLOTS:
            self.exact = False
        return self.bank.variable(self._next - 1)

    def _shape(self, term: Term, depth: int) -> Node:
        """One node for all α-equivalent terms, whatever the length of their contexts."""
        key: object
        if isinstance(term, Var):
            outside = term.index - depth - self.arity
            key = term.index if term.index < depth else self.context.entry(outside)
        elif isinstance(term, Const):
            key = term
        elif isinstance(term, Sort):
            key = (term.family, term.levels)
        else:
            key = type(term)
        parts = children(resolve(term))
        binds = len(parts) - 1 if isinstance(term, (Lambda, Product, Let)) else -1
        if isinstance(term, Match):
            key = (term.inductive,)
        shapes = [self._shape(parts[index], depth + (index == binds)) for index in range(len(parts))]
        return self.bank.make(self.signature.label(key), tuple(shapes))
