# Neutral: both types are equally fit, so fp adds up over the seeds.   hetmoran select neutral
graph: karate
unweighted: true
seeds: [0, 11]
k: 3
