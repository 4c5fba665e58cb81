graphs: [one_way.graphml, friends.csv]
mutant: 1.5
k: 1
strategies: [greedy, random]
rng: 1
