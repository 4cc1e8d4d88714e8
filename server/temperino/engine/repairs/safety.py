"""Which fixes may be made without asking: those that give nothing a meaning that its author did not write."""

from __future__ import annotations

from dataclasses import dataclass

from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_environment import ConstantInfo, FileEnvironment
from temperino.engine.core.scope_table import Bound
from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.editing import applied
from temperino.engine.text.words import words
from temperino.engine.workspace import Workspace
from temperino.kernel.errors import KernelError
from temperino.kernel.limits import LimitError
from temperino.kernel.retyping import Retyper
from temperino.kernel.terms import EMPTY, Const
from temperino.kernel.traverse import constants_of
from temperino.syntax.diagnostics import Edit
from temperino.syntax.scope import is_name_key
from temperino.syntax.steps import Intro
from temperino.syntax.tree import Binder
from temperino.syntax.walk import walk


@dataclass(frozen=True)
class _Proof:
    """What an edited item declared, and the constants that its statement and its text named."""

    constants: list[Const]
    named: list[Const]


def are_safe(workspace: Workspace, edits: dict[str, list[Edit]], paths: list[str]) -> bool:
    """Whether the edits of each file, all made together, harm none of these files, nor any that they include.

    An edit either lies in the body of a faulty item, or adds an `include` between items.
    """
    named = [workspace.check(path) for path in dict.fromkeys([*edits, *paths])]
    files = {file.path: file for each in named for file in [*each.included, each]}
    proofs = []
    for path, changes in edits.items():
        document = Document(workspace, files[path])
        items = {item.index: item for edit in changes if (item := _edited_item(document, edit)) is not None}
        if not all(_is_proof(item) for item in items.values()):
            return False
        proofs += [(path, _proof_of(item)) for item in items.values()]
    affected = [file for file in files.values() if any(each.path in edits for each in [file, *file.included])]
    with workspace.supposing({path: applied(files[path].text, changes) for path, changes in edits.items()}):
        return all(_is_unharmed(workspace, file) for file in affected) and all(
            _assumes_no_more(workspace.check(path).environment(), proof) for path, proof in proofs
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
    return _Proof(item.constants, [*named, *constants_of([env.type_of(each) for each in item.constants])])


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


def _assumes_no_more(visible: FileEnvironment, proof: _Proof) -> bool:
    """The terms of an unfinished proof are not kept, so nothing tells what it assumes."""
    if not all(visible.info(const).finished for const in proof.constants):
        return False
    added = visible.reachable(proof.constants) - visible.reachable(proof.named)
    return all(info.finished and not info.is_axiom() for info in map(visible.info, added))
