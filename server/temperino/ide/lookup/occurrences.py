"""What each name of an item refers to.

Binding is worked out from the syntax, which is quick and also covers text that failed to check. The refiner's
info nodes, which may cost a run of the script, only settle overloaded names and hypotheses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final

from temperino.engine.document import CheckedItem
from temperino.engine.text.words import words
from temperino.ide.lookup.declarations import declared, symbol_kind
from temperino.kernel.terms import Const, Var
from temperino.refiner import info
from temperino.syntax import commands, steps, tree
from temperino.syntax.lexer import IDENT, STRING
from temperino.syntax.walk import children, parts

_BINDING_STEPS: Final = (
    *(steps.Intro, steps.CaseFirst, steps.LetIn, steps.Assume, steps.Suppose, steps.NeedToProve),
    *(steps.Proved, steps.InductionHypothesis, steps.StartChain),
)
_SELF_AWARE: Final = (commands.DefineRecursive, commands.DefineInductive, commands.DefineRecord)

Target = Const | int | None
"""A constant, or where a variable is bound. None for an unknown name, or one that a tactic made up."""


@dataclass(frozen=True, eq=False)
class Locals:
    """The variables in scope, innermost first. `place` is where this one is bound."""

    name: str
    place: int
    outer: Locals | None


def visible(locals: Locals | None) -> Iterator[Locals]:
    while locals is not None:
        yield locals
        locals = locals.outer


@dataclass(eq=False)
class Occurrence:
    """A use or a binding of a name.

    It is not `written` if it comes from a notation's template, and is `ambiguous` if the name is overloaded
    and nothing has told its meaning.
    """

    name: str
    start: int
    end: int
    target: Target
    locals: Locals | None
    binds: bool = False
    written: bool = True
    ambiguous: bool = False


def resolved_by_syntax(item: CheckedItem) -> list[Occurrence]:
    """The names of an item in reading order, resolved by syntax alone, each to its latest meaning."""
    return _Resolver(item).run()


def occurrences(item: CheckedItem, name: str) -> list[Occurrence]:
    """All the names of the item. Those spelt `name` are resolved with the refiner's help, if need be."""
    found = resolved_by_syntax(item)
    named = [each for each in found if each.name == name]
    script = item.syntax.script
    in_script = bool(script) and any(each.start >= script[0].start for each in named)
    is_local = any(not isinstance(each.target, Const) for each in named)
    if any(each.ambiguous for each in named) or (in_script and is_local):
        _resolve_by_info(item, named)
    return found


def occurrence_at(item: CheckedItem, offset: int) -> Occurrence | None:
    """The name under the cursor, or else the one that ends just before it."""
    near = [each for each in resolved_by_syntax(item) if each.written and each.start <= offset <= each.end]
    if not near:
        return None
    last = near[-1]
    return next(each for each in occurrences(item, last.name) if each.written and each.start == last.start)


def _resolve_by_info(item: CheckedItem, named: list[Occurrence]) -> None:
    """Correct the targets of these occurrences from the refiner's info nodes.

    A step that runs on several goals may refer to a different binder in each. Those binders then count as
    one.
    """
    bound = item.info_between(item.start, item.end, (info.BINDER, info.UNTYPED_BINDER))
    binders = {node.context: node.start for node in bound}
    uses: dict[int, list[info.InfoNode]] = {}
    for node in item.info_between(item.start, item.end, (info.NAME,)):
        uses.setdefault(node.start, []).append(node)
    places = [each.start for each in named if each.binds and isinstance(each.target, int)]
    groups: list[set[int]] = []
    for each in named:
        found = uses.get(each.start, []) if each.written and not each.binds else []
        if found and isinstance(found[-1].term, Const):
            each.target, each.ambiguous = found[-1].term, False
        elif found and not (isinstance(each.target, Const) and each.target in item.constants):
            # A tactic that rebuilds the context leaves no link to the binder, and the guess then stands.
            entries = [n.context.entry(n.term.index) for n in found if isinstance(n.term, Var)]
            group = {binders[entry] for entry in entries if entry in binders}
            if not all(entry in binders for entry in entries):
                group |= _candidates(item, each, places)
            each.target, each.ambiguous = min(group, default=None), False
            groups.append(group)
    merged = {place: {place} for group in groups for place in group}
    for group in groups:
        union = {other for place in group for other in merged[place]}
        merged.update(dict.fromkeys(union, union))
    for each in named:
        if isinstance(each.target, int) and each.target in merged:
            each.target = min(merged[each.target])


def _candidates(item: CheckedItem, use: Occurrence, places: list[int]) -> set[int]:
    """The binders in scope that may have made the hypothesis: one for each branch that left a goal."""
    found = [entry.place for entry in visible(use.locals) if entry.name == use.name]
    if not found:
        return set([place for place in places if place < use.start][-1:])
    ends = _branch_ends(item.syntax.script)
    focused = {state.offset: state.focused for state in item.states}
    chosen: set[int] = set()
    covered: set[int] = set()
    for place in found:
        closed = [(start, end, last) for start, end, last in ends if start < place < end < use.start]
        if any(focused.get(last) == 0 for _, _, last in closed):
            continue
        if not closed:
            return chosen or {place}
        if closed[0][0] not in covered:
            covered.add(closed[0][0])
            chosen.add(place)
    return chosen or set(found[:1])


def _branch_ends(script: list[steps.Step]) -> list[tuple[int, int, int]]:
    """Where each branch starts and ends, and where its last step ends; inner branches first."""
    found: list[tuple[int, int, int]] = []
    starts: list[int] = []
    for index, step in enumerate(script):
        if isinstance(step, steps.NextBranch | steps.CloseBranches) and starts:
            found.append((starts.pop(), step.start, script[index - 1].end))
        if isinstance(step, steps.OpenBranches | steps.NextBranch):
            starts.append(step.start)
    return found


class _Resolver:
    def __init__(self, item: CheckedItem) -> None:
        self.item = item
        self.scope = item.scope_before()
        self.declared = declared(item)
        self.fields = {each.start: each.const for each in self.declared if each.kind == "field"}
        aware = isinstance(item.syntax.command, _SELF_AWARE)
        self.own = {each.name: each.const for each in self.declared if aware and each.owner < 0}
        self.found: dict[tuple[int, str, bool], Occurrence] = {}

    def run(self) -> list[Occurrence]:
        for each in self.declared:
            self.add(Occurrence(each.name, each.start, each.end, each.const, None, binds=True))
        self.command(self.item.syntax.command)
        self.script(self.item.syntax.script)
        return sorted(self.found.values(), key=lambda each: each.start)

    def add(self, occurrence: Occurrence) -> None:
        self.found.setdefault((occurrence.start, occurrence.name, occurrence.written), occurrence)

    def use(self, node: tree.Name, locals: Locals | None) -> None:
        name = node.name
        is_spelt = node.written and self.item.document.text[node.start : node.end] == name
        found = Occurrence(name, node.start, node.end, None, locals, written=is_spelt)
        binder = next((entry for entry in visible(locals) if entry.name == name), None)
        if binder is not None:
            found.target = self.fields.get(binder.place) or binder.place
        elif name in self.own:
            found.target = self.own[name]
        elif constants := self.scope.constants(name):
            found.target, found.ambiguous = constants[0], len(set(constants)) > 1
        self.add(found)

    def constructor(self, node: tree.Name, siblings: list[str]) -> None:
        """Resolve a pattern's constructor. If overloaded, prefer the type with most of the `siblings`."""
        options = [
            c
            for c in dict.fromkeys(self.scope.constants(node.name))
            if symbol_kind(self.item.document, c) == "constructor"
        ]
        if len(options) > 1:
            env = self.item.environment()
            families = {c: env.inductive(env.constructor(c).inductive).constructors for c in options}
            options.sort(key=lambda const: -sum(each.name in siblings for each in families[const]))
        target = options[0] if options else None
        ambiguous = len(options) > 1
        self.add(Occurrence(node.name, node.start, node.end, target, None, False, node.written, ambiguous))

    def bind(self, binder: tree.Binder | tree.Name, locals: Locals | None) -> Locals | None:
        if isinstance(binder, tree.Binder) and binder.type is not None:
            self.term(binder.type, locals)
        if binder.name == "_":
            return locals
        start = binder.start if binder.written else -1 - binder.start
        self.add(Occurrence(binder.name, binder.start, binder.end, start, locals, True, binder.written))
        return Locals(binder.name, start, locals)

    def bind_all(self, binders: Sequence[tree.Binder | tree.Name], locals: Locals | None) -> Locals | None:
        for binder in binders:
            locals = self.bind(binder, locals)
        return locals

    def term(self, node: tree.Node | None, locals: Locals | None) -> None:
        if isinstance(node, tree.Name):
            self.use(node, locals)
        elif isinstance(node, tree.Lambda | tree.Product | tree.Let):
            self.term(node.value if isinstance(node, tree.Let) else None, locals)
            self.term(node.body, self.bind(node.binder, locals))
        elif isinstance(node, tree.Match):
            self.term(node.scrutinee, locals)
            self.term(node.inductive, None)
            self.term(node.motive, locals)
            patterns = [branch.constructor for branch in node.branches if branch.constructor is not None]
            for pattern in patterns:
                self.constructor(pattern, [each.name for each in patterns])
            for branch in node.branches:
                self.term(branch.body, self.bind_all(branch.binders, locals))
        elif node is not None:
            for child in children(node):
                self.term(child, locals)

    def command(self, command: commands.Command | None) -> None:
        if isinstance(command, commands.Define):
            self.terms([command.type, command.body], None)
        elif isinstance(command, commands.DefineRecursive):
            for function in command.functions:
                locals = self.bind_all(function.params, None)
                self.terms([function.decreasing, function.result, function.body], locals)
        elif isinstance(command, commands.DefineInductive):
            locals = self.bind_all(command.params, None)
            for type in command.types:
                self.terms([type.arity, [each.type for each in type.constructors]], locals)
        elif isinstance(command, commands.DefineRecord):
            locals = self.bind_all(command.params, None)
            self.term(command.arity, locals)
            self.bind_all([field.binder for field in command.fields], locals)
        elif isinstance(command, commands.DeclareInterpretation):
            self.term(command.pattern, self.bind_all(command.params, None))
        elif isinstance(command, commands.DeclareCoercion) and command.details is not None:
            self.coercion(command.name, command.details)
        elif isinstance(command, commands.DeclareInverter):
            self.terms([command.inductive, command.sort], None)
        elif isinstance(command, commands.DeclareNotation):
            self.template()
        else:
            self.terms(command, None)

    def terms(self, holder: object, locals: Locals | None) -> Locals | None:
        for part in parts(holder):
            if isinstance(part, tree.Node):
                self.term(part, locals)
            else:
                locals = self.step(part, locals)
        return locals

    def coercion(self, name: tree.Name, details: commands.CoercionDetails) -> None:
        self.terms([name, details.type, details.body, details.source, details.target], None)
        argument, type = details.argument, details.type
        while isinstance(type, tree.Product):
            if argument.name in (type.binder.name, "_" + type.binder.name):
                start = argument.end - len(type.binder.name)
                self.add(Occurrence(type.binder.name, start, argument.end, type.binder.start, None))
            type = type.body

    def template(self) -> None:
        """Resolve the names in a notation's template by its tokens, since a compiled one has no positions."""
        item = self.item
        tokens = words(item.document.text, item.start, item.end)
        first = next((index for index, word in enumerate(tokens) if word.kind == STRING), len(tokens))
        begun = False
        for word in tokens[first:]:
            if begun and word.kind == IDENT and self.scope.constants(word.text):
                self.use(tree.Name(word.start, word.end, word.text), None)
            begun = begun or word.text == "for"

    def script(self, script: list[steps.Step]) -> None:
        """After `]`, what any branch introduced is in scope."""
        locals: Locals | None = None
        opened: list[tuple[Locals | None, list[Locals]]] = []
        for step in script:
            if isinstance(step, steps.OpenBranches):
                opened.append((locals, []))
            elif isinstance(step, steps.NextBranch | steps.CloseBranches) and opened:
                base, added = opened[-1]
                known = {entry.place for entry in visible(base)}
                added += reversed([entry for entry in visible(locals) if entry.place not in known])
                locals = base
                if isinstance(step, steps.CloseBranches):
                    locals = _stacked(opened.pop()[1], base)
            else:
                locals = self.step(step, locals)

    def step(self, step: steps.Step, locals: Locals | None) -> Locals | None:
        if isinstance(step, _BINDING_STEPS):
            self.terms([part for part in parts(step) if part is not step.name], locals)
            return locals if step.name is None else self.bind(step.name, locals)
        if isinstance(step, steps.Clear):
            self.use(step.name, locals)
            entries = list(visible(locals))
            gone = next((entry for entry in entries if entry.name == step.name.name), None)
            return locals if gone is None else _stacked(entries[: entries.index(gone)][::-1], gone.outer)
        if isinstance(step, steps.ObtainBoth):
            self.terms([step.justification, step.left, step.right], locals)
            return self.bind(step.right_name, self.bind(step.left_name, locals))
        if isinstance(step, steps.ObtainWitness):
            self.terms([step.justification, step.type], locals)
            return self.bind(step.name, self.terms([step.property], self.bind(step.witness, locals)))
        if isinstance(step, steps.Case):
            self.constructor(step.constructor, [])
            return self.bind_all(step.binders, locals)
        if isinstance(step, steps.SelectNamed):
            self.constructor(step.name, [])
        elif not isinstance(step, steps.Assert):
            return self.terms(step, locals)
        return locals


def _stacked(entries: list[Locals], base: Locals | None) -> Locals | None:
    for entry in entries:
        base = Locals(entry.name, entry.place, base)
    return base
