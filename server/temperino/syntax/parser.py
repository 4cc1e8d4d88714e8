"""Items: a command with its script. Whatever the text, parsing yields items that cover it."""

from __future__ import annotations

from typing import Final, final

from temperino.syntax import commands as c
from temperino.syntax import recovery
from temperino.syntax.diagnostics import Diagnostic
from temperino.syntax.leniency import lenient_readings
from temperino.syntax.lexer import END, IDENT, Lexer, ParseError, token_spans
from temperino.syntax.messages import closes_comment, unknown_word
from temperino.syntax.scope import Scope
from temperino.syntax.steps import Qed, Step, Unreadable
from temperino.syntax.tables import build_commands, build_steps
from temperino.syntax.tables.lalr import COMMAND, STEP, Driver, row_of
from temperino.syntax.terms.term_parser import TermParser

__all__ = ["parse_item", "token_spans"]

_OBJECTS: Final = (c.Define, c.DefineRecursive, c.DefineInductive, c.DefineRecord)
_SCRIPTED: Final = (*_OBJECTS, c.DeclareCoercion, c.DeclareInverter, c.DeclareDiscriminator)
_STEP_ACTIONS: Final = {**build_commands.ACTIONS, **build_steps.ACTIONS}
_UNSUPPORTED_TACTICS: Final = ("screenshot", "print_stack")


def parse_item(text: str, offset: int, scope: Scope) -> c.Item | None:
    """The first item from `offset` on, or None if only blanks and comments are left."""
    lexer = Lexer(text, offset, len(text), scope)
    if lexer.token.kind == END:
        return None
    return _ItemParser(lexer).item()


def _run(driver: Driver) -> object:
    try:
        return driver.run()
    except RecursionError:  # only on a stack smaller than the checker's own
        lexer = driver.lexer
        start, end = driver.starts[0], max(lexer.last_end, driver.starts[0] + 1)
        raise ParseError(start, end, "a term is nested too deep for the stack", "limit") from None


@final
class _ItemParser:
    def __init__(self, lexer: Lexer) -> None:
        self.lexer = lexer
        self.terms = TermParser(lexer)
        self.errors: list[Diagnostic] = []
        self.aliases_end = 0  # where a run of `alias` commands inside the script ends

    def item(self) -> c.Item:
        lexer = self.lexer
        start = lexer.start
        command = self.command()
        script = self.script(command) if isinstance(command, _SCRIPTED) and not self.errors else []
        events = self.terms.expander.events + lenient_readings(lexer, start, command)
        # A token ends where the next character does not continue it; a URI needs two to tell.
        return c.Item(start, lexer.last_end, command, script, self.errors, lexer.horizon + 2, events)

    def report(self, error: ParseError) -> None:
        self.errors.append(
            Diagnostic(error.start, error.end, error.code, error.message, suggestions=error.suggestions)
        )
        self.terms.restart()

    def cut(self, offset: int, limit: int) -> None:
        """Get ready to read again what follows `offset`, as if the text ended at `limit`."""
        self.lexer.limit = limit
        self.lexer.rewind(offset)
        self.terms.restart()

    def command(self) -> c.Command | None:
        lexer = self.lexer
        offset, word = lexer.last_end, lexer.token.text
        if word not in recovery.COMMAND_WORDS:
            if word in recovery.UNSUPPORTED_WORDS:
                self.report(ParseError(lexer.start, lexer.end, f"`{word}` is not supported", "unsupported"))
            else:
                self.report(unknown_word(lexer, "a command", recovery.COMMAND_WORDS))
            recovery.skip_command(lexer, offset, lexer.start)
            return None
        driver = Driver(self.terms, build_commands.ACTIONS, COMMAND)
        try:
            command = _run(driver)
        except ParseError as error:
            cut_short = lexer.token.kind == END and error.end >= lexer.last_end
            limit = recovery.swallowed_command(lexer, offset, error.start)
            if limit >= 0:
                self.cut(offset, limit)
                return self.command()
            self.report(error)
            recovery.skip_command(lexer, offset, error.start)
            return self.salvage(driver, error, cut_short)
        assert isinstance(command, c.Command)
        return command

    def salvage(self, driver: Driver, error: ParseError, cut_short: bool) -> c.Command | None:
        """What later items need of a broken command: its names and statements, or all but its full stop."""
        whole = cut_short and driver.lacks_only_the_stop()
        try:
            command = driver.finish(error, cut_short)
        except ParseError:
            return None
        if not isinstance(command, c.Command) or not (whole or isinstance(command, _OBJECTS)):
            return None
        build_commands.mark_lost_bodies(command, error)
        return command

    def script(self, command: object) -> list[Step]:
        lexer = self.lexer
        awaited = isinstance(command, c.Define) and command.body is None and command.kind != "axiom"
        steps: list[Step] = []
        while lexer.token.kind != END:
            begun = awaited or bool(steps)
            if recovery.at_command_word(lexer) and not (begun and self.at_aside()):
                break
            if not begun and not self.at_step():
                break  # more likely a misspelt command than the script of a finished object
            step = self.step()
            steps.append(step)
            if isinstance(step, Qed):
                if not lexer.accept("."):
                    self.report(ParseError(step.start, step.end, "expected `.` after this"))
                break
        return steps

    def at_aside(self) -> bool:
        """Whether the command under the cursor is one that a script may hold, and is in one."""
        lexer = self.lexer
        if not lexer.at("alias"):
            return lexer.at("check")
        if lexer.start >= self.aliases_end:
            offset = lexer.last_end
            recovery.after_aliases(lexer)
            self.aliases_end = lexer.start if self.at_step() and not recovery.at_command_word(lexer) else 0
            lexer.rewind(offset)
        return lexer.start < self.aliases_end

    def at_step(self) -> bool:
        lexer = self.lexer
        token = lexer.token
        if token.text in row_of(STEP):
            return not closes_comment(lexer)
        return (token.kind == IDENT or token.text.isdigit()) and lexer.peek().text in (":", ",")

    def step(self) -> Step:
        lexer = self.lexer
        offset, start, word = lexer.last_end, lexer.start, lexer.token.text
        try:
            if word in _UNSUPPORTED_TACTICS:
                raise ParseError(start, lexer.end, f"`{word}` is not supported", "unsupported")
            if not self.at_step():
                raise unknown_word(lexer, "a tactic", [*row_of(STEP), *recovery.COMMAND_WORDS])
            step = _run(Driver(self.terms, _STEP_ACTIONS, STEP))
        except ParseError as error:
            limit = recovery.swallowed_command(lexer, offset, error.start)
            if limit >= 0:
                return self.shorter_step(offset, limit)
            self.report(error)
            recovery.skip_branch(lexer, offset, error.start)
            return Unreadable(start, lexer.last_end)
        assert isinstance(step, Step)
        limit = recovery.borrowed_word(lexer, start)
        return step if limit < 0 else self.shorter_step(offset, limit)

    def shorter_step(self, offset: int, limit: int) -> Step:
        outer = self.lexer.limit
        self.cut(offset, limit)
        step = self.step()
        self.cut(step.end, outer)
        return step
