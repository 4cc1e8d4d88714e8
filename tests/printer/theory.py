"""A few constants, and a reader of fully explicit terms: the printer is tested without the refiner."""

from temperino.kernel.declarations import Axiom, Constructor, Inductive
from temperino.kernel.environment import Environment, GlobalEnvironment
from temperino.kernel.terms import (
    EMPTY,
    PROP,
    PROP_SORT,
    Const,
    Lambda,
    Let,
    Match,
    Meta,
    MetaVar,
    Product,
    Var,
    apply,
    args_of,
    head_of,
    universe,
    var,
)
from temperino.kernel.universes import Universes
from temperino.printer import Printer
from temperino.syntax import commands, tree
from temperino.syntax.lexer import END, Lexer
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import NUMERALS, Interpretation, Scope, const_key, symbol_key
from temperino.syntax.terms.term_parser import TermParser

INDUCTIVES = {
    "nat": {"O": 0, "S": 1},
    "bool": {"true": 0, "false": 0},
    "list": {"nil": 0, "cons": 2},
    "False": {},
}
AXIOMS = "plus times minus power fact eq and or not ex sum length f g a b c A B C P"


class Theory:
    """Types play no part: every constant is declared as a proposition."""

    def __init__(self, declarations="", constraints=()):
        self.scope = Scope()
        self.env = Environment(GlobalEnvironment(), Universes(constraints))
        for name in AXIOMS.split():
            self.env.globals.bind(
                self.constant(name.capitalize() if name in ("and", "or") else name), Axiom(PROP_SORT)
            )
        for name, shape in INDUCTIVES.items():
            inductive = self.constant(name)
            constructors = [self.constant(constructor) for constructor in shape]
            self.env.globals.bind(inductive, Inductive(PROP_SORT, 0, 0, constructors, [inductive], False))
            for index, constructor in enumerate(constructors):
                self.env.globals.bind(
                    constructor, Constructor(PROP_SORT, inductive, index, 0, shape[constructor.name])
                )
        offset = 0
        while item := parse_item(declarations, offset, self.scope):
            assert not item.errors, item.errors
            self.declare(item.command)
            offset = item.end

    def constant(self, name):
        const = Const("test", name)
        self.scope.bind(name, const)
        return const

    def declare(self, command):
        if isinstance(command, commands.DeclareNotation):
            for key, value in command.bindings:
                self.scope.bind(key, value)
        elif isinstance(command, commands.Alias):
            self.scope.bind(NUMERALS, command.target)
        else:
            context = EMPTY.assume("?", PROP_SORT)
            for param in reversed(command.params):
                context = context.assume(param.name, PROP_SORT)
            pattern = self.convert(context, command.pattern)
            meaning = Interpretation(command.symbol, command.description, tuple(command.etas), pattern)
            self.scope.bind(symbol_key(command.symbol), meaning)
            self.scope.bind(const_key("denotes", head_of(pattern)), meaning)

    def read(self, text, context=EMPTY):
        parser = TermParser(Lexer(text, 0, len(text), self.scope))
        node = parser.term()
        assert parser.lexer.token.kind == END, text
        return self.convert(context, node)

    def show(self, term, context=EMPTY, width=80):
        term = self.read(term, context) if isinstance(term, str) else term
        return Printer(self.scope, self.env).term(context, term, width)

    def convert(self, context, node):
        match node:
            case None:
                return Meta(MetaVar(context, None), [], 0)
            case tree.Hole() | tree.Name():
                name = getattr(node, "name", "?")
                for index, entry in enumerate(reversed(context.entries())):
                    if entry.name == name:
                        return var(index)
                return self.convert(context, None) if name == "?" else self.scope.constants(name)[0]
            case tree.Number():
                return self.read("S (" * node.value + "O" + ")" * node.value)
            case tree.Universe():
                return PROP_SORT if node.family == PROP else universe(node.level, node.family)
            case tree.Apply():
                return apply(self.convert(context, node.head), [self.convert(context, a) for a in node.args])
            case tree.Symbol():
                meaning = self.scope.interpretations(symbol_key(node.name))[0]
                args = [self.convert(context, arg) for arg in node.args]
                filled = fill(meaning.pattern, [*args[: meaning.arity], self.convert(context, None)])
                return apply(filled, args[meaning.arity :])
            case tree.Lambda() | tree.Product():
                build = Lambda if isinstance(node, tree.Lambda) else Product
                return self.close(context, [node.binder], node.body, build)
            case tree.Let():
                inner = self.close(context, [node.binder], node.body, Lambda)
                return Let(inner.name, inner.domain, self.convert(context, node.value), inner.body)
        first = node.inductive or node.branches[0].constructor
        inductive = self.scope.constants(first.name)[0]
        inductive = getattr(self.env.globals.declaration(inductive), "inductive", inductive)
        motive = self.convert(context, node.motive) if node.motive else Lambda("_", inductive, PROP_SORT)
        branches = [self.close(context, branch.binders, branch.body, Lambda) for branch in node.branches]
        return Match(inductive, motive, self.convert(context, node.scrutinee), branches)

    def close(self, context, binders, body, build):
        if not binders:
            return self.convert(context, body)
        name = binders[0].name
        domain = self.convert(context, binders[0].type) if binders[0].type else self.read("nat")
        return build(name, domain, self.close(context.assume(name, domain), binders[1:], body, build))


def fill(pattern, args):
    if isinstance(pattern, Var):
        return args[pattern.index]
    return apply(head_of(pattern), [fill(part, args) for part in args_of(pattern)])
