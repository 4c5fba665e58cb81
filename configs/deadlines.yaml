# The share of mutants by a deadline, from five seeds that are chosen for it.
graphs: [facebook, colocation, mammalia, polblogs]
m_max: 1.1
k: 5
deadline: [1, 3, 10, 30, 100]
strategies: [greedy, degree, random]
rng: 2024
figures:
  deadlines: {x: deadline, lines: strategy, panels: dataset, xscale: log, yscale: log}
