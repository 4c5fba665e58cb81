"""Every speed and memory figure in docs/performance.md."""

from benchmarks import (
    active_nodes,
    census,
    commands,
    deadlines,
    fitness_curves,
    large_graphs,
    long_runs,
    ratios,
    reading,
    releases,
    structured_graphs,
    time_limits,
    weak_selection,
)
from benchmarks.common import run_sections

if __name__ == "__main__":
    run_sections(
        [
            ratios.selection,
            ratios.estimating,
            ratios.bound,
            ratios.forward,
            ratios.threads,
            long_runs.mean_times,
            long_runs.coexistence,
            commands.commands,
            releases.small_jobs,
            releases.sweeps,
            large_graphs.scaling,
            fitness_curves.curves,
            fitness_curves.small_values,
            fitness_curves.five_seeds,
            deadlines.deadline_speed,
            deadlines.sponet,
            time_limits.time_limits,
            reading.reading,
            census.census,
            structured_graphs.structured,
            weak_selection.weak_selection,
            active_nodes.active_speed,
        ]
    )
