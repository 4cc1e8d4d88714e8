"""Temperino: a checker and language server for Matita files. From Python, see `temperino.engine.api`."""

import os

__version__ = "0.1.0"

_PACKAGE = os.path.dirname(os.path.abspath(__file__))
_SHIPPED = os.path.join(_PACKAGE, "grammar")

GRAMMAR = _SHIPPED if os.path.isdir(_SHIPPED) else os.path.join(_PACKAGE, os.pardir, os.pardir, "grammar")
"""The folder of the Lark grammars: inside an installed package, or at the top of a checkout."""
