"""The number of mutants along some runs."""

from typing import Any

from hetmoran_cli.clock import while_time_lasts
from hetmoran_cli.engines.forward.single_runs import MUTANTS, STEPS, Stepper
from hetmoran_cli.engines.forward.starts import draw_states
from hetmoran_cli.engines.interface import Seeds, Settings, Trajectory
from hetmoran_cli.engines.kernels.random_numbers import counters
from hetmoran_cli.engines.kernels.threads import run_tasks
from hetmoran_cli.model.process import Process
from hetmoran_cli.randomness import Purpose, stream


def trajectories(process: Process, settings: Settings, seeds: Seeds, count: int) -> list[Trajectory]:
    """(step, mutants) after every step at first, then each time 1% more have passed. If the time runs out,
    each run stands where it had got to."""
    stepper, nodes = Stepper(process, settings), process.nodes
    runs = [[(0, len(seeds))] for _ in range(count)]

    def follow(run: int, stop: Any) -> None:
        generator = stream(settings.rng, Purpose.TRAJECTORIES, run)
        state, (step, mutants) = draw_states(seeds, nodes, 1, generator), runs[run][0]
        while 0 < mutants < nodes and step < stepper.step_limit and not stop[0]:
            steps = min(1 + step // 100, stepper.step_limit - step)
            (tally,) = stepper.advance(state, counters(generator, 1), steps, stop)
            step, mutants = step + int(tally[STEPS]), int(tally[MUTANTS])
            runs[run].append((step, mutants))

    with while_time_lasts():
        run_tasks(follow, range(count), settings.threads)
    return runs
