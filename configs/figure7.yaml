# The paper's Figure 7: fixation probability of five seeds against the mutants' advantage.
graphs: [facebook, colocation, mammalia, polblogs]
m_max: [1, 1.05, 1.1, 1.25, 1.5, 2]
k: 5
strategies: [greedy, closeness, degree, pagerank, random]
se: 0.002
rng: 2024
