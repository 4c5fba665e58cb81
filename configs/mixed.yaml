# Figure 6 with mixed fitness: mutants are fitter than residents on some nodes, and less fit on others.
graphs: [facebook, colocation, mammalia, polblogs]
m_min: 0.8
m_max: 1.3
k: 1..20
strategies: [greedy, closeness, degree, pagerank, random]
se: 0.003
rng: 2024
