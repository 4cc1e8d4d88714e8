"""Renaming. The syntax tells the usual reasons to refuse; then the renamed project is checked."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Final

from temperino.engine.comparison import Comparison
from temperino.engine.disk.search_path import is_installed_library
from temperino.engine.document import CheckedItem, Document
from temperino.engine.project import Project
from temperino.engine.text.editing import applied
from temperino.engine.text.words import NAME, spellings, words
from temperino.ide.assists.edits import Edit
from temperino.ide.lookup.declarations import declared
from temperino.ide.lookup.items import item_holding, items_using, items_with
from temperino.ide.lookup.occurrences import Occurrence, occurrence_at, occurrences, visible
from temperino.ide.refusal import Refused
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import EMPTY, GENERATED, Const
from temperino.syntax import commands, library_names, tree
from temperino.syntax.lexer import IDENT, KEYWORDS, STRING, URI
from temperino.syntax.parser import parse_item
from temperino.syntax.terms.rules import Rule, Shape, keyword_key
from temperino.syntax.walk import walk

# Numerals and some tactics find a constant by its name. With each name, the words that may do so.
_EQUALITY_USERS: Final = ["destruct", "inversion", "inverter", "discriminator", "conclude", "obtain"]
_SOUGHT_BY: Final = {
    library_names.NAT: list("0123456789"),
    library_names.AND: ["have"],
    **{name: ["such"] for name in library_names.EXISTS},
    **dict.fromkeys(
        [library_names.EQ, library_names.JMEQ, *map(library_names.transport, range(5))], _EQUALITY_USERS
    ),
}

Changes = list[tuple[Document, list[Edit]]]


def renamable(project: Project, document: Document, offset: int) -> tuple[CheckedItem, Occurrence]:
    item = item_holding(document, offset)
    name = None if item is None else occurrence_at(item, offset)
    if item is None or name is None:
        raise Refused("there is no name to rename here")
    if name.target is None:
        raise Refused(f"`{name.name}` is not declared anywhere in the text")
    if isinstance(name.target, Const):
        declarer = _declarer(document, name.target)
        if all(each.const is not name.target for each in declared(declarer)):
            raise Refused(f"`{name.name}` is a generated name: rename what it comes from")
        _require_editable(project, document, [declarer.document.path], f"`{name.name}` is declared")
    _require_editable(project, document, [document.path], f"`{name.name}` is used")
    return item, name


def _require_editable(project: Project, origin: Document, paths: list[str], subject: str) -> None:
    editable = project.editable(paths, origin.path)
    for path in paths:
        if is_installed_library(path):
            raise Refused(f"{subject} outside the workspace, in an installed library: {path}")
        if path not in editable:
            raise Refused(f"{subject} outside the workspace, in {path}: add its folder to rename there")


def rename(project: Project, document: Document, offset: int, new: str) -> Changes:
    item, name = renamable(project, document, offset)
    if not NAME.fullmatch(new):
        raise Refused("a name starts with an ASCII letter, and goes on with letters, digits, `_` and primes")
    if new == name.name:
        return []
    if isinstance(name.target, Const):
        declarer = _declarer(document, name.target)
        changes = _rename_constant(project, document, declarer, name.target, new)
        _require_editable(project, document, [user.path for user, _ in changes], f"`{name.name}` is used")
        affected = list(project.dependents(declarer.document.path, [document]))
    else:
        changes = [(document, _edits(item, occurrences(item, name.name), name.target, name.name, new))]
        # Other scripts can see the names that a statement or a body binds: `##` introduces them.
        script = item.syntax.script
        is_private = bool(script) and name.target is not None and name.target >= script[0].start
        is_private = is_private and _is_proof(item)
        affected = [document.path] if is_private else list(project.dependents(document.path, []))
    _require_same_objects(project, changes, affected, f"with `{new}` for `{name.name}`")
    return changes


def _require_same_objects(project: Project, changes: Changes, affected: list[str], premise: str) -> None:
    renamed = project.with_texts({user.path: applied(user.text, edits) for user, edits in changes})
    comparison = Comparison()
    for path in affected:
        found = comparison.first_difference(project.document(path), renamed.document(path))
        if found is not None:
            item = found.item
            what = f"`{item.verdicts[0].name}`" if item.verdicts else "the command"
            fate = "no longer check as it does" if found.breaks else "change its meaning"
            raise Refused(f"{premise}, {what} on {_place(item, item.start)} would {fate}")


def _is_proof(item: CheckedItem) -> bool:
    env = item.environment()
    stated = [const for const in item.constants if item.document.globals.declaration(const) is not None]
    return all(Retyper(env).is_proposition(EMPTY, env.type_of(const)) for const in stated)


def _declarer(document: Document, const: Const) -> CheckedItem:
    origin = document.declaration_of(const)
    item = None if origin is None else origin.document.item_at(origin.start)
    if item is None:
        raise Refused(f"the declaration of `{const.name}` cannot be found")
    return item


def _rename_constant(
    project: Project, document: Document, declarer: CheckedItem, const: Const, new: str
) -> Changes:
    _require_not_sought(project, declarer, const.name)
    names = {const: new, **dict(_derived(declarer, const, new))}
    spelt = [each.name for each in names] + list(names.values())
    changes: Changes = []
    for user in project.users(declarer.document, spelt, [document]):
        scope = user.scope_at(len(user.text))
        edits: list[Edit] = []
        for old, name in names.items():
            if scope.constants(name):
                raise Refused(f"`{name}` is already declared, and in scope in {os.path.basename(user.path)}")
            for item in items_using(user, old.name):
                own = _edits(item, occurrences(item, old.name), old, old.name, name)
                if own:
                    _require_same_parse(item, own, name)
                edits += own
        if edits:
            changes.append((user, edits))
    return changes


def _require_not_sought(project: Project, declarer: CheckedItem, name: str) -> None:
    seekers = _SOUGHT_BY.get(name, [])
    for user in project.users(declarer.document, seekers, []) if seekers else ():
        for item in (item for word in seekers for item in items_with(user, word)):
            if name == library_names.NAT:
                places = [part.start for part in walk(item.syntax) if isinstance(part, tree.Number)]
            else:
                places = [
                    each.start for each in words(user.text, item.start, item.end) if each.text in seekers
                ]
            if places:
                what = "numeral" if name == library_names.NAT else "tactic"
                raise Refused(f"the {what} on {_place(item, places[0])} finds `{name}` by that name")


def _derived(declarer: CheckedItem, const: Const, new: str) -> Iterator[tuple[Const, str]]:
    """The eliminators of a type and the constructor of a record follow its name."""
    written = declared(declarer)
    types = [each.name for each in written if each.owner < 0]
    if any(each.const is const and each.owner < 0 for each in written):
        for other in declarer.constants:
            owner = max((name for name in types if other.name.startswith(name + "_")), key=len, default="")
            if other.variant == GENERATED and owner == const.name:
                yield other, new + other.name.removeprefix(const.name)
            elif other.name == "mk_" + const.name and all(each.const is not other for each in written):
                yield other, "mk_" + new


def _place(item: CheckedItem, offset: int) -> str:
    document = item.document
    return f"line {document.text.count(chr(10), 0, offset) + 1} of {os.path.basename(document.path)}"


def _edits(item: CheckedItem, found: list[Occurrence], target: object, old: str, new: str) -> list[Edit]:
    own = [each for each in found if each.name == old and each.target == target]
    _require_certainty(item, found, target, old)
    if own and (new in KEYWORDS or item.scope_before().get(keyword_key(new))):
        raise Refused(f"`{new}` is a keyword")
    command = item.syntax.command
    for _, rule in command.bindings if own and isinstance(command, commands.DeclareNotation) else ():
        if isinstance(rule, Rule) and _binds(rule.template, new):
            raise Refused(
                f"the notation on {_place(item, item.start)} has a variable `{new}`, which would capture it"
            )
    binders = {each.start for each in own if each.binds}
    for each in found:
        if each.binds or not (each.name == new or each in own):
            continue
        # The nearest binder that would bear the new name is what the name would then mean.
        nearest = next((e for e in visible(each.locals) if e.name == new or e.place in binders), None)
        if nearest is not None and (nearest.place in binders) == (each.name == new):
            if each.name == new:
                raise Refused(f"this would capture the `{new}` on {_place(item, each.start)}")
            raise Refused(f"the use on {_place(item, each.start)} would be captured by the variable `{new}`")
    if any(not each.written for each in own) and not isinstance(target, Const):
        raise Refused(f"a notation refers to `{old}` by that name")
    return [Edit(each.start, each.end, new) for each in own if each.written]


def _binds(shape: Shape, name: str) -> bool:
    for part in shape.parts:
        if _binds(part, name):
            return True
    return (shape.kind, shape.text) == ("binder", name)


def _require_certainty(item: CheckedItem, found: list[Occurrence], target: object, name: str) -> None:
    is_constant = isinstance(target, Const)
    if is_constant and target not in item.scope_after().constants(name):
        return
    for each in found:
        if is_constant and each.name == name and each.ambiguous and each.written:
            raise Refused(
                f"`{name}` has several meanings, and nothing tells which on {_place(item, each.start)}"
            )
    known = {each.start for each in found if each.written}
    for word in words(item.document.text, item.start, item.end):
        if word.kind == IDENT and word.text == name and word.start not in known and item.syntax.errors:
            raise Refused(f"mend the syntax error around {_place(item, word.start)} first")
        is_reference = word.kind == URI or (word.kind == STRING and word.text.startswith('"cic:/'))
        if is_constant and is_reference and any(spellings(word.text, name)):
            raise Refused(
                f"a `cic:/` reference on {_place(item, word.start)} holds `{name}`: remove it first"
            )


def _require_same_parse(item: CheckedItem, edits: list[Edit], new: str) -> None:
    """Refuse a name that would parse as a keyword: most are legal names, but not in every place."""
    moved = [Edit(edit.start - item.start, edit.end - item.start, edit.text) for edit in edits]
    text = applied(item.document.text[item.start : item.end], moved)
    after = parse_item(text, 0, item.scope_before())
    before = item.syntax
    if after is None or (len(after.errors), len(after.script)) != (len(before.errors), len(before.script)):
        raise Refused(f"`{new}` would be read as a keyword on {_place(item, edits[0].start)}")
