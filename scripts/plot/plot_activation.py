"""Plot Figure 1."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import activation


def main(table: Path, output: list[Path]) -> None:
    activation.draw(tables.read(table), output)
