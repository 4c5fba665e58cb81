"""What takes whole runs: the mean steps, and trajectories."""

from collections.abc import Sequence

from hetmoran_cli.clock import while_time_lasts
from hetmoran_cli.engines.forward.trajectories import trajectories
from hetmoran_cli.engines.interface import Query, Times, TimingEngine
from hetmoran_cli.solve.plan import Plan

__all__ = ["mean_times", "times_of_each_node", "trajectories"]

TIME_FOR_FP = 0.4  # of a time limit, if steps are asked for too


def mean_times(plan: Plan, queries: Sequence[Query], time_limit: float) -> list[Times]:
    """The plan is one `for_times`."""
    found: dict[Query, Times] = {}
    with while_time_lasts():
        plan.answer(
            lambda _: found.update(
                (query, _timer(plan).mean_times(query, time_limit)) for query in dict.fromkeys(queries)
            )
        )
    return [found.get(query) or Times(None, None) for query in queries]


def times_of_each_node(plan: Plan, time_limit: float) -> list[Times]:
    with while_time_lasts():
        return plan.answer(lambda _: _timer(plan).times_of_each_node(time_limit))
    return [Times(None, None)] * plan.process.nodes


def _timer(plan: Plan) -> TimingEngine:
    assert isinstance(plan.engine, TimingEngine)
    return plan.engine
