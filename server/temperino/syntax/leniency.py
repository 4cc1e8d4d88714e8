"""What the parser lets pass in an item, and Matita's does not."""

from __future__ import annotations

from temperino.syntax import commands, tree
from temperino.syntax.diagnostics import Edit, Fix
from temperino.syntax.events import Event, Kind
from temperino.syntax.lexer import LOOK_ALIKES, Lexer, token_spans
from temperino.syntax.terms.rules import look_alike_key


def lenient_readings(lexer: Lexer, start: int, command: commands.Command | None) -> list[Event]:
    """The lexer has just read the item, from `start` on."""
    events = list(command.events) if isinstance(command, commands.DeclareNotation) else []
    if isinstance(command, commands.DefineRecursive):
        binders = [binder for function in command.functions for binder in function.params]
        events += [Event(Kind.BARE_UNDERSCORE, each.start, each.end) for each in binders if _is_bare(each)]
    strangers = [
        each for each in LOOK_ALIKES if each in lexer.tokens and not lexer.scope.get(look_alike_key(each))
    ]
    is_record = isinstance(command, commands.DefineRecord)
    spans = token_spans(lexer.text, start, lexer.last_end) if strangers or is_record else []
    words = [lexer.text[first:last] for first, last in spans]
    for index, (first, last) in enumerate(spans):
        if words[index] in strangers:
            fix = Fix("Change to Matita's bracket", (Edit(first, last, LOOK_ALIKES[words[index]]),))
            events.append(Event(Kind.LOOK_ALIKE_BRACKET, first, last, None, (fix,)))
        elif is_record and words[index : index + 3] == [";", "}", "."]:
            fix = Fix("Remove it", (Edit(first, last, ""),))
            events.append(Event(Kind.FINAL_SEMICOLON, first, last, None, (fix,)))
    return events


def _is_bare(binder: tree.Binder) -> bool:
    return binder.name == "_" and binder.type is None
