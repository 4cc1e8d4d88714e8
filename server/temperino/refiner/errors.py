"""Failures of refinement. They stay data until shown, since most are only a wrong guess being dropped."""

from __future__ import annotations

from typing import final

from temperino.kernel.terms import EMPTY, NO_TERMS, Context, Term
from temperino.syntax import tree


@final
class TypeOrigin:
    """The piece of source that an expected type comes from, and a sentence that says how."""

    __slots__ = ("node", "reason")

    def __init__(self, node: tree.Node, reason: str) -> None:
        self.node = node
        self.reason = reason


def annotation(node: tree.Node | None) -> TypeOrigin | None:
    if node is None or not node.written or isinstance(node, tree.Hole):
        return None
    return TypeOrigin(node, "the expected type comes from here")


class RefineError(Exception):
    """`template` has a `{i}` for each of `terms`. An empty code marks an `echo`."""

    def __init__(
        self,
        node: tree.Node,
        code: str,
        template: str,
        terms: list[Term] = NO_TERMS,
        context: Context = EMPTY,
        origin: TypeOrigin | None = None,
    ) -> None:
        super().__init__()
        self.start = node.start
        self.end = node.end
        self.code = code
        self.template = template
        self.terms = terms
        self.context = context
        self.origin = origin
        self.suggestions: list[str] = []
        self.misspelt = ""  # an unknown name, for which suggestions are sought when the error is shown
        self.only_hypotheses = False  # whether nothing else can stand for the misspelt name
        self.advice = ""  # a line after the message

    @property
    def is_fatal(self) -> bool:
        """No other rule, nor another meaning of a name, would mend it."""
        return self.code in ("", "unknown-name", "unknown-symbol", "misplaced")

    @property
    def rank(self) -> tuple[int, int, int]:
        """Orders errors by how far refinement got: by where they end, the whole term after its parts.

        A surplus argument ranks lowest, since it suggests that the head has the wrong meaning.
        """
        return 0 if self.code == "not-a-function" else 1, self.end, -self.start


def furthest(errors: list[RefineError]) -> RefineError:
    """The first of those that got furthest."""
    return max(errors, key=lambda error: error.rank)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + ("" if number == 1 else "s")


def quoted(text: str) -> str:
    """A user's text, fit to stand in a template."""
    return "`" + text.replace("{", "{{").replace("}", "}}") + "`"


def echo(node: tree.Node) -> RefineError:
    """A failure whose cause has been reported already, here or in another item. It is not shown."""
    return RefineError(node, "", "")


def misplaced(node: tree.Node) -> RefineError:
    if isinstance(node, tree.Vector):
        return RefineError(node, "misplaced", "`…` may only stand among the arguments of an application")
    if isinstance(node, tree.Selected):
        return RefineError(node, "misplaced", "`%` may only stand in the pattern of a tactic")
    return echo(node)


def not_a_type(node: tree.Node, term: Term, type: Term, context: Context) -> RefineError:
    return RefineError(node, "not-a-type", "{0} is not a type: it has type {1}", [term, type], context)


def wrong_domain(
    binder: tree.Binder, declared: Term, expected: Term, context: Context, origin: TypeOrigin | None
) -> RefineError:
    """`origin` is that of the expected product; the error points to the domain in it."""
    if origin is not None and isinstance(origin.node, tree.Product):
        origin = annotation(origin.node.binder.type)
    template = quoted(binder.name) + " is declared with type {0}, but {1} is expected"
    return RefineError(
        binder.type or binder, "type-mismatch", template, [declared, expected], context, origin
    )


def codomain_origin(origin: TypeOrigin | None, node: tree.Lambda) -> TypeOrigin | None:
    """The origin of the type expected of a λ's body, given that of the product expected of the λ."""
    if origin is not None and isinstance(origin.node, tree.Product) and node.written:
        return annotation(origin.node.body)
    return origin
