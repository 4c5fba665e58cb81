"""Evidence that the numbers are right: docs/evidence.md. Exits with 1 if any check fails."""

import logging

from benchmarks import (
    active_nodes,
    deadlines,
    verify_claims,
    verify_intervals,
    verify_landscapes,
    verify_local,
    verify_proving_ground,
    verify_times,
    verify_weak_mutants,
)
from benchmarks.common import run_sections

logging.getLogger("hetmoran_cli").setLevel(logging.ERROR)
if __name__ == "__main__":
    run_sections(
        [
            verify_intervals.agreement,
            verify_intervals.coverage,
            verify_local.local_coverage,
            verify_local.local_traps,
            verify_local.clustered_fitness,
            verify_proving_ground.proving_ground,
            verify_proving_ground.proving_ground_local,
            verify_proving_ground.proving_ground_backward,
            verify_proving_ground.proving_ground_forward,
            verify_proving_ground.planner,
            deadlines.deadline_coverage,
            verify_weak_mutants.weak_mutants_small,
            verify_weak_mutants.weak_mutants_real,
            verify_times.times,
            verify_times.coexistence,
            verify_claims.bounds,
            verify_claims.claims,
            active_nodes.active_quality,
            verify_landscapes.landscapes,
        ]
    )
