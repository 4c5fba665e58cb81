"""What every engine offers, and the questions that it answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import ClassVar, NamedTuple, Protocol, Self, TypeAlias

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import while_time_lasts
from hetmoran_cli.engines.estimate import Estimate
from hetmoran_cli.errors import InputError
from hetmoran_cli.limits import EXACT_NODES
from hetmoran_cli.messages import Message, option
from hetmoran_cli.model.process import Process

Seeds: TypeAlias = tuple[int, ...]

USE_AUTO = "Use " + option(method="auto") + "."
TIME_LIMIT = 60.0  # seconds, unless more are asked for
FINDING_THE_OPTIMUM = (
    f"The optimal set takes the exact method ({EXACT_NODES} nodes, or more if many are interchangeable), "
    "or the backward method on a mutant-biased process. Use " + option(strategy="greedy") + "."
)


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
WantedError: TypeAlias = Callable[[Estimate], float]  # the se to aim for, given the estimate so far


@dataclass(frozen=True)
class Settings:
    """`progress` is told what is being done, and the share of it that is finished."""

    rng: int
    se: float = 0.003
    runs: int | None = None
    max_steps: float | None = None
    threads: int | None = None
    progress: Progress = lambda _stage, _share: None
    rse: float | None = None

    def step_limit(self, nodes: int) -> float:
        return float(self.max_steps or max(10**8, 1000 * nodes**2))


class _TwoTimes(NamedTuple):
    absorption: Estimate | None
    fixation: Estimate | None


class Times(_TwoTimes):
    """How long the process lasts, in steps. As a tuple, it is `absorption` and `fixation`.

    Attributes
    ----------
    absorption : Estimate or None
        The mean number of steps until either type has taken over. None if it is unknown, as when a run
        reached the step limit.
    fixation : Estimate or None
        The mean number of steps until the mutants have taken over, given that they do. Also None if
        they do so too seldom to tell.
    extinction : Estimate or None
        The same for the mutants' dying out.

    Examples
    --------
    One neutral mutant on the complete graph of n nodes fixes after (n − 1)² steps on average.

    >>> import hetmoran_cli as hm
    >>> times = hm.simulate("complete:5", [0], mutant=1, times=True).times
    >>> round(times.fixation.value, 6)
    16.0
    """

    # Not in the tuple, since programs unpack that into two names. Older pickles lack it.
    extinction: Estimate | None = None

    def __new__(
        cls, absorption: Estimate | None, fixation: Estimate | None, extinction: object = None
    ) -> Self:
        return super().__new__(cls, absorption, fixation)

    def __init__(self, absorption: object, fixation: object, extinction: Estimate | None = None) -> None:
        self.extinction = extinction

    def __repr__(self) -> str:
        return f"Times({', '.join(f'{ending}={steps!r}' for ending, steps in self.by_ending().items())})"

    def by_ending(self) -> dict[str, Estimate | None]:
        """All the means, by name."""
        return self._asdict() | vars(self)


Trajectory: TypeAlias = list[tuple[int, int]]


@dataclass(frozen=True)
class Needs:
    """What an engine will be asked for, beyond estimates and gains."""

    times: bool = False
    gains: bool = False
    optimal: bool = False  # the very best set
    bound: bool = False  # an upper bound on its fp, which we can do without
    allowed: Ints | None = field(default=None, compare=False)  # the nodes that may be seeds, if not all
    fixed: Seeds = ()  # those that will be
    queries: tuple[Query, ...] = ()  # to estimate, where they are known
    sizes: tuple[int, ...] = ()  # of the sets to estimate that are yet to be chosen
    target: float | None = None  # an fp that they must reach


class GaveUpError(InputError):
    """An engine met a limit of its own, so another may still answer. The message names no other method."""


class Coverage(Protocol):
    """A sample in which each seed wins some records, and a set wins all that its seeds do."""

    @property
    def records(self) -> int: ...

    def share(self, seeds: Seeds) -> float: ...

    def gains(self, seeds: Seeds, candidates: Ints) -> Floats: ...


class BoundingSample(Coverage, Protocol):
    """Where it has not kept a node's records, it takes the view that favours that node."""

    def relaxed_bound(self, seeds: Seeds, fixed: Seeds, free: Ints) -> float:
        """A share that no allowed set as large as these good seeds exceeds."""

    def fp_limit(self, share: float, known: Sequence[Seeds], fixed: Seeds, free: Ints) -> float:
        """An fp that the best set stays under, with 95% confidence, if it wins at most that share."""


class Engine(ABC):
    """A way to compute fp or, given a deadline, the share of mutants. To add one, write `_estimate`, `gains`
    and `cost`, and list it in solve/plan.py.

    One that samples extends `SamplingEngine`, and one that counts steps `TimingEngine`.
    """

    method: ClassVar[str]
    makes_runs: ClassVar[bool] = False
    gains_are_sound = True  # Every node's gain so far was measured, as greedy's guarantee needs.

    def __init__(self, process: Process, settings: Settings, needs: Needs) -> None:
        self.process = process
        self.settings = settings
        self.needs = needs

    @classmethod
    def why_unsupported(cls, process: Process, settings: Settings, needs: Needs) -> str | None:
        """Why this engine cannot serve, and what to do instead."""
        method = f"the {cls.method} method"
        if settings.runs and not cls.makes_runs:
            cause = option("runs") + f" counts forward runs, which {method} does not make."
            return Message(cause, "Use " + option("se") + ".")
        if needs.times and not issubclass(cls, TimingEngine):
            advice = "With " + option("times") + ", use " + option(method="auto") + "."
            return Message(f"{method} does not count steps.", advice)
        if needs.optimal and not cls.finds_optimum(process):
            return Message(f"{method} does not serve here.", FINDING_THE_OPTIMUM)
        return None

    @classmethod
    def finds_optimum(cls, process: Process) -> bool:
        """Whether `best_set` or `choosing_sample` has an answer."""
        return False

    def estimate(
        self, queries: Sequence[Query], wanted: WantedError | None = None, seconds: float = inf
    ) -> list[Estimate]:
        """fp for each query, from randomness that `gains` never sees. A sampler aims for the settings' `se`,
        or for the errors that are `wanted` as far as about so many seconds of work allow."""
        known = [self._certain(query) for query in queries]
        unknown = [query for query, fp in zip(queries, known, strict=True) if not fp]
        found: Iterator[Estimate] = iter(())
        with while_time_lasts():
            found = iter(self._estimate(unknown, wanted, seconds) if unknown else ())
        return [fp or next(found, None) or Estimate.unknown(self.method) for fp in known]

    @abstractmethod
    def _estimate(
        self, queries: list[Query], wanted: WantedError | None, seconds: float
    ) -> list[Estimate]: ...

    @abstractmethod
    def gains(self, seeds: Seeds) -> Floats:
        """Scores that order the nodes as what each adds to fp(seeds) does. Not fit for reporting."""

    @abstractmethod
    def cost(self, pilot_seconds: float) -> float:
        """Estimated seconds of CPU, from sizes and counts of work, since a clock would make results
        unrepeatable. Infinite if it will give up, or cannot tell after `pilot_seconds` of pilot runs."""

    @property
    def relative_error(self) -> float:
        """Of the values given so far without an interval. Two that differ by less may be equal."""
        return 0

    def curve(self, query: Query) -> list[Estimate]:
        """At each of the process's deadlines, if it has several."""
        return self.estimate([query])

    def tie_breaks(self) -> Floats:
        """Among nodes of equal gain, prefer those that score higher here."""
        return np.zeros(self.process.nodes)

    def best_set(self, greedy: Seeds, fixed: Seeds, free: Ints) -> Seeds | None:
        """The best allowed set as large as the greedy one, if the engine knows it without a search."""
        return None

    def best_of(self, sets: Iterable[Seeds]) -> int | None:
        """The place of the best, if the gains so far were too rough and whole sets can be compared."""
        return None

    def choosing_sample(self) -> Coverage | None:
        """The sample behind `gains`, if a search for the best set can run on it."""
        return None

    def reporting_sample(self) -> BoundingSample | None:
        """The sample behind the estimates, if a bound was asked for and a search can run on it."""
        return None

    def _certain(self, query: Query) -> Estimate | None:
        """The fp of all nodes or none, which takes no work."""
        size = len(set(query)) if isinstance(query, tuple) else getattr(query, "k", 1)
        return None if 0 < size < self.process.nodes else Estimate.exactly(size > 0, self.method)


class TimingEngine(Engine):
    @abstractmethod
    def mean_times(self, query: Query, time_limit: float = TIME_LIMIT) -> Times:
        """One that samples takes about that many seconds at most."""

    def times_of_each_node(self, time_limit: float = TIME_LIMIT) -> list[Times]:
        """From one mutant at each node in turn."""
        return [self.mean_times((node,)) for node in range(self.process.nodes)]
