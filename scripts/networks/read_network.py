"""Read a user's network file into the cache. The checksum serves only to rerun this when the file changes."""

from pathlib import Path
from typing import Any

import pandas  # noqa: F401  (the readers load it late, which launch.py would not allow)

from noisy_consensus.pipeline import network_store
from noisy_consensus.reading.load import load
from noisy_consensus.reading.options import ReadOptions


def main(output: list[Path], path: str, options: dict[str, Any], checksum: str) -> None:
    graph, details = output
    network_store.write(graph, details, load(Path(path), ReadOptions(**options)))
