"""The names that may have been meant at a place, the likeliest first."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Final

from temperino.engine.document import CheckedItem
from temperino.engine.repairs.outline import Outline
from temperino.engine.text.words import NAME
from temperino.kernel.terms import GENERATED
from temperino.syntax.lexer import IDENT

_MOST_ALIKE: Final = 12


class Vocabulary:
    def __init__(self, item: CheckedItem, outline: Outline) -> None:
        self._item = item
        self._words = [word for word in outline.every_word if word.kind == IDENT]

    def near(self, offset: int, hypotheses: list[str]) -> list[str]:
        """The names in the item's text, the nearest first, and then the other hypotheses."""
        spelt = sorted(
            self._words, key=lambda word: abs(word.start - offset) * (1 + 3 * (word.start > offset))
        )
        return list(dict.fromkeys([word.text for word in spelt] + list(filter(NAME.fullmatch, hypotheses))))

    @cached_property
    def _known(self) -> list[str]:
        return self._item.scope_before().latest_names()

    @cached_property
    def far(self) -> list[str]:
        """The other constants: first those that the file uses, or that are named after words of the item."""
        item, own = self._item, {word.text for word in self._words}
        scope, stems = item.scope_before(), {stem for name in own for stem in _stems(name) if len(stem) > 1}
        used = set(NAME.findall(item.document.text))
        names = [
            name
            for name in self._known
            if name not in own
            and (name in used or any(each.variant != GENERATED for each in scope.constants(name)))
        ]
        return sorted(
            names,
            key=lambda name: -(name in used) - len(stems.intersection(_stems(name))) / len(_stems(name)),
        )

    def alike(self, name: str, near: list[str]) -> list[list[str]]:
        """The names that are spelt like it, in groups by edit distance, the nearest first."""
        from rapidfuzz.distance import OSA  # slow to import

        most = 2 if len(name) <= 8 else 3
        groups: list[list[str]] = [[] for _ in range(most + 1)]
        for other in dict.fromkeys(near + self._known):
            distance = OSA.distance(name.lower(), other.lower(), score_cutoff=most)
            if other != name and distance <= most and (distance < len(name) or other in near):
                groups[distance].append(other)
        return [group[:_MOST_ALIKE] for group in groups if group]


def _stems(name: str) -> list[str]:
    return re.split("_+", name.lower())
