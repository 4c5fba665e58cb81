"""The expected share of mutants at a given time, in place of fp. See docs/method.md."""
