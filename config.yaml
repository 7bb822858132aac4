# The paper's settings. Change one here, or for one run with `snakemake --cores 8 --config gain=0.5`.
# docs/reference/workflow.md gives the ranges. A key that is left out takes the value that it has below.

activation: 0.9  # p, the probability that a node is active
gain: 0.8  # k = step * largest degree
noise_variance: 1.0  # sigma squared
seed: 0

max_nodes: 100  # the size sweeps run from 3 nodes to this, and the p-sweep uses this many
activation_sweep: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
edge_probability: 0.8  # of the Erdos-Renyi graphs

grid_max_side: 100  # the grids' bounds run from side 3 to this
grid_exact_nodes: 512  # grids of up to this many nodes also get the exact index

scaling_max_nodes: 2000  # the largest graphs whose exact index the `extensions` target computes
estimate_max_nodes: 10000  # the largest grids whose index it estimates; 1000000 completes Figure 4

# Your own network files. Each gets a table and a figure, and takes the options of `index`. For example:
#   networks:
#     - data/roads.graphml
#     - {path: data/lines.csv, name: grid, weights: resistance, largest_component: true}
#     - {path: data/radios.csv, link_probability: 0.8, activation: [0.5, 0.9]}
networks: []

# Your own logs of who was up, or in contact, and when. Each takes the options of `replay`. For example:
#   replays:
#     - {path: data/outages.csv, graph: data/radios.csv, tick: 1min, spells: down}
replays: []
