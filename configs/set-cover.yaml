# The paper's Set Cover example. The sets are called S1, S2 and S3.   hetmoran select set-cover
set_cover:
  sets: [[1, 4], [1, 2, 4], [3, 5]]
  x: 1e11
  y: 1e-4
seeds: [S1, S2]
k: 2
