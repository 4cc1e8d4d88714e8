"""Printing a term through the notation that suits it best."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from temperino.kernel.terms import App, Const, Context, Lambda, Let, Match, Product, Sort, Term, head_of
from temperino.printer.matching import Matcher, Subterm, Values
from temperino.printer.phrases import Phrase, at_level, before_operator, before_token, enclose, word
from temperino.printer.spacing import BOUND, OPERAND, TOKEN, Cell, arrange
from temperino.printer.styles import Style
from temperino.printer.views import Views
from temperino.syntax.scope import Scope
from temperino.syntax.terms.expansion import variables
from temperino.syntax.terms.rules import APPLY_LEVEL, ARROW, ATOM_LEVEL, Piece, Rule, printing_key

ELIDED: Final = "⋯"


@final
class Catalogue:
    """The rules in scope, by the head of their template."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.styles: dict[str, list[Style]] = {}

    def headed(self, head: str) -> list[Style]:
        styles = self.styles.get(head)
        if styles is None:
            rules = [rule for rule in self.scope.get(printing_key(head)) if isinstance(rule, Rule)]
            if head == "<product>":
                rules.append(ARROW)
            styles = self.styles[head] = [Style(rule, self.scope) for rule in rules]
        return styles

    def candidates(self, term: Term, views: Views) -> list[Style]:
        """The rules that may print the term: those of the latest interpretation first, each latest first."""
        head = head_of(term)
        if not isinstance(head, Const):
            return [] if isinstance(term, App) else self.headed(_kind(term))
        styles: list[Style] = []
        for symbol in dict.fromkeys([meaning.symbol for meaning in views.interpretations(term)]):
            styles += self.headed("'" + symbol)
        return styles + self.headed(head.name)


def _kind(term: Term) -> str:
    if isinstance(term, Product):
        return "<product>"
    if isinstance(term, Lambda):
        return "<lambda>"
    if isinstance(term, Match):
        return "<match>"
    return "<let>" if isinstance(term, Let) else "<sort>" if isinstance(term, Sort) else "<variable>"


@final
class Use:
    """A rule that matched, with the values of its variables."""

    def __init__(self, style: Style, values: Values, score: int) -> None:
        self.style = style
        self.values = values
        self.score = score


def best_use(styles: list[Style], matcher: Matcher, context: Context, term: Term) -> Use | None:
    """The readable rule that accounts for most of the term.

    An input-only rule stands in for an output rule that is unreadable, or needs more than one line.
    """
    plain: Use | None = None
    stand_in: Use | None = None
    spelt_out: Use | None = None
    wanted = False
    for style in styles:
        if not matcher.run(style.rule.template, style.shown, context, term):
            continue
        use = Use(style, matcher.values, matcher.score)
        if not _is_complete(style.rule.pattern, use.values, matcher.views):
            continue
        input_only = style.rule.direction == ">"
        wanted = wanted or not input_only
        if style.readable and not style.plain:
            spelt_out = _better(spelt_out, use)
        elif style.readable and input_only:
            stand_in = _better(stand_in, use)
        elif style.readable:
            plain = _better(plain, use)
    return (plain or stand_in or spelt_out) if wanted else None


def _better(best: Use | None, use: Use) -> Use:
    return use if best is None or use.score > best.score else best


def _is_complete(pieces: tuple[Piece, ...], values: Values, views: Views) -> bool:
    """Whether each variable of the pattern has a value of its kind."""
    for piece in pieces:
        value = values.get(piece.text)
        if piece.parts:
            rounds = _rounds(piece, values)
            if piece.kind == "list1" and not rounds:
                return False
            for one in rounds:
                if not _is_complete(piece.parts, one, views):
                    return False
        elif piece.kind == "number":
            if not isinstance(value, Subterm) or views.numeral(value.term) < 0:
                return False
        elif piece.kind == "ident":
            if (
                value is None
                or isinstance(value, list)
                or (isinstance(value, Subterm) and value.term.size > 1)
            ):
                return False
        elif piece.kind in ("term", "self") and isinstance(value, list):
            return False
    return True


def _rounds(piece: Piece, values: Values) -> list[Values]:
    """The values for each time that the parts of an `opt` or a list are shown."""
    names = variables(piece.parts)
    if piece.kind == "opt":
        return [values] if names and all(name in values for name in names) else []
    rounds: list[Values] = []
    for name in names:
        elements = values.get(name)
        if isinstance(elements, list):
            for index, element in enumerate(elements):
                if index == len(rounds):
                    rounds.append({})
                rounds[index][name] = element
    return rounds


@final
class Setter:
    """Lays out one use of a notation. `show` prints an operand."""

    def __init__(self, use: Use, views: Views, show: Callable[[Context, Term], Phrase]) -> None:
        self.use = use
        self.views = views
        self.show = show
        self.cells: list[Cell] = []
        self.levels: list[int] = []
        self.breaks = False

    def phrase(self) -> Phrase:
        style, cells = self.use.style, self.cells
        self.add_all(style.rule.pattern, self.use.values)
        if not cells:
            return word("?")
        last = len(cells) - 1
        for index, cell in enumerate(cells):
            if cell.role != OPERAND:
                continue
            if index == 0 and last > 0:
                cell.phrase = before_operator(cell.phrase, style.left, style.level)
            elif index == last:
                cell.phrase = at_level(cell.phrase, max(style.right, self.levels[index]))
            elif cells[index + 1].role != TOKEN:
                cell.phrase = before_operator(cell.phrase, ATOM_LEVEL, APPLY_LEVEL)
            else:
                cell.phrase = before_token(cell.phrase, self.levels[index])
            if 0 < index < last and cell.phrase.chain:
                cell.phrase.chain = ""
        infix = cells[0].role == OPERAND and cells[last].role == OPERAND
        binder = cells[0].role == TOKEN and last > 1 and cells[last - 1].symbol() == "."
        chain = f"infix {style.level}" if infix else "binder" if binder else ""
        phrase = Phrase(arrange(cells, chain), style.level, cells[0].phrase.first, cells[last].phrase.last)
        phrase.chain = chain
        if cells[last].role == OPERAND:
            phrase.end_with(cells[last].phrase, style.reach)
            phrase.binds = phrase.binds or any(cell.role == BOUND for cell in cells)
        elif style.rule.pattern[-1].parts:  # what follows could pass for more of the list
            return enclose(phrase) if style.level >= APPLY_LEVEL else phrase
        return phrase

    def add(self, role: int, phrase: Phrase, level: int = 0) -> None:
        self.cells.append(Cell(role, phrase, self.breaks))
        self.levels.append(level)
        self.breaks = False

    def add_all(self, pieces: tuple[Piece, ...], values: Values) -> None:
        for piece in pieces:
            kind = piece.kind
            if kind == "break":
                self.breaks = True
            elif kind == "literal" or kind == "keyword":
                self.add(TOKEN, word(piece.text))
            elif piece.parts:
                self.add_rounds(piece, values)
            elif kind != "space":
                self.add_variable(piece, values.get(piece.text), piece is self.use.style.rule.pattern[-1])

    def add_rounds(self, piece: Piece, values: Values) -> None:
        for index, one in enumerate(_rounds(piece, values)):
            if index and self.cells and self.cells[-1].phrase.first == ELIDED:
                return
            if index and piece.text:
                self.add(TOKEN, word(piece.text))
            self.add_all(piece.parts, one)

    def add_variable(self, piece: Piece, value: object, is_last: bool) -> None:
        if not isinstance(value, Subterm):
            # A variable that the template ignores is there to be typed as it stands.
            name = value if isinstance(value, str) else piece.text[1:]
            self.add(BOUND if piece.kind == "ident" else OPERAND, word(name))
        elif piece.kind == "number":
            self.add(OPERAND, word(str(self.views.numeral(value.term))))
        else:
            self.add(OPERAND, self.show(value.context, value.term), 0 if is_last else piece.level)
