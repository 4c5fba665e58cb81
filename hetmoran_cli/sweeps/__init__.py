"""Grids of runs: the plan, its cells, where they run, and the folder that keeps them."""
