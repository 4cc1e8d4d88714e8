"""Checking that an export means what its sources do, by reading it again and comparing kernel terms."""

from __future__ import annotations

import os
from collections.abc import Callable

from temperino.engine import cleanup
from temperino.engine.cache.folder import Cache
from temperino.engine.comparison import same_terms
from temperino.engine.core.checked_file import CheckedFile
from temperino.engine.core.file_environment import ConstantInfo
from temperino.engine.disk.files import Files, system_name
from temperino.engine.workspace import Workspace
from temperino.export.blocks import Block, terms_of
from temperino.export.development import Development
from temperino.export.folder import Refused, save
from temperino.kernel.declarations import Constructor, Fixpoint, Inductive
from temperino.kernel.terms import GENERATED, Const, Declaration

Check = Callable[[Workspace, list[str]], object]
"""Checks these files ahead of time, perhaps on several processes."""


def verified(files: list[CheckedFile], places: dict[str, str], check: Check) -> Development:
    """The export of `files`, without any object whose text would be read as another term, or as none."""
    omitted: dict[Const, str] = {}
    while True:
        development = Development(files, places, omitted)
        with cleanup.temporary_folder() as temporary:
            folder = os.path.join(os.path.realpath(temporary), "export")
            save(folder, development.texts())
            workspace = Workspace(Files([]), Cache(os.path.join(temporary, "cache")))
            paths = {
                module: workspace.files.real(os.path.join(folder, system_name(page.file)))
                for module, page in development.pages.items()
            }
            check(workspace, list(paths.values()))
            copies = {module: workspace.check(path) for module, path in paths.items()}
            faults = _faults(development, copies)
        if faults.keys() - omitted.keys():
            omitted |= faults
            continue
        for module, copy in copies.items():
            if copy.errors or any(const.module == module for const in faults):
                raise Refused(f"{development.pages[module].file}: its export is misread, which is a bug")
        return development


def _faults(development: Development, copies: dict[str, CheckedFile]) -> dict[Const, str]:
    """Why each block is misread, by its first constant. One that fails through another is not listed."""
    read = {
        (module, each.const.name, each.const.variant): each
        for module, copy in copies.items()
        for each in copy.declared
    }
    blocks = development.helpers + [block for block, _ in development.blocks]
    infos: dict[Const, ConstantInfo] = {}
    for const in (const for block in blocks for const in block.members):
        variant = 0 if const.variant == GENERATED else const.variant  # it is written as a definition
        found = read.get((const.module, development.names.own(const), variant))
        if found is not None and found.const not in copies[const.module].flaws:
            infos[const] = found
    images = {const: info.const for const, info in infos.items()}
    faults: dict[Const, str] = {}
    for block in blocks:
        if not all(const in infos for const in block.members):
            if all(const in infos for const in block.mentions()):
                faults[block.leader] = "written out in full, it does not check"
        elif not _is_same(block, infos, images):
            faults[block.leader] = "written out in full, it would have another meaning"
    return faults


def _is_same(block: Block, infos: dict[Const, ConstantInfo], images: dict[Const, Const]) -> bool:
    for const, written in block.members.items():
        read = infos[const].declaration()
        if _shape(written) != _shape(read) or not same_terms(terms_of(written), terms_of(read), images):
            return False
    return True


def _shape(declaration: Declaration) -> object:
    """What a declaration says besides its terms."""
    if isinstance(declaration, Inductive):
        return Inductive, declaration.params, declaration.coinductive, len(declaration.constructors)
    if isinstance(declaration, Constructor):
        return Constructor, declaration.index
    return (Fixpoint, declaration.decreasing) if isinstance(declaration, Fixpoint) else type(declaration)
