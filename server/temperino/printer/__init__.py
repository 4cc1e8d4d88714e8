"""Kernel terms back to text, through the notation in scope."""
