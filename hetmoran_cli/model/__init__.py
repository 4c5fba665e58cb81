"""The graph, fitness, the process (M, R), and the paper's constructions and bounds."""
