"""One file of an export, command by command."""

from __future__ import annotations

from typing import Final, final

from temperino.export.blocks import Block
from temperino.export.commands import write_command
from temperino.export.names import Names
from temperino.export.terms import Writer
from temperino.kernel.declarations import Constructor
from temperino.kernel.terms import INDUCTIVE, Const
from temperino.syntax.scope import UniverseConstraint

_ARROW: Final = 'notation "hvbox(a break → b)" right associative with precedence 20 for @{ ∀$_:$a.$b }.'


@final
class Page:
    """The text of one exported file. `file` is its name in the export, and `module` that of its constants."""

    def __init__(self, names: Names, file: str, module: str) -> None:
        self.names = names
        self.file = file
        self.modules = {module}  # its own, and those that it includes
        self.has_arrow = False  # Matita has `→` only as a notation
        self._order: set[tuple[str, str]] = set()
        self._head: list[str] = []
        self._lines: list[str] = []
        self._preferred: dict[str, Const] = {}  # the meaning that both checkers are known to try first

    def text(self) -> str:
        return "\n".join(self._head + self._lines).strip("\n") + "\n"

    def include(self, other: Page) -> None:
        """Includes come first: Matita fails if a file that it goes on to compile repeats a constraint."""
        self._head.append(f'include "{other.file}".')
        self.modules |= other.modules
        self._order |= other._order
        self.has_arrow = self.has_arrow or other.has_arrow

    def constrain(self, constraint: UniverseConstraint) -> None:
        """Declare a universe constraint at the head of the file, unless it is already in force."""
        if (constraint.low, constraint.high) not in self._order:
            self._order.add((constraint.low, constraint.high))
            words = "universe cyclic constraint" if constraint.cyclic else "universe constraint"
            self._head.append(f"{words} Type[{constraint.low}] < Type[{constraint.high}].")

    def comment(self, text: str) -> None:
        self._lines += ["", f"(* {text} *)"]

    def write(self, block: Block) -> None:
        """Append the command for a block that `Explicit` has rewritten. Raises `Unwritable`."""
        parts = [const for const in block.members if const.variant >= INDUCTIVE]
        if block.kind == "record" and any(self.names.own(const) != const.name for const in parts):
            for part in block.unbundled():  # a record's constructor can only be named after it
                self._write(part)
        else:
            self._write(block)

    def _write(self, block: Block) -> None:
        names = self.names
        declared = {const: names.own(const) for const in block.members}
        hidden = [
            names.own(const) for const, each in block.members.items() if not isinstance(each, Constructor)
        ]
        spelled, aliases = self._spell(block.mentions(), set(hidden))
        writer = Writer(names, spelled | declared)
        write_command(writer, block)
        if writer.has_arrow and not self.has_arrow:
            self.has_arrow = True
            self._lines += ["", _ARROW]
        self._lines.append("")
        self._lines += [f'alias id "{name}" = "{names.reference(const)}".' for name, const in aliases.items()]
        self._lines.append(writer.text())
        names.declare(block, self.file)
        self._preferred.update(aliases)
        if block.leader.variant == INDUCTIVE:  # it brings lemmas, and its own names may repeat
            self._preferred.clear()
        else:
            self._preferred.update({name: const for const, name in declared.items()})

    def _spell(self, mentions: list[Const], taken: set[str]) -> tuple[dict[Const, str], dict[str, Const]]:
        """A different name for each constant, and the aliases that make it mean that one."""
        spelled: dict[Const, str] = {}
        aliases: dict[str, Const] = {}
        for const in mentions:
            name = self.names.own(const)
            is_plain = self._preferred.get(name) is const or not self.names.is_overloaded(const, self.modules)
            if name in taken or (not is_plain and name[-1] in "?`"):  # no alias may end so
                name = self.names.spare(const)
                is_plain = self._preferred.get(name) is const
            if not is_plain:
                aliases[name] = const
            spelled[const] = name
            taken.add(name)
        return spelled, aliases
