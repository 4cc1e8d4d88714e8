"""Applying one term to a goal modulo equations, leaving its premises to prove."""

from __future__ import annotations

from functools import partial
from typing import Final

from temperino.auto.budget import within
from temperino.auto.embedding import Embedding
from temperino.auto.equations import Premise
from temperino.auto.inference import PLAIN, THOROUGH, Effort, Inference, Sequent
from temperino.auto.knowledge import Candidate, Cited
from temperino.kernel.terms import Context, Term
from temperino.refiner.metas import unassigned

_STEPS: Final = 200_000
_CHOOSY: Final = Effort(1, 2, 0, 8, PLAIN.patience, False)


def apply_modulo(
    inferences: list[Inference], context: Context, goal: Term, cited: Cited
) -> tuple[Term, list[Premise]] | None:
    """The proof, and what it uses. With each effort, the inferences are tried in turn."""
    for effort in (_CHOOSY, PLAIN, THOROUGH):
        for inference in inferences:
            inference.effort, inference.used = effort, []
            state = inference.state
            mark = state.metas.mark()
            proofs: list[Term] = []
            if within(state.env, _STEPS, partial(_attempt, inference, context, goal, cited, proofs)):
                return proofs[0], inference.used
            state.metas.undo(mark)
    return None


def _attempt(inference: Inference, context: Context, goal: Term, cited: Cited, proofs: list[Term]) -> bool:
    knowledge = inference.knowledge
    candidates = knowledge.given([cited])
    for form in (goal, inference.state.whnf(context, goal)):
        sequent = Sequent(knowledge, context, form, knowledge.hypotheses(context, 0))
        for candidate in candidates:
            if inference.effort is PLAIN:
                proof = inference.plainly(sequent, candidate)
            elif candidate.predicate is sequent.predicate or candidate.predicate is None:
                proof = _best(inference, sequent, candidate)
            else:
                continue
            if proof is not None:
                proofs.append(proof)
                return True
    return False


def _best(inference: Inference, sequent: Sequent, candidate: Candidate) -> Term | None:
    """The first way that leaves less to prove than the goal, or else the way that leaves least.

    A law such as `x = x * 1` makes almost any lemma apply, and to no purpose.
    """
    count, signature = inference.state.metas.count, inference.signature
    normal = inference.knowledge.theory(sequent.local, 0).rewriter.normalize(sequent.node)[0]
    sizes: list[int] = []
    for proof in inference.modulo_equations(sequent, candidate):
        opened = [each for each in unassigned([proof]) if each.serial > count]
        sizes.append(
            sum([Embedding(signature, each.context, 0).node(each.sequent_type()).size for each in opened])
        )
        if sizes[-1] < min(normal.size, sequent.node.size):
            return proof
    if sizes:
        best = sizes.index(min(sizes))
        for number, proof in enumerate(inference.modulo_equations(sequent, candidate)):
            if number == best:
                return proof
    return None
