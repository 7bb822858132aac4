"""Plot each node's error on a network whose nodes differ."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.plots import networks


def main(table: Path, output: list[Path]) -> None:
    networks.unequal_nodes(tables.read(table)[0], output)
