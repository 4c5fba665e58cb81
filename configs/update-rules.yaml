# Does the update rule decide whether a graph amplifies?   hetmoran sweep update-rules
graphs: [star:11, path:12, cycle:12, grid:3x4, "bipartite:2,10", "comet:12,6", "fan:4,3", "islands:3,4,0.1",
         "barabasi-albert:12,1"]
mutant: [0.8, 0.9, 1, 1.1, 1.25, 1.5, 2]
update: [birth-death, death-birth, link, selective-death]
start: uniform
figures:
  update-rules: {x: mutant, y: ratio, lines: update, panels: dataset}
rng: 2024
