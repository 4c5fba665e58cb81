# Which graphs amplify selection, under which rule, and at what cost in time?   hetmoran sweep amplifiers
graphs: [star:20, cycle:21, karate]
mutant: [0.9, 1, 1.1, 1.5, 2]
update: [birth-death, death-birth]
start: uniform
times: true
rng: 2024
