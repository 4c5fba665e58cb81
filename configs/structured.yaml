# Do rings, lines, islands and fans amplify under death-Birth as they grow?   hetmoran sweep structured
graphs:
  - cycle:[5,10,20,40,60]
  - path:[5,10,20,40,60]
  - islands:[2,3,5,10,15],4,0.001
  - fan:[2,5,10,20,30],2,0.001
mutant: 1.1
update: death-birth
start: uniform
times: true
method: exact
figures:
  structured: {x: nodes, y: [ratio, fixation_steps], lines: family}
