"""Names for variables, such that none hides a variable or a constant that is used under it.

The printer keeps the names that it shows in a `Context` of its own.
"""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import EMPTY, Const, Context, Lambda, Let, Match, Meta, Product, Term, Var
from temperino.kernel.traverse import children, uses_constant
from temperino.syntax.lexer import KEYWORDS
from temperino.syntax.scope import Scope
from temperino.syntax.terms.rules import keyword_key

_MAX_SEARCH: Final = 2_000_000
"""Nodes searched for occurrences. Past that, everything is taken to occur, which is safe."""


def _shows_variable(term: Term, index: int, count: int) -> bool:
    """Whether the variable is printed in the term. A metavariable's local substitution is not."""
    if term.loose <= index or isinstance(term, Meta):
        return False
    if isinstance(term, Var):
        return term.index < index + count
    parts = children(term)
    if isinstance(term, (Lambda, Product, Let)):
        if _shows_variable(parts[-1], index + 1, count):
            return True
        parts = parts[:-1]
    for part in parts:
        if _shows_variable(part, index, count):
            return True
    return False


@final
class Names:
    """Chooses the names of variables, for one term or sequent that is printed."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.constants: dict[str, list[Const]] = {}
        self.visited: set[Term] = set()
        self.taken: set[str] = set()
        self.counters: dict[str, int] = {}
        self.searched = 0

    def collect(self, term: Term) -> None:
        """Note the constants of a term that will be shown."""
        pending = [term]
        while pending:
            term = pending.pop()
            if isinstance(term, Var) or term in self.visited:
                continue
            self.visited.add(term)
            if isinstance(term, Const):
                self.constants.setdefault(term.name, []).append(term)
            else:
                pending += children(term)
                if isinstance(term, Match):
                    pending.append(term.inductive)

    def affordable(self, term: Term) -> bool:
        self.searched += term.size
        return self.searched <= _MAX_SEARCH

    def uses(self, term: Term, index: int, count: int = 1) -> bool:
        return term.loose > index and (not self.affordable(term) or _shows_variable(term, index, count))

    def is_keyword(self, name: str) -> bool:
        return name in KEYWORDS or bool(self.scope.get(keyword_key(name)))

    def suits(self, name: str, context: Context, body: Term) -> bool:
        """Whether the variable that `body` has beyond `context` may take the name."""
        if name == "_":
            return not self.uses(body, 0)
        if not name or self.is_keyword(name):
            return False
        constants = self.constants.get(name)
        if constants is not None and (not self.affordable(body) or uses_constant(body, constants)):
            return False
        if name in self.taken:
            # A further namesake is not used under the nearest, or that one would have been renamed.
            for index in range(min(context.length, body.loose - 1)):
                if context.name == name:
                    return not self.uses(body, index + 1)
                context = context.parent
        return True

    def hides(self, name: str, context: Context) -> bool:
        """Whether a variable of that name would hide anything, used or not."""
        return name in self.constants or any(entry.name == name for entry in context.entries())

    def bind(self, name: str, domain: Term, context: Context, body: Term) -> Context:
        if not self.suits(name, context, body):
            name = self.variant(name, context) if name or self.uses(body, 0) else "_"
        self.taken.add(name)
        return context.assume(name, domain)

    def variant(self, name: str, context: Context | None) -> str:
        """A similar name that is new in the context or, without a context, in all that was printed."""
        stem = name.rstrip("0123456789'?`")
        if not stem.strip("_"):
            stem = "x"
        self.searched += 0 if context is None else context.length
        if context is not None and self.searched <= _MAX_SEARCH:
            return self.numbered(stem, -1, {entry.name for entry in context.entries()})[0]
        name, self.counters[stem] = self.numbered(stem, self.counters.get(stem, -1), self.taken)
        return name

    def numbered(self, stem: str, number: int, taken: set[str]) -> tuple[str, int]:
        while True:
            name = stem if number < 0 else f"{stem}{number}"
            if name not in taken and name not in self.constants and not self.is_keyword(name):
                return name, number
            number += 1

    def hypotheses(self, entries: list[Context], terms: list[list[Term]]) -> Context:
        """Name a context. `terms[i]` are shown under its first i entries, and the last come under all.

        Of several namesakes the innermost keeps the name, since that is the one that a user's text means.
        """
        self.taken.update([entry.name for entry in entries])
        count = len(entries)
        hidden = [False] * count
        later: set[str] = set()
        for index in range(count - 1, -1, -1):
            for term in terms[index + 1]:
                self.collect(term)
            name = entries[index].name
            if name == "_" or not name:
                hidden[index] = self.is_mentioned(index, terms)
            else:
                hidden[index] = name in later or name in self.constants
                later.add(name)
        for term in terms[0]:
            self.collect(term)
        context = EMPTY
        for index, entry in enumerate(entries):
            name = self.variant(entry.name, None) if hidden[index] else entry.name
            self.taken.add(name)
            context = Context(context, name, entry.type, entry.value)
        return context

    def is_mentioned(self, position: int, terms: list[list[Term]]) -> bool:
        for depth in range(position + 1, len(terms)):
            self.searched += 1
            if self.searched > _MAX_SEARCH:
                return True
            for term in terms[depth]:
                if self.uses(term, depth - position - 1):
                    return True
        return False
