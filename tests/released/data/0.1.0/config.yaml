# The experiment as the paper states it. docs/workflow.md explains each key.
size: 200 # n; Snakemake's --config takes no key of one letter
eta: 1.01
delta: 1.0
shift: 1.0
seed: 2016 # fixed before any result was seen

problems:
  - phillips
  - deriv2
noise_levels:
  - 1.0e-2
  - 1.0e-3
  - 1.0e-4
regularizers:
  - I
  - L1_0
  - L1d_P1
  - L2_0
  - L2t_P2
  - P2_L2t_P2

# The replication of the published rows.
draws: 1000
side_draws: 300
batches: 1

# The study beyond the paper, at the same noise levels.
study_draws: 25
study_problems: [phillips, deriv2, shaw, baart, gravity, foxgood, heat]
study_regularizers: [I, L1d_P1, L2t_P2, P2_L2t_P2]
