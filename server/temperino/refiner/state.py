"""What every rule of the refiner shares, and the three judgments by which the rules call one another."""

from __future__ import annotations

from abc import abstractmethod

from temperino.kernel.environment import Environment
from temperino.kernel.reduction import whnf
from temperino.kernel.terms import EMPTY, NO_TERMS, PROP_SORT, Const, Context, Meta, Term, var
from temperino.refiner import info
from temperino.refiner.disambiguation.memo import Memo
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import TERM, TYPE, Metas, is_poisoned, occurrence, silence
from temperino.refiner.unification.unify import Unifier
from temperino.syntax import tree
from temperino.syntax.departures import departure
from temperino.syntax.diagnostics import Diagnostic
from temperino.syntax.scope import Scope

Typed = tuple[Term, Term]


class State:
    """Refinement is strict, and raises the first `RefineError`, unless `recovering` is set."""

    def __init__(self, env: Environment, scope: Scope, keeps_info: bool, metas: Metas | None = None) -> None:
        self.env = env
        self.scope = scope
        self.keeps_info = keeps_info
        self.metas = metas or Metas()
        self.unifier = Unifier(env, scope, self.metas)
        self.retyper = self.unifier.retyper
        self.memo = Memo()
        self.recovering = False
        self.probing = False  # inside an attempt, which is undone if a remembered success stood in it
        self.errors: list[RefineError] = []
        self.coercing = True
        self.coercions_withheld = 0  # how often one might have helped while `coercing` was off
        self.latest_only = False  # whether an overloaded name or symbol has only its latest reading
        self.overloads = 0  # how often one was met
        self.inventive = True  # whether the rules that Matita lacks are tried
        self.inventions = 0  # how often one has succeeded
        self.pending: dict[str, Const] = {}  # the names of the block being defined
        self.bound_names: set[str] = set()  # any other name needs no search of the context
        self.any_name_is_local = False  # in a script, where tactics bind names too
        self.meanings: dict[str, Const] = {}  # what each overloaded name was last taken for
        self.mixed: list[str] = []  # the names that were taken for several things
        self.imposed: dict[str, Const] = {}  # the only meaning allowed to each of these names
        self.skipped: dict[tree.Node, int] = {}  # how many readings of an overloaded node to pass over
        self.guesses: dict[tree.Node, int] = {}  # the reading taken, where a later one might fit too

    def infer(self, context: Context, node: tree.Node) -> Typed:
        """ℛ⇑:  Γ ⊢ t ⇝ t' : T"""
        if not self.recovering:
            return self.infer_by_rule(context, node)
        try:
            return self.infer_by_rule(context, node)
        except RefineError as error:
            self.complain(error)
            return self.typed_placeholder(context)

    def check(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None = None
    ) -> Term:
        """ℛ⇓:  Γ ⊢ t : T ⇝ t'"""
        if not self.recovering:
            return self.check_by_rule(context, node, expected, origin)
        try:
            return self.check_by_rule(context, node, expected, origin)
        except RefineError as error:
            self.complain(error)
            return self.placeholder(context, expected)

    @abstractmethod
    def infer_by_rule(self, context: Context, node: tree.Node) -> Typed:
        """The rule of ℛ⇑ for that kind of node. It may raise, even when recovering."""

    @abstractmethod
    def check_by_rule(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None
    ) -> Term:
        """Likewise for ℛ⇓."""

    @abstractmethod
    def force_type(self, context: Context, node: tree.Node) -> Term:
        """ℱ:  Γ ⊢ T ⇝ T', a type"""

    def whnf(self, context: Context, term: Term) -> Term:
        return whnf(self.env, context, term)

    def hole(self, context: Context, type: Term | None, node: tree.Node, written: bool) -> Meta:
        """A new metavariable for that place. Without a type, it stands for a type."""
        variable = self.metas.declare(context, type, TYPE if type is None else TERM)
        variable.start = node.start
        variable.end = node.end
        variable.written = written
        return occurrence(variable)

    def bind(self, context: Context, binder: tree.Binder, type: Term, value: Term | None = None) -> Context:
        self.bound_names.add(binder.name)
        inner = Context(context, binder.name, type, value)
        if self.keeps_info and binder.written:
            kind = info.BINDER if binder.type is not None and binder.type.written else info.UNTYPED_BINDER
            self.add_info(kind, binder, inner, var(0), self.retyper.type_of(inner, var(0)))
        return inner

    def domain(self, context: Context, binder: tree.Binder) -> Term:
        if binder.type is None:
            return self.hole(context, None, binder, False)
        return self.force_type(context, binder.type)

    def add_info(
        self,
        kind: int,
        node: tree.Node,
        context: Context,
        term: Term,
        type: Term,
        extra: list[Term] = NO_TERMS,
    ) -> None:
        if self.keeps_info and node.written:
            self.metas.info.append(info.InfoNode(kind, node.start, node.end, context, term, type, extra))

    def depart(self, found: Diagnostic) -> None:
        """Say that Matita would refuse what is being accepted."""
        note = info.InfoNode(info.DEPARTURE, found.start, found.end, EMPTY, PROP_SORT, PROP_SORT, NO_TERMS)
        note.finding = found
        self.metas.info.append(note)

    def beyond_matita(self, node: tree.Node, message: str) -> None:
        self.depart(departure(node.start, node.end, message))

    def invented(self, node: tree.Node, message: str) -> None:
        """A rule that Matita lacks has succeeded, though another reading of the term may do without."""
        self.inventions += 1
        self.beyond_matita(node, message)

    def complain(self, error: RefineError) -> None:
        """Raise the error or, when recovering, keep it. One about a term already in error is an echo."""
        if not self.recovering:
            raise error
        if is_poisoned(error.terms):
            error.code = ""
        error.terms = [instantiate(term) for term in error.terms]
        self.errors.append(error)

    def placeholder(self, context: Context, type: Term | None) -> Meta:
        """What stands for a subterm in error; without a type, for a type in error."""
        variable = self.metas.declare(context, type, TYPE if type is None else TERM)
        variable.poison = True
        if type is not None:
            silence([type])
        return occurrence(variable)

    def typed_placeholder(self, context: Context) -> Typed:
        type = self.placeholder(context, None)
        return self.placeholder(context, type), type

    def check_in_vain(self, context: Context, nodes: list[tree.Node]) -> None:
        """Look for errors of their own in terms whose place makes no sense."""
        for node in nodes:
            if not isinstance(node, (tree.Hole, tree.Vector)):
                term, type = self.infer(context, node)
                silence([term, type])
