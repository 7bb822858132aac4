"""Plot J between its bounds on large grids."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import large_grids


def main(table: Path, output: list[Path]) -> None:
    large_grids.large_grids(tables.read(table), output)
