"""From a config to a result: runs, sweeps, tables, plots and provenance."""
