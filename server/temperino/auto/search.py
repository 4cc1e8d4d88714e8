"""Depth-bounded backward search, over goals that may share metavariables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from temperino.auto.inference import REWRITING, THOROUGH, Effort, Inference, Sequent
from temperino.auto.knowledge import Candidate, Cited
from temperino.auto.nodes import Node
from temperino.kernel.substitution import instantiate, resolve
from temperino.kernel.terms import EMPTY, Context, Lambda, Product, Term
from temperino.refiner.metas import SORT, Unknown, flexible_head, occurrence, unassigned

_SHARED_EQUATION_DEPTH: Final = 2  # an equation with unknowns has endless proofs
_GOAL_STEPS: Final = 8


@final
class Task:
    """A goal, with how many nested applications it may take. `statement` is set once it is worked on."""

    __slots__ = ("depth", "goal", "parent", "statement")

    def __init__(self, goal: Unknown, depth: int, parent: Task | None) -> None:
        self.goal = goal
        self.depth = depth
        self.parent = parent
        self.statement: tuple[Context, Node] | None = None


def clusters(tasks: list[Task]) -> list[list[Task]]:
    """Groups that share no metavariable. In each, a goal comes before those that its statement mentions."""
    if len(tasks) < 2:
        return [tasks] if tasks else []
    groups: list[tuple[set[Unknown], list[int]]] = []
    mentions: dict[Unknown, int] = {}
    for number, task in enumerate(tasks):
        inside = unassigned([task.goal.sequent_type()])
        for variable in inside:
            mentions[variable] = 1
        variables, members = {task.goal, *inside}, [number]
        apart: list[tuple[set[Unknown], list[int]]] = []
        for group in groups:
            if variables.isdisjoint(group[0]):
                apart.append(group)
            else:
                variables |= group[0]
                members += group[1]
        groups = [*apart, (variables, members)]
    result: list[list[Task]] = []
    for members in sorted([sorted(group[1]) for group in groups]):
        chosen = [tasks[number] for number in members]
        result.append(sorted(chosen, key=lambda task: (task.goal in mentions, _is_unknown(task.goal))))
    return result


def _is_unknown(goal: Unknown) -> bool:
    """Anything would prove it, so the other goals should say first what it is."""
    type = resolve(goal.sequent_type())
    while isinstance(type, Product):
        type = resolve(type.body)
    return flexible_head(type) is not None


@final
class Search:
    """`given` holds the terms after `by`, if there is one. The first `hidden` hypotheses are not used."""

    def __init__(self, inference: Inference, given: list[Candidate] | None, hidden: int, width: int) -> None:
        self.inference = inference
        self.state = inference.state
        self.metas = inference.state.metas
        self.given = given
        self.hidden = hidden
        self.width = width
        self.cut_short = False  # whether the last run might have gone on with more depth
        # The functions being defined are used as hypotheses are; the kernel checks the recursion.
        recursive = [Cited(EMPTY, each, self.state.env.type_of(each)) for each in self.state.pending.values()]
        self._recursive = [each for each in inference.knowledge.given(recursive) if not each.premises]
        self._failed: dict[tuple[Effort, Context, Node], int] = {}  # to which depth

    def run(self, goals: list[Unknown], depth: int) -> bool:
        """Close all the goals. The caller undoes a failure."""
        self.cut_short = False
        tasks = [Task(goal, depth, None) for goal in goals]
        return self._solve(tasks[::-1] if self.inference.effort is REWRITING else tasks)

    def _solve(self, tasks: list[Task]) -> bool:
        """The caller undoes a failure."""
        for task in tasks:
            if task.goal.value is not None and task.goal.current().value is None:
                tasks = [Task(each.goal.current(), each.depth, each.parent) for each in tasks]
                break
        groups = clusters([task for task in tasks if task.goal.value is None])
        width = 2 * self.width + 2 if self.inference.effort is THOROUGH else self.width
        if any(len(group) > width or group[0].depth == 0 for group in groups):
            return False
        return all(self._solve_cluster(group[0], group[1:]) for group in sorted(groups, key=len))

    def _solve_cluster(self, task: Task, others: list[Task]) -> bool:
        goal = task.goal
        if goal.value is not None:
            return self._solve([task, *others])
        self.state.env.descend()
        solved = self._attack(task, goal.context, instantiate(goal.sequent_type()), others)
        self.state.env.depth -= 1
        return solved

    def _attack(self, task: Task, context: Context, type: Term, others: list[Task]) -> bool:
        """Introducing a hypothesis and unfolding the goal's head take no depth."""
        inference = self.inference
        knowledge = inference.knowledge
        while isinstance(type, Product):
            context, type = knowledge.introduce(context, type.name, type.domain), type.body
        local = knowledge.hypotheses(context, self.hidden)
        sequent = Sequent(knowledge, context, type, (self.given or []) + local + self._recursive)
        depth = min(task.depth, _SHARED_EQUATION_DEPTH) if others and sequent.is_equation else task.depth
        key = (inference.effort, context, sequent.node)
        self.state.env.tick(_GOAL_STEPS + sequent.node.size)
        known = sequent.exact and self._failed.get(key, 0) >= depth
        self.cut_short = self.cut_short or known or depth == 1
        if known:
            return False
        if sequent.node.top == 0 and _is_circular(task, (context, sequent.node)):
            return False
        task.statement = (context, sequent.node)
        reduced = self.state.whnf(context, sequent.type)
        mark, used, count = self.metas.mark(), len(inference.used), self.metas.count
        hopeless = True  # whatever the other goals are
        for proof in self._proofs(sequent, reduced, depth):
            hopeless = not others
            if self._assign(task.goal, context, proof):
                opened = [each for each in unassigned([proof]) if each.serial > count and each.kind != SORT]
                if inference.effort.last_first:
                    opened.reverse()
                if self._solve([Task(each, depth - 1, task) for each in opened] + others):
                    return True
            inference.undo(mark, used)
        if isinstance(reduced, Product):
            return self._attack(task, context, reduced, others)
        if hopeless and sequent.exact:
            self._failed[key] = depth
        return False

    def _assign(self, goal: Unknown, inner: Context, proof: Term) -> bool:
        while inner.length > goal.context.length:
            proof, inner = Lambda("H" if inner.name == "_" else inner.name, inner.type, proof), inner.parent
        if goal.value is None and not (proof.has_meta and goal in unassigned([proof])):
            self.metas.assign(goal, proof)
            return True
        return self.state.unifier.unify(goal.context, occurrence(goal), proof)

    def _proofs(self, sequent: Sequent, reduced: Term, depth: int) -> Iterator[Term]:
        forms = [sequent]
        if reduced is not sequent.type and not isinstance(reduced, Product):
            forms.append(Sequent(self.inference.knowledge, sequent.context, reduced, sequent.local))
        equational = self.inference.effort.solutions > 0
        modulo = equational and not isinstance(reduced, Product)
        last = forms[-1]
        if last.is_equation:
            proof = self.inference.reflexivity(last)
            if proof is not None:
                yield proof
        yield from self._applications(forms, True, modulo and not last.is_equation)
        if last.is_equation and equational:
            yield from self.inference.by_equations(last)
        if depth > 1:
            yield from self._applications(forms, False, modulo)

    def _applications(self, forms: list[Sequent], facts: bool, modulo: bool) -> Iterator[Term]:
        inference = self.inference
        applied: set[object] = set()
        refused: list[tuple[Sequent, Candidate]] = []
        for form in forms:
            for candidate in inference.candidates(form, facts, facts or self.given is None):
                if candidate.source not in applied:
                    proof = inference.plainly(form, candidate)
                    if proof is None or inference.effort is THOROUGH:
                        refused.append((form, candidate))
                    if proof is not None:
                        applied.add(candidate.source)
                        yield proof
        for candidate in self.given or []:  # a hint or an unfolding may make it fit
            if candidate.source not in applied and (candidate.premises == 0) == facts:
                proof = inference.plainly(forms[0], candidate)
                if proof is not None:
                    yield proof
        if modulo:
            for form, candidate in refused:
                yield from inference.modulo_equations(form, candidate)


def _is_circular(task: Task, statement: tuple[Context, Node]) -> bool:
    ancestor = task.parent
    while ancestor is not None:
        seen = ancestor.statement
        if seen is not None and seen[0] is statement[0] and seen[1] is statement[1]:
            return True
        ancestor = ancestor.parent
    return False
