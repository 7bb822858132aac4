"""A user's program, written against version 2. It must run unchanged on every later release."""

import json
import subprocess
import sys
import warnings

import networkx as nx

import noisy_consensus as nc


def command(words):
    program = [sys.executable, "-c", "from noisy_consensus.cli.main import run; run()"]
    return json.loads(
        subprocess.run([*program, *words.split(), "--json"], capture_output=True, check=True).stdout
    )


warnings.simplefilter("ignore", nc.Notice)
lines = nc.read_graph("lines.csv", weights="resistance", largest_component=True, parallel_edges="sum")
per_node = nc.noise_index(lines, node_table="nodes.csv", per_node=True)
results = {
    "per node": per_node,
    "one way": nc.noise_index(nx.lollipop_graph(4, 2), link_probability=0.6, one_way=True),
    "link persistence": nc.noise_index("path:4", activation=1, link_probability=0.7, link_persistence=0.5),
    "tune": nc.tune("star:6", activation=0.7),
}
found = {
    name: {key: value for key, value in vars(result).items() if not key.startswith("_")}
    for name, result in results.items()
}
estimated = nc.noise_index("grid2d:12", estimate=True, accuracy=0.05, seed=1)
low, high = estimated.estimate_interval
found["estimate"] = {"holds": low < nc.noise_index("grid2d:12").exact < high}
found["plot"] = {"axes": len(nc.plot(per_node).axes)}
advice = nc.improve("path:6", only="links", add_links=1)
found["improve"] = {"exact": advice.exact, "links_exhaustive": advice.links_exhaustive} | advice.links[0]
reliability = command("improve star:6 --only nodes")["reliability"]
found["improve command"] = reliability[0]
found["index"] = command("index cycle:7 --link-probability 0.8 --one-way")
print(json.dumps(found, indent=1))
