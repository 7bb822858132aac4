"""A user's program, written against version 1. It must run unchanged on every later release."""

import json
import subprocess
import sys
import warnings

import networkx as nx
import numpy as np

import noisy_consensus as nc


class Blackouts(nc.MemorylessModel):
    def moments(self, network):
        w = network.weight
        return nc.Moments(network, 0.5 * w, 2.0, w, w, np.zeros(network.nodes), np.zeros(network.edges))

    def draw(self, network, rng, replicas):
        return np.tile(rng.random(replicas) < 0.5, (network.edges, 1))


def command(words):
    program = [sys.executable, "-c", "from noisy_consensus.cli.main import run; run()"]
    return json.loads(
        subprocess.run([*program, *words.split(), "--json"], capture_output=True, check=True).stdout
    )


def refused(**options):
    try:
        nc.noise_index("star:20", **options)
    except nc.InputError as error:
        return isinstance(error, ValueError)


warnings.simplefilter("ignore", nc.Notice)
lines = nc.read_graph("lines.csv", weights="resistance", largest_component=True, parallel_edges="sum")
ring = nc.Network.from_edges(4, [0, 1, 2, 3], [1, 2, 3, 0])
results = {
    "networkx": nc.noise_index(
        nx.lollipop_graph(4, 2), activation=0.7, gain=0.5, noise_variance=2, per_node=True
    ),
    "matrix": nc.noise_index(nx.to_scipy_sparse_array(nx.wheel_graph(6)), step=0.1, link_probability=0.6),
    "file": nc.noise_index(lines, node_table="nodes.csv"),
    "network": nc.noise_index(ring, active_nodes=3),
    "persistence": nc.noise_index("path:4", persistence=0.5),
    "own model": nc.noise_index("cycle:8", model=Blackouts()),
    "bounds": nc.noise_index("grid2d:300", bounds_only=True, accuracy=0.05),
    "tune": nc.tune("path:6", gossip=True),
}
found = {name: vars(result) for name, result in results.items()}
run = nc.simulate("cycle:8", model=Blackouts(), seed=1, replicas=32, steps=2000)
found["simulate"] = {
    "settled": run.settled,
    "holds": run.estimate_interval[0] < results["own model"].exact < run.estimate_interval[1],
}
found["refusals"] = {"gain": refused(gain=2), "size": refused(persistence=0.5), "keyword": refused(gian=0.5)}
found["index"] = command(
    "index lines.csv --weights resistance --largest-component --parallel-edges sum --gossip"
)
found["tune command"] = command("tune complete:5 --activation 1 --link-probability 0.9")
print(json.dumps(found, indent=1))
