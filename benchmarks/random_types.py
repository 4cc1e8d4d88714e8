"""Random blocks of inductive and coinductive types: nested, mutual, in `Prop` or in `Type`."""

from dataclasses import dataclass, field

PARAMETER = "A"


@dataclass(frozen=True)
class Instance:
    """A declared type. `element` is given if its block has a parameter."""

    name: str
    element: object = None

    def __str__(self):
        return self.name if self.element is None else f"({self.name} {self.element})"


@dataclass(frozen=True)
class Arrow:
    domain: object
    codomain: object

    def __str__(self):
        return f"({self.domain} → {self.codomain})"


BOOL, NAT = Instance("bool"), Instance("nat")


@dataclass
class Block:
    """`types` maps each name to its constructors, and each of those to the types of its fields."""

    coinductive: bool
    sort: str
    generic: bool
    types: dict = field(default_factory=dict)

    def own(self, name):
        return Instance(name, PARAMETER if self.generic else None)

    def __str__(self):
        parts = []
        for name, constructors in self.types.items():
            rows = [
                f"{constructor} : " + " → ".join(map(str, [*fields, self.own(name)]))
                for constructor, fields in constructors.items()
            ]
            parameter = f" ({PARAMETER}:Type[0])" if self.generic and not parts else ""
            parts.append(f"{name}{parameter} : {self.sort} ≝ " + " | ".join(rows))
        return ("coinductive " if self.coinductive else "inductive ") + "\nwith ".join(parts) + "."


BASIC = [
    Block(False, "Type[0]", False, {"bool": {"true": [], "false": []}}),
    Block(False, "Type[0]", False, {"nat": {"O": [], "S": [NAT]}}),
]


def instantiate(type, element):
    match type:
        case Instance(name, inner) if inner is not None:
            return Instance(name, instantiate(inner, element))
        case Arrow(domain, codomain):
            return Arrow(instantiate(domain, element), instantiate(codomain, element))
    return element if type == PARAMETER else type


class Signature:
    """A few blocks, each free to use the earlier ones."""

    def __init__(self, generator):
        self.generator = generator
        self.blocks = []
        self.block_of = {name: block for block in BASIC for name in block.types}
        for last in reversed(range(generator.choice([1, 2, 2, 3, 3]))):
            self._add_block(generic=generator.random() < (0.9 if last else 0.6))

    def _add_block(self, generic):
        choice, chance = self.generator.choice, self.generator.random
        block = Block(chance() < 0.4, choice(["Type[0]", "Type[0]", "Prop"]), generic)
        names = [f"T{len(self.blocks)}{letter}" for letter in choice(["a", "a", "a", "a", "ab"])]
        for name in names:
            block.types[name] = {
                f"{name.lower()}{index}": [
                    self._field(block, names, 2) for _ in range(choice([0, 1, 1, 1, 2]))
                ]
                for index in range(choice([1, 1, 2, 2, 3]))
            }
        self.blocks.append(block)
        self.block_of |= dict.fromkeys(names, block)

    def _field(self, block, names, depth):
        choice, roll = self.generator.choice, self.generator.random()
        if depth and roll < 0.45 and self.blocks:
            other = choice(self.blocks)
            element = choice([block.own(choice(names)), self._field(block, names, depth - 1)])
            return Instance(choice(list(other.types)), element if other.generic else None)
        if depth and 0.45 <= roll < 0.55:
            domain = self._field(block, names, 0) if roll < 0.465 else BOOL
            return Arrow(domain, self._field(block, names, depth - 1))
        return choice([block.own(choice(names))] * 3 + [PARAMETER] * 3 * block.generic + [NAT])

    def constructors(self, type):
        """With the types that their fields have in that instance."""
        declared = self.block_of[type.name].types[type.name]
        return {name: [instantiate(each, type.element) for each in declared[name]] for name in declared}

    def is_coinductive(self, type):
        return self.block_of[type.name].coinductive

    def closed_type(self):
        """An instance of the last block."""
        block = self.blocks[-1]
        other = self.generator.choice(self.blocks + BASIC)
        element = Instance(next(iter(other.types)), NAT if other.generic else None)
        return Instance(self.generator.choice(list(block.types)), element if block.generic else None)

    def parts(self, type):
        """The type, and those of all that its values may hold."""
        found = [type]
        for each in found:
            for fields in self.constructors(each).values():
                for part in map(result_of, fields):
                    if part not in found:
                        found.append(part)
        return found


def result_of(type):
    while isinstance(type, Arrow):
        type = type.codomain
    return type
