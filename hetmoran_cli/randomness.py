"""Independent random streams, all derived from the user's one `rng` number."""

import secrets
from enum import IntEnum

import numpy as np


class Purpose(IntEnum):
    """The numbers are part of every result: never change them."""

    FITNESS = 0
    CHOOSING = 1
    REPORTING = 2
    RANDOM_SEEDS = 3
    TRAJECTORIES = 4
    PILOT = 5
    CLOSENESS = 6
    CHOOSING_ACTIVE = 7
    LOCAL = 20
    REPLICATE = 30


def new_rng() -> int:
    return secrets.randbelow(10**9)


def replicate_rng(rng: int, *indices: int) -> int:
    """For one of the graphs or draws of a mean, whose sampling errors then cancel."""
    return int(stream(rng, Purpose.REPLICATE, *indices).integers(2**63))


def stream(rng: int, purpose: Purpose, *indices: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(rng, spawn_key=(purpose, *indices)))


def pilot_stream(*indices: int) -> np.random.Generator:
    """The same whatever the rng, so that the plan depends on the problem alone."""
    return stream(0, Purpose.PILOT, *indices)
