"""The ways to compute fp. Numba lives here and nowhere else."""
