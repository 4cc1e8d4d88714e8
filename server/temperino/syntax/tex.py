"""TeX spellings: `\\forall` is read as `∀`. A name that is not listed is a symbol of its own."""

from __future__ import annotations

from functools import cache
from typing import Final

# What HTML lacks, or spells with another character than Matita's users have in their files.
PREFERRED: Final = {
    "to": "→",
    "gets": "←",
    "def": "≝",
    "forall": "∀",
    "exists": "∃",
    "lambda": "λ",
    "land": "∧",
    "lor": "∨",
    "lnot": "¬",
    "neg": "¬",
    "neq": "≠",
    "circ": "∘",
    "cdot": "⋅",
    "divides": "∣",
    "ndivides": "∤",
    "dots": "…",
    "ldots": "…",
    "cdots": "⋯",
    "vdots": "⋮",
    "ddots": "⋱",
    "infty": "∞",
    "partial": "∂",
    "owns": "∋",
    "langle": "\u2329",
    "rangle": "\u232a",
    "lang": "\u2329",
    "rang": "\u232a",
    "Lang": "《",
    "Rang": "》",
    "lobrk": "〚",
    "robrk": "〛",
    "epsilon": "ϵ",
    "varepsilon": "ε",
    "phi": "ϕ",
    "varphi": "φ",
}

# Layout words of notation patterns, which HTML takes for ⊂ and ⊃.
_LAYOUT: Final = ("sub", "sup")


@cache
def table() -> dict[str, str]:
    """From a name, without its backslash, to one character."""
    from html.entities import html5  # most files need none of it

    spellings = {
        name[:-1]: character
        for name, character in html5.items()
        if name.endswith(";") and len(character) == 1 and name[:-1] not in _LAYOUT
    }
    spellings.update(PREFERRED)
    return spellings


def character(name: str) -> str | None:
    return PREFERRED.get(name) or table().get(name)
