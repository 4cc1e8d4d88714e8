"""Temperino: a checker and language server for Matita files. From Python, see `temperino.engine.api`."""

__version__ = "0.1.0"
