"""Proof scripts. A tactic builds a small term for one goal, with the refiner; the kernel checks it later."""
