"""Which fixes may be made without asking: those that give nothing a meaning that its author did not write."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Final

from temperino.engine.core.checked_file import CheckedFile, closure
from temperino.engine.core.file_environment import ConstantInfo, FileEnvironment
from temperino.engine.core.scope_table import Bound
from temperino.engine.document import CheckedItem, Document
from temperino.engine.repairs.spellings import respellings
from temperino.engine.text.editing import applied
from temperino.engine.text.words import words
from temperino.engine.workspace import Workspace
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import EMPTY, Const
from temperino.kernel.traverse import constants_of
from temperino.syntax.diagnostics import Diagnostic, Edit
from temperino.syntax.scope import is_name_key
from temperino.syntax.steps import Intro
from temperino.syntax.tree import Binder
from temperino.syntax.walk import walk

_UNKNOWN: Final = ("unknown-name", "unknown-symbol", "syntax")
"""The errors of a missing name or notation. An `include` can remove no other error of syntax."""


@dataclass(frozen=True)
class _Proof:
    """What an item declares, and the constants that its statement and its text name."""

    constants: list[Const]
    named: list[Const]


def are_safe(workspace: Workspace, edits: dict[str, list[Edit]], paths: list[str]) -> bool:
    """Whether the edits of each file, all made together, harm none of these files, nor any that they include.

    An edit either lies in the body of a faulty item, or adds an `include` between items.
    """
    named = [workspace.check(path) for path in dict.fromkeys([*edits, *paths])]
    files = {file.path: file for file in closure(named)}
    proofs = []
    for path, changes in edits.items():
        document = Document(workspace, files[path])
        items = {item.index: item for edit in changes if (item := _edited_item(document, edit)) is not None}
        if not all(_is_proof(item) for item in items.values()):
            return False
        proofs += [(path, _proof_of(item)) for item in items.values()]
    affected = [file for file in files.values() if any(each.path in edits for each in [file, *file.included])]
    with workspace.supposing({path: applied(files[path].text, changes) for path, changes in edits.items()}):
        return (
            all(_is_unharmed(workspace, file) for file in affected)
            and all(_assumes_no_more(workspace.check(path).environment(), proof) for path, proof in proofs)
            and all(_only_supplies(workspace, file, edits.get(file.path, [])) for file in affected)
        )


def _edited_item(document: Document, edit: Edit) -> CheckedItem | None:
    """None for an `include`, which goes before the first item or just after another `include`."""
    item = document.item_at(edit.start - 1)
    return None if item is None or item.target is not None else item


def _is_proof(item: CheckedItem) -> bool:
    """Whether all that it declares is stated, and stated to be a proposition."""
    env, infos = item.environment(), item.document.version[1].memos[item.index].declared
    try:
        return bool(infos) and all(
            each.stored is not None and Retyper(env).is_proposition(EMPTY, each.declaration().type)
            for each in infos
        )
    except (KernelError, LimitError):
        return False


def _proof_of(item: CheckedItem) -> _Proof:
    scope, env = item.scope_before(), item.environment()
    names = {word.text for word in words(item.document.text, item.start, item.end, scope)}
    # Where the item declares or binds a name, that does not stand for the constant which is spelt alike.
    names -= {const.name for const in item.constants}
    names -= {each.name for each in walk(item.syntax) if isinstance(each, Binder)}
    names -= {each.name.name for each in walk(item.syntax) if isinstance(each, Intro)}
    # Of an overloaded name, only the latest reading counts.
    named = [const for name in names if is_name_key(name) for const in scope.constants(name)[:1]]
    types = [env.type_of(each) for each in item.constants if env.is_declared(each)]
    return _Proof(item.constants, [*named, *constants_of(types)])


def _is_unharmed(workspace: Workspace, before: CheckedFile) -> bool:
    after = workspace.check(before.path)
    if _hides(before, after):
        return False
    document = Document(workspace, after)
    now = {info.const: info for info in after.declared}

    def is_kept(old: ConstantInfo) -> bool:
        const, new = old.const, now.get(old.const)
        if new is None or (old.finished and not new.finished):
            return False
        if const in after.flaws and const not in before.flaws:
            return False
        if new is old or new.digest() == old.digest():
            return True
        if const not in before.flaws or new.type_digest() != old.type_digest():
            return False
        # A search may now find another proof for what was `conditional`.
        index = after.declarer_of(const)
        return not old.finished or (index is not None and _is_proof(CheckedItem(document, index)))

    return all(is_kept(info) for info in before.declared if info.stored is not None)


def _hides(before: CheckedFile, after: CheckedFile) -> bool:
    """Whether a file that is newly included gives a name another meaning; or a symbol, in an item that was
    unfinished, and so has no term to compare."""
    known = {file.path for file in before.included}
    new_files = [file for file in after.included if file.path not in known]
    fresh = {bound for file in new_files for memo in file.memos for bound in memo.bindings}
    unfinished = [memo for memo in before.memos if not all(each.finished for each in memo.declared)]
    symbols = {key for memo in unfinished for key in memo.dependencies.keys if key.startswith("'")}
    visible: dict[str, tuple[Bound, int]] = {}
    for index, bindings in enumerate(after.bindings() if fresh else []):
        for bound in bindings:
            if is_name_key(bound.key) or bound.key in symbols:
                earlier, place = visible.get(bound.key, (bound, index))
                is_own = earlier in fresh and place == index  # both come with one `include`
                if bound in fresh and not is_own and bound.stored.digest() != earlier.stored.digest():
                    return True
                if bound.key not in visible or bound not in fresh or is_own:
                    visible[bound.key] = (bound, index)
    return False


def _only_supplies(workspace: Workspace, before: CheckedFile, edits: list[Edit]) -> bool:
    """Whether the newly included files give each item that they change only what its author asked for."""
    after, known = workspace.check(before.path), {file.path for file in before.included}
    supplied = {each.const for file in after.included if file.path not in known for each in file.declared}
    if all(file.path in known for file in after.included):
        return True
    left = {(found.start, found.code) for found in after.errors}
    removed: dict[int | None, list[Diagnostic]] = {}
    for found in before.errors:
        start = _moved(found.start, edits)
        if found.cause is None and (start, found.code) not in left:
            moved = replace(found, start=start, end=start + found.end - found.start)
            removed.setdefault(after.index_at(start), []).append(moved)
    old = {meaning.const: meaning for meaning in before.declared}
    return all(
        _is_supplied(item, removed.get(item.index, []), supplied)
        for item in Document(workspace, after).items()
        if item.index in removed
        or not all(_is_same(old.get(each.const), each) for each in after.memos[item.index].declared)
    )


def _moved(offset: int, edits: list[Edit]) -> int:
    """Where it is after the edits. One inside an edit goes to the start of that."""
    offset = min([offset, *[edit.start for edit in edits if edit.start <= offset < edit.end]])
    return offset + sum([len(edit.text) - (edit.end - edit.start) for edit in edits if edit.end <= offset])


def _is_same(old: ConstantInfo | None, new: ConstantInfo) -> bool:
    return old is new or (old is not None and (old.finished, old.digest()) == (new.finished, new.digest()))


def _is_supplied(item: CheckedItem, removed: list[Diagnostic], supplied: set[Const]) -> bool:
    """The item is as the new files, which declare `supplied`, leave it: without the errors `removed`."""
    checked = item.document.version[1]
    visible, scope, proof = checked.environment(), item.scope_before(), _proof_of(item)
    symbols = [key for key in checked.memos[item.index].dependencies.keys if key.startswith("'")]
    patterns = [each.pattern for key in symbols for each in scope.interpretations(key)[:1]]
    proof = replace(proof, named=[*proof.named, *constants_of(patterns)])
    is_more_than_missing = any(found.code not in _UNKNOWN for found in removed)
    if is_more_than_missing and not (_is_proof(item) and _assumes_no_more(visible, proof)):
        return False
    if not supplied.isdisjoint(_unnamed_assumptions(visible, proof)):
        return False
    names = {item.document.text[found.start : found.end] for found in removed if found.code == "unknown-name"}
    names |= {const.name for const in proof.named if const in supplied and item.mentions(const)}
    if len(names) > 1:  # a single letter among other missing names, as the `O` of `nat`, is no slip
        names = {name for name in names if len(name) > 1}
    errors = sum([item.start <= found.start < item.end for found in checked.errors if found.cause is None])
    excluded = {const.name for const in supplied}
    return not any(any(respellings(item, name, errors, excluded)) for name in sorted(names))


def _assumes_no_more(visible: FileEnvironment, proof: _Proof) -> bool:
    """The terms of an unfinished proof are not kept, so nothing tells what it assumes."""
    is_finished = all(visible.info(const).finished for const in proof.constants)
    return is_finished and not _unnamed_assumptions(visible, proof)


def _unnamed_assumptions(visible: FileEnvironment, proof: _Proof) -> list[Const]:
    added = visible.reachable(proof.constants) - visible.reachable(proof.named)
    return [info.const for info in map(visible.info, added) if not info.finished or info.is_axiom()]
