"""The update rules."""

from enum import StrEnum


class Update(StrEnum):
    """Under Birth-death, all nodes compete to reproduce, and the winner replaces a neighbour.
    Under death-Birth, a uniformly chosen node dies, and its in-neighbours compete for its place.
    """

    BIRTH_DEATH = "birth-death"
    DEATH_BIRTH = "death-birth"
