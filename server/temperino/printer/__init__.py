"""From kernel terms back to text, through the notation in scope."""

from temperino.printer.printer import Printer

__all__ = ["Printer"]
