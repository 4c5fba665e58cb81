"""The names of the update rules, which rules.py defines."""

from enum import StrEnum


class Update(StrEnum):
    BIRTH_DEATH = "birth-death"
    DEATH_BIRTH = "death-birth"
    LINK = "link"
    SELECTIVE_DEATH = "selective-death"
    POSITIONAL_VOTER = "positional-voter"
