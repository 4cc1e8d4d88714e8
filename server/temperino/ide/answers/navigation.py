"""From a name to where it is declared, and to where it is used."""

from __future__ import annotations

from temperino.engine.document import CheckedItem, Document, Location
from temperino.engine.project import Project
from temperino.engine.text.words import word_at, words
from temperino.ide.lookup.items import declaration_of, item_holding, items_with, symbol_at
from temperino.ide.lookup.occurrences import Occurrence, occurrence_at, occurrences, resolved_by_syntax
from temperino.kernel.terms import Const, head_of
from temperino.refiner import info
from temperino.syntax import commands, tree
from temperino.syntax.lexer import LITERAL, QUOTED
from temperino.syntax.scope import const_key, symbol_key
from temperino.syntax.terms.rules import Piece, Rule, heads, parsing_key, printing_key
from temperino.syntax.walk import walk


def definitions(document: Document, offset: int) -> list[Location]:
    """A symbol leads to the constant that it stands for there, or else to its notation."""
    item = item_holding(document, offset)
    if item is None:
        return []
    if isinstance(item.syntax.command, commands.Include):
        return [] if item.target is None else [Location(item.target, 0, 0)]
    name = occurrence_at(item, offset)
    symbol = symbol_at(item, offset) if name is None or name.end == offset else None
    if symbol is not None and isinstance(symbol.term, Const):
        return _listed(declaration_of(document, symbol.term))
    if name is None:
        return _notations(item, offset)
    if isinstance(name.target, Const):
        return _listed(declaration_of(document, name.target))
    return [Location(document, each.start, each.end) for each in _local(item, name) if each.binds]


def declarations(document: Document, offset: int) -> list[Location]:
    """A symbol leads to its interpretation and its notation, and anything else to its definition."""
    item = item_holding(document, offset)
    symbol = None if item is None else symbol_at(item, offset)
    if item is None or symbol is None:
        return definitions(document, offset)
    found: list[Location] = []
    for node in walk(item.syntax):
        if isinstance(node, tree.Symbol) and (node.start, node.end) == (symbol.start, symbol.end):
            key = symbol_key(node.name)
            for each in dict.fromkeys(item.scope_before().interpretations(key)):
                if head_of(each.pattern) is symbol.term:
                    found += _listed(document.origin_of(key, each))
    return found + _notations(item, offset)


def _listed(location: Location | None) -> list[Location]:
    return [] if location is None else [location]


def _notations(item: CheckedItem, offset: int) -> list[Location]:
    """The notations that have the token under the cursor; for a quoted symbol, those that stand for it."""
    document, scope = item.document, item.scope_before()
    tokens = words(document.text, item.start, item.end, scope)
    word = word_at(tokens, offset)
    if word is None or word.kind not in (LITERAL, QUOTED):
        return []
    keys = [printing_key(word.text)]
    nodes = [each for each in walk(item.syntax) if each.start <= word.start < each.end]
    node = min(nodes, key=lambda each: each.end - each.start, default=None)
    if word.kind == LITERAL:
        if not isinstance(node, tree.Node):
            return []
        inside = [each.text for each in tokens if node.start <= each.start <= word.start]
        keys = [parsing_key(text) for text in dict.fromkeys(inside)]
    rules = [(key, rule) for key in keys for rule in scope.get(key) if isinstance(rule, Rule)]
    if word.kind == LITERAL:
        rules = [(key, rule) for key, rule in rules if _holds(rule.pattern, word.text)]
        symbol = "'" + node.name if isinstance(node, tree.Symbol) else ""
        rules = [(key, rule) for key, rule in rules if symbol in heads(rule.template)] or rules
    found = [location for key, rule in rules for location in _listed(document.origin_of(key, rule))]
    return list({(each.document.path, each.start): each for each in found}.values())


def _holds(pieces: tuple[Piece, ...], token: str) -> bool:
    for piece in pieces:
        if piece.text == token or _holds(piece.parts, token):
            return True
    return False


def _local(item: CheckedItem, name: Occurrence) -> list[Occurrence]:
    found = [] if name.target is None else occurrences(item, name.name)
    return [each for each in found if each.written and each.target == name.target]


def uses_in(document: Document, const: Const) -> list[Occurrence]:
    return [
        each
        for item in items_with(document, const.name)
        for each in occurrences(item, const.name)
        if each.written and each.target is const
    ]


def _uses_through_notation(document: Document, const: Const) -> list[Occurrence]:
    """The uses of notations that stand for the constant or name it, each with the range of the whole use."""
    found: dict[tuple[int, int], Occurrence] = {}
    for item in document.items():
        if item.looked_up(const.name):
            named = [each for each in resolved_by_syntax(item) if each.target is const and not each.written]
            found.update(((each.start, each.end), each) for each in named)
        meanings = item.scope_before().interpretations(const_key("denotes", const))
        symbols = {each.symbol for each in meanings if item.looked_up(symbol_key(each.symbol))}
        for node in walk(item.syntax) if symbols else ():
            if isinstance(node, tree.Symbol) and node.name in symbols and _stands_for(item, node, const):
                found[node.start, node.end] = Occurrence(const.name, node.start, node.end, const, None)
    return list(found.values())


def _stands_for(item: CheckedItem, node: tree.Symbol, const: Const) -> bool:
    """Whether this use of a symbol means the constant.

    Only an overloaded symbol needs the refiner's info nodes. A template has none, so there any mention of the
    constant in the item counts.
    """
    if all(
        head_of(each.pattern) is const for each in item.scope_before().interpretations(symbol_key(node.name))
    ):
        return True
    if not node.written:
        return item.mentions(const)
    seen = item.info_between(node.start, node.start, (info.SYMBOL,))
    return any(each.term is const and (each.start, each.end) == (node.start, node.end) for each in seen)


def _users(project: Project, document: Document, declarer: Document, const: Const) -> list[Document]:
    """The files that hold the name, and those that see a notation or an interpretation that does."""
    also = [document, *document.included()]
    found = {user.path: user for user in project.users(declarer, [const.name], also)}
    givers = (commands.DeclareNotation, commands.DeclareInterpretation)
    for user in list(found.values()):
        if any(isinstance(item.syntax.command, givers) for item in items_with(user, const.name)):
            found.update({path: project.document(path) for path in project.dependents(user.path, also)})
    return list(found.values())


def _subject(item: CheckedItem, offset: int) -> Const | Occurrence | None:
    name = occurrence_at(item, offset)
    if name is not None:
        return name.target if isinstance(name.target, Const) else name
    symbol = symbol_at(item, offset)
    return symbol.term if symbol is not None and isinstance(symbol.term, Const) else None


def highlights(document: Document, offset: int) -> list[Occurrence]:
    """The places of this file that name what the cursor is on."""
    item = item_holding(document, offset)
    name = None if item is None else occurrence_at(item, offset)
    if item is None or name is None:
        return []
    return uses_in(document, name.target) if isinstance(name.target, Const) else _local(item, name)


def references(project: Project, document: Document, offset: int, with_declaration: bool) -> list[Location]:
    item = item_holding(document, offset)
    subject = None if item is None else _subject(item, offset)
    found: list[tuple[Document, Occurrence]] = []
    if item is not None and isinstance(subject, Occurrence):
        found = [(document, each) for each in _local(item, subject)]
    elif isinstance(subject, Const) and (origin := document.declaration_of(subject)) is not None:
        for user in _users(project, document, origin.document, subject):
            uses = uses_in(user, subject) + _uses_through_notation(user, subject)
            found += [(user, each) for each in sorted(uses, key=lambda each: each.start)]
    return [
        Location(user, each.start, each.end) for user, each in found if with_declaration or not each.binds
    ]
