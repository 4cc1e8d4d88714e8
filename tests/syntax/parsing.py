"""Parsing whole texts, and showing trees with every parenthesis."""

import dataclasses

from temperino.syntax import commands, tree
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import Scope
from temperino.syntax.terms.notation import decompose


def parse(text, scope=None):
    scope = scope or Scope()
    offset, items = 0, []
    while item := parse_item(text, offset, scope):
        assert offset <= item.start < item.end <= len(text)
        if isinstance(item.command, commands.DeclareNotation):
            for key, value in item.command.bindings:
                scope.bind(key, value)
        items.append(item)
        offset = item.end
    return items


def errors(text):
    return [error for item in parse(text) for error in item.errors]


def term(text, notation=""):
    items = parse(f"{notation} definition d ≝ {text} .")
    assert not [error for item in items for error in item.errors]
    return items[-1].command.body


def show(value):
    """Nodes as S-expressions; commands and steps as `Class(field, …)`, without their ranges."""
    if isinstance(value, tree.Broken):
        return "BROKEN"
    if isinstance(value, tree.Node):
        kind, text, parts = decompose(value)
        shown = [show(part) for part in parts if part is not None]
        if kind == "binder":
            return ":".join([text, *shown])
        label = {"apply": "", "name": text, "number": text, "symbol": "'" + text, "branch": text + " ⇒"}
        label |= {"hole": "?", "vector": "…", "selected": "%", "lambda": "λ", "product": "∀"}
        head = label.get(kind, f"{kind} {text}".strip())
        return f"({' '.join([head, *shown]).strip()})" if shown else head
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value) if field.name not in ("start", "end")]
        return f"{type(value).__name__}({', '.join(show(getattr(value, name)) for name in fields)})"
    if isinstance(value, (list, tuple)):
        return f"[{', '.join(show(part) for part in value)}]"
    return str(value)


def one_error(marked):
    """The only error of a text, which must lie between ⟪ and ⟫; and the items."""
    text = marked.replace("⟪", "").replace("⟫", "")
    items = parse(text)
    [error] = [error for item in items for error in item.errors]
    assert f"{text[: error.start]}⟪{text[error.start : error.end]}⟫{text[error.end :]}" == marked
    return error, items
