"""Plot each node's error on a network whose nodes differ."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import unequal_nodes


def main(table: Path, output: list[Path]) -> None:
    unequal_nodes.draw(tables.read(table)[0], output)
