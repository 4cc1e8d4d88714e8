"""Patterns: finding the subterms that `in match … in H ⊢ …` selects, and abstracting over occurrences."""

from __future__ import annotations

from temperino.kernel.substitution import lift, resolve
from temperino.kernel.terms import App, Context, Lambda, Let, Match, Meta, Product, Term, apply, head_of, var
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rebuild import Rewrite, Rewritten, map_children
from temperino.refiner.unification.metas import flexible_head
from temperino.syntax import steps, tree
from temperino.tactics.prover import Prover


def select(prover: Prover, context: Context, term: Term, path: tree.Node | None, rewrite: Rewrite) -> Term:
    """Rewrite the subterms that stand where the path has `%`."""
    if path is None or isinstance(path, tree.Hole):
        return term
    if isinstance(path, tree.Selected):
        return rewrite(context, term)
    if isinstance(path, tree.Apply) and isinstance(term, App) and len(path.args) <= len(term.args):
        extra = len(term.args) - len(path.args)
        head = select(prover, context, apply(term.head, term.args[:extra]), path.head, rewrite)
        pairs = zip(term.args[extra:], path.args, strict=True)
        return apply(head, [select(prover, context, arg, part, rewrite) for arg, part in pairs])
    if isinstance(path, tree.Product) and isinstance(term, Product):
        domain = select(prover, context, term.domain, path.binder.type, rewrite)
        inner = context.assume(_name(context, path.binder, term.name), term.domain)
        return Product(term.name, domain, select(prover, inner, term.body, path.body, rewrite))
    if isinstance(path, tree.Lambda) and isinstance(term, Lambda):
        domain = select(prover, context, term.domain, path.binder.type, rewrite)
        inner = context.assume(_name(context, path.binder, term.name), term.domain)
        return Lambda(term.name, domain, select(prover, inner, term.body, path.body, rewrite))
    if isinstance(path, tree.Let) and isinstance(term, Let):
        type = select(prover, context, term.type, path.binder.type, rewrite)
        value = select(prover, context, term.value, path.value, rewrite)
        inner = context.define(_name(context, path.binder, term.name), term.type, term.value)
        return Let(term.name, type, value, select(prover, inner, term.body, path.body, rewrite))
    if isinstance(path, tree.Match) and isinstance(term, Match) and len(path.branches) <= len(term.branches):
        branches = term.branches.copy()
        for index, branch in enumerate(path.branches):
            body = branch.body
            for binder in reversed(branch.binders):
                body = tree.Lambda(branch.start, branch.end, binder, body)
            branches[index] = select(prover, context, branches[index], body, rewrite)
        motive = select(prover, context, term.motive, path.motive, rewrite)
        return Match(
            term.inductive, motive, select(prover, context, term.scrutinee, path.scrutinee, rewrite), branches
        )
    raise prover.failure("bad-pattern", "this pattern does not have the shape of {0}", [term], context, path)


def fresh_name(context: Context, stem: str) -> str:
    taken = {entry.name for entry in context.entries()}
    name, count = stem, 0
    while name in taken:
        name, count = f"{stem.rstrip(chr(39))}{count}", count + 1
    return name


def _name(context: Context, binder: tree.Binder, otherwise: str) -> str:
    """Only a name that the pattern gives may hide a hypothesis."""
    if binder.name != "_":
        return binder.name
    return otherwise if otherwise == "_" else fresh_name(context, otherwise)


def unshadowed(outer: Context, inner: Context) -> Context:
    """`inner`, with the variables that it adds to `outer` renamed so as to hide none."""
    for entry in inner.entries()[outer.length :]:
        name = entry.name if entry.name == "_" else fresh_name(outer, entry.name)
        same = outer is entry.parent and name == entry.name
        outer = entry if same else Context(outer, name, entry.type, entry.value)
    return outer


def narrowed(prover: Prover, pattern: steps.Pattern, rewrite: Rewrite) -> Rewrite:
    """With `in match t`, rewrite only the outermost subterms that unify with `t`. If there are any, a `?`
    of `t` that they leave open is a goal: that may befall a proof, since proofs need not unify."""
    wanted = pattern.wanted
    if wanted is None:
        return rewrite

    def search(context: Context, term: Term) -> Term:
        mark = prover.metas.mark()
        sought = prover.infer(context, wanted)[0]
        holes = prover.metas.goals_since(mark)
        done: Rewritten = {}
        unifier = prover.state.unifier
        # A lemma that only applies one of its premises would unfold to an unknown, and unify with any proof.
        is_proof = sought.has_meta and prover.state.retyper.is_proof(context, sought)
        folded = is_proof and flexible_head(prover.state.whnf(context, sought)) is not None
        folded = folded and flexible_head(sought) is None

        def visit(inner: Context, part: Term) -> Term:
            if isinstance(part, Meta):
                return part
            depth = inner.length - context.length
            if (
                unifier.occurs_as(inner, sought, depth, part)
                if folded
                else unifier.unify(inner, part, lift(sought, depth))
            ):
                prover.stray.extend(holes)
                holes.clear()
                return rewrite(unshadowed(context, inner), part)
            return map_children(inner, part, visit, done)

        return visit(context, term)

    return search


def abstractor(prover: Prover, bound: Context, subjects: list[Term]) -> Rewrite:
    """Replace each occurrence of a subject by its variable. `bound` ends with one variable for each.

    An occurrence has the subject's head, and arguments that unify; the outermost and leftmost come first.
    """
    count = len(subjects)
    lifted = [lift(instantiate(subject), count) for subject in reversed(subjects)]
    unifier = prover.state.unifier
    done: Rewritten = {}

    def visit(context: Context, term: Term) -> Term:
        term = resolve(term)
        if not isinstance(head_of(term), Meta):
            depth = context.length - bound.length
            for index in range(count):
                if unifier.occurs_as(context, lifted[index], depth, term):
                    return var(index + depth)
        return map_children(context, term, visit, done)

    return visit
