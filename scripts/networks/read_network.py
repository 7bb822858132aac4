"""Read a user's network file into the cache. The checksum serves only to rerun this when the file changes."""

from pathlib import Path
from typing import Any

import pandas  # noqa: F401  (the readers load it late, which launch.py would not allow)

from noisy_consensus.pipeline import graph_store
from noisy_consensus.reading.load import load_network
from noisy_consensus.reading.options import ReadOptions


def main(output: Path, path: str, options: dict[str, Any], checksum: str) -> None:
    network = load_network(Path(path), ReadOptions(**options))
    nodes = network.nodes
    stored = graph_store.StoredGraph("network", nodes, nodes, network.edges, network.max_degree, network)
    graph_store.write(output, [stored])
