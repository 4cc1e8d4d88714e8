"""Sequents as rows of text in which each subterm can be pointed at."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.terms import Context, Term
from temperino.printer.layout import render
from temperino.printer.lens import Display, Lens, Part
from temperino.printer.names import Names
from temperino.printer.printer import Printer, Writer, terms_of
from temperino.printer.views import Views
from temperino.refiner.instantiation import instantiate

DEFINED_AS: Final = " ≝ "
_WIDTH: Final = 80


@final
class Row:
    """A hypothesis, or with no `entry` the conclusion. The spans of its `parts` count in `text`.

    `name` is not that of `entry` if a later namesake hides it.
    """

    def __init__(self, name: str, entry: Context | None, texts: list[str], roots: list[Part]) -> None:
        self.name = name
        self.entry = entry
        self.type = texts[0]
        self.value = texts[1] if len(texts) > 1 else None
        self.text = DEFINED_AS.join(texts)
        self.roots = roots
        for root in roots[1:]:
            for part in root.descendants():
                part.start += len(texts[0]) + len(DEFINED_AS)
                part.end += len(texts[0]) + len(DEFINED_AS)

    def parts(self) -> list[Part]:
        return [part for root in self.roots for part in root.descendants()]

    def spans(self) -> list[tuple[int, int]]:
        return [(part.start, part.end) for part in self.parts()]


@final
class Explorer:
    """Prints the goals of one state. They mostly share their hypotheses, so rows are cached."""

    def __init__(self, printer: Printer, display: Display) -> None:
        self._catalogue = printer.catalogue
        self.lens = Lens(display, Views(printer.scope, printer.env))
        self._rows: dict[tuple[Context, Term | None, str], Row] = {}

    def sequent(self, context: Context, type: Term) -> list[Row]:
        """The hypotheses not named "", outermost first; then the conclusion."""
        entries = context.entries()
        terms = [terms_of(entry) for entry in entries] + [[instantiate(type)]]
        names = Names(self._catalogue.scope)
        shown = names.hypotheses(entries, terms)
        rows: list[Row] = []
        renamed = ""
        for index, named in enumerate(shown.entries()):
            entry = entries[index]
            if named.name != entry.name:
                renamed += f" {index} {named.name}"
            if terms[index]:
                is_fixed = not entry.type.has_meta and (entry.value is None or not entry.value.has_meta)
                row = self._rows.get((entry, None, renamed)) if is_fixed else None
                if row is None:
                    row = self._row(names, named.parent, terms[index], named.name, entry)
                    self._rows[entry, None, renamed] = row
                rows.append(row)
        last = self._rows.get((context, terms[-1][0], renamed))
        if last is None:
            last = self._rows[context, terms[-1][0], renamed] = self._row(names, shown, terms[-1], "", None)
        return rows + [last]

    def _row(
        self, names: Names, context: Context, terms: list[Term], name: str, entry: Context | None
    ) -> Row:
        room = _WIDTH if entry is None else max(_WIDTH - len(name) - len(" : "), _WIDTH // 2)
        texts: list[str] = []
        roots: list[Part] = []
        for term in terms:
            texts.append(self._text(names, context, term, room))
            roots += [] if self.lens.part is None else [self.lens.part]
        return Row(name, entry, texts, roots)

    def _text(self, names: Names, context: Context, term: Term, width: int) -> str:
        self.lens.part = None
        return render(
            Writer(self._catalogue, self.lens.views, names, self.lens).show(context, term).doc, width
        )

    def term(self, context: Context, term: Term) -> str:
        """Print a term in the context of a `Part`, whose variables keep the names shown for them."""
        term, names = instantiate(term), Names(self._catalogue.scope)
        names.taken.update([entry.name for entry in context.entries()])
        names.collect(term)
        return self._text(names, context, term, _WIDTH)
