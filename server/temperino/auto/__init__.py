"""Proof search: backward chaining over indexed lemmas, modulo unit equations."""
