# The settings that gave the tables in this folder.
activation: 0.9
activation_sweep: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
edge_probability: 0.8
gain: 0.8
grid_exact_nodes: 512
grid_max_side: 100
max_nodes: 100
noise_variance: 1.0
seed: 0
