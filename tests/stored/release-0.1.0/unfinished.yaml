graphs: [karate, friends.csv]
m_max: [1.1, 1.5]
k: [1, 2]
draws: 2
figures: {by-size: {m_max: 1.5}, by-fitness: {k: 2}}
se: 0.02
