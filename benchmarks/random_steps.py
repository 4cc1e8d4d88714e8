"""Random steps of a proof script, in every form of Matita's grammar, chosen to suit the goal at hand."""

import re

from temperino.kernel.declarations import Inductive
from temperino.kernel.terms import App, Const, Lambda, Match, Product, Var, args_of, head_of

LARGEST = 60  # nodes of a term that a step quotes


def conclusion_of(type):
    while isinstance(type, Product):
        type = type.body
    return type


def subterms(term):
    """Those that are under no binder."""
    yield term
    parts = term.args if isinstance(term, App) else []
    parts = [term.domain] if isinstance(term, Product) else parts
    for part in [term.scrutinee] if isinstance(term, Match) else parts:
        yield from subterms(part)


def is_equation(type):
    head = head_of(conclusion_of(type))
    return isinstance(head, Const) and head.name == "eq" and len(args_of(conclusion_of(type))) == 3


class Lemmas:
    """The names of a library's constants, by the head of their conclusion, and of their equation's sides."""

    def __init__(self, typed):
        self.concluding, self.rewriting = {}, {}
        for name, type in typed:
            self.concluding.setdefault(head_of(conclusion_of(type)), []).append(name)
            if is_equation(type):
                for direction, side in zip("><", args_of(conclusion_of(type))[1:], strict=True):
                    self.rewriting.setdefault(head_of(side), []).append(direction + name)
        self.all = [name for name, _ in typed]


class Steps:
    """Draws steps for a proof in one state. `hypotheses` have their types lifted to the goal's context."""

    def __init__(self, generator, lemmas, env, printed, hypotheses, goal, stack):
        self.random, self.lemmas, self.env, self.printed = generator, lemmas, env, printed
        self.hypotheses, self.goal, self.stack = hypotheses, goal, stack

    def draw(self, previous):
        """The kind of a step, and its text. `previous` is the kind of the last step that succeeded."""
        stack, product = self.stack, isinstance(self.goal, Product)
        cases = any(each.case for each in stack.agenda) and not stack.focused
        stuck = self.goal is None
        kinds = {
            "`#`, `*`": (self.introduce, 22 if product else 2),
            "`@`, `%`, `assumption`": (self.apply, 4 if product else 14),
            "`>`, `<`": (self.rewrite, 10),
            "`cases`, `elim`": (self.eliminate, 9),
            "`inversion`": (self.invert, 3),
            "`destruct`": (self.destruct, 6 if self.equations() else 1),
            "`normalize`, `whd`, `change`": (self.compute, 8),
            "`cut`, `lapply`, `letin`, `generalize`, `-`": (self.forward, 12),
            "Search": (self.search, 4),
            "`try`, `repeat`, `( )`": (self.tactical, 5),
            "`[ | ]`, selectors, `.`, `skip`": (self.structure, 200 if stuck else 6 * len(stack.focused)),
            DECLARATIVE: (self.declare, 900 if cases else 50 if previous == DECLARATIVE else 4),
        }
        kind = self.random.choices(list(kinds), [weight for _, weight in kinds.values()])[0]
        return kind, kinds[kind][0]()

    def pick(self, *options):
        """One of the options, called if it is a function."""
        chosen = self.random.choice(options)
        return chosen() if callable(chosen) else chosen

    def often(self, probability=0.85):
        return self.random.random() < probability

    def name(self):
        return (
            self.hypothesis() if self.often(0.04) else f"{self.pick('H', 'v')}{self.random.randrange(1000)}"
        )

    def hypothesis(self, test=None):
        suitable = [name for name, type in self.hypotheses.items() if test and test(type)]
        return self.pick(*(suitable if suitable and self.often(0.93) else [*self.hypotheses] or ["I"]))

    def equations(self):
        return [name for name, type in self.hypotheses.items() if is_equation(type)]

    def inductive(self, type):
        head = head_of(conclusion_of(type))
        found = self.env.declaration(head) if isinstance(head, Const) else None
        return found if isinstance(found, Inductive) else None

    def quote(self, term):
        if term is None or term.size > LARGEST:
            return "?"
        text = re.sub(r"\?\d+", "?", self.printed(term))
        return text if re.fullmatch(r"[\w']+|\?", text, re.ASCII) else f"({text})"

    def parts(self, term=None):
        return [] if self.goal is None else list(subterms(term or self.goal))

    def part(self, term=None):
        return self.pick(*(self.parts(term)[1:] or [self.goal]))

    def term(self):
        part = self.part()
        if isinstance(part, App) and self.often(0.2):
            return f"({self.quote(part.head)} {' '.join(self.pick('?', self.quote(a)) for a in part.args)})"
        return self.quote(part)

    def statement(self):
        return self.pick(
            lambda: self.quote(self.pick(self.goal, *self.hypotheses.values())),
            lambda: "({0} = {0})".format(self.quote(self.part())),
            lambda: f"({self.term()} = {self.term()})",
            lambda: f"({self.quote(self.goal)} {self.pick('∧', '∨', '→')} True)",
            lambda: f"(∃w:bool. w = {self.pick('true', '?')})",
        )

    def fact(self):
        """A hypothesis or a lemma, likely to fit the goal, perhaps with arguments."""
        head = None if self.goal is None else head_of(self.goal)
        name = self.pick(
            lambda: self.hypothesis(lambda type: head_of(conclusion_of(type)) is head),
            lambda: self.pick(*self.lemmas.concluding.get(head, self.lemmas.all)),
        )
        return self.applied(name)

    def applied(self, name):
        if self.often(0.7):
            return name
        args = [self.pick("?", "?", "…", self.hypothesis, self.term) for _ in range(self.pick(1, 1, 2, 3))]
        return f"({name} {' '.join(args)})"

    def path(self, term):
        if self.often(0.25):
            return "%"
        if isinstance(term, App):
            chosen = {
                max(self.random.randrange(len(term.args)) for _ in "ab") for _ in range(self.pick(1, 1, 2))
            }
            args = [self.path(arg) if index in chosen else "?" for index, arg in enumerate(term.args)]
            return f"(? {' '.join(args if self.often(0.96) else args[1:] or ['?', '%'])})"
        if isinstance(term, (Product, Lambda)):
            domain, body = (self.path(term.domain), "?") if self.often(0.4) else ("?", self.path(term.body))
            if isinstance(term, Lambda):
                return f"(λ_:{domain}. {body})"
            return self.pick(f"({domain} → {body})", f"(∀_:{domain}. {body})")
        if isinstance(term, Match):
            return f"(match {self.path(term.scrutinee)} with [{' | '.join('_ ⇒ ?' for _ in term.branches)}])"
        return "%"

    def places(self):
        def place():
            name = self.hypothesis(lambda type: type.size > 3)
            return name if self.often(0.6) else f"{name}:{self.path(self.hypotheses.get(name))}"

        def goal():
            return f"⊢ {self.path(self.goal)}"

        return self.pick(
            goal, goal, place, place, lambda: f"{place()} {self.pick(place, goal, '⊢ %', '⊢ ?')}"
        )

    def pattern(self, plain=0.5):
        if self.often(plain):
            return ""
        return self.pick(
            lambda: f" in {self.places()};",
            lambda: f" in {self.places()};",
            lambda: f" in match {self.term()};",
            lambda: f" in match {self.term()} in {self.places()};",
        )

    def introduce(self):
        if isinstance(self.goal, Product) and self.inductive(self.goal.domain) and self.often(0.3):
            return self.pick("*", "*", f"* as {self.name()}")
        return f"#{self.name()}" if self.often() else self.pick("#_", "#_", "#_", "*", "##")

    def apply(self):
        if self.goal is not None and self.inductive(self.goal) and self.often(0.35):
            args = " ".join(self.pick(self.hypothesis, self.term, "?") for _ in range(self.pick(1, 1, 2)))
            return "%" + self.pick("", "", "1", "2") + self.pick("", "", f"{{{args}}}")
        return f"@{self.fact()}" if self.often() else self.pick("assumption", "assumption", "%", "@?")

    def rewrite(self):
        found = [each for part in self.parts() for each in self.lemmas.rewriting.get(head_of(part), [])]
        if found and (not self.equations() or self.often(0.4)):
            rule = self.pick(*found)
        else:
            rule = self.pick(">", "<") + self.hypothesis(is_equation)
        return rule[0] + self.applied(rule[1:]) + self.pattern()

    def subject(self):
        return (
            self.hypothesis(self.inductive) if self.often(0.7) else self.pick(self.term, self.term, self.fact)
        )

    def eliminate(self):
        return f"{self.pick('cases', 'elim')} {self.subject()}{self.pattern(0.65)}"

    def invert(self):
        return f"inversion {self.subject()}{self.pattern(0.8)}"

    def destruct(self):
        only = f" ({self.hypothesis(is_equation)})" if self.often(0.3) else ""
        return "destruct" + only + (f" skip ({self.hypothesis()})" if self.often(0.15) else "")

    def compute(self):
        if self.often(0.75):
            return self.pick("normalize", "whd") + self.pick("", "", " nodelta") + self.pattern(0.35)
        part, name = self.quote(self.part()), self.hypothesis()
        return "change with " + self.pick(
            self.quote(self.goal),
            f"((λu. u) {part}) in match {part};",
            f"{self.quote(self.hypotheses.get(name))} in {name};",
            lambda: self.term() + self.pattern(0),
        )

    def forward(self):
        return self.pick(
            lambda: f"cut {self.statement()}",
            lambda: f"lapply {self.pick(self.hypothesis, self.fact, self.term)}",
            lambda: f"letin {self.name()} ≝ {self.term()}{self.pattern(0.6)}",
            lambda: f"generalize{self.pattern(0.03)}",
            lambda: f"-{self.hypothesis()}",
        )

    def cited(self):
        return ", ".join(self.pick(*self.lemmas.all) for _ in range(self.pick(1, 2)))

    def search(self):
        head = None if self.goal is None else head_of(self.goal)
        lemma = self.pick(*self.lemmas.concluding.get(head, self.lemmas.all))
        return self.pick(
            *(
                "//",
                "//",
                "//",
                "/2/",
                f"/2 by {lemma}/",
                f"/2 width=1 by {lemma}, {self.cited()}/",
                "/2 by/",
            ),
            *("/demod/", f"/demod by {self.cited()}/", "/fast_paramod/", f"applyS {lemma}"),
        )

    def simple(self):
        return self.pick(
            self.introduce, self.apply, self.rewrite, self.eliminate, self.compute, self.forward, "//"
        ).replace("##", "#_")

    def tactical(self):
        return self.pick(
            lambda: f"try {self.simple()}",
            lambda: f"try ( {self.simple()} {self.simple()} )",
            lambda: f"( {self.simple()} {self.simple()} )",
            lambda: "repeat " + self.pick("#_", f"#{self.name()}", "assumption", "@conj", "(#_ try @I)"),
        )

    def selector(self, goals):
        names = [goal.name for goal in goals if goal.name.isidentifier() and goal.name != "_"]
        positions = sorted({self.random.randint(1, len(goals) + self.often(0.1) or 1) for _ in "ab"})
        listed = ",".join(map(str, positions if self.often() else positions[::-1]))
        return self.pick(
            "", "", "", "", "*:", f"{positions[-1]}:", f"{listed}:", self.pick(*names or ["x"]) + ":"
        )

    def structure(self):
        stack = self.stack
        siblings = [goal for _, goal in stack.siblings]
        options = ["."] * (1 + 4 * bool(stack.postponed))
        if len(stack.focused) > 1:
            options += [f"[ {self.selector(stack.focused)}"] * 6
        if stack.kind == "branch":
            options += [
                "]",
                "]",
                *[f"| {self.selector(siblings) if self.often(0.4) else ''}"] * 4 * bool(siblings),
            ]
        if any(goal.value is not None for goal in stack.focused):
            options += ["skip"] * 6
        if self.often(0.9):
            return self.pick(*options).strip()
        return self.pick("|", "]", "skip", "[ ]", "unfocus", "]" if stack.untouched else "1:")

    def justification(self):
        return self.pick("", f"by {self.hypothesis()} ", f"by {self.cited()} ", f"using {self.fact()} ")

    def declare(self):
        goal, name, thesis = self.goal, self.name(), self.quote(self.goal)
        cases = [each for each in self.stack.agenda if each.case]
        if cases and (goal is None or self.often(0.05)):
            return f"case {self.pick(*cases).case}"
        if isinstance(goal, Product) and self.often(0.7):
            domain = self.quote(goal.domain)
            return self.pick(
                *[f"assume {name} : {domain}", f"suppose {domain} ({name})"] * 4,
                f"by induction hypothesis we know {domain} ({name})",
            )
        if goal is not None and is_equation(goal) and not isinstance(goal, Product) and self.often(0.4):
            left, right = (self.quote(side) for side in args_of(goal)[1:])
            why = self.pick(
                self.justification, "proof ", lambda: f"using once {self.hypothesis(is_equation)} "
            )
            return self.pick(f"conclude {left}", f"= {left} {why}", f"= {right} {why}done").strip()
        known = self.hypothesis(lambda type: not isinstance(type, (Const, Var)))
        type = self.hypotheses.get(known)
        fact, parts = self.quote(type), [self.quote(arg) for arg in args_of(type)[-2:]] if type else []
        last = self.quote([None, *self.hypotheses.values()][-1])
        return self.pick(
            f"we need to prove {thesis}",
            f"the thesis becomes {thesis}",
            lambda: f"we need to prove {self.statement()} ({name})",
            lambda: f"that is equivalent to {self.pick(thesis, last)}",
            lambda: f"{self.justification()}done",
            lambda: f"{self.pick('by', 'using')} {known} we proved {fact} ({name})",
            lambda: f"{self.justification()}we proved {thesis}",
            lambda: f"let {name} ≝ {self.term()}",
            lambda: f"obtain {name} {self.term()}",
            lambda: f"we proceed by {self.pick('cases', 'induction')} on {self.subject()} to prove {thesis}",
            lambda: f"by {known} we have {(parts or ['True'])[0]} ({name}) and {(parts or ['True'])[-1]} (K)",
            lambda: f"by refl, ex_intro let w : bool such that (w = true) ({name})",
        )


DECLARATIVE = "Declarative steps"
