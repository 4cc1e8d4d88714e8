"""Which steps a search tries on a goal, and in what order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from temperino.auto import index
from temperino.auto.clusters import opened_by
from temperino.auto.equational.equations import Premise
from temperino.auto.equational.matching import resembles
from temperino.auto.inference import Inference, PreparedGoal
from temperino.auto.premises import Candidate
from temperino.kernel.terms import Product, Term
from temperino.refiner.unification.metas import LAST_SERIAL, Saved

_Move = tuple[PreparedGoal, Candidate]


@final
class Moves:
    """The ways to attack one goal, which is read as it stands, then with its head `reduced`.

    `given` holds the terms after `by`, if there is one.
    """

    def __init__(
        self,
        inference: Inference,
        sequent: PreparedGoal,
        reduced: Term,
        given: list[Candidate] | None,
        depth: int,
    ) -> None:
        self.inference = inference
        self.given = given
        self.depth = depth
        self.unfolds = isinstance(reduced, Product)  # and then only what fits it as it stands is tried
        self.forms = [sequent]
        if reduced is not sequent.type and not self.unfolds:
            form = PreparedGoal(inference.database, sequent.context, reduced, sequent.local)
            if form.node is not sequent.node:
                self.forms.append(form)
        self.is_equation = self.forms[-1].is_equation
        self._applied: dict[tuple[object, int, bool], bool] = {}

    def cheapest_first(self, recursive: list[Candidate]) -> Iterator[Term]:
        """For when any proof is as good as another. Recursion comes last: it may be unguarded."""
        yield from self._reflexivity()
        facts = [move for form in self.forms for move in self._facts(form)]
        yield from self._applications(facts, not self.is_equation, True)
        if self.is_equation:
            yield from self.inference.by_equations(self.forms[-1])
        yield from self._applications([move for form in self.forms for move in self._rules(form)], True, True)
        yield from self._recursion(recursive)

    def as_matita(self, recursive: list[Candidate], alone: bool) -> Iterator[Term]:
        """For when the script will see what a proof makes of the metavariables.

        Equations come first, then the first fact if the goal is `alone`, then what opens the fewest goals.
        """
        for form in self.forms:
            if form.is_equation:
                yield from self.inference.by_equations(form)
                yield from self._reflexivity()
            facts = self._applications(self._facts(form), not self.is_equation, False)
            if alone:
                yield from facts
            yield from self._by_goals_opened([facts, self._applications(self._rules(form), True, False)])
        yield from self._recursion(recursive)

    def _by_goals_opened(self, sources: list[Iterator[Term]]) -> Iterator[Term]:
        """The proofs that open the fewest goals first; among those, the last found first."""
        inference, metas = self.inference, self.inference.state.metas
        mark, used = metas.mark(), len(inference.used)
        found: list[tuple[int, Term, Saved, list[Premise]]] = []
        for source in sources:
            for proof in source:
                found.append(
                    (len(opened_by(proof, mark[LAST_SERIAL])), proof, metas.save(mark), inference.used[used:])
                )
                inference.undo(mark, used)
        found.reverse()
        for _, proof, saved, premises in sorted(found, key=lambda each: each[0]):
            metas.restore(saved)
            inference.used[used:] = premises
            yield proof

    def _reflexivity(self) -> Iterator[Term]:
        proof = self.inference.reflexivity(self.forms[-1]) if self.is_equation else None
        if proof is not None:
            yield proof

    def _recursion(self, recursive: list[Candidate]) -> Iterator[Term]:
        usable = [each for each in recursive if self.depth > 1 or not each.premises]
        return self._applications([(form, each) for form in self.forms for each in usable], True, True)

    def _applications(self, moves: list[_Move], modulo: bool, defer: bool) -> Iterator[Term]:
        """Each candidate by unification or, failing that, modulo equations."""
        inference = self.inference
        deferred: list[_Move] = []
        for form, candidate in moves:
            premise = candidate.premise if self.unfolds else candidate.full
            # What ends in an unknown predicate may fit the reduced goal in another way.
            again = form is not self.forms[0] and candidate.concludes_variable()
            key = (candidate.source, premise.arity, again)
            if key not in self._applied:
                proof = inference.plainly(form, premise)
                self._applied[key] = proof is not None
                if proof is not None:
                    yield proof
            if self._applied[key] and not inference.strength.beyond:
                continue
            if modulo and not self.unfolds and candidate.predicate is form.predicate:
                if defer:
                    deferred.append((form, candidate))
                else:
                    yield from inference.modulo_equations(form, candidate)
        for form, candidate in deferred:
            yield from inference.modulo_equations(form, candidate)

    def _facts(self, form: PreparedGoal) -> list[_Move]:
        close, far = self._retrieve(form, True, True)
        return [(form, each) for each in (close if self.unfolds or self.is_equation else close + far)]

    def _rules(self, form: PreparedGoal) -> list[_Move]:
        """What is given counts as a rule, even if it has no premise."""
        close: list[Candidate] = []
        far: list[Candidate] = []
        if self.depth > 1 or self.unfolds:
            close, far = self._retrieve(form, False, self.given is None)
        if self.unfolds:
            far = []
        if self.given and (self.inference.strength.beyond or (self.depth > 1 and not self.unfolds)):
            far = [each for each in self.given if self.depth > 1 or not each.premises] + far
        return [
            (form, each) for part in (close, far) for each in sorted(part, key=lambda each: each.premises)
        ]

    def _retrieve(
        self, form: PreparedGoal, facts: bool, indexed: bool
    ) -> tuple[list[Candidate], list[Candidate]]:
        """The candidates whose conclusion looks like the goal, then those that agree only on types."""
        inference, admits = self.inference, self.inference.database.admits
        pool = inference.database.lemmas(index.FACT if facts else index.RULE, form.type) if indexed else []
        pool += [
            each
            for each in form.local
            if (each.premises == 0) == facts
            and (each.predicate is form.predicate or each.predicate is None or form.predicate is None)
        ]
        inference.state.env.tick(len(pool) >> 2)
        close: list[Candidate] = []
        far: list[Candidate] = []
        for each in pool:
            if each.usual or inference.strength.beyond:
                pattern = each.pattern(inference.signature)
                is_close = resembles(pattern, form.node, False)
                if (is_close or resembles(pattern, form.node, True)) and admits(each.premise.term):
                    (close if is_close else far).append(each)
        return close, far
