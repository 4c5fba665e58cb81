"""What the solvers and the engine need of a chain's states."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.engines.kernels.threads import run_tasks, slices
from hetmoran_cli.model.twins import Twins

_THREADS_FROM = 2**16  # states


class StateSpace(ABC):
    """A state is the number of mutants in each class. The first has none, and the last has all."""

    twins: Twins
    size: int
    mutants: Ints  # in each state
    step_rates: Floats  # of each state
    _threads: int | None

    @abstractmethod
    def numbers(self, counts: Ints) -> Ints:
        """The state that each row of counts by class belongs to."""

    @abstractmethod
    def count(self, states: Ints, of_class: int) -> Ints:
        """Its mutants in each of the states. Among the classes of a kind, the fullest come first."""

    @abstractmethod
    def flips(self) -> tuple[Ints, Ints, Floats]:
        """The source, target and rate of every change of state."""

    @abstractmethod
    def minus_generator(self, values: Floats) -> Floats:
        """Σ rate(s→t)·(values[s] − values[t]) for each state s: minus the generator."""

    @cached_property
    def leaving(self) -> Floats:
        """Each state's rate of changing."""
        return np.abs(self.minus_generator(self.mutants % 2 - 0.5))  # Parity changes by one with every flip.

    @cached_property
    def singles(self) -> Ints:
        """The state of each node alone."""
        return self.numbers(np.eye(len(self.twins.kinds), dtype=np.int64))[self.twins.classes]

    def _in_slices(self, work: Callable[[slice, Any], None], count: int) -> None:
        if self.size < _THREADS_FROM:
            work(slice(0, count), None)
        else:
            run_tasks(work, slices(count, self._threads, per_thread=1), self._threads)
