# Both figures, on two graphs that need no download.
graphs: [karate, les-miserables]
m_max: [1, 1.05, 1.1, 1.25, 1.5, 2]
k: 1..10
figures:
  figure6: {m_max: 1.1}
  figure7: {k: 5}
rng: 2024
