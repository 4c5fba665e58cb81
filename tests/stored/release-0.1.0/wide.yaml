graphs: [path:2, path:3, path:4, path:5, star:3, star:4, star:5, cycle:4, cycle:5]
k: 1
strategies: [greedy]
rng: 1
