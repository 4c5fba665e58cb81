version: 1
graphs: [cycle:5, karate]
mutant: 2
k: 1
strategies: [greedy]
se: 0.05
