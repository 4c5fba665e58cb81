# How does fp depend on a random graph's parameter?   hetmoran sweep ensembles
graphs:
  - erdos-renyi:12,[0.2,0.3,0.5,0.7,1],1..50
  - watts-strogatz:12,4,[0,0.2,0.5,1],1..50
mutant: 1.5
update: [birth-death, death-birth]
start: uniform
figures:
  ensembles: {x: p, y: [ratio, sd], panels: update}
rng: 2024
