"""The check of one item in progress, and how its findings are put into words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from temperino.engine.commands.checkpoints import Checkpoints
from temperino.engine.commands.outcome import Declared, Goal, Hypothesis, Outcome, Sequent
from temperino.engine.wording.advice import advice_on
from temperino.engine.wording.message import Message
from temperino.engine.wording.spelling import similar, why_hidden
from temperino.kernel.environment import Environment
from temperino.kernel.errors import KernelError
from temperino.kernel.objects import Mentions
from temperino.kernel.terms import Const, Context, Term
from temperino.kernel.traverse import all_equal, equal
from temperino.printer import Printer
from temperino.refiner import info
from temperino.refiner.errors import RefineError
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rules import Refiner
from temperino.refiner.unification.metas import TYPE, Metavariable
from temperino.syntax import tree
from temperino.syntax.commands import Item
from temperino.syntax.diagnostics import Diagnostic, Related
from temperino.syntax.events import Event
from temperino.syntax.scope import Scope

Interner = Callable[[str, int], Const]
CachedProofs = Callable[[Const], Term | None]
"""A proof that some earlier check is said to have found. It is trusted no more than a script is."""


class Job:
    def __init__(
        self, item: Item, scope: Scope, env: Environment, constant: Interner, keeps_info: bool
    ) -> None:
        self.item = item
        self.scope = scope
        self.env = env
        self.constant = constant
        self.keeps_info = keeps_info
        self.refiner = Refiner(env, scope, keeps_info)
        self.outcome = Outcome()
        self.text = ""  # the item's text, given only if its script may be resumed later
        self.checkpoints: Checkpoints | None = None
        self.read_names = False
        self.cached_proofs: CachedProofs | None = None

    def resume(self, checkpoints: Checkpoints) -> None:
        self.checkpoints = self.outcome.checkpoints = checkpoints
        if checkpoints.reports[-1].read_names:
            self.names()  # so that the new result depends on them too
        self.refiner = Refiner(self.env, self.scope, self.keeps_info, checkpoints.metas)
        self.refiner.meanings = dict(checkpoints.meanings)

    def report(self, start: int, end: int, code: str, message: str, severity: str = "error") -> None:
        self.add(Diagnostic(start, end, code, message, severity))

    def add(self, diagnostic: Diagnostic) -> None:
        """Add it unless its place already has that code: in `λx,y:T`, `T` is refined once for each name."""
        place = (diagnostic.start, diagnostic.end, diagnostic.code)
        if diagnostic.code == "open-goal" or all(
            (other.start, other.end, other.code) != place for other in self.outcome.diagnostics
        ):
            self.outcome.diagnostics.append(diagnostic)

    def events(self) -> list[Event]:
        return [each.event for each in self.refiner.metas.info if each.event is not None]

    def declare(self, const: Const, mentions: Mentions, finished: bool) -> None:
        self.scope.bind(const.name, const)
        self.outcome.declared.append(Declared(const, mentions, finished))

    def show(self, context: Context, term: Term) -> str:
        return Printer(self.scope, self.env).term(context, instantiate(term))

    def names(self) -> list[str]:
        self.read_names = True
        return self.scope.names()

    def flush_errors(self) -> bool:
        """Report what the refiner found. True if there was anything, echoes of other errors included."""
        errors = self.refiner.errors
        self.refiner.errors = []
        for error in errors:
            self.report_error(error)
        return bool(errors)

    def report_error(self, error: RefineError, severity: str = "error") -> None:
        if not error.code:
            return
        worded = Message(self.refiner, error.template, error.terms, error.context)
        message, suggestions = worded.text, error.suggestions
        advice = advice_on(self.item, error)
        if error.misspelt and not advice:
            advice = why_hidden(Printer(self.scope, self.env), error.context, error.misspelt)
        if error.misspelt and not advice:
            names = [entry.name for entry in error.context.entries()]
            if not error.only_hypotheses:
                names += list(self.refiner.pending) + self.names()
            suggestions = similar(error.misspelt, names)
            if suggestions:
                message += "; did you mean " + " or ".join(f"`{name}`" for name in suggestions) + "?"
        for line in (advice, error.advice):
            if line:
                message += "\n" + line
        related: tuple[Related, ...] = ()
        origin = error.origin
        if origin is not None and (origin.node.start, origin.node.end) != (error.start, error.end):
            related = (Related(origin.node.start, origin.node.end, origin.reason),)
        found = Diagnostic(error.start, error.end, error.code, message, severity, related, tuple(suggestions))
        self.add(replace(found, detail=worded.detail))

    def report_refusal(self, error: KernelError, start: int, end: int, seen: list[info.InfoNode]) -> None:
        """Report a kernel error on the range or, if an info node from `start` on has the subterm that the
        kernel names, on that subterm."""
        if error.terms:
            taken = {(each.start, each.end) for each in self.outcome.diagnostics if each.code == error.code}
            found = [node for node in seen if node.start >= start and _is_culprit(node, error)]
            found = [node for node in found if (node.start, node.end) not in taken] or found
            same = [node for node in found if same_hypotheses(node.context, error.context)]
            for node in (same or found)[:1]:
                start, end = node.start, node.end
        worded = Message(self.refiner, error.template, error.terms, error.context)
        self.add(Diagnostic(start, end, error.code, worded.text, detail=worded.detail))

    def report_goal(self, name: str, goal: Metavariable, fallback: tree.Node) -> None:
        start, end = (goal.start, goal.end) if goal.start >= 0 else (fallback.start, fallback.end)
        hypotheses, type = Printer(self.scope, self.env).sequent(
            goal.context, instantiate(goal.sequent_type())
        )
        self.outcome.goals.append(
            Goal(name, start, end, type, tuple([Hypothesis(*each) for each in hypotheses]))
        )
        if self.keeps_info and not self.item.script:
            self.outcome.sequents.append(Sequent(goal.context, goal.sequent_type(), goal.serial))
        untyped = goal.kind == TYPE and not goal.explicit
        message = (
            "open goal: a type here cannot be inferred; write it out" if untyped else f"open goal: {type}"
        )
        self.report(start, end, "open-goal", message, "warning")


def _is_culprit(node: info.InfoNode, error: KernelError) -> bool:
    return (
        node.kind in (info.TERM, info.NAME)
        and node.context.length == error.context.length
        and equal(instantiate(node.term), error.terms[0])
    )


def same_hypotheses(one: Context, other: Context) -> bool:
    return all_equal(
        [instantiate(each.type) for each in one.entries()], [each.type for each in other.entries()]
    )
