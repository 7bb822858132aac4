"""Check the model of failing links against another group's published results."""

from pathlib import Path

from noisy_consensus.pipeline import tables
from noisy_consensus.reproduction.verification import literature


def main(output: Path) -> None:
    tables.write(output, list(literature.rows()))
