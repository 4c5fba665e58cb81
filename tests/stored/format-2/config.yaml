graphs: [star:3]
mutant: [1.5, 2]
update: [birth-death, death-birth]
start: uniform
times: true
rng: 1
