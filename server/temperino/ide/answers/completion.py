"""What may be typed at the cursor: names, keywords, the paths of includes and TeX spellings."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from typing import Final

from temperino.engine.disk.real_paths import real_path
from temperino.engine.document import CheckedItem, Document
from temperino.engine.text.words import NAME, Word, brackets, comments, line_start, one_line, words
from temperino.ide.answers.outline import match_rank
from temperino.ide.lookup.declarations import symbol_kind
from temperino.ide.lookup.followers import followers, is_word
from temperino.ide.lookup.sandbox import Sandbox
from temperino.ide.lookup.surroundings import (
    Surroundings,
    in_script,
    named_variables,
    surroundings,
    tokens_of_step,
)
from temperino.kernel.terms import GENERATED, Const, Term
from temperino.syntax import tex
from temperino.syntax.lexer import STRING, UNCLOSED
from temperino.syntax.tables.lalr import COMMAND, STEP, row_of

MAX_OFFERED: Final = 100
_MAX_TRIED: Final = 1_500  # names whose type is tried against the expected one
_TYPE_WIDTH: Final = 100
_NAME_BEFORE: Final = re.compile(rf"(?<![a-zA-Z0-9_]){NAME.pattern}\Z")
_NAME_AFTER: Final = re.compile(r"[a-zA-Z0-9_']*")
_TEX: Final = re.compile(r"\\([a-zA-Z][a-zA-Z0-9]*)?\Z")
_INCLUDE: Final = re.compile(r'\binclude\s+(?:alias\s+)?"([^"]*)\Z')
_TERM_WORDS: Final = ("match", "let", "Prop", "Type[0]", "CProp[0]", "with", "return", "in")
_BINDING: Final = ("#", "as", "assume", "letin", "let", "obtain", "λ", "∀", "Π", "∃")
# For the commands that declare no object, the tokens after which terms or names come.
_TERM_OPENERS: Final[dict[str, tuple[str, ...]]] = {
    **dict.fromkeys(("include", "alias", "universe"), ()),
    **{word: (word,) for word in ("check", "coercion", "discriminator")},
    **dict.fromkeys(("notation", "inverter"), ("for",)),
    "interpretation": ("=",),
    "unification": ("hint",),
}
_Option = tuple[str, Const | None, Term]  # a name, its constant unless it is a variable, and its type


@dataclass(frozen=True)
class Candidate:
    """`kind` is `keyword`, `variable`, `file`, `folder`, `symbol`, or a constant's `symbol_kind`."""

    label: str
    kind: str
    text: str
    detail: str = ""
    fits: bool = False


@dataclass(frozen=True)
class Completions:
    """The candidates, best first. Each replaces the text from `start` to the cursor."""

    start: int
    candidates: list[Candidate] = field(default_factory=list)


def completions(document: Document, offset: int, only_special: bool = False) -> Completions:
    """What may be typed at the offset. With `only_special`, nothing but paths and TeX spellings."""
    text = document.text
    line = text[max(line_start(text, offset), offset - 1000) : offset]
    if (found := _TEX.search(line)) is not None:
        return Completions(offset - len(found[0]), _spellings(found[1] or ""))
    if (found := _INCLUDE.search(line)) is not None:
        folder, _, prefix = found[1].rpartition("/")
        return Completions(offset - len(prefix), _paths(document, folder))
    prefix = found[0] if (found := _NAME_BEFORE.search(line)) is not None else ""
    start = offset - len(prefix)
    item = document.item_at(start - 1) if start else None
    if only_special or _is_quoted(text, 0 if item is None else item.start, start):
        return Completions(start)
    if item is None:
        return Completions(start, _keywords(_openers(COMMAND), prefix))
    rest = _NAME_AFTER.match(text, offset)
    return Completions(start, _words(item, start, offset if rest is None else rest.end(), prefix))


def _is_quoted(text: str, start: int, offset: int) -> bool:
    """Whether the offset is in a comment or a string."""
    if any(end > offset for _, end in comments(text, start, offset)):
        return True
    return any(word.kind == UNCLOSED for word in words(text, start, offset))


def _spellings(prefix: str) -> list[Candidate]:
    table = tex.table()
    names = [name for name in table if name.startswith(prefix) and table[name].isprintable()]
    names.sort(key=lambda name: (name != prefix, name not in tex.PREFERRED, len(name), name))
    return [Candidate("\\" + name, "symbol", table[name], table[name]) for name in names[:MAX_OFFERED]]


def _paths(document: Document, folder: str) -> list[Candidate]:
    found: dict[str, Candidate] = {}
    for root in document.include_folders():
        try:
            entries = sorted(os.scandir(os.path.join(root, folder)), key=lambda entry: entry.name)
        except (OSError, ValueError):
            continue
        for entry in entries:
            if entry.name.startswith(".") or not entry.name.isprintable():
                continue
            if os.path.isdir(entry.path):
                found.setdefault(entry.name, Candidate(entry.name + "/", "folder", entry.name + "/"))
            elif entry.name.endswith(".ma") and real_path(entry.path) != document.path:
                found.setdefault(entry.name, Candidate(entry.name, "file", entry.name))
    return list(found.values())


def _openers(start: int) -> list[str]:
    """The keywords that start a command or a step. Search options may too, but are too rare to offer."""
    options = row_of(row_of(STEP)["/"]).keys() - {"by"}
    return sorted(symbol for symbol in row_of(start) if is_word(symbol) and symbol not in options)


def _keywords(offered: list[str], prefix: str) -> list[Candidate]:
    return [Candidate(word, "keyword", word) for word in dict.fromkeys(offered) if word.startswith(prefix)]


def _words(item: CheckedItem, start: int, end: int, prefix: str) -> list[Candidate]:
    text = item.document.text
    scripted = in_script(item, start)
    in_first_column = start == line_start(text, start)
    if not scripted and start >= item.end and not item.syntax.errors:
        return _keywords(_openers(COMMAND), prefix)
    tokens = tokens_of_step(item, start) if scripted else words(text, item.start, start, item.scope_before())
    offered, takes_name = _due_in_step(tokens) if scripted else _due_in_command(tokens)
    if in_first_column:
        offered += _openers(COMMAND)
    names = _names(item, start, end, prefix, tokens) if takes_name else []
    keywords = _keywords(offered, prefix)
    if in_first_column and prefix:
        return keywords + names
    near = [each for each in names if each.fits or match_rank(prefix, each.label) in (0, 1)]
    return near + keywords + names[len(near) :]


def _next(start: int, tokens: list[Word], otherwise: str) -> tuple[frozenset[str], list[str]]:
    """The symbols that the grammar has after the last token, and the words among them."""
    table = followers(start)
    last = "." if not tokens else "<string>" if tokens[-1].kind == STRING else tokens[-1].text
    symbols = table.get(last) or table[otherwise]
    return symbols, sorted(symbol for symbol in symbols if is_word(symbol))


def _due_in_term(tokens: list[Word]) -> tuple[list[str], bool]:
    """The keywords that may come next, and whether a name in scope may."""
    index = len(tokens) - 1
    while index >= 2 and tokens[index].text == ",":
        index -= 2
    is_level = tokens[-1].text == "[" and tokens[index - 1].text in ("Type", "CProp")
    return ([], False) if is_level or tokens[index].text in _BINDING else (list(_TERM_WORDS), True)


def _due_in_step(tokens: list[Word]) -> tuple[list[str], bool]:
    unclosed = [word.text for word in brackets(tokens)[1]]
    if "(" in unclosed or "{" in unclosed:
        return _due_in_term(tokens)
    last = tokens[-1].text if tokens else "."
    symbols, offered = _next(STEP, tokens, "<atom>")
    if "<end>" in symbols:  # the step may be over, so whatever starts one is among them
        offered = [word for word in offered if word not in row_of(STEP) or last == "/"]
        offered += [] if last in ("-", "by", *_BINDING) else _openers(STEP)
    is_due = last in followers(STEP) and not symbols.isdisjoint(["<atom>", "<ident>"])
    return offered, is_due and last not in _BINDING


def _due_in_command(tokens: list[Word]) -> tuple[list[str], bool]:
    texts = [word.text for word in tokens]
    first, last = texts[0], texts[-1]
    unclosed = brackets(tokens)[1]
    offered = _next(COMMAND, tokens, "<term>" if len(tokens) > 2 else "<ident>")[1]
    if first in _TERM_OPENERS:
        is_due = not set(_TERM_OPENERS[first]).isdisjoint(texts)
    elif first in ("inductive", "coinductive", "record") and last in ("≝", "|", "{", ";"):
        is_due = any(word.text != "{" for word in unclosed)  # else a constructor or a field is named
    elif len(unclosed) == 1 and last in ("(", ","):  # a parameter's name, or a term
        before = tokens[: tokens.index(unclosed[0])]
        pairs = brackets(before)[0]
        outside = (w for w in before if not any(left.start < w.start < right.start for left, right in pairs))
        is_due = any(word.text in (":", "≝") for word in outside) or ":" in texts[len(before) :]
    else:
        is_due = ":" in texts or "≝" in texts or last == "on"
    if not is_due:
        return ([] if unclosed else offered), False
    keywords, takes_name = _due_in_term(tokens)
    return keywords + (offered if takes_name and not unclosed else []), takes_name


def is_pattern(tokens: list[Word]) -> bool:
    """Whether a pattern of a `match` comes next."""
    unclosed = brackets(tokens)[1]
    if not unclosed or unclosed[-1].text != "[" or tokens[-1].text not in ("[", "|"):
        return False
    return tokens[tokens.index(unclosed[-1]) - 1].text == "with"


def _names(item: CheckedItem, start: int, end: int, prefix: str, tokens: list[Word]) -> list[Candidate]:
    """The names in scope: first those that fit the expected type, then by likeness to the prefix."""
    sandbox = Sandbox(item)
    pattern = is_pattern(tokens)
    here = surroundings(sandbox, item, start, end, pattern)
    options: list[_Option] = [(name, None, type) for name, type in named_variables(here.context)]
    hidden = {name for name, _, _ in options}
    if tokens[-1].text != "-" or not in_script(item, start):
        options += [each for each in _constants(item, sandbox, here, prefix) if each[0] not in hidden]
    ranked = []
    for index, (name, const, type) in enumerate(options):
        close = match_rank(prefix, name)
        if close is None or (
            pattern and (const is None or symbol_kind(item.document, const) != "constructor")
        ):
            continue
        fits = here.inductive is not None or (
            here.expected is not None
            and sandbox.arguments_to_fit(here.context, type, here.expected) is not None
        )
        ranked.append((not fits, close, index))
    found = []
    for misfit, _, index in sorted(ranked)[:MAX_OFFERED]:
        name, const, type = options[index]
        shown = one_line(item.printer.term(here.context, type, 10 * _TYPE_WIDTH), _TYPE_WIDTH)
        kind = "variable" if const is None else symbol_kind(item.document, const)
        found.append(Candidate(name, kind, name, shown, not misfit))
    return found


def _constants(item: CheckedItem, sandbox: Sandbox, here: Surroundings, prefix: str) -> list[_Option]:
    if here.inductive is not None:
        constants = sandbox.env.inductive(here.inductive).constructors
    else:
        files = [*(each.module for each in item.document.included()), item.document.module]
        order = {module: -index for index, module in enumerate(files)}
        close = {
            name: rank for name in sandbox.scope.names() if (rank := match_rank(prefix, name)) is not None
        }
        constants = [const for name in close for const in dict.fromkeys(sandbox.scope.constants(name))]
        constants.sort(
            key=lambda c: (close[c.name], c.variant == GENERATED, order.get(c.module, -len(files)))
        )
    item.document.poll()
    found = [(const, item.document.globals.declaration(const)) for const in constants[:_MAX_TRIED]]
    return [(const.name, const, declaration.type) for const, declaration in found if declaration is not None]
