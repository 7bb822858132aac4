"""Read a user's network file into the cache."""

from pathlib import Path
from typing import Any

from noisy_consensus.pipeline import network_store
from noisy_consensus.reading.load import load
from noisy_consensus.reading.options import ReadOptions


def main(output: list[Path], path: str, options: dict[str, Any]) -> None:
    graph, details = output
    network_store.write(graph, details, load(Path(path), ReadOptions(**options)))
