"""`destruct`: first-order unification of the equations among the hypotheses.

The outermost equation that can be used is used, until none is left:

    t = t                     is cleared, whichever equations were asked for;
    k a⃗ = k' b⃗                closes the goal;
    k a⃗ = k b⃗                 gives an equation for each field, and stays until it reads t = t;
    x = t, or else t = x      replaces the variable x by t, and both x and the equation go.

The equations between fields wait in the conclusion, and are introduced one at a time.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from temperino.kernel.conversion import Converter
from temperino.kernel.substitution import lift, variable_type
from temperino.kernel.terms import (
    App,
    Const,
    Lambda,
    Match,
    Numeral,
    Product,
    Term,
    Var,
    apply,
    args_of,
    head_of,
    var,
)
from temperino.kernel.traverse import uses_variable
from temperino.kernel.typecheck import generalize
from temperino.refiner.instantiation import instantiate
from temperino.refiner.unification.metas import Metavariable, occurrence
from temperino.syntax import steps
from temperino.syntax.events import Kind
from temperino.tactics.procedural.elimination import goal_sort
from temperino.tactics.procedural.equality import (
    Equation,
    equation_of,
    from_reflexivity,
    left_context,
    right_context,
    to_leibniz,
    transport_back,
)
from temperino.tactics.procedural.injection import is_constructed, no_confusion
from temperino.tactics.procedural.regrouping import Regrouping, dependents
from temperino.tactics.prover import Goals, Prover


@dataclass(eq=False)
class _Mark:
    """What is known of one hypothesis. It follows the hypothesis when that moves."""

    wanted: bool
    skipped: bool = False
    examined: bool = False  # it was tried, and is not tried again until a substitution changes it
    earlier: list[_Mark] = field(default_factory=list)  # the equations of the fields before its own


def destruct(prover: Prover, goal: Metavariable, step: steps.Destruct) -> Goals:
    context = goal.context
    marks = [_Mark(step.names is None) for _ in range(context.length)]
    for name in step.names or []:
        if (index := prover.hypothesis_if_any(context, name)) is not None:
            marks[-1 - index].wanted = True
    for name in step.skipped:
        if (index := prover.hypothesis_if_any(context, name)) is not None:
            for each in [index] + dependents(context, index):
                marks[-1 - each].skipped = True
    return _Unification(prover, goal, marks).run()


def _ends_in_numeral(term: Term) -> bool:
    while isinstance(term, App):
        term = term.args[-1]
    return isinstance(term, Numeral)


class _Unification:
    def __init__(self, prover: Prover, goal: Metavariable, marks: list[_Mark]) -> None:
        self.prover = prover
        self.env = prover.env
        self.converter = Converter(prover.env)
        self.goal = goal
        self.marks = marks  # outermost first
        self.waiting: list[_Mark] = []  # for the equations that are still premises of the conclusion

    def run(self) -> Goals:
        while True:
            self.env.tick()
            position = next((at for at, mark in enumerate(self.marks) if not mark.examined), -1)
            if position >= 0:
                self.marks[position].examined = True
                self._use(len(self.marks) - 1 - position)
                if self.goal.value is not None:
                    return []
            elif self.waiting:
                self._introduce(self.waiting.pop(0))
            else:
                return [self.goal]

    def _is_held_up(self, mark: _Mark) -> bool:
        """Whether the equation of an earlier field is unsolved. Matita transports a field along those, which
        hides its left side from `destruct`, and scripts count on the variables that this leaves."""
        return any(other in self.marks for other in mark.earlier)

    def _use(self, index: int) -> None:
        context, mark = self.goal.context, self.marks[-1 - index]
        entry = context.entry(index)
        if entry.value is not None:
            return
        type = instantiate(self.prover.state.whnf(context, instantiate(variable_type(context, index))))
        equation = equation_of(self.env, context, type)
        if equation is None:
            return
        left, right = equation.left, equation.right
        if self.converter.convertible(context, left, right):
            self._delete(index, equation)
            return
        if not mark.wanted:
            return
        self.prover.state.emit(Kind.DESTRUCT, self.prover.place, equation.equality.inductive)
        if _ends_in_numeral(left) != _ends_in_numeral(right):  # two would be peeled one step at a time
            whnf = self.prover.state.whnf
            left, right = [
                whnf(context, side) if isinstance(side, Numeral) else side for side in (left, right)
            ]
            equation = replace(equation, left=left, right=right)
        held_up = self._is_held_up(mark)
        if is_constructed(self.env, left) and is_constructed(self.env, right):
            if not held_up or head_of(left) is not head_of(right):
                self._inject(index, equation)
            return
        done = isinstance(left, Var) and not held_up and self._substitute(index, equation, left, right)
        if not done and isinstance(right, Var):
            self._substitute(index, equation, right, left)

    def _introduce(self, mark: _Mark) -> None:
        """Introduce an equation as the next free e0, e1 …, its left side in weak head normal form."""
        goal, product = self.goal, self.prover.conclusion(self.goal)
        assert isinstance(product, Product)
        taken = {entry.name for entry in goal.context.entries()}
        name = next(f"e{count}" for count in range(len(taken) + 1) if f"e{count}" not in taken)
        type, args = product.domain, args_of(product.domain).copy()
        if not self._is_held_up(mark):
            equality = head_of(type)
            assert isinstance(equality, Const)
            position = self.env.inductive(equality).params - 1
            args[position] = self.prover.state.whnf(goal.context, args[position])
            type = apply(equality, args)
        self.goal = self.prover.goal(goal.context.assume(name, type), product.body, goal.name)
        self.prover.close(goal, Lambda(name, type, occurrence(self.goal)))
        self.marks.append(mark)

    def _leibniz(self, index: int, equation: Equation) -> tuple[Equation, Term] | None:
        return to_leibniz(self.env, self.prover.state.scope, self.goal.context, equation, var(index))

    def _inject(self, index: int, equation: Equation) -> None:
        prover, goal, context = self.prover, self.goal, self.goal.context
        plain = self._leibniz(index, equation)
        if plain is None:
            return
        found = no_confusion(self.env, context, plain[0], plain[1], equation, goal_sort(prover, goal))
        if found is None:
            return
        term, premises = found
        conclusion, count = prover.conclusion(goal), premises.length - context.length
        if head_of(equation.left) is not head_of(equation.right):
            prover.close(goal, apply(term, [conclusion]))
            return
        self.marks[-1 - index].wanted = False
        self.goal = prover.goal(context, generalize(premises, context, lift(conclusion, count)), goal.name)
        prover.close(goal, apply(term, [conclusion, occurrence(self.goal)]))
        fresh: list[_Mark] = []
        for _ in range(count):
            fresh.append(_Mark(True, earlier=[] if equation.equality.heterogeneous else fresh.copy()))
        self.waiting[:0] = fresh

    def _finish(self, regrouping: Regrouping, proof: Term) -> None:
        self.prover.close(self.goal, apply(proof, regrouping.arguments()))
        self.goal = regrouping.new_goal()
        for index in regrouping.moved:
            self.marks[-1 - index].examined = False
        self.marks = [self.marks[-1 - index] for index in regrouping.order]
        for mark in self.marks:
            if mark.earlier:  # what held it up may be gone
                mark.examined = False

    def _delete(self, index: int, equation: Equation) -> None:
        """Clear an equation `t = t`. What uses its proof gets reflexivity, which needs it to be in Prop."""
        goal, context = self.goal, self.goal.context
        type, trivial = variable_type(context, index), equation.reflexivity(equation.left)
        regrouping = Regrouping(self.prover, goal, [index], dependents(context, index), [])
        if not regrouping.moved and not uses_variable(self.prover.conclusion(goal), index):
            self._finish(regrouping, regrouping.remainder([trivial]))
            return
        if not self.converter.retyper.is_proposition(context, type):
            return
        inner = context.assume("e", type)
        motive, sort = regrouping.motive(inner)
        body = regrouping.remainder([trivial])
        self._finish(
            regrouping, from_reflexivity(self.env, context, equation, var(index), sort, motive, body)
        )

    def _substitute(self, index: int, equation: Equation, variable: Var, value: Term) -> bool:
        env, context = self.env, self.goal.context
        needing = dependents(context, variable.index)
        if any(
            uses_variable(part, each)
            for each in [variable.index] + needing
            for part in equation.fixed + [value]
        ):
            return False
        plain = self._leibniz(index, equation)
        if plain is None:
            return False
        # John Major's equation cannot be abstracted over: it moves, reads t ≃ t, and is cleared next.
        gone = [variable.index] if equation.equality.heterogeneous else [variable.index, index]
        others = [each for each in needing if each not in gone]
        moved = [each for each in others if not self.marks[-1 - each].skipped]
        skipped = [each for each in others if each not in moved]
        regrouping = Regrouping(self.prover, self.goal, gone, moved, skipped)
        equation, proof = plain
        forward = variable is equation.left
        motive, sort = regrouping.motive((left_context if forward else right_context)(env, context, equation))
        in_doubt = bool(skipped) or context.entry(variable.index).value is not None
        if in_doubt and not self.prover.is_well_typed(context, motive):
            return False
        body = regrouping.remainder([value, equation.reflexivity(value)])
        if forward:
            term = transport_back(env, context, equation, proof, sort, motive, body)
        else:
            term = Match(equation.equality.inductive, motive, proof, [body])
        self._finish(regrouping, term)
        return True
