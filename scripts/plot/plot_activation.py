"""Plot Figure 1."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import networks


def main(table: Path, output: list[Path]) -> None:
    networks.activation(tables.read(table), output)
