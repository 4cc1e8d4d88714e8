"""The requests and commands that the server offers, and the parameters of those that are its own.

Both processes load this: the server registers each with pygls, and the worker has its handler in `features`.
"""

from __future__ import annotations

from typing import Final

import attrs
from lsprotocol import types

GOALS: Final = "temperino/goals"
TEX_NAMES: Final = "temperino/texNames"
WAIT_FOR_DIAGNOSTICS: Final = "temperino/waitForDiagnostics"
FILE_PROGRESS: Final = "temperino/fileProgress"

SHOW_TYPE: Final = "temperino.showType"
SHOW_NORMAL_FORM: Final = "temperino.showNormalForm"
FIND_LEMMAS: Final = "temperino.findLemmas"
SEARCH: Final = "temperino.searchProof"
APPLY: Final = "temperino.applyAction"
INSTALL_LIBRARY: Final = "temperino.installLibrary"

ACTION_KINDS: Final = [types.CodeActionKind.QuickFix, types.CodeActionKind.RefactorRewrite]
TOKEN_TYPES: Final = {
    "keyword": types.SemanticTokenTypes.Keyword,
    "variable": types.SemanticTokenTypes.Parameter,
    "type": types.SemanticTokenTypes.Type,
    "constructor": types.SemanticTokenTypes.EnumMember,
    "field": types.SemanticTokenTypes.Property,
    "function": types.SemanticTokenTypes.Function,
}

REQUESTS: Final[dict[str, object]] = {
    types.TEXT_DOCUMENT_CODE_ACTION: types.CodeActionOptions(ACTION_KINDS),
    types.TEXT_DOCUMENT_COMPLETION: types.CompletionOptions(trigger_characters=list('\\"/@')),
    types.TEXT_DOCUMENT_DECLARATION: None,
    types.TEXT_DOCUMENT_DEFINITION: None,
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: None,
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: None,
    types.TEXT_DOCUMENT_FOLDING_RANGE: None,
    types.TEXT_DOCUMENT_HOVER: None,
    types.TEXT_DOCUMENT_INLAY_HINT: None,
    types.TEXT_DOCUMENT_PREPARE_RENAME: None,
    types.TEXT_DOCUMENT_REFERENCES: None,
    types.TEXT_DOCUMENT_RENAME: None,
    types.TEXT_DOCUMENT_SELECTION_RANGE: None,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: types.SemanticTokensLegend(
        [each.value for each in TOKEN_TYPES.values()], [types.SemanticTokenModifiers.Declaration.value]
    ),
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: None,
    types.TEXT_DOCUMENT_SIGNATURE_HELP: types.SignatureHelpOptions(trigger_characters=[" "]),
    types.WORKSPACE_SYMBOL: None,
    GOALS: None,
    TEX_NAMES: None,
    WAIT_FOR_DIAGNOSTICS: None,
}
"""Each with the options from which pygls makes the server's capability."""


@attrs.define
class Switches:
    implicit: bool | None = None
    coercions: bool | None = None
    notation: bool | None = None


_NATURAL: Final = attrs.validators.optional(attrs.validators.ge(0))


@attrs.define
class Inspect:
    """Names a subterm, by its `position` in the rendered goals, or by `goal`, `hypothesis` and `span`."""

    position: types.Position | None = None
    goal: int | None = attrs.field(default=None, validator=_NATURAL)
    hypothesis: int | None = attrs.field(default=None, validator=_NATURAL)
    span: tuple[int, int] | None = None
    steps: bool | None = None


@attrs.define
class GoalsParams(types.TextDocumentPositionParams):
    display: Switches | None = None
    subterms: bool | None = None
    inspect: Inspect | None = None


@attrs.define
class Selection:
    """With `announce` the result is shown as a message too, since editors drop that of a code action."""

    uri: str
    range: types.Range
    announce: bool | None = None


@attrs.define
class Cursor:
    uri: str
    position: types.Position


@attrs.define
class LemmaSearch(Cursor):
    pattern: str


@attrs.define
class PendingEdit:
    """A code action for an editor that takes only commands. It is for that `version` of the file."""

    uri: str
    version: int
    title: str
    edit: types.WorkspaceEdit


PARAMS: Final[dict[str, type]] = {
    GOALS: GoalsParams,
    WAIT_FOR_DIAGNOSTICS: types.VersionedTextDocumentIdentifier,
}
COMMANDS: Final[dict[str, type]] = {
    SHOW_TYPE: Selection,
    SHOW_NORMAL_FORM: Selection,
    FIND_LEMMAS: LemmaSearch,
    SEARCH: Cursor,
    APPLY: PendingEdit,
}
"""Those that the worker runs, each with the type of its one argument."""
