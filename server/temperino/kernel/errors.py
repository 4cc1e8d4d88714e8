"""The kernel's refusal."""

from temperino.kernel.terms import EMPTY, Context, Term


class KernelError(Exception):
    """`template` has a `{i}` for each of `terms`, which live in `context`. The first is the one at fault."""

    def __init__(self, code: str, template: str, terms: list[Term], context: Context = EMPTY) -> None:
        super().__init__(template)
        self.code = code
        self.template = template
        self.terms = terms
        self.context = context
