"""What an unknown name may have been meant for."""

from __future__ import annotations

from temperino.kernel.terms import PROP_SORT, Context
from temperino.printer import Printer


def similar(name: str, names: list[str]) -> list[str]:
    from rapidfuzz.distance import OSA  # slow to import, and only errors need it

    most = 1 if len(name) <= 4 else 2 if len(name) <= 8 else 3
    scored = sorted(
        (distance, other)
        for other in set(names)
        if other not in ("", "_", name)
        and (distance := 0 if other.lower() == name.lower() else OSA.distance(name, other, score_cutoff=most))
        <= min(most, len(name) - 1)
    )
    return [other for distance, other in scored[:3] if distance == scored[0][0]]


def why_hidden(printer: Printer, context: Context, name: str) -> str:
    """A sentence of advice, if the name is only what the goals show for a hidden hypothesis."""
    entries = [entry for entry in context.entries() if entry.name]
    for entry, shown in zip(entries, printer.sequent(context, PROP_SORT)[0], strict=False):
        if shown[0] == name and entry.name != "_":
            return (
                f"`{name}` is only how goals show an `{entry.name}` that a later `{entry.name}` hides: "
                "give one of them another name."
            )
    return ""
