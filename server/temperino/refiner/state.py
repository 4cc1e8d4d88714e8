"""What every rule of the refiner shares, and the three judgments by which the rules call one another."""

from __future__ import annotations

from abc import abstractmethod

from temperino.kernel.allowance import UNLIMITED, Allowance
from temperino.kernel.environment import Environment
from temperino.kernel.reduction import whnf
from temperino.kernel.terms import EMPTY, NO_TERMS, PROP_SORT, Const, Context, Meta, Term, var
from temperino.refiner import info
from temperino.refiner.disambiguation.memo import Memo
from temperino.refiner.errors import RefineError, TypeOrigin
from temperino.refiner.instantiation import instantiate
from temperino.refiner.mode import DEFAULT, EXTENSIONS, RECOVERY, Run
from temperino.refiner.unification.metas import TERM, TYPE, Metas, is_poisoned, occurrence, silence
from temperino.refiner.unification.unify import Unifier
from temperino.syntax import tree
from temperino.syntax.diagnostics import Fix
from temperino.syntax.events import Event, Kind
from temperino.syntax.scope import Scope

Typed = tuple[Term, Term]


class Judgment:
    """What is asked of a node:  Γ ⊢ t : E ⇝ t' or, if no type is expected,  Γ ⊢ t ⇝ t' : T"""

    def __init__(
        self,
        context: Context,
        node: tree.Node,
        expected: Term | None = None,
        origin: TypeOrigin | None = None,
    ) -> None:
        self.context = context
        self.node = node
        self.expected = expected
        self.origin = origin


class State:
    """Refinement is strict, and raises the first `RefineError`, unless the mode has `RECOVERY`.

    The only subclass is `rules.Refiner`. It imports the modules of the rules, and they call back into it,
    so they are written against this class to avoid a cycle of imports.
    """

    def __init__(self, env: Environment, scope: Scope, keeps_info: bool, metas: Metas | None = None) -> None:
        self.env = env
        self.scope = scope
        self.keeps_info = keeps_info  # whether info nodes are recorded, for an editor
        self.metas = metas or Metas()
        self.unifier = Unifier(env, scope, self.metas)
        self.retyper = self.unifier.retyper
        self.mode = DEFAULT
        self.run = Run(DEFAULT)
        self.memo = Memo()
        self.errors: list[RefineError] = []
        self.pending: dict[str, Const] = {}  # the names of the block being defined
        self.bound_names: set[str] = set()  # by any binder so far; other names skip the search of the context
        self.any_name_is_local = False  # in a script, where tactics bind names too
        self.as_matita = False  # make Matita's choices: see `engine.commands.second_reading`
        self.meanings: dict[str, Const] = {}  # what the last run took each overloaded name for

    def infer(self, context: Context, node: tree.Node) -> Typed:
        """ℛ⇑:  Γ ⊢ t ⇝ t' : T"""
        if not self.mode & RECOVERY:
            return self.infer_by_rule(context, node)
        try:
            return self.infer_by_rule(context, node)
        except RefineError as error:
            self.report(error)
            return self.typed_error_term(context)

    def check(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None = None
    ) -> Term:
        """ℛ⇓:  Γ ⊢ t : T ⇝ t'"""
        if not self.mode & RECOVERY:
            return self.check_by_rule(context, node, expected, origin)
        try:
            return self.check_by_rule(context, node, expected, origin)
        except RefineError as error:
            self.report(error)
            return self.error_term(context, expected)

    @abstractmethod
    def infer_by_rule(self, context: Context, node: tree.Node) -> Typed:
        """The rule of ℛ⇑ for that kind of node. It may raise, even when recovering."""

    @abstractmethod
    def check_by_rule(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None
    ) -> Term:
        """Likewise for ℛ⇓."""

    @abstractmethod
    def derive(self, judgment: Judgment) -> Typed:
        """The rules for an application or a `match`, with no memo around them. Strict."""

    @abstractmethod
    def force_type(self, context: Context, node: tree.Node) -> Term:
        """ℱ:  Γ ⊢ T ⇝ T', a type"""

    def whnf(self, context: Context, term: Term) -> Term:
        return whnf(self.env, context, term)

    def hole(self, context: Context, type: Term | None, node: tree.Node, explicit: bool) -> Meta:
        """A new metavariable at the place of the node. If `type` is None, it stands for a type."""
        variable = self.metas.declare(context, type, TYPE if type is None else TERM)
        variable.start = node.start
        variable.end = node.end
        variable.explicit = explicit
        return occurrence(variable)

    def bind(self, context: Context, binder: tree.Binder, type: Term, value: Term | None = None) -> Context:
        """Γ; x:T, or Γ; x ≝ t : T"""
        self.bound_names.add(binder.name)
        inner = Context(context, binder.name, type, value)
        if self.keeps_info and binder.written:
            kind = info.BINDER if binder.type is not None and binder.type.written else info.UNTYPED_BINDER
            with Allowance(UNLIMITED):
                self.add_info(kind, binder, inner, var(0), self.retyper.type_of(inner, var(0)))
        return inner

    def domain(self, context: Context, binder: tree.Binder) -> Term:
        """ℱ on the type of a binder. One that is left out counts as a `?`."""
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

    def emit(
        self, kind: Kind, node: tree.Node, subject: Const | None = None, fixes: tuple[Fix, ...] = ()
    ) -> None:
        """Among the info nodes, so that it is undone with the alternative in which it happened."""
        made = info.InfoNode(info.EVENT, node.start, node.end, EMPTY, PROP_SORT, PROP_SORT, NO_TERMS)
        made.event = Event(kind, node.start, node.end, subject, fixes)
        self.metas.info.append(made)

    def emit_extension(self, kind: Kind, node: tree.Node) -> None:
        """A rule beyond the paper is used. Another reading of the whole term may do without it."""
        self.run.used |= EXTENSIONS
        self.emit(kind, node)

    def fail(self, error: RefineError) -> None:
        """Raise the error or, during recovery, report it and let the rule go on."""
        if not self.mode & RECOVERY:
            raise error
        self.report(error)

    def report(self, error: RefineError) -> None:
        """An error about a term that is already in error is only an echo, and loses its code."""
        if is_poisoned(error.terms):
            error.code = ""
        error.terms = [instantiate(term) for term in error.terms]
        self.errors.append(error)

    def error_term(self, context: Context, type: Term | None) -> Meta:
        """A poisoned metavariable, to stand for a subterm in error; without a type, for a type in error."""
        variable = self.metas.declare(context, type, TYPE if type is None else TERM)
        variable.poison = True
        if type is not None:
            silence([type])
        return occurrence(variable)

    def typed_error_term(self, context: Context) -> Typed:
        type = self.error_term(context, None)
        return self.error_term(context, type), type

    def check_orphans(self, context: Context, nodes: list[tree.Node]) -> None:
        """During recovery: look for errors inside the arguments of something that cannot take them."""
        for node in nodes:
            if not isinstance(node, (tree.Hole, tree.Vector)):
                term, type = self.infer(context, node)
                silence([term, type])
