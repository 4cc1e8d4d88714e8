"""Saying that a request cannot be met."""


class Refused(Exception):
    """What was asked cannot be done. The message tells the user why."""
