"""The index of lemmas, kept in the scope.

Its keys are the top of a discrimination tree, and the values under a key are filtered by the rest of their
conclusion. A search depends on the keys that it read, so a key is as narrow as the question allows.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final, cast

from temperino.auto.equational.embedding import Alphabet, Embedding, Signature, description
from temperino.auto.equational.nodes import LOCAL, Node, Symbol, collect_heads
from temperino.auto.statements import Unfolding, exposed, is_equation, saturated, unfoldings
from temperino.kernel.environment import Environment
from temperino.kernel.terms import EMPTY, Const, Sort, Term, args_of, head_of
from temperino.syntax.scope import Scope, const_key

FACT: Final = "fact"  # a lemma without premises, by its conclusion
RULE: Final = "rule"  # any other lemma, by its conclusion

_EQUATIONS: Final = "equations:"
_EQUATED: Final = "equated"  # bound for each constant that some unit equation may rewrite
_ANY: Final = "*"


@dataclass(frozen=True)
class Lemma:
    """One `Unfolding` of the statement of `const`, and the first that takes all its arguments."""

    const: Const
    arity: int
    conclusion: Term
    full_arity: int
    full_conclusion: Term
    premises: int
    usual: bool


@dataclass(frozen=True)
class UnitEquation:
    """A fact that is an equation. `symbols` describes the order of its constants, so that a change of that
    order changes this value, and reruns the searches that read it.

    Matita has only the `usual` ones: no field, constructor or recursive function.
    """

    const: Const
    arity: int
    conclusion: Term
    symbols: tuple[int, ...]
    usual: bool


def index_lemma(env: Environment, scope: Scope, const: Const, plain: bool) -> None:
    """Index a constant by its statement. `plain` says that it is a theorem, a definition or an axiom."""
    found = unfoldings(env, EMPTY, env.type_of(const))
    kind = RULE if found[-1].premises else FACT
    full = saturated(found)
    for unfolding in found:
        lemma = Lemma(
            const,
            unfolding.arity,
            unfolding.conclusion,
            full.arity,
            full.conclusion,
            unfolding.premises,
            unfolding.usual,
        )
        for key in keys_of(env, kind, unfolding.conclusion)[:1]:
            scope.bind(key, lemma)
    if kind == FACT and is_equation(env, found[-1].conclusion):
        _index_equation(env, scope, const, found[-1], plain)


def _index_equation(env: Environment, scope: Scope, const: Const, unfolding: Unfolding, usual: bool) -> None:
    embedding = Embedding(Signature(env, scope, Alphabet()), EMPTY, unfolding.arity)
    left, right = [embedding.node(side) for side in args_of(unfolding.conclusion)[1:]]
    if embedding.exact and left is not right:
        sides = embedding.bank.pair(left, right)
        scope.bind(
            _EQUATIONS,
            UnitEquation(const, unfolding.arity, unfolding.conclusion, tuple(_described(sides)), usual),
        )
        heads: dict[Symbol, None] = {}
        collect_heads(sides, heads)
        for head in heads:
            scope.bind(_equated_key(head), "")


def _described(node: Node) -> list[int]:
    own = [] if node.head.const is None else list(description(node.head))
    return own + [number for arg in node.args for number in _described(arg)]


def _equated_key(head: Symbol) -> str:
    return f"{_EQUATED}:" if head.const is None else const_key(_EQUATED, head.const)


def proved_by(value: object) -> Const | None:
    """The constant of an indexed value. A search that does not use it depends on its statement alone."""
    return value.const if isinstance(value, (Lemma, UnitEquation)) else None


def with_proof(value: object, const: Const) -> object:
    if isinstance(value, Lemma):
        return replace(value, const=const)
    assert isinstance(value, UnitEquation)
    return replace(value, const=const)


def note_dependence(scope: Scope, proof: Term) -> None:
    """Depend on the name of a lemma that a hover or a message shows, so that renaming it reruns the item."""
    head = head_of(proof)
    if isinstance(head, Const):
        scope.constants(head.name)


def lemmas_under(scope: Scope, key: str) -> tuple[Lemma, ...]:
    """Earliest first."""
    return cast("tuple[Lemma, ...]", scope.get(key))[::-1]


def unit_equations(scope: Scope) -> tuple[UnitEquation, ...]:
    """Earliest first."""
    return cast("tuple[UnitEquation, ...]", scope.get(_EQUATIONS))[::-1]


def is_equated(scope: Scope, head: Symbol) -> bool:
    """A search among terms with no such head does not depend on the unit equations."""
    return head.kind != LOCAL and bool(scope.get(_equated_key(head)))


def _name(term: Term) -> str:
    head = head_of(exposed(term))
    return const_key("", head) if isinstance(head, Const) else _ANY


def keys_of(env: Environment, kind: str, conclusion: Term) -> list[str]:
    """The key of a lemma with this conclusion, then those of the more general ones."""
    head = head_of(conclusion)
    if not isinstance(head, Const):
        return [f"{kind}:sort"] if isinstance(head, Sort) else []
    keys = [const_key(kind, head)]
    if is_equation(env, conclusion):  # half of all lemmas are
        args = args_of(conclusion)
        for part in args[1:] if kind == FACT else args[:1]:
            keys = [f"{key} {name}" for key in keys for name in dict.fromkeys([_name(part), _ANY])]
    return keys
