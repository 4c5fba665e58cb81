graphs:
  - {graph: friends.csv, name: Friends, fitness: fitness.csv}
  - {graph: "grid:2x3", active: [0, 1], delta: 0.5, loopy: true}
  - {graph: "cycle:5", mutant_graph: "complete:5"}
  - {graph: karate, unweighted: true, mutant: 1.2}
k: 1..2
strategies: [greedy, optimal, random]
se: 0.02
max_steps: 1e7
time_limit: 30
rng: 7
