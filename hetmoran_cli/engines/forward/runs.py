"""Making forward runs from some seed sets: apart, or all in each run, whichever is cheaper."""

from collections.abc import Sequence
from functools import partial
from math import inf

import numpy as np

from hetmoran_cli.arrays import Floats, Ints
from hetmoran_cli.clock import cut_short, seconds_left
from hetmoran_cli.engines.forward.run_sample import FIRST_RUNS, MakeRuns, RunSample
from hetmoran_cli.engines.forward.shared_runs import arrow_work, share_runs
from hetmoran_cli.engines.forward.single_runs import ARROWS, SECONDS, UNDECIDED, PilotRuns, Stepper
from hetmoran_cli.engines.forward.starts import draw_starts, draw_states, one_state_each
from hetmoran_cli.engines.forward.times import Durations
from hetmoran_cli.engines.interface import Query
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.sampling import Report
from hetmoran_cli.randomness import pilot_stream

PILOTS, _PILOT_SECONDS = 16, 0.3
_TIME_FOR_ONE_RUN = 1 / (2 * FIRST_RUNS)  # of a time limit, so that the first runs fit even if none ends


def pilot_runs(stepper: Stepper, queries: Sequence[Query]) -> PilotRuns:
    generator = pilot_stream()
    return PilotRuns(stepper, one_state_each(queries, stepper.nodes, generator), generator)


def shared_seconds(stepper: Stepper, tallies: Floats, columns: int) -> float:
    """For one run, which lasts as long as its longest column."""
    arrows = min(tallies[:, ARROWS].max(), tallies[:, ARROWS].mean() * columns**0.5) + stepper.nodes
    return float(arrows * arrow_work(columns) * stepper.arrow_seconds)


class Runs:
    """`durations` has the lengths of the runs, if there is one query. A batch of those ends early, with the
    run that makes `most_undecided` in all."""

    def __init__(
        self,
        stepper: Stepper,
        queries: Sequence[Query],
        generator: np.random.Generator,
        most_undecided: float = inf,
    ) -> None:
        self._stepper, self._queries, self._generator = stepper, queries, generator
        self._most_undecided = most_undecided if len(queries) == 1 else inf
        self._seconds_each = seconds_left() * _TIME_FOR_ONE_RUN / len(queries)
        self.durations = Durations(stepper)

    def sample(self, report: Report) -> RunSample:
        sample = RunSample(self._cheaper_way(), len(self._queries), self._stepper.nodes)
        sample.add(min(FIRST_RUNS, self._stepper.settings.runs or FIRST_RUNS), lambda _share: report(0))
        return sample

    def _cheaper_way(self) -> MakeRuns:
        if (columns := len(self._queries)) == 1:
            return self._apart
        pilots = pilot_runs(self._stepper, [self._queries[i * columns // PILOTS] for i in range(PILOTS)])
        pilots.go_on(_PILOT_SECONDS)
        apart = columns * pilots.tallies[:, SECONDS].mean()
        shared = shared_seconds(self._stepper, pilots.tallies, columns)
        # Only runs apart can be left undecided one by one, if they might outlast a time limit.
        may_not_fit = seconds_left() < inf and (self._stepper.share_of_limit(pilots.tallies) < 1).any()
        return self._apart if apart < shared or may_not_fit else self._shared

    def _apart(self, count: int, report: Report) -> tuple[Ints, float]:
        stepper, outcomes, before = self._stepper, [], self.durations.seconds
        allowed = self._most_undecided - self.durations.undecided
        for column, query in enumerate(self._queries):
            tallies = stepper.finish(
                draw_states(query, stepper.nodes, count, self._generator),
                self._generator,
                partial(report_part, report, column, len(self._queries)),
                self._seconds_each,
                most_undecided=allowed if allowed > 0 else inf,
            )
            self.durations.add(tallies)
            outcomes.append(stepper.outcomes(tallies).astype(np.uint8))
            if (stepper.share_of_limit(tallies[outcomes[-1] == UNDECIDED]) < 1).any():
                cut_short()
        return np.column_stack(outcomes), self.durations.seconds - before

    def _shared(self, count: int, report: Report) -> tuple[Ints, float]:
        stepper, shape = self._stepper, (self._stepper.nodes, len(self._queries))
        starts = draw_starts(self._queries, stepper.nodes, count, self._generator)
        streams = counters(self._generator, count)
        outcomes, _, work = share_runs(
            stepper.arrows, stepper.in_arrows, shape, starts, streams, stepper.settings, report
        )
        return outcomes, work * stepper.arrow_seconds


def report_part(report: Report, index: int, parts: int, share: float) -> None:
    report((index + share) / parts)
