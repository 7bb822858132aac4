"""Plot the p-sweep of a user's network."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import own_network


def main(table: Path, output: list[Path], name: str) -> None:
    own_network.network_sweep(tables.read(table), name, output)
