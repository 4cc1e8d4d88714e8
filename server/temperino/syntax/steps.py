"""The steps of a proof script, as parsed."""

from dataclasses import dataclass


@dataclass
class Step:
    start: int
    end: int


@dataclass
class Qed(Step):
    """The range is the word's, without the full stop. `indexed` is False for `qed-`."""

    indexed: bool
