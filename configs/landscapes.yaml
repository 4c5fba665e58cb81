# Does a patchy environment help or hurt a mutant of the same mean fitness?   hetmoran sweep landscapes
graphs: [complete:10, cycle:10]
mutant: 1.1
mutant_sd: [0, 0.2, 0.4, 0.6, 0.8]
resident_sd: [0, 0.4, 0.8]
draws: 40
start: uniform
figures:
  landscapes: {x: mutant_sd, lines: resident_sd, panels: dataset}
rng: 2024
