"""What one command of an export declares, as the kernel has it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from temperino.engine.core.file_environment import ConstantInfo
from temperino.engine.core.item_memo import ItemMemo
from temperino.kernel.declarations import Axiom, CoFixpoint, Constructor, Definition, Fixpoint, Inductive
from temperino.kernel.terms import GENERATED, PROP, Const, Declaration, Sort, Term
from temperino.kernel.traverse import constants_of

Rewrite = Callable[[Term, Term | None], Term]
"""Transforms a term. A body comes with its type, and a type with None."""


@dataclass(frozen=True)
class Block:
    """The constants of one command, with their declarations. `kind` is its keyword, such as `lemma`.

    A block of types also holds their constructors, and a record its projections.
    """

    kind: str
    members: dict[Const, Declaration]

    @property
    def leader(self) -> Const:
        return next(iter(self.members))

    def mentions(self) -> list[Const]:
        """The constants of other blocks that this one refers to."""
        return [const for const in mentions_of(list(self.members.values())) if const not in self.members]

    def unbundled(self) -> list[Block]:
        """A record as an inductive type, then a function for each projection."""
        types = {const: each for const, each in self.members.items() if not isinstance(each, Fixpoint)}
        rest = [
            Block("definition", {const: each}) for const, each in self.members.items() if const not in types
        ]
        return [Block("inductive", types), *rest]

    def rewritten(self, rewrite: Rewrite) -> Block:
        return Block(self.kind, {const: _rewritten(each, rewrite) for const, each in self.members.items()})


def is_named(sort: Sort) -> bool:
    """Whether the sort can be written: `Prop`, or one declared universe."""
    return sort.family == PROP or (
        len(sort.levels) == 1 and sort.levels[0][0] != "" and not sort.levels[0][1]
    )


def terms_of(declaration: Declaration) -> list[Term]:
    if isinstance(declaration, (Definition, Fixpoint, CoFixpoint)):
        return [declaration.type, declaration.body]
    return [declaration.type]


def mentions_of(declarations: list[Declaration]) -> dict[Const, None]:
    return constants_of([term for declaration in declarations for term in terms_of(declaration)])


def _rewritten(old: Declaration, rewrite: Rewrite) -> Declaration:
    type = rewrite(old.type, None)
    if isinstance(old, Definition):
        return Definition(type, rewrite(old.body, old.type))
    if isinstance(old, Fixpoint):
        return Fixpoint(type, rewrite(old.body, old.type), old.decreasing, old.block, old.projection)
    if isinstance(old, CoFixpoint):
        return CoFixpoint(type, rewrite(old.body, old.type), old.block)
    if isinstance(old, Inductive):
        return Inductive(type, old.params, old.indices, old.constructors, old.block, old.coinductive)
    if isinstance(old, Constructor):
        return Constructor(type, old.inductive, old.index, old.params, old.fields)
    return Axiom(type)


def commands_of(memo: ItemMemo) -> list[tuple[str, list[ConstantInfo]]]:
    """The kind and the constants of what the item names, then of each lemma that comes with it."""
    named = [each for each in memo.declared if each.const.variant != GENERATED]
    found = [("definition", [each]) for each in memo.declared if each.const.variant == GENERATED]
    kind = memo.verdicts[0].kind if memo.verdicts else "definition"
    return [(kind, named)] + found if named else found
