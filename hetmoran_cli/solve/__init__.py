"""From a question to its answer: which method runs, and how precise its values must be."""
