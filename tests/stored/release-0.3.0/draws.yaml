graphs: [star:3, karate]
m_max: 1.5
k: [1, 2]
strategies: [greedy, degree]
draws: 2
se: 0.02
