# Figure 6 under death-Birth updating. That rule favours hubs, so the largest degrees join the baselines.
graphs: [facebook, colocation, mammalia, polblogs]
update: death-birth
m_max: 1.1
k: 1..20
strategies: [greedy, closeness, degree, pagerank, random, max-degree]
se: 0.003
rng: 2024
