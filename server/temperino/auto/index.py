"""The index of lemmas, kept in the scope.

Its keys are the top of a discrimination tree, and the values under a key are filtered by the rest of their
conclusion. A search depends on the keys that it read, so a key is as narrow as the question allows.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, cast

from temperino.auto.embedding import Embedding, Signature
from temperino.auto.nodes import Node, Position, places
from temperino.auto.statements import Reading, exposed, is_equation, readings
from temperino.kernel.environment import Environment
from temperino.kernel.terms import EMPTY, Const, Sort, Term, args_of, head_of
from temperino.syntax.scope import Scope, const_key

FACT: Final = "fact"  # a lemma without premises, by its conclusion
RULE: Final = "rule"  # any other lemma, by its conclusion
REWRITES: Final = "rewrites"  # a unit equation, by the head of a side that it rewrites
CONTAINS: Final = "contains"  # by the head of each proper subterm of such a side
YIELDS: Final = "yields"  # by the head of a side that it only rewrites to

_ANY: Final = "*"


@dataclass(frozen=True)
class Lemma:
    """`const`, once given `arity` arguments, proves `conclusion`, which lies under as many binders."""

    const: Const
    arity: int
    conclusion: Term
    premises: int


def index_lemma(env: Environment, scope: Scope, const: Const) -> None:
    """Only its statement is read."""
    for reading in readings(env, EMPTY, env.type_of(const)):
        lemma = Lemma(const, reading.arity, reading.conclusion, reading.premises)
        kind = RULE if reading.premises else FACT
        for key in keys_of(env, kind, reading.conclusion)[:1]:
            scope.bind(key, lemma)
        if not reading.premises and is_equation(env, reading.conclusion):
            for key in _equation_keys(env, reading):
                scope.bind(key, lemma)


def lemmas_under(scope: Scope, key: str) -> tuple[Lemma, ...]:
    """Earliest first."""
    return cast("tuple[Lemma, ...]", scope.get(key))[::-1]


def equations_for(scope: Scope, kind: str, head: Const) -> tuple[Lemma, ...]:
    return lemmas_under(scope, const_key(kind, head))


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


def _equation_keys(env: Environment, reading: Reading) -> list[str]:
    signature = Signature(env)
    embedding = Embedding(signature, EMPTY, reading.arity)
    left, right = [embedding.node(side) for side in args_of(reading.conclusion)[1:]]
    if not embedding.exact or left is right:
        return []
    keys: list[str] = []
    for side, other in ((left, right), (right, left)):
        if side.head.const is None:
            continue
        if signature.ordering.greater(other, side):
            keys.append(const_key(YIELDS, side.head.const))
            continue
        parts: list[tuple[Position, Node]] = []
        places(side, (), parts)
        for position, part in parts:
            if part.head.const is not None:
                keys.append(const_key(CONTAINS if position else REWRITES, part.head.const))
    return list(dict.fromkeys(keys))
