"""`temperino/texNames`: what editors replace `\\name` with, so that none keeps a copy of the table."""

from __future__ import annotations

from temperino.lsp.methods import TEX_NAMES
from temperino.lsp.registry import Needs, request
from temperino.lsp.view import Editor
from temperino.syntax import tex


@request(TEX_NAMES, Needs.TEXT)
def answer_tex_names(_editor: Editor, _params: None) -> dict[str, str]:
    """A name that stands for a blank or an invisible character is better left as typed."""
    return {name: symbol for name, symbol in tex.table().items() if symbol.isprintable()}
