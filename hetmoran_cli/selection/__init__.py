"""Choosing seeds: greedy, the baselines, and the search for the best set."""
