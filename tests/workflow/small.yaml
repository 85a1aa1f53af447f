size: 32
eta: 1.01
delta: 1.0
shift: 1.0
seed: 1
problems: [phillips, deriv2]
noise_levels: [1e-2, 1e-3]
regularizers: [I, L2t_P2]
draws: 6
side_draws: 2
batches: 1
study_draws: 2
feature_draws: 1
study_problems: [phillips, shaw]
study_regularizers: [I, L2t_P2]
