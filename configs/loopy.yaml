# The Loopy form of standard.yaml: the same fp in more steps.   hetmoran simulate loopy
graph: star:10
mutant: 1.5
loopy: true
seeds: [1]
times: true
k: 2
