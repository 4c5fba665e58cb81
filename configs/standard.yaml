# The Standard Moran process: one mutant fitness everywhere.   hetmoran simulate standard
graph: star:10
mutant: 1.5
seeds: [1]
times: true
k: 2
