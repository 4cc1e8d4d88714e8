"""Terms and sequents as text that the parser reads back."""

from __future__ import annotations

from typing import Final, final

from temperino.kernel.environment import Environment
from temperino.kernel.substitution import lift
from temperino.kernel.terms import (
    App,
    Const,
    Context,
    Lambda,
    Let,
    Match,
    Meta,
    Numeral,
    Product,
    Sort,
    Term,
    Var,
    apply,
    args_of,
    head_of,
)
from temperino.kernel.traverse import equal
from temperino.printer.layout import FILL, LINE, SPACE, Box, Doc, Text, render, spanned
from temperino.printer.lens import Lens, hidden_arguments
from temperino.printer.matching import Matcher, Subterm
from temperino.printer.names import Names
from temperino.printer.notations import ELIDED, Catalogue, Setter, Use, best_use
from temperino.printer.phrases import CLOSED, Phrase, at_level, before_operator, before_token, enclose, word
from temperino.printer.styles import Style
from temperino.printer.views import Views, as_lambda, sort_text
from temperino.refiner.instantiation import instantiate
from temperino.syntax.scope import NUMERALS, Scope
from temperino.syntax.terms.rules import (
    APPLY_LEVEL,
    ATOM_LEVEL,
    BINDER_LEVEL,
    BODY_LEVEL,
    LET_LEVEL,
    parsing_key,
)
from temperino.syntax.terms.tries import triggered

MAX_SHOWN: Final = 2_000
"""Subterms shown of one term; `⋯` stands for the others."""

SHARED: Final = Const("", "⋯", 0)
MARKED: Final = Const("", "«»", 0)
"""Markers to apply to a subterm: the first prints it as `⋯`, the second between `«` and `»`."""

_MAX_EXTRA_ARGUMENTS: Final = 32


@final
class Printer:
    """Prints terms in one scope. It caches the notation that it looks up, so it serves only one item."""

    def __init__(self, scope: Scope, env: Environment) -> None:
        self.scope = scope
        self.env = env
        self.catalogue = Catalogue(scope)

    def term(self, context: Context, term: Term, width: int = 80, most: int = MAX_SHOWN) -> str:
        return self.terms(context, [term], width, most)[0][0]

    def terms(
        self, context: Context, terms: list[Term], width: int = 80, most: int = MAX_SHOWN
    ) -> tuple[list[str], Context]:
        """Print the terms under one naming of the context, in which no variable is spelt like a constant.
        That naming is returned too."""
        terms = [instantiate(term) for term in terms]
        entries = context.entries()
        names = Names(self.scope)
        shown = names.hypotheses(entries, [[] for _ in entries] + [terms])
        return [self._text(names, shown, term, width, most) for term in terms], shown

    def sequent(
        self, context: Context, type: Term, width: int = 80
    ) -> tuple[list[tuple[str, str, str | None]], str]:
        """The name, type and value of each hypothesis not named "", outermost first; then the conclusion."""
        entries = context.entries()
        terms = [terms_of(entry) for entry in entries] + [[instantiate(type)]]
        names = Names(self.scope)
        shown = names.hypotheses(entries, terms)
        hypotheses: list[tuple[str, str, str | None]] = []
        for index, entry in enumerate(shown.entries()):
            if terms[index]:
                room = max(width - len(entry.name) - len(" : "), width // 2)
                texts = [self._text(names, entry.parent, term, room) for term in terms[index]]
                hypotheses.append((entry.name, texts[0], texts[1] if len(texts) > 1 else None))
        return hypotheses, self._text(names, shown, terms[-1][0], width)

    def _text(self, names: Names, context: Context, term: Term, width: int, most: int = MAX_SHOWN) -> str:
        writer = Writer(self.catalogue, Views(self.scope, self.env), names)
        writer.left = most
        return render(writer.show(context, term).doc, width)


def terms_of(entry: Context) -> list[Term]:
    if not entry.name:
        return []
    value = entry.value
    return [instantiate(entry.type)] + ([] if value is None else [instantiate(value)])


@final
class Writer:
    """Prints one term. Its contexts hold the names as they are shown."""

    def __init__(self, catalogue: Catalogue, views: Views, names: Names, lens: Lens | None = None) -> None:
        self.lens = lens
        self.catalogue = catalogue
        self.scope = catalogue.scope
        self.views = views
        self.names = names
        self.matcher = Matcher(views, names)
        self.numerals = bool(self.scope.get(NUMERALS)) and (lens is None or lens.display.notation)
        self.left = MAX_SHOWN

    def show(self, context: Context, term: Term) -> Phrase:
        lens = self.lens
        if lens is None:
            return self.phrase(context, term)
        part = lens.enter(context, term, lens.bare(term))
        phrase = self.phrase(context, part.bare)
        phrase.doc = spanned(phrase.doc, part)
        lens.leave(part)
        return phrase

    def constant(self, context: Context, const: Const) -> Phrase:
        phrase, lens = word(const.name), self.lens
        if lens is not None:
            part = lens.enter(context, const, const)
            phrase.doc = spanned(phrase.doc, part)
            lens.leave(part)
        return phrase

    def styles(self, term: Term) -> list[Style]:
        """The rules that may print the term. When notation is turned off, only that of `→` remains."""
        if self.lens is not None and not self.lens.display.notation and not isinstance(term, Product):
            return []
        return self.catalogue.candidates(term, self.views)

    def hides_too_much(self, use: Use, term: Term) -> bool:
        if self.lens is None or not self.lens.display.implicit:
            return False
        operands: list[Term] = []
        for name, value in use.values.items():
            for each in (value if isinstance(value, list) else [value]) if name in use.style.shown else []:
                if isinstance(each, Subterm):
                    operands.append(each.term)
        return bool(hidden_arguments(self.views, term, operands))

    def phrase(self, context: Context, term: Term) -> Phrase:
        self.left -= 1
        if self.left < 0:
            return word(ELIDED)
        if isinstance(term, Var):
            return word(context.entry(term.index).name if term.index < context.length else f"#{term.index}")
        if self.numerals:
            number = self.views.numeral(term)
            if number >= 0 and not self.scope.get(parsing_key(str(number))):
                return word(str(number))
        if isinstance(term, Numeral):
            return word(str(term.value))
        head, args = head_of(term), args_of(term)
        if head is SHARED:
            return word(ELIDED)
        if head is MARKED:
            return Phrase(
                Box(1, [Text("«"), self.show(context, args[0]).doc, Text("»")]), ATOM_LEVEL, "(", ")"
            )
        styles = self.styles(term)
        if styles:
            for count in range(len(args), max(len(args) - _MAX_EXTRA_ARGUMENTS, 0) - 1, -1):
                use = best_use(styles, self.matcher, context, apply(head, args[:count]))
                if use is not None and not self.hides_too_much(use, apply(head, args[:count])):
                    function = Setter(use, self.views, self.show).phrase()
                    return self.application(function, context, args[count:])
        if isinstance(term, App):
            function = self.constant(context, head) if isinstance(head, Const) else self.show(context, head)
            return self.application(function, context, args)
        if isinstance(term, Const):
            return word(term.name)
        if isinstance(term, (Lambda, Product)):
            return self.abstraction(context, term)
        if isinstance(term, Let):
            return self.let(context, term)
        if isinstance(term, Match):
            return self.match(context, term)
        if isinstance(term, Sort):
            text = sort_text(term, self.views.env.universes)
            return Phrase(Text(text), ATOM_LEVEL, text.partition("[")[0], "]" if "[" in text else text)
        if self.lens is not None and isinstance(term, Meta):
            return Phrase(Text(self.lens.unknown(term)), ATOM_LEVEL, "?", "?")
        return word("?")

    def application(self, head: Phrase, context: Context, args: list[Term]) -> Phrase:
        if not args:
            return head
        last = head = before_operator(head, APPLY_LEVEL + 1, APPLY_LEVEL)
        parts: list[Doc] = [head.doc]
        for arg in args:
            last = self.show(context, arg)
            if last.level < ATOM_LEVEL or last.reach < CLOSED or self.is_operator(last.first):
                last = enclose(last)
            parts += [FILL, last.doc]
            if last.first == ELIDED and self.left < 0:
                break
        phrase = Phrase(Box(2, parts), APPLY_LEVEL, head.first, last.last)
        phrase.end_with(last, APPLY_LEVEL + 1)
        return phrase

    def is_operator(self, token: str) -> bool:
        """Whether an argument that starts with the token could be taken for a suffix of the one before."""
        if token == "(" or (token.isascii() and token[0].isalpha()):
            return False
        suffix = triggered(token, self.scope.get(parsing_key(token))).suffix
        return bool(suffix) and suffix[0].level >= APPLY_LEVEL

    def has_notation(self, context: Context, term: Term) -> bool:
        return best_use(self.styles(term), self.matcher, context, term) is not None

    def abstraction(self, context: Context, term: Lambda | Product) -> Phrase:
        """Neighbours with one type share a binder: `∀x,y:T. …`"""
        is_lambda, domain, body = isinstance(term, Lambda), term.domain, term.body
        type = before_token(self.show(context, domain), 0)
        context = self.names.bind(term.name, domain, context, body)
        shown = [context.name]
        while isinstance(body, (Lambda, Product)) and isinstance(body, Lambda) == is_lambda and self.left > 0:
            if body.domain.size != domain.size or not equal(body.domain, lift(domain, len(shown))):
                break
            if self.has_notation(context, body):
                break
            inner = self.names.bind(body.name, body.domain, context, body.body)
            if (inner.name == "_") != (context.name == "_"):  # Matita does not mix them
                break
            context, body = inner, body.body
            shown.append(context.name)
            self.left -= 1
        sign = "λ" if is_lambda else "∀"
        scope = self.show(context, body)
        if not isinstance(body, Let):
            scope = at_level(scope, BODY_LEVEL)
        parts: list[Doc] = [Box(2, [Text(f"{sign}{','.join(shown)}:"), type.doc, Text(".")]), FILL]
        phrase = Phrase(Box(2, parts + scope.parts_in("binder")), BINDER_LEVEL, sign, scope.last)
        phrase.end_with(scope, 0 if isinstance(body, Let) else BODY_LEVEL)
        phrase.binds = True
        phrase.chain = "binder"
        return phrase

    def let(self, context: Context, term: Let) -> Phrase:
        type = self.show(context, term.type)
        value = self.show(context, term.value)
        inner = self.names.bind(term.name, term.type, context, term.body)
        body = self.show(inner, term.body)
        # Matita takes `_` after `let` only in parentheses.
        opening, closing = ("let (_ : ", ") ≝") if inner.name == "_" else (f"let {inner.name} : ", " ≝")
        header = Box(2, [Text(opening), type.doc, Text(closing), FILL, value.doc, Text(" in")])
        phrase = Phrase(Box(0, [header, LINE, *body.parts_in("let")]), LET_LEVEL, "let", body.last)
        phrase.end_with(body, 0)
        phrase.binds = True
        phrase.chain = "let"
        return phrase

    def match(self, context: Context, term: Match) -> Phrase:
        header: list[Doc] = [Text("match "), self.show(context, term.scrutinee).doc]
        if not term.branches:
            header += [FILL, Text(f"in {term.inductive.name}")]
        is_explicit = self.lens is not None and self.lens.display.implicit
        if is_explicit or not term.branches or self.views.is_dependent(term, self.names):
            header += [FILL, Text("return "), self.show(context, term.motive).doc]
        parts: list[Doc] = [Box(2, [*header, Text(" with")])]
        constructors = self.views.constructors(term.inductive)
        for index, branch in enumerate(term.branches):
            parts += [LINE, Text("| " if index else "[ ")]
            if self.left <= 0:
                parts.append(Text(ELIDED))
                break
            parts.append(
                self.branch(context, constructors[index] if index < len(constructors) else None, branch)
            )
        parts += [SPACE, Text("]" if term.branches else "[ ]")]
        return Phrase(Box(0, parts), ATOM_LEVEL, "match", "]")

    def branch(self, context: Context, constructor: Const | None, body: Term) -> Doc:
        pattern = ["_" if constructor is None else constructor.name]
        for _ in range(0 if constructor is None else self.views.fields(constructor)):
            function = as_lambda(body)
            body = function.body
            context = self.names.bind(function.name, function.domain, context, body)
            pattern.append(context.name)
        return Box(2, [Text(" ".join(pattern) + " ⇒"), FILL, self.show(context, body).doc])
