"""Random recursive and corecursive functions. They are well typed, so that only a guard can refuse them."""

from itertools import count

from random_types import BOOL, NAT, PARAMETER, Arrow, Instance, result_of

PRELUDE = """
universe constraint Type[0] < Type[1].
universe constraint Type[1] < Type[2].
notation "A → B" right associative with precedence 20 for @{ ∀_:$A.$B }.
inductive bool : Type[0] ≝ true : bool | false : bool.
inductive nat : Type[0] ≝ O : nat | S : nat → nat.
inductive False : Prop ≝ .
inductive Eq (A:Type[1]) (x:A) : A → Prop ≝ same : Eq A x x.
inductive Calls : Prop ≝ none : Calls | both : Calls → Calls → Calls.
axiom any : ∀A:Type[0]. A.
definition keep : ∀A:Type[0]. A → A ≝ λA,x. x.
definition apply : ∀A:Type[0]. (A → Calls) → A → Calls ≝ λA,f,x. f x.
"""

# Every function takes these first, so that no match on them is reduced while it is checked.
UNKNOWNS = "(b:bool) (e:Eq bool true b) (c:∀X:Type[0]. Eq Type[0] X X)"


class _Terms:
    """A context is a list of terms with their types."""

    def __init__(self, generator, signature):
        self.generator, self.signature = generator, signature
        self.choice, self.chance = generator.choice, generator.random
        self.serials = count()
        self.functions = {}

    def name(self):
        return f"x{next(self.serials)}"

    def cases(self, context, term, type, result, branch):
        rows = []
        for constructor, fields in self.signature.constructors(type).items():
            names = [self.name() for _ in fields]
            inner = context + [self.applied(*each) for each in zip(names, fields, strict=True)]
            rows.append(" ".join([constructor, *names, "⇒", branch(inner)]))
        return f"(match {term} in {type.name} return λ_. {result} with [ {' | '.join(rows)} ])"

    def applied(self, term, type):
        while isinstance(type, Arrow):
            argument = self.choice(["true", "b"]) if type.domain == BOOL else f"(any {type.domain})"
            term, type = f"({term} {argument})", type.codomain
        return term, type

    def latest(self, candidates):
        return self.choice(candidates[-self.choice([1, 1, 2, 4]) :])

    def may_match(self, type, result):
        """Not a proof, to build data."""
        sorts = [self.signature.block_of[result_of(each).name].sort for each in (type, result)]
        return sorts != ["Prop", "Type[0]"]

    def disguised(self, type, make):
        """A term with the value of `make()`, or of one of several."""
        x = self.name()
        return self.choice(
            [
                lambda: f"(keep {type} {make()})",
                lambda: f"(let {x} : {type} ≝ {make()} in {x})",
                lambda: f"((λ{x}:{type}. {x}) {make()})",
                lambda: f"(match b return λ_. {type} with [ true ⇒ {make()} | false ⇒ {make()} ])",
                lambda: f"(match true return λ_. {type} with [ true ⇒ {make()} | false ⇒ {make()} ])",
                lambda: (
                    f"(match b return λ_. {type} with [ true ⇒ {make()} "
                    f"| false ⇒ match any False in False return λ_. {type} with [ ] ])"
                ),
                lambda: (
                    f"((match e return λy,w. Eq bool y y → {type} with "
                    f"[ same ⇒ λ{x}:Eq bool true true. {make()} ]) (same bool b))"
                ),
                lambda: f"((match e return λy,w. {type} → {type} with [ same ⇒ λ{x}. {x} ]) {make()})",
                lambda: self.cast(type, make()),
            ]
        )()

    def cast(self, type, term):
        """Of the whole type, or of its elements."""
        if isinstance(type, Instance) and type.element is not None and self.chance() < 0.7:
            return f"(match c {type.element} return λX,w. {type.name} X with [ same ⇒ {term} ])"
        return f"(match c {type} return λX,w. X with [ same ⇒ {term} ])"


class Recursive(_Terms):
    """A function's result is the tree of its calls, so that evaluating it makes them all."""

    def text(self):
        parts = self.signature.parts(self.signature.closed_type())
        usable = [each for each in parts if not self.signature.is_coinductive(each) or self.chance() < 0.03]
        self.generator.shuffle(usable)
        if self.chance() < 0.6:  # the most deeply nested type, and then what it holds
            usable.sort(key=lambda type: -len(nested_in(type)))
            usable[1:] = [each for each in nested_in(usable[0]) if each in usable] if usable else []
        domains = usable[: self.choice([1, 2, 3])] + [NAT] * (not usable or self.chance() < 0.2)
        self.functions = {f"f{index}": type for index, type in enumerate(domains)}
        self.folds = {}
        members = []
        for name, type in self.functions.items():
            idle = members and self.chance() < 0.5
            body = "none" if idle else self.split([("v", type)], "v", type, 4)
            members.append(f"{name} {UNKNOWNS} (v:{type}) on v : Calls ≝ {body}")
        return "".join(self.folds.values()) + "let rec " + "\nand ".join(members) + "."

    def split(self, context, term, type, depth):
        """Only one branch goes on: with many calls, one that is rightly refused would hide the rest."""
        fields = [len(each) for each in self.signature.constructors(type).values()]
        chosen = self.choice([index for index, size in enumerate(fields) if size] or [0])
        rows = count()

        def branch(inner):
            return self.calls(inner, depth - 1) if next(rows) == chosen and len(inner) > 1 else "none"

        return self.cases(context, term, type, "Calls", branch)

    def calls(self, context, depth):
        roll = self.chance()
        term, type = self.latest(context)
        if depth > 0 and roll < 0.05:
            return f"(both {self.calls(context, depth - 1)} {self.calls(context, depth - 1)})"
        if depth > 0 and roll < 0.2 and isinstance(type.element, Instance) and (fold := self.fold(type)):
            x = self.name()
            body = self.calls([*context, (x, type.element)], depth - 1)
            return f"({fold} {type.element} (λ{x}:{type.element}. {body}) {self.value(context, type, 0)})"
        if depth > 0 and (roll < 0.35 or type not in self.functions.values()):
            scrutinee = self.value(context, type, 0) if self.chance() < 0.3 else term
            return self.split(context, scrutinee, type, depth)
        callees = [name for name, each in self.functions.items() if each == type]
        if not callees:
            return "none"
        callee = self.choice(callees)
        type, function, g = self.functions[callee], f"({callee} b e c)", self.name()
        argument = self.value(context, type, 0)
        return self.choice(
            [f"({function} {argument})"] * 9
            + [
                f"(apply {type} {function} {argument})",
                f"((λ{g}:{type} → Calls. {g} {argument}) {function})",
                f"(let {g} : {type} → Calls ≝ {function} in {g} {argument})",
            ]
        )

    def value(self, context, type, depth):
        roll = self.chance()
        if depth < 2 and roll < 0.25:
            return self.disguised(type, lambda: self.value(context, type, depth + 1))
        term, other = self.latest(context)
        if depth < 2 and roll < 0.35 and self.may_match(other, type):
            return self.cases(context, term, other, type, lambda inner: self.value(inner, type, depth + 1))
        if depth < 2 and 0.35 <= roll < 0.38 and isinstance(type, Instance):
            constructor, fields = self.choice(list(self.signature.constructors(type).items()))
            return built(constructor, type, [self.value(context, each, 2) for each in fields])
        candidates = [term for term, each in context if each == type]
        return self.latest(candidates) if candidates else f"(any {type})"

    def fold(self, type):
        """The name of a function that calls its argument on the elements of a container, if it can be one."""
        block = self.signature.block_of[type.name]
        if block.coinductive:
            return None
        name, own = f"fold_{type.name}", block.own(type.name)

        def visit(context):
            body = "none"
            for term, each in context:
                if each in (PARAMETER, own):
                    body = f"(both ({'g' if each == PARAMETER else f'{name} A g'} {term}) {body})"
            return body

        body = self.cases([], "v", own, "Calls", visit).replace(" b)", " true)")
        self.folds[name] = f"let rec {name} (A:Type[0]) (g:A → Calls) (v:{own}) on v : Calls ≝ {body}.\n"
        return name


class Corecursive(_Terms):
    def text(self):
        parts = self.signature.parts(self.signature.closed_type())
        usable = [each for each in parts if self.signature.is_coinductive(each) or self.chance() < 0.03]
        if not usable:
            return None
        self.generator.shuffle(usable)
        self.functions = {f"f{index}": type for index, type in enumerate(usable[: self.choice([1, 2, 3])])}
        members = [
            f"{name} {UNKNOWNS} : {type} ≝ {self.value([], type, 0)}" for name, type in self.functions.items()
        ]
        return "let corec " + "\nand ".join(members) + "."

    def value(self, context, type, depth):
        roll = self.chance()
        if isinstance(type, Arrow):
            return f"(λ{self.name()}:{type.domain}. {self.value(context, type.codomain, depth)})"
        callees = [f"({name} b e c)" for name, result in self.functions.items() if result == type]
        candidates = callees + [term for term, each in context if each == type]
        if depth < 4 and roll < 0.15:
            return self.disguised(type, lambda: self.value(context, type, depth + bool(depth)))
        name, other = self.choice(list(self.functions.items()))
        if depth < 4 and roll < 0.17 and self.may_match(other, type):
            scrutinee = self.choice([f"({name} b e c)", f"(any {other})"])
            return self.cases(
                context, scrutinee, other, type, lambda inner: self.value(inner, type, depth + 2)
            )
        if candidates and (depth > 3 or self.chance() < (0.7 if depth else 0.04)):
            return self.choice(candidates)
        if depth > 3 or type == NAT:
            return f"(any {type})"
        constructor, fields = self.choice(list(self.signature.constructors(type).items()))
        return built(constructor, type, [self.value(context, each, depth + 1) for each in fields])


def nested_in(type):
    """Its element's type, that one's, and so on."""
    element = result_of(type.element)
    return [] if element is None else [element, *nested_in(element)]


def built(constructor, type, fields):
    return (
        "(" + " ".join([constructor, *([] if type.element is None else [str(type.element)]), *fields]) + ")"
    )
