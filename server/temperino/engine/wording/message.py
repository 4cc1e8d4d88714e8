"""Filling a template with terms. Two different things never read alike, and long types are cut short."""

from __future__ import annotations

from typing import Final, final

from temperino.engine.text.paths import shown_name
from temperino.engine.wording.contrast import Contrast
from temperino.kernel.errors import KernelError
from temperino.kernel.terms import Const, Context, Meta, Sort, Term, head_of
from temperino.kernel.traverse import equal
from temperino.printer import Printer
from temperino.refiner.instantiation import instantiate
from temperino.refiner.state import State
from temperino.refiner.unification.metas import unassigned
from temperino.syntax.scope import Scope, path_of

_LONGEST_SUBJECT: Final = 48
_LONGEST_TYPE: Final = 64  # in characters: two longer types are shown without what they share
_MOST_LINES: Final = 3  # of one term
_COMPARED: Final = (
    "{0} has type {1}, but {2} is expected",
    "is declared with type {0}, but {1} is expected",
    "{0} is given, but the expected type calls for {1}",
)
"""The templates whose last two terms should have been the same."""


@final
class Message:
    """An error's text. If `text` cuts its terms short, `detail` is the same with them whole."""

    def __init__(self, state: State, template: str, terms: list[Term], context: Context) -> None:
        self._state = state
        self._printer = Printer(state.scope, state.env)
        terms = [instantiate(term) for term in terms]
        whole, named = self._printer.terms(context, terms)
        shown, remarks = list(whole), _renamings(context, named, whole)
        if template.endswith(_COMPARED) and not equal(terms[-2], terms[-1]):
            contrast = Contrast(state, context, terms[-2], terms[-1])
            if whole[-2] == whole[-1]:
                whole[-2:] = shown[-2:] = self._apart(context, terms[-2:])
            if max(len(whole[-2]), len(whole[-1])) > _LONGEST_TYPE and not contrast.is_whole:
                shown[-2:] = self._apart(context, list(contrast.outlines), "«")
            remarks += self._cause(contrast, shown[-2] == shown[-1])
        is_long = template.startswith("{0} ") and len(whole[0]) > _LONGEST_SUBJECT
        cut = [_first_lines(text) for text in shown]
        self.text: str = "\n".join([_filled(template, cut, is_long), *remarks])
        self.detail: str = "" if cut == whole else "\n".join([_filled(template, whole, is_long), *remarks])

    def _apart(self, context: Context, terms: list[Term], needed: str = "") -> list[str]:
        """Print two terms so that they differ: without notation, if it would hide the difference."""
        texts = self._printer.terms(context, terms)[0]
        if texts[0] == texts[1] or needed not in texts[0]:
            return Printer(Scope(), self._state.env).terms(context, terms)[0]
        return texts

    def _cause(self, contrast: Contrast, alike: bool) -> list[str]:
        """Sentences that explain a mismatch which the printed types do not show."""
        one, other = contrast.difference
        heads = [head for head in (head_of(one), head_of(other)) if isinstance(head, Const)]
        if len(heads) == 2 and heads[0].name == heads[1].name and heads[0] is not heads[1]:
            first, second = _origins(self._state.scope, heads[0], heads[1])
            return [f"The first `{heads[0].name}` is {first}, and the second is {second}."]
        for unknown, term in ((one, other), (other, one)):
            if isinstance(unknown, Meta):
                return self._unsolvable(contrast.context, unknown, term)
        return ["They differ in a universe, or in the type of a `match`."] if alike else []

    def _unsolvable(self, context: Context, unknown: Meta, term: Term) -> list[str]:
        state = self._state
        if unknown.variable in unassigned([term]):
            return ["The unknown `?` would have to contain itself."]
        try:
            types = [state.whnf(context, state.retyper.type_of(context, each)) for each in (term, unknown)]
        except KernelError:
            return []
        if isinstance(types[0], Sort) and isinstance(types[1], Sort) and not equal(types[0], types[1]):
            value, large, small = self._printer.terms(context, [term, *types])[0]
            return [f"`{value}` is too large for that `?`: it lives in `{large}`, and the `?` in `{small}`."]
        return []


def _origins(scope: Scope, one: Const, other: Const) -> tuple[str, str]:
    """Tell two constants of one name apart, by as much of their files' paths as it takes."""
    if one.module == other.module:
        return "one object of its file", "another"
    steps = [shown_name(path_of(scope, const.module)).replace("\\", "/").split("/") for const in (one, other)]
    count = 1
    while steps[0][-count:] == steps[1][-count:]:
        count += 1
    return "that of " + "/".join(steps[0][-count:]), "that of " + "/".join(steps[1][-count:])


def _renamings(context: Context, named: Context, texts: list[str]) -> list[str]:
    return [
        f"`{shown.name}` stands for the variable `{entry.name}`."
        for entry, shown in zip(context.entries(), named.entries(), strict=True)
        if shown.name != entry.name
        and entry.name not in ("", "_")
        and any(shown.name in text for text in texts)
    ]


def _first_lines(text: str) -> str:
    """The text cut to a few lines, but not before the mark of the first difference."""
    lines = text.split("\n")
    count = max([_MOST_LINES] + [index + 1 for index, line in enumerate(lines) if "«" in line])
    return text if len(lines) <= count else "\n".join(lines[:count]) + " ⋯"


def _filled(template: str, texts: list[str], long_subject: bool) -> str:
    shown = [
        f"`{text}`" if "\n" not in text else "\n  " + text.replace("\n", "\n  ") + "\n" for text in texts
    ]
    if long_subject:
        shown[0] = "this term"
    return template.format(*shown).replace(" \n", "\n").replace("\n, ", "\n").rstrip("\n")
