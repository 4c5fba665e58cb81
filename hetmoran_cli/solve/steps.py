"""A plan as an answer carries it."""

from typing import NamedTuple


class Step(NamedTuple):
    """A method, and why it is in the plan."""

    method: str
    reason: str
