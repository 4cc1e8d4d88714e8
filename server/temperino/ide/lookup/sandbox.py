"""A separate refiner, for trying things at a place of a checked item without changing its results."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, TypeVar

from temperino.auto.tactic import Auto
from temperino.engine.commands.outcome import Sequent
from temperino.engine.document import CheckedItem
from temperino.engine.text.words import CLOSERS, brackets, words
from temperino.ide.refusal import Refused
from temperino.kernel.allowance import Allowance
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.substitution import substitute
from temperino.kernel.terms import EMPTY, Context, Meta, MetaVar, Product, Term
from temperino.refiner.errors import RefineError, echo
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewritten, map_children
from temperino.refiner.rules import Refiner
from temperino.refiner.unification.metas import TERM, Metavariable, flexible_head
from temperino.syntax import commands, tree
from temperino.syntax.lexer import END, Lexer, ParseError
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import Scope
from temperino.syntax.terms.term_parser import TermParser
from temperino.tactics.dispatch import run_tactic
from temperino.tactics.prover import Prover

T = TypeVar("T")

_TRIAL_STEPS: Final = 20_000
_MAX_ARGUMENTS: Final = 24


def scope_inside(item: CheckedItem) -> Scope:
    """The scope of an item's body, in which recursive functions and inductive types see their own names."""
    is_block = isinstance(item.syntax.command, commands.DefineRecursive | commands.DefineInductive)
    return item.scope_after() if is_block else item.scope_before()


def parse_term(text: str, scope: Scope) -> tree.Node:
    lexer = Lexer(text, 0, len(text), scope)
    parser = TermParser(lexer)
    try:
        node = parser.term()
        if lexer.token.kind != END:
            raise parser.error(["the end of the term"])
    except ParseError as error:
        raise Refused(f"this is not a term: {error.message}") from None
    return node


def closers(text: str) -> str:
    """The closing brackets that the text lacks."""
    return "".join(CLOSERS[word.text] for word in reversed(brackets(words(text, 0, len(text)))[1]))


class Sandbox:
    """Terms from elsewhere come in through `context` and `term`, which copy their open metavariables."""

    def __init__(self, item: CheckedItem, scope: Scope | None = None) -> None:
        self.scope = scope or scope_inside(item)
        self.env = item.environment()
        self.refiner = Refiner(self.env, self.scope, True)
        self.metas = self.refiner.metas
        self.prover = Prover(self.refiner, Auto(self.refiner))
        self._contexts: dict[Context, Context] = {EMPTY: EMPTY}
        self._copies: dict[MetaVar, MetaVar] = {}
        self._copied: Rewritten = {}
        self.originals: dict[int, int] = {}  # the serial of what each copy was made from

    def term(self, term: Term) -> Term:
        return self._copy(EMPTY, instantiate(term))

    def _copy(self, around: Context, term: Term) -> Term:
        if not term.has_meta:
            return term
        if not isinstance(term, Meta):
            return map_children(around, term, self._copy, self._copied)
        old = term.variable
        if old not in self._copies:
            context = self.context(old.context)
            kind = old.kind if isinstance(old, Metavariable) else TERM
            self._copies[old] = copy = self.metas.declare(context, None, kind)
            if isinstance(old, Metavariable):
                self.originals[copy.serial] = old.serial
            if kind == TERM:
                copy.type = self.metas.fresh_type(context) if old.type is None else self.term(old.type)
        return Meta(self._copies[old], [self.term(entry) for entry in term.prefix], term.shift)

    def context(self, context: Context) -> Context:
        for entry in [] if context in self._contexts else context.entries():
            if entry not in self._contexts:
                value = None if entry.value is None else self.term(entry.value)
                copy = Context(self._contexts[entry.parent], entry.name, self.term(entry.type), value)
                self._contexts[entry] = copy
        return self._contexts[context]

    def goal(self, sequent: Sequent) -> Metavariable:
        return self.metas.declare(self.context(sequent.context), self.term(sequent.type))

    def attempt(self, work: Callable[[], T], budget: int = _TRIAL_STEPS) -> T | None:
        """The result of `work`, or None if it fails or exceeds the budget. Assignments are undone."""
        mark, depth = self.metas.mark(), self.env.depth
        self.env.max_steps = self.env.steps + budget
        try:
            with Allowance():
                return work()
        except (RefineError, KernelError, LimitError):
            return None
        finally:
            self.metas.undo(mark)
            self.refiner.errors = []
            self.env.depth = depth

    def arguments_to_fit(self, context: Context, type: Term, expected: Term) -> int | None:
        """How many arguments a function of `type` needs to have the `expected` type.

        None if no number does, or if either type is so unknown that anything would fit.
        """

        def work() -> int | None:
            rest = type
            for count in range(_MAX_ARGUMENTS):
                if flexible_head(rest) is not None:
                    return None
                if self.refiner.unifier.unify(context, rest, expected, cumulative=True):
                    return count
                product = self.refiner.whnf(context, rest)
                if not isinstance(product, Product):
                    return None
                rest = substitute(product.body, [self.metas.fresh(context, product.domain)])
            return None

        return None if flexible_head(expected) is not None else self.attempt(work)

    def run(self, goals: list[Metavariable], text: str, thorough: bool = False) -> list[Metavariable]:
        """Run tactics, without punctuation, and return the goals that are left. Call it inside `attempt`."""
        item = parse_item("lemma x : ?. " + text, 0, self.scope)
        if item is None or item.errors or not item.script:
            raise echo(self.prover.place)
        self.prover.tentative = self.prover.optional = not thorough
        for step in item.script:
            goals = run_tactic(self.prover, goals, step)
        return goals
