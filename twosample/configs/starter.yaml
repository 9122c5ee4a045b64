# A size and power study. `twosample check FILE` validates it, and `twosample run FILE` runs it.
name: my-study
seed: 1
replications: 1000        # raise it later: only the new replicates are computed
alpha: 0.05
permutations: 999

# The cells are all combinations of these values. $name stands for a variable anywhere below.
grid:
  dim: [10, 100]
  shift: [0, 0.1, 0.2, 0.3, 0.5]   # 0 is the null, and gives the size

dim: $dim

# `twosample list distributions` shows the choices.
x: &base
  size: 30
  distribution: t
  df: 3
  covariance: {kind: ar1, rho: 0.5}
y:
  <<: *base               # as x, but for the keys below
  location: $shift

# `twosample list tests` shows the choices. A function of your own goes in as my_file.py:function.
tests:
  - energy
  - projection_cvm
  - marginal_cvm
  - {test: nearest_neighbors, k: 3, label: NN}
