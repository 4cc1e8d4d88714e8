"""The judgments ℛ⇑, ℛ⇓ and ℱ, one function for each rule.

The rules for applications are in `applications` and `spines`, and those for `match` in `matches`.
"""

from __future__ import annotations

from typing import final

from temperino.kernel.substitution import lift, resolve, substitute, variable_type
from temperino.kernel.terms import (
    PROP,
    PROP_SORT,
    Context,
    Lambda,
    Let,
    Meta,
    Product,
    Sort,
    Term,
    universe,
    var,
)
from temperino.refiner import info
from temperino.refiner.applications import refine_application
from temperino.refiner.backtracking import Choice
from temperino.refiner.coercions import cast_to, try_cast
from temperino.refiner.disambiguation.memoization import derive_memoized
from temperino.refiner.disambiguation.overloading import choose_overload, is_ambiguous
from temperino.refiner.disambiguation.recovery import recover_application
from temperino.refiner.errors import (
    RefineError,
    TypeOrigin,
    annotation,
    codomain_origin,
    misplaced,
    not_a_type,
    quoted,
    wrong_domain,
)
from temperino.refiner.matches import refine_match
from temperino.refiner.mode import OVERLOADS, RECOVERY
from temperino.refiner.names import calls_of, constants_named, local_index
from temperino.refiner.numerals import infer_numeral
from temperino.refiner.rebuild import fold_value
from temperino.refiner.state import Judgment, State, Typed
from temperino.refiner.unification.metas import SORT, flexible_head, variable_of
from temperino.syntax import tree
from temperino.syntax.events import Kind


@final
class Refiner(State):
    def infer_by_rule(self, context: Context, node: tree.Node) -> Typed:
        self.env.tick()
        if isinstance(node, tree.Name):
            return self.infer_name(context, node) or self.refine_with_alternatives(Judgment(context, node))
        if isinstance(node, (tree.Apply, tree.Symbol, tree.Match)):
            return self.refine_with_alternatives(Judgment(context, node))
        if isinstance(node, tree.Hole):
            return self.infer_placeholder(context, node)
        if isinstance(node, tree.Exact):
            return self.infer_exact(context, node)
        if isinstance(node, tree.Number):
            return infer_numeral(self, context, node, None)
        if isinstance(node, tree.Lambda):
            result = self.infer_lambda(context, node)
        elif isinstance(node, tree.Product):
            result = self.infer_product(context, node)
        elif isinstance(node, tree.Let):
            result = self.infer_let(context, node)
        elif isinstance(node, tree.Universe):
            result = self.infer_sort(node)
        elif isinstance(node, tree.Cast):
            result = self.infer_cast(context, node)
        else:
            raise misplaced(node)
        self.add_info(info.TERM, node, context, result[0], result[1])
        return result

    def check_by_rule(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None
    ) -> Term:
        if isinstance(node, tree.Name) and (typed := self.infer_name(context, node)) is not None:
            return cast_to(self, context, node, typed, expected, origin)
        if isinstance(node, (tree.Name, tree.Apply, tree.Symbol, tree.Match)):
            self.env.tick()
            return self.refine_with_alternatives(Judgment(context, node, expected, origin))[0]
        if isinstance(node, tree.Hole):
            return self.check_placeholder(context, node, expected)
        if isinstance(node, tree.Number):
            typed = infer_numeral(self, context, node, expected)
            return cast_to(self, context, node, typed, expected, origin)
        if isinstance(node, tree.Lambda) and isinstance(product := self.whnf(context, expected), Product):
            term = self.check_lambda(context, node, product, origin)
        elif isinstance(node, tree.Let):
            term = self.check_let(context, node, expected, origin)
        else:
            return self.check_default(context, node, expected, origin)
        self.add_info(info.TERM, node, context, term, expected)
        return term

    def refine_with_alternatives(self, judgment: Judgment) -> Typed:
        """`derive`, for the nodes that have several rules or meanings. If all fail, recovery picks one."""
        if not self.mode & RECOVERY:
            return derive_memoized(self, judgment)
        if isinstance(judgment.node, tree.Match):
            return refine_match(self, judgment, judgment.node)
        with Choice(self) as choice:
            return choice.keep(derive_memoized(self, judgment))
        return recover_application(self, judgment)

    def derive(self, judgment: Judgment) -> Typed:
        if isinstance(judgment.node, tree.Match):
            return refine_match(self, judgment, judgment.node)
        calls = calls_of(self, judgment.context, judgment.node, [])
        if len(calls) > 1 and self.mode & OVERLOADS:
            return choose_overload(self, judgment, calls)
        return refine_application(self, judgment, calls[0])

    def check_default(
        self, context: Context, node: tree.Node, expected: Term, origin: TypeOrigin | None
    ) -> Term:
        """ℛ⇓-default:  Γ ⊢ t : E, by Γ ⊢ t ⇝ t' : T and 𝒞 from T to E"""
        return cast_to(self, context, node, self.infer_by_rule(context, node), expected, origin)

    def force_type(self, context: Context, node: tree.Node) -> Term:
        return self.force_sorted(context, node)[0]

    def force_sorted(self, context: Context, node: tree.Node) -> tuple[Term, Term | None]:
        """ℱ-ok:  Γ ⊢ T ⇝ T' : s.  The sort is chosen lazily: it may be a metavariable, or None for a `?`."""
        if isinstance(node, tree.Hole):
            hole = self.hole(context, None, node, node.written)
            if self.keeps_info:
                self.add_info(info.HOLE, node, context, hole, hole.variable.sequent_type())
            return hole, None
        if isinstance(node, (tree.Apply, tree.Symbol)) and is_ambiguous(self, node):
            sort: Term = self.metas.fresh_sort()
            return self.check(context, node, sort), resolve(sort)
        typed = self.infer(context, node)
        sort = self.whnf(context, typed[1])
        if isinstance(sort, Sort) or (isinstance(sort, Meta) and variable_of(sort).kind == SORT):
            return typed[0], sort
        sort = self.metas.fresh_sort()
        term = try_cast(self, context, node, typed, sort)
        if term is None:
            self.fail(not_a_type(node, typed[0], typed[1], context))
            return self.error_term(context, None), None
        return term, resolve(sort)

    def infer_name(self, context: Context, node: tree.Name) -> Typed | None:
        """ℛ⇑-variable and ℛ⇑-constant:  Γ ⊢ x ⇝ x : T. None for an overloaded name."""
        index = local_index(self, context, node.name)
        term: Term
        if index >= 0:
            term, type = var(index), variable_type(context, index)
        else:
            constants = constants_named(self, node, context)
            if len(constants) > 1:
                return None
            term, type = constants[0], self.env.type_of(constants[0])
        self.add_info(info.NAME, node, context, term, type)
        return term, type

    def infer_exact(self, context: Context, node: tree.Exact) -> Typed:
        """ℛ⇑-meta. Only a refined term holds a metavariable, so its local substitution is well typed."""
        term = lift(node.term, context.length - node.scope)
        return term, self.retyper.type_of(context, term)

    def infer_sort(self, node: tree.Universe) -> Typed:
        """ℛ⇑-sort:  Γ ⊢ s ⇝ s : s', where (s, s') is an axiom of the PTS"""
        if node.family != PROP and not self.env.universes.is_declared(node.level):
            template = f"the universe {quoted(node.level)} is not declared by any `universe constraint`"
            raise RefineError(node, "universe", template)
        if node.family != PROP and not self.env.universes.names():
            self.emit(Kind.NUMBERED_UNIVERSE, node)
        sort = PROP_SORT if node.family == PROP else universe(node.level, node.family)
        return sort, self.env.universes.type_of(sort)

    def infer_cast(self, context: Context, node: tree.Cast) -> Typed:
        """Γ ⊢ (t : T) ⇝ t' : T', by ℱ and ℛ⇓"""
        type = self.force_type(context, node.type)
        return self.check(context, node.term, type, annotation(node.type)), type

    def infer_placeholder(self, context: Context, node: tree.Hole) -> Typed:
        """ℛ⇑-placeholder:  Γ ⊢ ? ⇝ ?j : ?k"""
        type = self.hole(context, None, node, False)
        return self.check_placeholder(context, node, type), type

    def check_placeholder(self, context: Context, node: tree.Hole, expected: Term) -> Term:
        """ℛ⇓-placeholder:  Γ ⊢ ? : E ⇝ ?j"""
        hole = self.hole(context, expected, node, node.written)
        self.add_info(info.HOLE, node, context, hole, expected)
        return hole

    def infer_lambda(self, context: Context, node: tree.Lambda) -> Typed:
        """ℛ⇑-lambda:  Γ ⊢ λx:T.t ⇝ λx:T'.t' : Πx:T'.U, by Γ; x:T' ⊢ t ⇝ t' : U"""
        name, domain = node.binder.name, self.domain(context, node.binder)
        body, type = self.infer(self.bind(context, node.binder, domain), node.body)
        return Lambda(name, domain, body), Product(name, domain, type)

    def check_lambda(
        self, context: Context, node: tree.Lambda, expected: Product, origin: TypeOrigin | None
    ) -> Term:
        """ℛ⇓-lambda:  Γ ⊢ λx:T.t : Πx:E₁.E₂, by T ≟ E₁ and Γ; x:T ⊢ t : E₂"""
        binder, domain = node.binder, expected.domain
        if binder.type is not None:
            # The declared type goes in the context, so that errors speak the user's words.
            domain = self.force_type(context, binder.type)
            if not self.unifier.unify(context, domain, expected.domain):
                self.fail(wrong_domain(binder, domain, expected.domain, context, origin))
                domain = self.error_term(context, None)
        inner = self.bind(context, binder, domain)
        return Lambda(
            binder.name, domain, self.check(inner, node.body, expected.body, codomain_origin(origin, node))
        )

    def infer_product(self, context: Context, node: tree.Product) -> Typed:
        """ℛ⇑-product:  Γ ⊢ Πx:T.U ⇝ Πx:T'.U' : s₃, by ℱ for T' : s₁ and U' : s₂"""
        binder = node.binder
        if binder.type is None:
            domain, first = self.domain(context, binder), None
        else:
            domain, first = self.force_sorted(context, binder.type)
        inner = self.bind(context, binder, domain)
        body, second = self.force_sorted(inner, node.body)
        second = self.retyper.sort_of(inner, body) if second is None else resolve(second)
        return Product(binder.name, domain, body), self._product_sort(context, domain, first, second)

    def _product_sort(self, context: Context, domain: Term, first: Term | None, second: Term) -> Term:
        """s₃ of (s₁, s₂, s₃) ∈ PTS. s₁ is computed only if s₂ is known, and is not `Prop`."""
        if isinstance(second, Sort) and second.family != PROP:
            if first is None and flexible_head(domain) is None:
                first = self.retyper.sort_of(context, domain)
            if first is not None and isinstance(first := resolve(first), Sort):
                return self.env.universes.product(first, second)
        elif second.loose:
            return self.error_term(context, None)  # only a type in error has such a sort
        return second

    def _definition(self, context: Context, node: tree.Let) -> Context:
        """The premises that both rules for `let` share. Gives Γ; x ≝ t' : T'"""
        declared = node.binder.type
        if declared is None or isinstance(declared, tree.Hole):
            value, type = self.infer(context, node.value)
        else:
            type = self.force_type(context, declared)
            value = self.check(context, node.value, type, annotation(declared))
        return self.bind(context, node.binder, type, value)

    def infer_let(self, context: Context, node: tree.Let) -> Typed:
        """ℛ⇑-letin:  Γ ⊢ let x:T ≝ t in u : U[x/t'], by Γ; x ≝ t' ⊢ u ⇝ u' : U"""
        inner = self._definition(context, node)
        assert inner.value is not None
        body, type = self.infer(inner, node.body)
        return Let(inner.name, inner.type, inner.value, body), substitute(type, [inner.value])

    def check_let(self, context: Context, node: tree.Let, expected: Term, origin: TypeOrigin | None) -> Term:
        """ℛ⇓-letin:  Γ ⊢ let x:T ≝ t in u : E, by Γ; x ≝ t' ⊢ u : E[t'/x]"""
        inner = self._definition(context, node)
        assert inner.value is not None
        body = self.check(inner, node.body, fold_value(context, expected, inner.value), origin)
        return Let(inner.name, inner.type, inner.value, body)
