"""Tests as marked-up source text, and a world in which to refine single terms."""

import re
from functools import cache
from pathlib import Path

from temperino.engine.commands.elaborate import elaborate
from temperino.engine.commands.environment import environment_for
from temperino.engine.disk.files import Files
from temperino.engine.disk.real_paths import real_path
from temperino.engine.disk.search_path import search_path
from temperino.engine.repairs.reporting import Reporting
from temperino.engine.runtime import on_large_stack
from temperino.engine.text.decoding import normalize
from temperino.engine.workspace import Workspace
from temperino.kernel import terms
from temperino.kernel.environment import GlobalEnvironment
from temperino.kernel.terms import EMPTY, Const
from temperino.printer import Printer
from temperino.refiner.disambiguation.passes import refine
from temperino.refiner.instantiation import instantiate
from temperino.refiner.rules import Refiner
from temperino.syntax.lexer import END, Lexer
from temperino.syntax.parser import parse_item
from temperino.syntax.scope import Scope
from temperino.syntax.terms.term_parser import TermParser

COMPILED = not terms.__file__.endswith(".py")
PRELUDE = Path(__file__).parent / "conformance" / "prelude.ma"


@cache
def _workspace():
    return Workspace(Files(search_path(())))


def check_case(text, fixes=False):
    """What `api.check` gives for a file beside the prelude, but each include is checked only once."""
    workspace, path = _workspace(), real_path(PRELUDE.with_name("case.ma"))
    workspace.set_text(path, normalize(text))
    try:
        return on_large_stack(lambda: Reporting(fixes).report(workspace, workspace.check(path)))
    finally:
        workspace.modules.pop(path, None)  # so that the next case reuses nothing of this one


def check_source(source):
    """The report on a file that includes the conformance prelude, then holds the source."""
    return check_case('include "prelude.ma".\n' + source)


def expect(marked, goals=(), **statuses):
    """The errors are exactly the ⟪marked⟫ ranges, and the open goals have the given types."""
    report = check_source(re.sub("[⟪⟫]", "", marked))
    text = report.text
    for offset, mark in sorted(
        [(e.start, "⟪") for e in report.errors] + [(e.end, "⟫") for e in report.errors], reverse=True
    ):
        text = text[:offset] + mark + text[offset:]
    assert text.partition("\n")[2] == marked, [error.message for error in report.errors]
    assert "internal-error" not in [error.code for error in report.errors]
    assert [goal.type for goal in report.goals] == list(goals)
    found = {each.name: each.status for each in report.objects}
    if "⟪" not in marked and not goals:
        statuses = dict.fromkeys(found, "ok") | statuses
    assert {name: found.get(name) for name in statuses} == statuses
    return report


class World:
    """The prelude and some more declarations, all of them correct."""

    def __init__(self, declarations=""):
        self.scope = Scope()
        self.constants = {}
        self.globals = GlobalEnvironment()
        source, offset = PRELUDE.read_text("utf-8") + declarations, 0
        while item := parse_item(source, offset, self.scope):
            outcome = elaborate(item, self.scope, self.env(), self.constant)
            assert item.errors + [each for each in outcome.diagnostics if each.code != "not-matita"] == []
            offset = item.end

    def constant(self, name, variant):
        return self.constants.setdefault((name, variant), Const("test", name, variant))

    def __getitem__(self, name):
        return self.scope.constants(name)[0]

    def env(self, poll=None):
        return environment_for(self.globals, self.scope, poll)

    def refiner(self):
        return Refiner(self.env(), self.scope, False)

    def parse(self, text):
        parser = TermParser(Lexer(text, 0, len(text), self.scope))
        node = parser.term()
        assert parser.lexer.token.kind == END, text
        return node

    def refine(self, text, expected=None):
        """The refined term and its type. `expected` is a term or a text. Raises `RefineError`."""
        refiner, node = self.refiner(), self.parse(text)
        if isinstance(expected, str):
            expected = self.refine(expected)[0]
        if expected is None:
            term, expected = refine(refiner, lambda: refiner.infer(EMPTY, node), recover=False)
        else:
            term = refine(refiner, lambda: refiner.check(EMPTY, node, expected), recover=False)
        return instantiate(term), instantiate(expected)

    def show(self, term, width=10_000):
        return Printer(self.scope, self.env()).term(EMPTY, term, width)

    def infer(self, text):
        term, type = self.refine(text)
        return f"{self.show(term)} : {self.show(type)}"

    def force(self, text, expected):
        return self.show(self.refine(text, expected)[0])
