"""Plot J against N for three choices of weights."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.figures import weights


def main(table: Path, output: list[Path]) -> None:
    weights.against_size(tables.read(table), output)
