"""The trusted core. It imports nothing of the project, does no I/O, and alone accepts objects."""
