"""Plot the p-sweep of a user's network."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import sweeps


def main(table: Path, output: list[Path], name: str) -> None:
    sweeps.network_sweep(tables.read(table), name, output)
