"""The forward method: the process itself, run many times."""
