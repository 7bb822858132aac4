activation: 0.8
gain: 0,7
noise_variance: 2.0
seed: 3
max_nodes: 5
activation_sweep: [0.9, 0.4]
edge_probability: 0.6
grid_max_side: 4
grid_exact_nodes: 16
scaling_max_nodes: 27
estimate_max_nodes: 64
networks:
  - {path: lines.csv, name: valley, weights: resistance, largest_component: true, parallel_edges: sum}
  - path: lines.csv
    name: unequal
    weights: resistance
    largest_component: true
    parallel_edges: sum
    node_table: nodes.csv
    link_probability: 0.7
    gain: 0.4
