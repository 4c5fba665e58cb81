# A coarse pass over the four real graphs, to show that everything works.
graphs: [facebook, colocation, mammalia, polblogs]
m_max: [1, 1.1]
k: [1, 5, 20]
figures:
  smoke: {m_max: 1.1}
se: 0.02
rng: 2024
