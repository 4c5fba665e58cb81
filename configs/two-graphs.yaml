# Two-Graphs: residents spread around a cycle, and mutants to anywhere.   hetmoran simulate two-graphs
graph: cycle:10
mutant_graph: complete:10
seeds: [0]
k: 2
