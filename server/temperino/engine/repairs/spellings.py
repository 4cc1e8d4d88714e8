"""The close spellings of a name with which an item checks: the readings that compete with an `include`."""

from __future__ import annotations

from collections.abc import Container, Iterator

from temperino.engine.document import CheckedItem
from temperino.engine.text.words import words
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.lexer import IDENT


def respellings(
    item: CheckedItem, name: str, errors: int = 0, excluded: Container[str] = ()
) -> Iterator[Fix]:
    """Each changes every use of the name, and leaves at most that many errors.

    A spelling is close if about one letter in three differs. It is that of a constant in scope, or of another
    word of the item, which covers a misspelt binder.
    """
    from rapidfuzz.distance import OSA  # slow to import

    scope, declared = item.scope_before(), {verdict.start for verdict in item.verdicts}
    spelt = [word for word in words(item.document.text, item.start, item.end, scope) if word.kind == IDENT]
    uses = [word for word in spelt if word.text == name and word.start not in declared]
    constants = scope.latest_names() if len(name) > 1 else []  # all single letters are one key apart
    most = max(1, (len(name) + 1) // 3)
    for other in dict.fromkeys([word.text for word in spelt] + constants) if uses else ():
        if other == name or other in excluded or OSA.distance(name.lower(), other.lower()) > most:
            continue
        edits = tuple([Edit(word.start, word.end, other) for word in uses])
        if sum([found.severity == "error" for found in item.try_edits(edits).diagnostics]) <= errors:
            yield Fix(f"Change {'each ' if len(uses) > 1 else ''}`{name}` to `{other}`", edits)
