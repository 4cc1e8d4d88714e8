"""Bounds on work. They count steps and nodes, never seconds, so a verdict is the same everywhere."""

from typing import Final

MAX_TERM_DEPTH: Final = 20_000
"""No deeper term can be built, which bounds every recursion on the structure of a term."""

MAX_NODES: Final = 2_500_000
"""Term nodes that one phase may build or compare: see `allowance`. No substitution builds more either."""

LARGE: Final = 64
"""From this size on, a traversal remembers a subterm. Its work is then linear in the shared size."""

VAST: Final = 1_024
"""In a term of this size, what is rebuilt is remembered however small: its copies might grow in turn."""

MAX_CALL_DEPTH: Final = 20_000
"""Bounds the recursions that are not structural: conversion, unification and reading back."""

MAX_STEPS: Final = 8_000_000
"""Steps of reduction, conversion and refinement for one phase: a command, a tactic, the kernel's check."""

MAX_PENDING: Final = 300_000
"""Suspended computations and arguments that the reduction machine may hold."""

MAX_SUSPENDED: Final = 8_000_000
"""Arguments passed in one reduction, since one step may pass any number of them."""

MAX_ALIVE: Final = 1_500_000
"""Arguments that one reduction keeps alive, which bounds its memory."""


class LimitError(Exception):
    """A bound was reached. The message names it."""
