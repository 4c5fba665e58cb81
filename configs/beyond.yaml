# Beyond the paper: the optimal sets, stronger baselines, and ten draws of the fitnesses.
graphs: [facebook, colocation, mammalia, polblogs]
m_max: 1.1
k: 1..5
strategies: [optimal, greedy, temperature, weighted-pagerank, weighted-degree, pagerank, degree, closeness,
             random, max-pagerank, max-degree, max-closeness]
draws: 10
se: 0.002
rng: 2024
