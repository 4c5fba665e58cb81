"""What every engine offers, and the questions that it answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.model.process import Process

Seeds: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class RandomSeeds:
    """The mean fp over all sets of k nodes."""

    k: int


@dataclass(frozen=True, eq=False)
class OneMutant:
    """The mean fp of a single mutant that lands on each node with the given probability."""

    probabilities: Floats


Query: TypeAlias = Seeds | RandomSeeds | OneMutant
Progress: TypeAlias = Callable[[str, float], None]


@dataclass(frozen=True)
class Settings:
    """`progress` is told what is being done, and the share of it that is finished."""

    rng: int
    se: float = 0.003
    runs: int | None = None
    max_steps: float | None = None
    threads: int | None = None
    progress: Progress = lambda _stage, _share: None

    def step_limit(self, nodes: int) -> float:
        return float(self.max_steps or max(10**8, 1000 * nodes**2))


class Times(NamedTuple):
    """Mean steps until either type has won, and until the mutants have, given that they do."""

    absorption: Estimate | None
    fixation: Estimate | None


class Engine(ABC):
    method: ClassVar[str]

    def __init__(self, process: Process, settings: Settings) -> None:
        self.process = process
        self.settings = settings

    @abstractmethod
    def price(self, queries: Sequence[Query]) -> list[Estimate]:
        """fp for each query, to the requested precision, from randomness that `gains` never sees."""

    @abstractmethod
    def gains(self, seeds: Seeds) -> Floats:
        """What each node would add to fp(seeds). Fit for choosing nodes, and not for reporting."""

    def tie_breaks(self) -> Floats:
        """Among nodes of equal gain, prefer those that score higher here."""
        return np.zeros(self.process.nodes)
