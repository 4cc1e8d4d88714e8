"""Temperino: a checker and language server for Matita files."""
