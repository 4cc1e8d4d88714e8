"""Making an unmodified `matitac` show its goals in mid-proof, and comparing them with ours.

`print_stack` prints the numbers of the goals, and a search with `debug` prints the goal that it attacks. A
probe runs them in `try (… case none)`, which always fails, and so leaves the proof as it was.
"""

import re
from dataclasses import dataclass

AXIOMS = """\
axiom- Probe : Prop. axiom- ProbeGoal : Type[4] → Prop. axiom- ProbeHyp : ∀T:Type[4]. T → Prop → Prop.
axiom- probe_show : ∀T:Type[4]. ∀F:Prop → Prop. F (ProbeGoal T) → T.
axiom- probe_start : ∀T:Type[4]. Probe → T.
axiom- ProbeLast : ∀T:Type[4]. T → Prop.
axiom- probe_cut : ∀P:Prop. P → Probe.
axiom- probe_is : ∀T:Type[4]. ∀x:T. Probe → ProbeLast T x.
axiom- probe_drop : Prop → Probe.
"""
END = "try (@probe_start /0 debug/) ;"  # prints `Round 0` for each goal in focus
EVENT = re.compile(r"^PRINT STACK: (.*)|^(Round 0)$|^Attacking goal \d+ : ((?s:.*?))^current failures", re.M)
NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_']*")
WORD = re.compile(rf"\?\d*|{NAME.pattern}|\d+|\S")
BINDER = re.compile(r"[∀λ∃Σ]([^∀λ∃Σ:.]*)(?::([^∀λ∃Σ.]*))?\.")
PATTERN = re.compile(r"[\[|] *[A-Za-z_][\w']*([^|\[\]⇒]*)⇒")
HEADING = re.compile(r"\b(?:in \w+ )?(?:return\b.*?)?\bwith\b")


@dataclass(frozen=True)
class Goal:
    names: tuple[str, ...]  # of all the hypotheses, outermost first
    hypotheses: tuple[tuple[str, str], ...]  # the name and the type of those that no later one hides
    conclusion: str
    hidden: frozenset[str]  # the names of the others, as they are and as they are shown

    def __str__(self):
        return ", ".join(f"{name} : {type}" for name, type in self.hypotheses) + f" ⊢ {self.conclusion}"


class Stopped(Exception):
    """Matita's output ends here."""


class Output:
    """What the probes of one file printed, to be read in the order in which they were written."""

    def __init__(self, text):
        self.events = [(found.lastindex, found[found.lastindex]) for found in EVENT.finditer(text)][::-1]

    def take(self, kind):
        """The next event, if it is of that kind."""
        return self.events.pop()[1] if self.events and self.events[-1][0] == kind else None

    def stack(self):
        """Whether each goal in focus is open, and how many are open in all."""
        stack = self.take(1)
        if stack is None:
            raise Stopped
        focus = re.findall(r"\d([oc])\d", stack.partition("]")[0])
        return [each == "o" for each in focus], len(set(re.findall(r"\do(\d+)", stack)))

    def marks(self, goals):
        """How many times `print_stack` ran before `END`, and the goals that were attacked meanwhile."""
        count, attacked = 0, []
        while self.events and self.events[-1][0] != 2:
            kind, text = self.events.pop()
            count += kind == 1
            attacked += [text] if kind == 3 else []
        if None in [self.take(2) for _ in range(goals)]:
            raise Stopped
        return count, attacked


def trial(tactic, typed):
    """Prints a mark for each goal on which the tactic succeeds and, if `typed`, leaves well-typed goals."""
    return f"try ( {tactic} {'@probe_start' * typed} print_stack case none) ; {END}"


def show(goal):
    """Prints each goal in focus that has these hypotheses, with their types."""
    body = "".join(f"ProbeHyp ? {name} (" for name, _ in goal.hypotheses) + "g_" + ")" * len(goal.hypotheses)
    return f"try (print_stack @(probe_show ? (λg_. {body})) /1 debug steps=0 by/ case none)"


def order(goal):
    """Prints one mark if the hypotheses are exactly these, in order: `assumption` takes the last one."""
    last = "@(probe_cut (ProbeLast ? ?)) try assumption"
    rounds = "".join(f"{last} @(probe_is ? {name}) -{name} " for name in goal.names[::-1])
    more = "@(probe_drop (ProbeLast ? ?)) assumption"
    return f"try (@probe_start {rounds}print_stack {more} print_stack case none)"


def on_each(probe, goals):
    """Runs the probe of each goal on that goal alone. The goals keep their order."""
    if len(goals) == 1:
        return f"{probe(goals[0])} ; {END}"
    return "[ " + " | ".join(f"{probe(goal)} ; {END}" for goal in goals) + " ]"


def inspection(goals):
    return on_each(lambda goal: f"{show(goal)} ; {END} {order(goal)}", goals) if goals else ""


def difference(output, goals):
    """Reads the answer to `inspection`. Gives the kind and the account of a difference, or None."""
    found = None
    for number, goal in enumerate(goals, 1):
        attacked, marks = output.marks(1)[1], output.marks(1)[0]
        theirs = " ".join(attacked[0].split()) if attacked else "other hypotheses"
        account = f"goal {number} is\n    {goal}\n  and there\n    {theirs}"
        if not attacked or marks != 1:
            found = found or ("hypotheses", account + ("\n  and more" if marks == 2 else ""))
        elif not _reads_as(theirs, goal):
            found = found or ("types", account)
    return found


def _reads_as(theirs, goal):
    ours = [f"{type} {name}" for name, type in goal.hypotheses] + [goal.conclusion]
    parts = re.split(r"Probe(?:Hyp|Goal)", theirs)[1:]
    for one, other in zip(ours, parts, strict=True):
        (words, bound), (other_words, other_bound) = skeleton(one), skeleton(other)
        unnamed = bound | other_bound | goal.hidden
        redex = one.startswith("(λ")  # which the probe itself contracts
        if not redex and _plain(words, unnamed) != _plain(other_words, unnamed):
            return False
    return True


def skeleton(text):
    """The words of a formula, and its bound variables. What the two printers write differently is left out:
    parentheses, arrows, binders but for their types, and the heading and the patterns of a `match`."""
    text = text.replace("[...]", "").replace("Type \\sub ", "Type")
    bound = set(re.findall(r"__\d+", text) + NAME.findall(" ".join(re.findall(r"let (.*?)≝", text))))

    def binder(found):
        bound.update(NAME.findall(found[1]))
        return f" {found[2] or ''} " * (found[1].count(",") + 1)

    def pattern(found):
        bound.update(NAME.findall(re.sub(r":[^()]*", "", found[1])))
        return " "

    while (shorter := BINDER.sub(binder, text)) != text:
        text = shorter
    text = PATTERN.sub(pattern, re.sub(r"Type\[(\d)\]", r"Type\1", text))
    return [word for word in WORD.findall(HEADING.sub(" ", text)) if word not in "()→"], bound


def _plain(words, bound):
    return [
        "_" if word in bound else "?" if word[0] == "?" else "0" if word == "O" else word for word in words
    ]
