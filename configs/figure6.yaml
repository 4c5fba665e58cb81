# The paper's Figure 6: fixation probability against the number of seeds.
graphs: [facebook, colocation, mammalia, polblogs]
m_max: 1.1
k: 1..20
strategies: [greedy, closeness, degree, pagerank, random]
se: 0.002
rng: 2024
