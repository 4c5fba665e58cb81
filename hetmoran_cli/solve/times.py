"""What takes whole runs: the mean steps, and trajectories."""

from collections.abc import Sequence
from functools import partial

from hetmoran_cli.clock import part, while_time_lasts
from hetmoran_cli.engines.forward.trajectories import trajectories
from hetmoran_cli.engines.interface import Query, Times, TimingEngine
from hetmoran_cli.solve.plan import Plan

__all__ = ["mean_times", "times_of_each_node", "trajectories"]

TIME_FOR_FP = 0.4  # of a time limit, if steps are asked for too
_BY_COUNT = 0.8  # of their own limit. Counts of work fall short of the clock, and the last run still ends.


def mean_times(plan: Plan, queries: Sequence[Query], time_limit: float) -> list[Times]:
    """The plan is one `for_times`."""
    found: dict[Query, Times] = {}
    with while_time_lasts():
        for done, query in enumerate(distinct := dict.fromkeys(queries)):
            with part(1 / (len(distinct) - done)):
                found[query] = plan.answer(partial(_mean_times, query, _BY_COUNT * time_limit))
    return [found.get(query) or Times(None, None) for query in queries]


def times_of_each_node(plan: Plan, time_limit: float) -> list[Times]:
    with while_time_lasts():
        return plan.answer(lambda _: _timer(plan).times_of_each_node(_BY_COUNT * time_limit))
    return [Times(None, None)] * plan.process.nodes


def _mean_times(query: Query, seconds: float, plan: Plan) -> Times:
    return _timer(plan).mean_times(query, seconds)


def _timer(plan: Plan) -> TimingEngine:
    assert isinstance(plan.engine, TimingEngine)
    return plan.engine
