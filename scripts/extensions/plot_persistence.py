"""Plot J against the persistence."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import persistence


def main(table: Path, output: list[Path]) -> None:
    persistence.persistence(tables.read(table), output)
