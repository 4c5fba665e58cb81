# Do rings, lines, islands and fans amplify under death-Birth as they grow?   hetmoran sweep structured
graphs:
  - cycle:[5,9,13]
  - path:[5,9,13]
  - islands:2..4,4,0.001
  - fan:2..7,2,0.001
mutant: 1.1
update: death-birth
start: uniform
times: true
method: exact
figures:
  structured: {x: nodes, y: [ratio, fixation_steps], lines: family}
